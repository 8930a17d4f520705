import { chmodSync, readdirSync } from 'node:fs';
import { withClient } from '../../../sql/client';
import { gkesql, transcript, until } from '../../support/project/cli';
import { settings, withWorkload } from '../../support/environments/settings';
import { folderWith } from '../../support/files';
import { stacksOf } from '../../support/environments/stacks';

const file = settings({
  instances: {
    main: { version: 'POSTGRES_16', databases: ['orders'], pgaudit: ['ddl'] },
    other: { databases: ['billing'] },
    wiki: { version: 'MYSQL_8_4' },
  },
  people: { 'group:eng@example.com': { access: { orders: 'reader' } } },
  workloads: { api: { access: { orders: 'writer', billing: 'reader' } } },
});
const sandbox = (given, args, options) =>
  gkesql(['sandbox', 'prod', '--environments', folderWith({ 'prod.ts': given }), ...args], options);

test('it prints a working URL for each identity, says how it differs, and leaves nothing behind on Ctrl-C', async () => {
  const TMPDIR = folderWith();
  chmodSync(TMPDIR, 0o755);
  const child = sandbox(file, [], { env: { ...process.env, TMPDIR } });
  const output = transcript(child);
  await until(() => output().includes('Ready.'));
  const connectionString = /^group:eng@example.com +reader +(\S+)/m.exec(output())[1];
  const whoAmI = () => withClient({ connectionString }, (client) => client.query('SELECT current_user'));
  expect((await whoAmI()).rows).toEqual([{ current_user: 'member+eng@example.com' }]);
  expect(readdirSync(TMPDIR)).toHaveLength(2);

  child.kill('SIGINT');
  const { exitCode } = await child;
  expect(exitCode).toBe(0);
  expect(readdirSync(TMPDIR)).toEqual([]);
  await expect(whoAmI()).rejects.toThrow('ECONNREFUSED');
  for (const remark of [
    'main is POSTGRES_16, but the sandbox runs PostgreSQL 17',
    'does not have pgaudit',
    'supports PostgreSQL only',
  ])
    expect(output()).toContain(remark);
});

test("--as sets the variables that the deployed workload gets, drops the caller's own, and returns the exit code", async () => {
  const given = withWorkload({ access: { orders: 'migrator' }, env: { MODE: 'test' } });
  const script = 'console.log(JSON.stringify(process.env)); process.exit(7)';
  const { stdout, exitCode } = await sandbox(given, ['--as', 'api', '--', process.execPath, '-e', script], {
    env: { ...process.env, PGSERVICE: 'mine' },
  });
  const variables = JSON.parse(stdout.replaceAll(JSON.parse(stdout).PGPORT, '5432'));
  expect(variables).toMatchObject(stacksOf(given).workloads.resource.kubernetes_config_map_v1.api__settings.data);
  expect(exitCode).toBe(7);
  expect(variables.PGSERVICE).toBeUndefined();
});

describe('a migrator of two databases', () => {
  const given = settings({
    instances: { main: { databases: ['orders', 'billing'] } },
    workloads: { migrate: { access: { orders: 'migrator', billing: 'migrator' } } },
  });

  async function variablesWith(flags) {
    const command = [process.execPath, '-p', 'JSON.stringify(process.env)'];
    const { stdout } = await sandbox(given, ['--as', 'migrate', ...flags, '--', ...command]);
    const variables = JSON.parse(stdout.replaceAll(JSON.parse(stdout).ORDERS_PGPORT, '5432'));
    return Object.fromEntries(Object.entries(variables).filter(([name]) => !(name in process.env)));
  }

  test('gets the variables that it is deployed with, and no others', async () => {
    const deployed = stacksOf(given).workloads.resource.kubernetes_config_map_v1.migrate__settings.data;
    expect(await variablesWith([])).toEqual(deployed);
  });

  test("gets no plain ones in a step before another identity's --database", async () => {
    const flags = ['--before', 'migrate=echo "[$PGOPTIONS]"', '--as', 'planner', '--database', 'orders'];
    expect((await sandbox(given, [...flags, '--', 'true'])).stdout).toBe('[]');
  });

  test('gets plain ones too with --database', async () => {
    expect(await variablesWith(['--database', 'orders'])).toMatchObject({
      PGDATABASE: 'orders',
      PGOPTIONS: '-c role=orders_owner',
      BILLING_PGDATABASE: 'billing',
    });
  });
});

test.each([
  { args: ['--as', 'apu', '--', 'true'], exitCode: 2, message: "Did you mean 'api'?" },
  { args: ['--as', 'api'], exitCode: 2, message: '--as and a command go together' },
  {
    args: ['--as', 'ENG@example.com', '--', 'no-such-program'],
    exitCode: 127,
    message: 'no-such-program was not found',
  },
])('sandbox $args exits $exitCode and says why', async ({ args, exitCode, message }) => {
  expect(await sandbox(file, args)).toMatchObject({ exitCode, stderr: expect.stringContaining(message) });
});

describe('a test suite in the sandbox', () => {
  const app = settings({
    workloads: {
      api: { access: { orders: 'writer' } },
      migrate: { access: { orders: 'migrator' } },
      wiki: { access: { orders: ['writer', 'migrator'] }, env: { DATABASE_URL: { from: 'MIGRATION_DATABASE_URL' } } },
    },
  });
  const folder = folderWith({
    'query.js': `const client = new (require(${JSON.stringify(require.resolve('pg'))}).Client)(process.env.DATABASE_URL);
      client.connect().then(() => client.query(process.argv[2]))
        .then(({ rows }) => console.log(JSON.stringify(rows)), (error) => { console.error(error.message); process.exitCode = 3; })
        .finally(() => client.end());`,
  });
  const query = (sql) => [process.execPath, `${folder}/query.js`, sql];
  const before = (identity, sql) => ['--before', `${identity}="${query(sql).join('" "')}"`];

  test('runs as one identity after another has migrated, and sorts as Cloud SQL does', async () => {
    const sql = `SELECT current_user, lower('É'), (SELECT string_agg(x, '' ORDER BY x) FROM unnest(ARRAY['b', 'C', 'é', 'a', 'f']) x) AS sorted,
      (SELECT count(*)::int FROM t) AS rows`;
    const { stdout } = await sandbox(app, [
      ...before('migrate', 'CREATE TABLE t ()'),
      '--as',
      'api',
      '--',
      ...query(sql),
    ]);
    expect(JSON.parse(stdout.split('\n').at(-1))).toEqual([
      { current_user: 'prod-api@acme-prod.iam', lower: 'é', sorted: 'abCéf', rows: 0 },
    ]);
  });

  test('stops with the exit code of a step that fails', async () => {
    const result = await sandbox(app, [...before('api', 'CREATE TABLE t ()'), '--as', 'api', '--', 'echo', 'ran']);
    expect(result).toMatchObject({ exitCode: 3, stdout: '', stderr: expect.stringContaining('permission denied') });
  });

  test('may create a scratch database only with --createdb', async () => {
    const args = ['--as', 'migrate', '--', ...query('CREATE DATABASE test_orders')];
    const results = await Promise.all([sandbox(app, args), sandbox(app, ['--createdb', ...args])]);
    expect(results.map(({ exitCode }) => exitCode)).toEqual([3, 0]);
  });

  test("an application that migrates itself can take the owner's URL as its only one", async () => {
    expect((await sandbox(app, ['--as', 'wiki', '--', ...query('CREATE TABLE t ()')])).exitCode).toBe(0);
  });
});
