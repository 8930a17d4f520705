// logs, run and restart, on one small environment. The last tests break it.
import execa from 'execa';
import { clusterAccess, getJson } from '../support/node/cluster';
import { createNodeWorld, NAMESPACE, OWNER, record } from '../support/node/node-world';
import { shopImage } from '../support/node/shop-images';
import { GKESQL, gkesql, STACK_TRACE, transcript, until } from '../support/project/cli';
import { DEPLOYER, PLANNER } from '../support/project/world';
import { inProd } from '../support/node/pods';

const ADA = 'ada@example.com';
const API_URL = 'http://api.prod.svc.cluster.local:8080';
const small = { cpu: 0.05, memoryMb: 256, image: shopImage('1') };
const WORKLOADS = {
  api: { ...small, port: 8080, minInstances: 2, access: { orders: 'writer' }, env: { MERCHANT: 'merchant-4711' } },
  // Its image has no sleep, and no shell.
  front: { ...small, image: shopImage('distroless'), args: ['work'], maxInstances: 1, calls: ['api'] },
  migrate: { ...small, args: ['migrate'], kind: 'job', access: { orders: 'migrator' } },
  pair: { ...small, args: ['work'], kind: 'job', schedule: '0 0 29 2 *', maxInstances: 2, timeoutSeconds: 10 },
  report: { ...small, args: ['report'], kind: 'job', schedule: '0 0 29 2 *', access: { orders: 'reader' } },
  later: {},
};
const WORDS = ['$(MERCHANT)', '$$', '$$(MERCHANT)', 'a,b', `it's "so"`, '', '--help', 'é $'];

let world;

const read = (...args) => getJson(...args, `--namespace=${NAMESPACE}`);
const oneOffs = async (kinds = 'pods,jobs') => (await read(kinds, '--selector=gkesql/run')).items;
const mine = (...args) => world.as(OWNER, args);
const node = (workload, script, ...args) => ['run', 'prod', workload, '--', 'node', '-e', script, '--', ...args];
const where = () => (world.set({ account: OWNER }), { cwd: world.folder, env: world.env });

/** Starts a command that stays, and waits for its first line. */
async function staying(workload, script = '') {
  const child = mine(...node(workload, `${script}; setInterval(() => {}, 1000); console.log('here')`));
  const output = transcript(child);
  await until(() => output().includes('here\n'));
  return { child };
}

beforeAll(async () => {
  world = await createNodeWorld();
  const instances = { main: { databases: ['orders'] } };
  world.write({
    'environments/prod.ts': { project: 'acme-prod', region: 'europe-west8', instances, workloads: WORKLOADS },
  });
  const { failed, all } = await world.as(DEPLOYER, ['deploy', 'prod', '--retry-wait=1']);
  if (failed) throw new Error(all);
}, 900_000);
afterAll(() => world?.stop());
afterEach(async () => expect(await oneOffs()).toEqual([]));

