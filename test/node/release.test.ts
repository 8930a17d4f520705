// One environment, through its releases. Each test leaves it for the next, and version 2 is what serves between them.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../support/files';
import { getJson } from '../support/node/cluster';
import { createNodeWorld, NAMESPACE, record } from '../support/node/node-world';
import { inProd } from '../support/node/pods';
import { shopImage } from '../support/node/shop-images';
import { STACK_TRACE, transcript, until } from '../support/project/cli';
import { DEPLOYER, PLANNER } from '../support/project/world';

const API_URL = 'http://api.prod.svc.cluster.local:8080';
const small = { cpu: 0.05, memoryMb: 256 };
const WORKLOADS = {
  api: { ...small, port: 8080, healthPath: '/', access: { orders: 'writer' }, env: { MERCHANT: 'merchant-4711' } },
  front: { ...small, args: ['work'], maxInstances: 1, calls: ['api'] },
  worker: { ...small, args: ['work'], maxInstances: 1 },
  migrate: { ...small, args: ['migrate'], kind: 'job', access: { orders: 'migrator' } },
  report: { ...small, args: ['report'], kind: 'job', schedule: '* * * * *', access: { orders: 'reader' } },
};

let world;

/** Writes the environment, with these tags in place of the usual ones. A tag of null leaves the workload with no image. */
function write(tags, { migrate, worker } = {}) {
  const all = Object.entries({ api: '2', migrate: '2', front: '1', worker: '1', report: '1', ...tags });
  world.write({
    'environments/prod.ts': {
      project: 'acme-prod',
      region: 'europe-west8',
      instances: { main: { databases: ['orders'] } },
      workloads: {
        ...WORKLOADS,
        migrate: { ...WORKLOADS.migrate, ...migrate },
        worker: { ...WORKLOADS.worker, ...worker },
      },
    },
    'environments/prod.images.json': Object.fromEntries(
      all.filter(([, tag]) => tag).map(([name, tag]) => [name, shopImage(tag)]),
    ),
  });
}

const deploy = (...flags) => world.as(DEPLOYER, ['deploy', 'prod', '--changed', '--retry-wait=1', ...flags]);
const diff = (...flags) => world.as(PLANNER, ['diff', 'prod', ...flags]);
const read = (...args) => getJson(...args, `--namespace=${NAMESPACE}`);

/** What a pod of a workload gets when it calls the API. */
async function call(path = '/', from = 'front') {
  return (await inProd(['exec', `deployment/${from}`, '--', 'node', '/shop.js', 'get', API_URL + path])).stdout;
}

const imageOf = async (name) => (await read(`deployment/${name}`)).spec.template.spec.containers[0].image;

async function runsOf(version) {
  const { rows } = await world.postgres.api('SELECT version FROM migrations', 'orders');
  return rows.filter((row) => row.version === version).length;
}

/** Runs `work` while `front` calls the API, and returns its result with the count of each answer. */
async function underLoad(work) {
  const load = inProd(['exec', '--stdin', 'deployment/front', '--', 'node', '/shop.js', 'load', API_URL], {
    all: true,
  });
  const output = transcript(load);
  await until(() => output().includes('Calling'));
  const result = await work();
  // Until the last old pod has gone.
  await until(async () => (await read('pods')).items.every(({ metadata }) => !metadata.deletionTimestamp));
  load.stdin.end();
  const { stdout } = await load;
  record(`Answers under load: ${stdout}`);
  return { result, answers: JSON.parse(stdout) };
}

function expectFailure({ exitCode, stderr }, ...parts) {
  for (const part of parts) expect(stderr).toContain(part);
  expect(stderr).not.toMatch(STACK_TRACE);
  expect(stderr).not.toContain('cdk.tf.json');
  expect(exitCode).toBe(1);
  expect(world.isLocked('workloads')).toBe(false);
}

beforeAll(async () => {
  world = await createNodeWorld();
});
afterAll(() => world?.stop());

