// What a workload's keys promise about its pod, as the pod itself sees it.
import { once } from 'node:events';
import { createServer } from 'node:net';
import execa from 'execa';
import { syncedSecretKey, syncedSecretName } from '../../model/workloads/secrets';
import { describeUnless, findTool } from '../support/jest/tools';
import { describeWithDefinitions } from '../support/kubernetes/custom-resources';
import { fileWriterImage } from '../support/node/application-images';
import { applyAll, HOST, loadImages } from '../support/node/cluster';
import { createNodeWorld, NAMESPACE } from '../support/node/node-world';
import { evaluate, eventually, podsOf } from '../support/node/pods';
import { shopImage } from '../support/node/shop-images';
import { DEPLOYER } from '../support/project/world';

const small = { image: shopImage('1'), cpu: 0.01, memoryMb: 256, maxInstances: 1 };

/** A workload that listens on some ports, after a wait. */
const listening = (ports, seconds = 0) => ({
  ...small,
  command: ['node', '/app/listen.js'],
  files: {
    '/app/listen.js': `process.on('SIGTERM', () => process.exit(0));
      const listen = (port) => require('http').createServer((_, response) => response.end()).listen(port);
      setTimeout(() => ${JSON.stringify(ports)}.forEach(listen), ${seconds * 1000});`,
  },
});

const TEXTS = {
  '/etc/app/windows.ini': '\ufeffa = 1\r\nb = 2\r\n',
  '/etc/app/old-mac.txt': 'a\rb\r',
  '/etc/app/no-end': ' ${a} %{ if } $(B) $$ \\n "\t ',
  '/etc/app/decomposed.txt': 'cafe\u0301 \u{1F600}\n',
  '/etc/app/empty': '',
  // Beside the image's own files.
  '/bin/note': 'here\n',
};
const BINARY = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte));

const WORKLOADS = {
  slow: { ...listening([8080], 200), port: 8080, startSeconds: 300 },
  peers: { ...listening([8080, 7800, 7900, 9000]), maxInstances: 2, port: 8080, ports: [7800], healthPort: 9000 },
  tool: {
    ...small,
    args: ['work'],
    calls: ['peers'],
    internet: [587],
    files: { ...TEXTS, '/etc/app/bytes': { source: 'bytes.bin' } },
  },
  loose: { ...small, args: ['work'], writablePaths: ['/'], runAsUser: 0 },
};

let world;

async function deploy(more = {}) {
  const workloads = { ...WORKLOADS, ...more };
  world.write({
    'environments/prod.ts': { project: 'acme-prod', region: 'europe-west8', instances: {}, workloads },
    'environments/bytes.bin': BINARY,
  });
  const { exitCode, all } = await world.as(DEPLOYER, ['deploy', 'prod', '--changed', '--retry-wait=1']);
  if (exitCode !== 0) throw new Error(all);
}

const fileIn = async (workload, path) =>
  Buffer.from(await evaluate(`deployment/${workload}`, `fs.readFileSync('${path}', 'hex')`), 'hex');

const canWrite = (workload, path) =>
  evaluate(`deployment/${workload}`, `fs.promises.writeFile('${path}', '').then(() => true, () => false)`);

const connects = (from, host, port) =>
  evaluate(
    from,
    `new Promise((resolve) => {
      const socket = net.connect({ host: '${host}', port: ${port}, timeout: 3000 }, () => resolve(!!socket.destroy()));
      socket.on('timeout', () => resolve(!socket.destroy())).on('error', () => resolve(false));
    })`,
  );

beforeAll(async () => {
  world = await createNodeWorld();
  await deploy();
}, 900_000);
afterAll(() => world?.stop());

test('a pod that takes 200 seconds to start is not restarted', async () => {
  const [{ status }] = await podsOf('slow');
  expect(status.containerStatuses).toMatchObject([{ ready: true, restartCount: 0 }]);
});