describe('run', () => {
  test("queries PostgreSQL as the workload's login", async () => {
    expect(await mine('run', 'prod', 'api', '--', 'node', '/shop.js', 'report')).toMatchObject({
      exitCode: 0,
      stdout: 'Reported as prod-api@acme-prod.iam',
    });
  });

  describe.each(['api', 'front'])('a command in %s', (workload) => {
    test('gets its words and its input, and gives its output and its exit code', async () => {
      const script = `console.log('first');
        const input = fs.readFileSync(0, 'utf8');
        console.log(JSON.stringify([process.argv.slice(1), input]));
        process.exitCode = 7`;
      const { stdout, stderr, exitCode } = await gkesql(node(workload, script, ...WORDS), {
        ...where(),
        input: 'a\nb',
      });
      expect(stderr).toMatch(/^Starting \S+\.$/);
      expect(stdout).toBe(`first\n${JSON.stringify([WORDS, 'a\nb'])}`);
      expect(exitCode).toBe(7);
    });

    test('has a terminal where the caller has one', async () => {
      const line = [...GKESQL, 'run', 'prod', workload, '--', 'node'].join(' ');
      const child = execa('script', ['-qec', line, '/dev/null'], { ...where(), all: true, reject: false });
      const output = transcript(child);
      await until(() => output().includes('Welcome to Node.js'));
      await until(() => (child.stdin.write('\r'), output().includes('> ')));
      child.stdin.write('console.log("terminal:", process.stdout.isTTY); process.exit(5)\r');
      const { exitCode } = await child;
      record(output());
      expect(output()).toMatch(/terminal: \S*true/);
      expect(exitCode).toBe(5);
    });

    test('is stopped by Ctrl-C', async () => {
      const { child } = await staying(workload, "process.on('SIGTERM', () => process.exit())");
      child.kill('SIGINT');
      expect((await child).exitCode).toBe(130);
    });

    test('is told of when the image lacks it', async () => {
      const { exitCode, stderr } = await mine('run', 'prod', workload, '--', 'rails', 'console');
      expect(stderr).toContain(`The image of ${workload} cannot run 'rails'.`);
      expect(exitCode).toBe(127);
    });
  });

  test("keeps a command's errors apart from its output, and passes on an exit code of 1", async () => {
    const result = await mine(...node('api', 'console.error(process.env.MERCHANT); process.exit(1)'));
    expect(result).toMatchObject({ exitCode: 1, stdout: '', stderr: expect.stringMatching(/\.\nmerchant-4711$/) });
  });

  test("has the workload's network policy", async () => {
    // The enforcer learns of a new pod a moment after it has started, so each keeps trying for a while.
    const script = `(async () => {
      for (let tries = 0; tries < 20; tries++) {
        const answer = await fetch('${API_URL}').then((response) => response.text(), () => undefined);
        if (answer) return answer;
        await new Promise((resolve) => setTimeout(resolve, 500));
      }
      return 'failed';
    })().then(console.log)`;
    const call = async (from) => (await mine(...node(from, script))).stdout;
    expect(await call('pair')).toMatch(/^failed/);
    expect(await call('front')).toBe('1');
  });

  test('gets no traffic and is no replica, and the cluster removes it after its client is killed', async () => {
    const { child } = await staying('api', "http.createServer((_, response) => response.end('one-off')).listen(8080)");
    // By address, as the node's stand-in for DNS is slow.
    const { clusterIP } = (await read('service/api')).spec;
    const calls = `Promise.all(Array.from({ length: 60 }, () => fetch('http://${clusterIP}:8080').then((answer) => answer.text())))
      .then((answers) => console.log([...new Set(answers)].join()))`;
    expect((await inProd(['exec', 'deployment/front', '--', 'node', '-e', calls])).stdout).toBe('1');
    expect((await read('deployment/api')).status).toMatchObject({ replicas: 2, readyReplicas: 2 });
    expect((await read('poddisruptionbudget/api')).status.disruptionsAllowed).toBe(1);

    const [{ metadata, spec }] = await oneOffs('jobs');
    const deadline = async () => (await read(`job/${metadata.name}`)).spec.activeDeadlineSeconds;
    expect(await world.as(PLANNER, ['diff', 'prod', '--exit-code', '--layer=workloads'])).toMatchObject({
      exitCode: 0,
    });
    world.set({ account: OWNER });
    await until(async () => (await deadline()) > spec.activeDeadlineSeconds);
    child.kill('SIGKILL');
    // In place of waiting for five minutes.
    await inProd(['patch', `job/${metadata.name}`, '--patch={"spec":{"activeDeadlineSeconds":1}}']);
    await until(async () => (await oneOffs()).length === 0);
    await child;
  });

  test('leaves nothing after a Ctrl-C while it starts', async () => {
    const child = mine(...node('api', 'setInterval(() => {}, 1000)'));
    const output = transcript(child);
    await until(() => output().includes('Starting'));
    child.kill('SIGINT');
    expect((await child).exitCode).toBe(130);
  });

  test('runs a scheduled job now', async () => {
    expect(await mine('run', 'prod', 'report')).toMatchObject({
      exitCode: 0,
      stdout: 'Reported as prod-report@acme-prod.iam',
    });
  });

  test("runs a migration again, and leaves Terraform's Job alone", async () => {
    const before = await read('job/migrate');
    expect(await mine('run', 'prod', 'migrate')).toMatchObject({ exitCode: 0, stdout: 'Migrating to 1' });
    expect((await world.postgres.api('SELECT version FROM migrations', 'orders')).rows).toHaveLength(2);
    expect(await read('job/migrate')).toEqual(before);
  });

  test("runs each of a job's copies, and fails at its timeout although they exit with 0", async () => {
    const { stdout, stderr, exitCode } = await mine('run', 'prod', 'pair');
    expect(stdout.match(/^pair-run-\S+ worker 1 has started$/gm)).toHaveLength(2);
    expect(stderr).toContain('pair did not finish within its 10 seconds');
    expect(exitCode).toBe(1);
  });
});