describe('a first deploy', () => {
  test("succeeds although its grants take longer to work than a Job's three tries", async () => {
    write({ api: '1', migrate: '1' });
    world.delayGrants(60);
    const { exitCode, stderr } = await deploy();
    world.delayGrants(0);
    expect(stderr).toContain('Google does not honour the new grants of migrate yet');
    expect(exitCode).toBe(0);
    expect(await runsOf('1')).toBe(1);
  }, 900_000);

  test('has a Job that has ended, although it has a sidecar', async () => {
    const { items } = await read('pods', '--selector=job-name=migrate');
    const { status } = items.find((pod) => pod.status.phase === 'Succeeded');
    expect(status.initContainerStatuses).toMatchObject([
      { name: 'cloud-sql-proxy', state: { terminated: { exitCode: 0 } } },
    ]);
  });

  test('lets a caller through to a pod that queries PostgreSQL as its own login', async () => {
    // The API's grant may be as slow as the migration's was.
    await until(async () => !(await call('/database')).startsWith('failed'));
    expect(JSON.parse(await call('/database'))).toEqual({ login: 'prod-api@acme-prod.iam', migrated: '1' });
  });

  test('refuses a pod that is no caller', async () => {
    expect(await call('/', 'worker')).toMatch(/^failed: (ECONNREFUSED|ECONNRESET|EHOSTUNREACH)$/);
  });
});

describe('a release', () => {
  let release, answers;

  test('is planned and deployed in the workloads layer alone, as it was reviewed', async () => {
    write({});
    const { stdout } = await diff('--changed', '--save', 'review.json');
    expect(stdout.match(/unchanged since its last deploy/g)).toHaveLength(5);
    expect(stdout).toContain('kubernetes_job_v1.migrate runs again');
    ({ result: release, answers } = await underLoad(() => deploy('--expect', 'review.json')));
    expect(release.exitCode).toBe(0);
    expect(release.stderr).not.toMatch(/prod-(network|cluster|database|access): planning/);
  });

  test('says what it waits for', () => {
    expect(release.stderr).toContain('prod-workloads: api has 1 of 2 new pods ready');
  });

  test('fails no request', () => {
    expect(Object.keys(answers)).toEqual(['1', '2']);
    expect(answers[1] + answers[2]).toBeGreaterThan(1000);
  });

  test('migrates before the first new pod is made', async () => {
    const { status } = await read('job/migrate');
    const { items } = await read('pods', '--selector=app.kubernetes.io/name=api');
    expect(items).toHaveLength(2);
    for (const { metadata } of items)
      expect(Date.parse(metadata.creationTimestamp)).toBeGreaterThanOrEqual(Date.parse(status.completionTime));
    expect(await runsOf('2')).toBe(1);
  });
});

test('a scheduled job runs as its own login', async () => {
  const { items } = await read(
    'pods',
    '--selector=app.kubernetes.io/name=report',
    '--field-selector=status.phase=Succeeded',
  );
  expect((await inProd(['logs', items[0].metadata.name])).stdout).toBe('Reported as prod-report@acme-prod.iam');
});

test('a restart with kubectl is no drift', async () => {
  await inProd(['rollout', 'restart', 'deployment/worker']);
  await inProd(['rollout', 'status', 'deployment/worker']);
  expect(await diff('--exit-code', '--layer', 'workloads')).toMatchObject({ exitCode: 0 });
});

