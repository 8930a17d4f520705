// Real programs that were not written for this project, set up as their own guides say. Each part takes the place of the last.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import execa from 'execa';
import { onLoopback, withClient } from '../../sql/client';
import { folderWith } from '../support/files';
import { describeUnless } from '../support/jest/tools';
import { LACKING_DEFINITIONS } from '../support/kubernetes/custom-resources';
import {
  applicationImage,
  djangoImages,
  javaImage,
  lackingForDjango,
  lackingForJava,
  lackingForTemporal,
  temporalImage,
} from '../support/node/application-images';
import { HOST, loadImages } from '../support/node/cluster';
import { createNodeWorld } from '../support/node/node-world';
import { evaluate, eventually, inProd, podsOf } from '../support/node/pods';
import { shopImage } from '../support/node/shop-images';
import { DEPLOYER, PLANNER } from '../support/project/world';

const small = { cpu: 0.05, maxInstances: 1 };
const client = { ...small, image: shopImage('1'), args: ['work'] };

let world;

async function deploy(workloads) {
  world.write({
    'environments/prod.ts': {
      project: 'acme-prod',
      region: 'europe-west8',
      instances: {
        main: { databases: ['ledger', 'shop', 'temporal', 'visibility'], extensions: { visibility: ['btree_gin'] } },
      },
      workloads: { analyst: { access: { ledger: 'reader' } }, ...workloads },
    },
  });
  const { exitCode, all } = await world.as(DEPLOYER, ['deploy', 'prod', '--changed', '--retry-wait=1']);
  if (exitCode !== 0) throw new Error(all);
}

const rowsOf = async (sql, database) => (await world.postgres.api(sql, database)).rows;

beforeAll(async () => {
  world = await createNodeWorld({ redis: true });
});
afterAll(() => world?.stop());

describeUnless(lackingForJava(), 'a Java program that creates its tables as it starts', () => {
  const ledger = {
    ...small,
    image: applicationImage('ledger'),
    args: [{ template: '${JDBC_URL}' }],
    access: { ledger: 'owner' },
    healthPort: 9000,
    healthPath: '/health',
  };
  beforeAll(() => loadImages([javaImage()]));

  test('acts as the owner through the real JDBC driver, and a reader can read what it made', async () => {
    await deploy({ ledger });
    const asReader = onLoopback(world.postgres.port, 'prod-analyst@acme-prod.iam', 'ledger');
    const { rows } = await withClient(asReader, (reader) => reader.query('SELECT login, role FROM starts'));
    expect(rows).toEqual([{ login: 'prod-ledger@acme-prod.iam', role: 'ledger_owner' }]);
  }, 900_000);

  test('leaves the audit clean', async () => {
    expect(await world.as(PLANNER, ['audit', 'prod'])).toMatchObject({ stdout: 'No drift.' });
  });
});

describeUnless(lackingForTemporal(), 'Temporal, set up by its own file and variables', () => {
  const image = applicationImage('temporal');
  const schema = (database) => ({
    ...small,
    image,
    kind: 'job',
    command: [
      'sh',
      '-c',
      `temporal-sql-tool setup-schema -v 0.0 && temporal-sql-tool update-schema --schema-name postgresql/v12/${database}`,
    ],
    access: { [database]: 'migrator' },
    env: {
      SQL_PLUGIN: 'postgres12',
      SQL_HOST: { from: 'PGHOST' },
      SQL_PORT: { from: 'PGPORT' },
      SQL_USER: { from: 'PGUSER' },
      SQL_DATABASE: { from: 'PGDATABASE' },
    },
  });
  const template = readFileSync(join(__dirname, '../support/node/programs/temporal.yaml'), 'utf8');
  const workloads = {
    'main-schema': schema('temporal'),
    'search-schema': schema('visibility'),
    temporal: {
      ...small,
      image,
      args: ['--root=/etc/temporal', '--env=production', '--allow-no-auth', 'start'],
      memoryMb: 1024,
      port: 7233,
      ports: [7243],
      access: { temporal: 'writer', visibility: 'writer' },
      files: { '/etc/temporal/config/production.yaml': { template } },
    },
    client: { ...client, calls: ['temporal'], env: { API: { template: 'http://${TEMPORAL_HOST}:7243/api/v1' } } },
  };
  beforeAll(() => loadImages([temporalImage()]));

  /** Whether Temporal accepts a request from a caller's pod. */
  const accepts = (path, body) =>
    evaluate(
      'deployment/client',
      `fetch(process.env.API + '${path}', { method: 'POST', body: '${JSON.stringify(body)}' }).then(({ ok }) => ok, () => false)`,
    );

  test('migrates both its databases, and stores a workflow that a caller starts on its second port', async () => {
    await deploy(workloads);
    await eventually(() => accepts('/namespaces', { namespace: 'shop', workflowExecutionRetentionPeriod: '86400s' }));
    const workflow = { workflowType: { name: 'ship' }, taskQueue: { name: 'orders' } };
    await eventually(() => accepts('/namespaces/shop/workflows/order-1', workflow));
    const stored = "SELECT workflow_type_name FROM executions_visibility WHERE workflow_id = 'order-1'";
    expect(await eventually(async () => (await rowsOf(stored, 'visibility'))[0])).toEqual({
      workflow_type_name: 'ship',
    });
  }, 900_000);
});

