import { chmodSync, readdirSync } from 'node:fs';
import { withClient } from '../../../sql/client';
import { gkesql, transcript, until } from '../../support/cli';
import { settings, withWorkload } from '../../support/environments';
import { folderWith } from '../../support/files';
import { stacksOf } from '../../support/stacks';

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