describe('an image that crashes', () => {
  const CAUSE = ['api does not stay up: it exited with code 1', '| Error: the setting PAYMENTS_HOST is missing'];

  test('fails the deploy in its own words, and leaves the old version serving', async () => {
    write({ api: 'crash', worker: 'crash' });
    const { result, answers } = await underLoad(deploy);
    expectFailure(result, ...CAUSE, 'BackOff: ', 'gkesql logs prod api', '| Taking payments as <MERCHANT>');
    expect(result.all).not.toContain('merchant-4711');
    expect(Object.keys(answers)).toEqual(['2']);
    expect(result.stderr).toContain('worker does not stay up');
  });

  test('replaces no pod of a worker, which has no probe to fail', async () => {
    const { items } = await read('pods', '--selector=app.kubernetes.io/name=worker');
    expect(items.map(({ spec }) => spec.containers[0].image).sort()).toEqual([shopImage('1'), shopImage('crash')]);
  });

  test('is not clean for diff, which shows no line of its log', async () => {
    const { exitCode, all } = await diff('--changed', '--exit-code', '--format=markdown');
    expect(all).toContain('The last deploy of prod-workloads failed');
    expect(all).not.toContain('PAYMENTS');
    expect(exitCode).toBe(3);
  });

  test('fails each later deploy too, even once Terraform has nothing left to do', async () => {
    expectFailure(await deploy(), ...CAUSE);
    const third = await deploy('--no-logs');
    expectFailure(third, CAUSE[0]);
    expect(third.all).not.toContain('PAYMENTS_HOST');
  });

  test('is rolled back with no failed request', async () => {
    write({});
    const { result, answers } = await underLoad(deploy);
    expect(result.exitCode).toBe(0);
    expect(Object.keys(answers)).toEqual(['2']);
    expect(await diff('--changed', '--exit-code')).toMatchObject({ exitCode: 0 });
  });
});

test('an image that is missing fails the deploy', async () => {
  write({ api: 'mistyped' });
  expectFailure(await deploy(), `api cannot pull ${shopImage('mistyped')}`, 'connection refused');
  expect(await call()).toBe('2');
});

test('a slow start is no failure', async () => {
  write({ worker: 'slow' }, { worker: { args: undefined, port: 8080 } });
  const { exitCode, stderr } = await deploy();
  expect(stderr).toContain('worker has 0 of 1 new pods ready');
  expect(exitCode).toBe(0);
});

describe('a migration', () => {
  afterEach(async () => expect(await imageOf('api')).not.toBe(shopImage('3')));

  test('whose tag is mistyped fails the deploy, and does not start later', async () => {
    write({ api: '3', migrate: 'mistyped' });
    expectFailure(await deploy(), `migrate cannot pull ${shopImage('mistyped')}`);
    expect((await read('job/migrate')).status.conditions).toContainEqual(expect.objectContaining({ type: 'Failed' }));
  });

  test('that hangs is stopped at its timeout, and its last lines are kept', async () => {
    write({ api: '3', migrate: 'hanging-migration' }, { migrate: { timeoutSeconds: 20 } });
    expectFailure(await deploy(), 'Waiting for a lock on orders', 'migrate did not finish within its 20 seconds');
  });

  test('that is deleted while it hangs moves nothing, and is not run again', async () => {
    write({ api: '3', migrate: 'hanging-migration' });
    const deploying = deploy();
    await until(async () => (await runsOf('hanging-migration')) === 2);
    await inProd(['delete', 'job/migrate']);
    expectFailure(await deploying, 'migrate had its Job deleted');
    expect((await read('jobs', '--selector=app.kubernetes.io/name=migrate')).items).toEqual([]);
    expect(await runsOf('hanging-migration')).toBe(2);
  });

  test('that fails shows its last lines', async () => {
    write({ api: '3', migrate: 'bad-migration' });
    expectFailure(await deploy(), '| Error: relation "invoices" does not exist', 'migrate failed 3 times');
  });

  test('that keeps failing is set aside as the manual says, and the service is rolled back', async () => {
    const manual = readFileSync(join(ROOT, 'docs/releasing.md'), 'utf8');
    const [, command] = /### A migration that keeps failing.*?`gkesql (images .*?)`/s.exec(manual);
    const images = await world.as(DEPLOYER, command.replace('<image>', shopImage('1')).split(' '));
    expect(images.exitCode).toBe(0);
    expect((await deploy()).exitCode).toBe(0);
    await until(async () => (await call()) === '1');
    expect(await runsOf('bad-migration')).toBe(3);
  });
});

test('a release says so if the old image has no sleep to wait with', async () => {
  write({ api: 'distroless', migrate: null });
  expect((await deploy()).stderr).not.toContain('could not wait');
  write({ migrate: null });
  expect(await deploy()).toMatchObject({
    exitCode: 0,
    stderr: expect.stringContaining('The old pods of api could not wait'),
  });
});
