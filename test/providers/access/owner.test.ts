import { onLoopback, withClient } from '../../../sql/client';
import { describeWith } from '../../support/jest/tools';
import { createGoogleWorld } from '../../support/project/whole-world';
import { DEPLOYER, PLANNER } from '../../support/project/world';

const LOGIN = 'prod-app@acme-prod.iam';

// The real command and providers, on a real PostgreSQL 17. Each test leaves the environment for the next.
describeWith(['sshd', 'ssh'], 'a workload that is the owner, with a client that takes no start-up option', () => {
  let world;
  const deploy = () => world.as(DEPLOYER, ['deploy', 'prod', '--layer', 'access']);
  const query = (sql) => withClient(onLoopback(world.postgres.port, LOGIN, 'orders'), (client) => client.query(sql));
  const actsAs = async () => (await query('SELECT current_user')).rows[0].current_user;

  function write(orders) {
    world.write({
      'environments/prod.ts': {
        project: 'acme-prod',
        region: 'europe-west8',
        cluster: false,
        instances: { main: { databases: ['orders'] } },
        workloads: { app: { runtime: 'cloudRun', access: { orders } } },
      },
      'environments/prod.extend.ts': `export default {
        network: (stack) => stack.addOverride('resource.time_sleep.apis.create_duration', '0s'),
      };`,
    });
  }

  /** As on PostgreSQL 15, and as Google describes Cloud SQL. */
  const letAdminAlter = () =>
    world.postgres.api(`GRANT "${LOGIN}" TO cloudsqlsuperuser WITH ADMIN TRUE, INHERIT FALSE, SET FALSE`);

  beforeAll(async () => {
    world = await createGoogleWorld({});
    write('writer');
    await world.as('owner@example.com', ['bootstrap', 'prod', '--retry-wait=0']);
    const { failed, all } = await world.as(DEPLOYER, ['deploy', 'prod', '--layer', 'network', 'database', 'access']);
    if (failed) throw new Error(all);
  }, 900_000);
  afterAll(() => world.stop());

  test('diff says what it gains', async () => {
    write('owner');
    const { stdout } = await world.as(PLANNER, ['diff', 'prod', '--layer', 'access']);
    expect(stdout).toContain('owner access to the database orders, with which every connection may create');
  });

  test('where the admin role may not change the login, the deploy says so and succeeds', async () => {
    expect(await deploy()).toMatchObject({ exitCode: 0, stderr: expect.stringContaining('only through its URLs') });
    await expect(query('CREATE TABLE t ()')).rejects.toThrow('no schema has been selected');
  });

  test('a default that the login has set for itself has to be undone before it stops being the owner', async () => {
    await query('SET ROLE NONE; ALTER ROLE CURRENT_USER IN DATABASE orders SET role = orders_owner');
    write(['writer', 'migrator']);
    const { exitCode, stderr } = await deploy();
    expect(exitCode).toBe(1);
    await query(/deploy again: (.*)/.exec(stderr)[1]);
    expect(await actsAs()).toBe(LOGIN);
  });

  test('where it may, the login starts as the owner, and the audit is clean', async () => {
    await letAdminAlter();
    write('owner');
    expect(await deploy()).toMatchObject({ exitCode: 0 });
    await query('CREATE TABLE t ()');
    expect(await actsAs()).toBe('orders_owner');
    expect(await world.as(PLANNER, ['audit', 'prod'])).toMatchObject({ stdout: 'No drift.' });
  });

  test('once the file takes that away, it starts as itself', async () => {
    write(['writer', 'migrator']);
    expect(await deploy()).toMatchObject({ exitCode: 0 });
    expect(await actsAs()).toBe(LOGIN);
  });
});