test("files arrive byte for byte, read-only, and leave the image's folder as it is", async () => {
  for (const [path, text] of Object.entries(TEXTS)) expect(await fileIn('tool', path)).toEqual(Buffer.from(text));
  expect(await fileIn('tool', '/etc/app/bytes')).toEqual(BINARY);
  expect(await canWrite('tool', '/etc/app/empty')).toBe(false);
  expect(await evaluate('deployment/tool', "fs.readdirSync('/bin')")).toEqual(['node', 'note', 'sleep']);
});

test("writablePaths: ['/'] lets a pod write among its image's files", async () => {
  expect(await canWrite('loose', '/bin/new')).toBe(true);
  expect(await canWrite('tool', '/bin/new')).toBe(false);
});

test('more ports are open to its callers and among its own pods, and to nobody else', async () => {
  const [first, second] = await podsOf('peers');
  const peer = second.status.podIP;
  expect({
    fromPeer: await connects(first.metadata.name, peer, 7800),
    fromCaller: await connects('deployment/tool', 'peers.prod.svc.cluster.local', 7800),
    fromOther: await connects('deployment/loose', peer, 7800),
    unlisted: await connects(first.metadata.name, peer, 7900),
  }).toEqual({ fromPeer: true, fromCaller: true, fromOther: false, unlisted: false });
});

describeUnless(process.env.GKESQL_TEST_SEALED ? [] : ['the sealed node'], 'ports in internet', () => {
  // An address for documentation, which is given to this machine inside the node's own network.
  const MAIL_SERVER = '203.0.113.25';
  let servers;
  beforeAll(async () => {
    await execa(findTool('ip'), ['address', 'add', `${MAIL_SERVER}/32`, 'dev', 'node']);
    servers = [587, 465].map((port) => createServer((socket) => socket.on('error', () => {}).end()).listen(port));
    await Promise.all(servers.map((server) => once(server, 'listening')));
  });
  afterAll(() => servers.forEach((server) => server.close()));

  test('open those ports of public addresses, and nothing more', async () => {
    expect({
      listed: await connects('deployment/tool', MAIL_SERVER, 587),
      otherPort: await connects('deployment/tool', MAIL_SERVER, 465),
      privateAddress: await connects('deployment/tool', HOST, 587),
      otherWorkload: await connects('deployment/loose', MAIL_SERVER, 587),
    }).toEqual({ listed: true, otherPort: false, privateAddress: false, otherWorkload: false });
  });
});

test('a changed file restarts the pod', async () => {
  await deploy({ tool: { ...WORKLOADS.tool, files: { '/etc/app/empty': 'now full' } } });
  await eventually(async () => (await podsOf('tool')).length === 1);
  expect(`${await fileIn('tool', '/etc/app/empty')}`).toBe('now full');
}, 900_000);

describeWithDefinitions('a template with a secret in it', () => {
  const SECRET = 'p$(HOME)$$ "w\\n%s\r\nd';

  test('is filled in as the pod starts, in a variable, an argument and a file', async () => {
    await loadImages([fileWriterImage()]);
    // No controller runs here, so the test does what GKE's secret sync would.
    const key = syncedSecretKey({ project: 'acme-prod', secret: 'prod-generated-key', version: 'latest' });
    const metadata = { name: syncedSecretName('keeper'), namespace: NAMESPACE };
    await applyAll([{ apiVersion: 'v1', kind: 'Secret', metadata, stringData: { [key]: SECRET } }]);
    const template = { template: '$(KEY) $${KEY} ${KEY} ${PLAIN}\r\n' };
    const env = { KEY: { generate: 'key' }, PLAIN: '$$ and $(KEY)', BOTH: template };
    await deploy({ keeper: { ...small, env, args: ['work', template], files: { '/etc/app/key': template } } });

    const expected = `$(KEY) \${KEY} ${SECRET} $$ and $(KEY)\r\n`;
    expect(await evaluate('deployment/keeper', 'process.env.BOTH')).toBe(expected);
    expect(`${await fileIn('keeper', '/proc/1/cmdline')}`.split('\0')[3]).toBe(expected);
    expect(`${await fileIn('keeper', '/etc/app/key')}`).toBe(expected);
  }, 900_000);
});