describe('logs', () => {
  test("has every pod's lines, and a finished job's", async () => {
    const { stdout } = await mine('logs', 'prod', 'api');
    expect(stdout).toMatch(/^(\S+Z api-\S+ shop 1 is listening\n?){2}$/);
    expect((await mine('logs', 'prod', 'api', '--lines=1')).stdout).toBe(stdout.split('\n')[1]);
    expect((await mine('logs', 'prod', 'api', '--since=5s')).stdout).toBe('');
    expect((await mine('logs', 'prod', 'migrate')).stdout).toMatch(/^\S+ migrate-\w+ Migrating to 1$/);
  });

  test('has the last run of a container that has started again', async () => {
    await inProd(['exec', 'deployment/front', '--', 'node', '-e', 'process.kill(1)']).catch(() => {});
    await until(async () => {
      const { items } = await read('pods', '--selector=app.kubernetes.io/name=front');
      const [{ restartCount, state }] = items[0].status.containerStatuses;
      return restartCount > 0 && state.running;
    });
    expect((await mine('logs', 'prod', 'front')).stdout).toMatch(
      /^\S+ front-\S+\(previous\) worker distroless has started\n\S+ front-[\w-]+ worker distroless has started$/,
    );
  });

  test('tells a job that has not run from a workload that is not deployed', async () => {
    expect(await mine('logs', 'prod', 'report')).toMatchObject({
      exitCode: 0,
      all: expect.stringContaining('no pods'),
    });
    expect(await mine('logs', 'prod', 'later')).toMatchObject({
      exitCode: 1,
      all: expect.stringContaining('later is not deployed, as it has no image.'),
    });
  });
});

test('a restart replaces every pod, which logs follows, and is no drift', async () => {
  const following = mine('logs', 'prod', 'api', '--follow');
  const output = transcript(following);
  const pods = () => output().match(/api-\S+(?= shop 1 is listening)/g) ?? [];
  await until(() => pods().length === 2);
  expect(await mine('restart', 'prod', 'api')).toMatchObject({
    exitCode: 0,
    stderr: expect.stringContaining('api has restarted.'),
  });
  await until(() => pods().length >= 4);
  following.kill('SIGINT');
  await following;
  expect([pods().length, new Set(pods()).size]).toEqual([4, 4]);
  expect(await world.as(PLANNER, ['diff', 'prod', '--exit-code', '--layer=workloads'])).toMatchObject({ exitCode: 0 });
});

test("a missing right is named, and Kubernetes' edit role has them all", async () => {
  await inProd(['create', 'serviceaccount', 'ada']);
  const bind = (role) => inProd(['create', 'rolebinding', role, `--clusterrole=${role}`, '--serviceaccount=prod:ada']);
  const { stdout: token } = await inProd(['create', 'token', 'ada']);
  const { credentials } = await clusterAccess();
  world.set({ kubernetesCredentials: { [ADA]: { token }, [OWNER]: credentials } });
  const refused = async (args, permission) => {
    const { exitCode, stderr } = await world.as(ADA, args);
    expect(stderr).toMatch(new RegExp(`^${ADA} lacks .*${permission}.*\nFix: Ask for roles/container.developer`));
    expect(exitCode).toBe(1);
  };
  await refused(['logs', 'prod', 'api'], 'container.pods.getLogs');
  await bind('view');
  expect((await world.as(ADA, ['logs', 'prod', 'api'])).exitCode).toBe(0);
  await refused(['restart', 'prod', 'api'], 'container.deployments.update');
  await refused(node('api', '1'), 'container.pods.exec');
  await bind('edit');
  expect((await world.as(ADA, node('api', '1'))).exitCode).toBe(0);
});

test('a pod that cannot start is explained at once', async () => {
  await inProd(['set', 'image', 'cronjob/report', `app=${shopImage('mistyped')}`]);
  const { exitCode, stderr } = await mine('run', 'prod', 'report');
  expect(stderr).toContain(`Nothing was run: the pod for report cannot pull ${shopImage('mistyped')}`);
  expect(exitCode).toBe(1);
});

test('a restart that fails says why, and logs has the run that crashed', async () => {
  const settings = (await read('deployment/api')).spec.template.spec.containers[0].envFrom[0].configMapRef.name;
  await inProd(['patch', `configmap/${settings}`, '--patch={"data":{"FAULT":"crash"}}']);
  const { exitCode, stderr } = await mine('restart', 'prod', 'api');
  expect(stderr).toContain('api does not stay up: it exited with code 1');
  expect(stderr).toContain('| Error: the setting PAYMENTS_HOST is missing');
  expect(stderr).not.toMatch(STACK_TRACE);
  expect(exitCode).toBe(1);
  expect((await mine('logs', 'prod', 'api')).stdout).toContain('Error: the setting PAYMENTS_HOST is missing');
});