describeUnless([...lackingForDjango(), ...LACKING_DEFINITIONS], 'Django with gunicorn, Celery and Redis', () => {
  const DOMAIN = 'shop.example.com';
  const celery = ['celery', '--app=shop.tasks'];

  function workloads(version) {
    const django = {
      ...small,
      image: applicationImage('django', version),
      access: { shop: 'writer' },
      env: { ALLOWED_HOSTS: DOMAIN, CELERY_BROKER_URL: { template: '${REDIS_URL}/0' } },
    };
    return {
      web: { ...django, args: ['gunicorn', 'shop.web', '--bind=:8080'], domains: [DOMAIN], healthPath: '/health' },
      worker: { ...django, args: [...celery, 'worker', '--concurrency=2'], stopSeconds: 600 },
      beat: { ...django, args: [...celery, 'beat', '--schedule=/tmp/schedule'], singleton: true },
      migrate: { ...django, args: ['django', 'migrate'], kind: 'job', access: { shop: 'migrator' } },
      client: { ...client, calls: ['web'] },
    };
  }

  let redis;
  beforeAll(async () => {
    redis = execa('redis-server', ['--bind', HOST, '--protected-mode', 'no'], { cwd: folderWith(), reject: false });
    await loadImages(djangoImages());
  });
  afterAll(() => redis.kill());

  const get = (path, host = DOMAIN) =>
    evaluate(
      'deployment/client',
      `new Promise((resolve) => http.get(process.env.WEB_URL + '${path}', { headers: { host: '${host}' } }, (response) =>
        require('stream/consumers').text(response).then((body) => resolve({ status: response.statusCode, body }))))`,
    );
  const events = (what) => rowsOf(`SELECT pod, version FROM events WHERE what = '${what}' ORDER BY at`, 'shop');
  const happens = (what) => eventually(async () => (await events(what))[0]);

  /** Each pod that has run beat, and whether it started while the one before it still ran. */
  const beats = () =>
    rowsOf(
      `SELECT min(version) AS version, coalesce(min(at) < lag(max(at)) OVER (ORDER BY min(at)), false) AS overlaps
       FROM events WHERE what = 'beat runs' GROUP BY pod ORDER BY min(at)`,
      'shop',
    );

  test('a migration runs, and a page is served although Django refuses every name but the domain', async () => {
    await deploy(workloads('1'));
    expect(await rowsOf('SELECT app, name FROM django_migrations', 'shop')).toEqual([
      { app: 'shop', name: '0001_events' },
    ]);
    expect(await get('/')).toEqual({ status: 200, body: `shop 1 at ${DOMAIN}` });
    const [{ status }] = await podsOf('web');
    expect(await get('/health', status.podIP)).toMatchObject({ status: 400 });
  }, 900_000);

  test('beat reaches the worker through Redis', async () => {
    expect((await happens('tick')).pod).toMatch(/^worker-/);
  });

  test('a long task finishes through a release, after the usual minute to stop', async () => {
    await get('/start');
    const { pod } = await happens('task started');
    async function endTheTaskLate() {
      await eventually(async () => (await podsOf('worker')).some(({ metadata }) => metadata.deletionTimestamp));
      await sleep(75_000);
      await rowsOf("INSERT INTO events (what) VALUES ('task may end')", 'shop');
    }
    await Promise.all([deploy(workloads('2')), endTheTaskLate()]);
    expect(await happens('task finished')).toEqual({ pod, version: '1' });
    expect(await events('task started')).toHaveLength(1);
  }, 900_000);

  test('two beats never run at once, in that release or when the pod is deleted', async () => {
    await eventually(async () => (await beats()).length === 2);
    await inProd(['delete', 'pod', (await podsOf('beat'))[0].metadata.name, '--wait=false']);
    await eventually(async () => (await beats()).length === 3 && (await podsOf('beat')).length === 1);
    expect(await beats()).toEqual(['1', '2', '2'].map((version) => ({ version, overlaps: false })));
  });
});
