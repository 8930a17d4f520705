// The steps of docs/adopting.md, with the real command, providers and PostgreSQL, while the old clients go on working.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { onLoopback, withClient } from '../../../sql/client';
import { newDatabase, newLogin } from '../../../sql/sandbox/cloud-sql';
import { ROOT } from '../../support/files';
import { VARIED_INSTANCES } from '../../support/google/running/instances';
import { describeWith } from '../../support/jest/tools';
import { askForPasswords, OldApplication, withPassword } from '../../support/postgres/old-application';
import { importInto, NO_WAIT_FOR_APIS } from '../../support/project/running-world';
import { createGoogleWorld } from '../../support/project/whole-world';
import { DEPLOYER, PLANNER } from '../../support/project/world';

const INSTANCE = 'projects/acme-prod/instances/shop-db';
const ANA = { name: 'ana@example.com', type: 'CLOUD_IAM_USER', instance: 'shop-db' };

jest.setTimeout(900_000);

describeWith(['gcloud', 'sshd', 'ssh'], 'adopting a database that is in use', () => {
  let world, source, application;
  const deploy = (...flags) => world.as(DEPLOYER, ['deploy', 'prod', ...flags]);
  const diff = (...flags) => world.as(PLANNER, ['diff', 'prod', ...flags]);
  const as = (login, sql, database = 'orders') =>
    withClient(withPassword(world.postgres, login, database), (client) => client.query(sql));
  const asAna = (sql) => withClient(onLoopback(world.postgres.port, ANA.name, 'orders'), (client) => client.query(sql));

  function edit(from, to) {
    expect(source).toContain(from);
    world.write({ 'environments/prod.ts': (source = source.replaceAll(from, to)) });
  }

  /** What Cloud SQL asks of a client in the office that has neither TLS nor a proxy. */
  function passFrontDoor() {
    const { ipConfiguration, connectorEnforcement } = world.store.get(INSTANCE).settings;
    const { ipv4Enabled, authorizedNetworks = [], sslMode } = ipConfiguration;
    const isAuthorized = authorizedNetworks.some(({ value }) => value === '203.0.113.0/24');
    const isPlainEnough = sslMode === 'ALLOW_UNENCRYPTED_AND_ENCRYPTED' && connectorEnforcement !== 'REQUIRED';
    if (!ipv4Enabled || !isAuthorized || !isPlainEnough) throw new Error('Cloud SQL does not let the client in.');
  }

  async function useDatabase() {
    passFrontDoor();
    await as('shop', "INSERT INTO sales (item) VALUES ('tea'); SELECT count(*) FROM sales");
    await as('reports', 'SELECT count(*) FROM sales');
  }

  // shop was made in Cloud SQL and created its own database. reports was made by SQL, and connects only as part of PUBLIC.
  beforeAll(async () => {
    world = await createGoogleWorld({});
    await world.postgres.api(`
      CREATE ROLE shop LOGIN CREATEDB CREATEROLE PASSWORD 'shop-secret' IN ROLE cloudsqlsuperuser;
      CREATE ROLE reports LOGIN PASSWORD 'reports-secret';
      ${newLogin(ANA.name, 'user')}`);
    await askForPasswords(world.postgres, ['shop', 'reports']);
    await as('shop', 'CREATE DATABASE orders', 'postgres');
    await as('shop', 'CREATE TABLE sales (id serial PRIMARY KEY, item text); GRANT SELECT ON sales TO reports');
    await world.postgres.api(newDatabase('archive'));
    await as(
      'shop',
      'REVOKE TEMPORARY ON DATABASE archive FROM PUBLIC; GRANT CREATE ON SCHEMA public TO PUBLIC',
      'archive',
    );
    world.write({ 'environments/prod.extend.ts': `export default { ${NO_WAIT_FOR_APIS} };` });
    const system = {
      instances: { 'shop-db': VARIED_INSTANCES.office },
      databases: ['archive', 'orders'],
      users: ['shop', 'reports'],
    };
    source = await importInto(world, system, ['--instance=shop-db']);
    world.store.set(`${INSTANCE}/users/${ANA.name}`, ANA);
    world.set({ answers: { 'sql users list': [world.store.matching(`${INSTANCE}/users/.+`)] } });
    edit('  instances: {', `  people: { 'user:${ANA.name}': { access: { orders: 'reader' } } },\n  instances: {`);
    application = new OldApplication(useDatabase);
  });
  afterAll(async () => {
    await application?.stop();
    await world.stop();
  });
  afterEach(() => expect(application.failures).toEqual([]));

  test('the old logins do need their passwords', async () => {
    const login = withClient(withPassword(world.postgres, 'shop', 'orders', 'wrong'), async () => {});
    await expect(login).rejects.toThrow('password authentication failed');
  });

  test('the first diff says what is added, and that nothing is cut off or restarted', async () => {
    const { exitCode, all } = await diff('--layer', 'network', 'database', 'access');
    expect({ exitCode, all }).toMatchObject({
      exitCode: 0,
      all: expect.stringContaining('gets IAM logins, which gkesql needs. That restarts nothing'),
    });
    expect(all).toContain(
      'The owners and logins of archive and orders can be read only once the database layer is deployed.',
    );
    expect(all).not.toMatch(/Cuts off|Effects on what is running/);
  });

  test("deploy names the database's owner before it changes anything inside, and its SQL lets it go on", async () => {
    const { exitCode, stderr } = await deploy();
    expect({ exitCode, stderr }).toMatchObject({
      exitCode: 1,
      stderr: expect.stringContaining('the database orders belongs to shop'),
    });
    expect((await as('shop', "SELECT FROM pg_roles WHERE rolname LIKE 'orders%'")).rowCount).toBe(0);

    await as('shop', /BEGIN;.*COMMIT;/.exec(stderr)[0]);
    expect(await deploy()).toMatchObject({ exitCode: 0 });
    expect(await diff('--layer', 'database', 'access', '--exit-code')).toMatchObject({ exitCode: 0 });
  });

  test('the IAM login that was there already is taken over, and gets its role', async () => {
    expect((await asAna("SELECT pg_has_role('orders_reader', 'MEMBER') AS has")).rows).toEqual([{ has: true }]);
  });

  test('PUBLIC keeps exactly its rights on a database, also once that is taken out of the file', async () => {
    const query = `SELECT has_database_privilege('archive', 'TEMPORARY') AS temporary, has_schema_privilege('public', 'CREATE') AS create`;
    const expectKept = async () =>
      expect((await as('reports', query, 'archive')).rows).toEqual([{ temporary: false, create: true }]);
    await expectKept();

    edit("['archive', 'orders']", "['orders']");
    const removal = await deploy('--layer', 'database', 'access', '--allow=google_sql_database.main__archive');
    expect(removal).toMatchObject({ exitCode: 0 });
    await expectKept();
  });

  test("the manual's SQL and the audit's open the old tables to the new logins", async () => {
    await expect(asAna('SELECT FROM sales')).rejects.toThrow('permission denied');
    const [, handOver] = /```sql\n(.*?)```/s.exec(readFileSync(join(ROOT, 'docs/adopting.md'), 'utf8'));
    await as('shop', handOver);
    const { stdout: mend } = await world.as(DEPLOYER, ['audit', 'prod', 'orders', '--sql', '--widen']);
    const admin = onLoopback(world.postgres.port, 'prod-deployer@acme-prod.iam', 'orders', '-c role=cloudsqlsuperuser');
    await withClient(admin, (client) => client.query(mend.replace(/^\\.*/gm, '')));
    expect((await asAna('SELECT FROM sales')).rowCount).toBeGreaterThan(0);
    await useDatabase();
  });

  test("revoking PUBLIC's rights names the login that depends on them, until that has its own", async () => {
    edit("name: 'shop-db',", "name: 'shop-db', revokePublic: true,");
    const named = 'the database orders, which reports (CONNECT, TEMPORARY) would have in no other way';
    expect((await diff('--layer', 'access')).stdout).toContain(named);
    expect(await deploy('--layer', 'access')).toMatchObject({ exitCode: 1, stderr: expect.stringContaining(named) });

    await as('shop', 'GRANT CONNECT, TEMPORARY ON DATABASE orders TO reports; GRANT USAGE ON SCHEMA public TO reports');
    expect(await deploy('--layer', 'access')).toMatchObject({ exitCode: 0 });
    const { rows } = await as('shop', "SELECT has_database_privilege('public', 'orders', 'CONNECT') AS open");
    expect(rows).toEqual([{ open: false }]);
    await useDatabase();
  });

  test('closing the ways in is put into words, and waits for --allow', async () => {
    edit('publicAddress: true,', "publicAddress: false, accepts: 'connectors',");
    edit("['203.0.113.0/24', '198.51.100.7']", '[]');
    const { stdout } = await diff('--layer', 'database');
    const harms = ['gives up its public address 198.51.100.', 'no longer authorizes', 'requires the Auth Proxy'];
    for (const harm of harms) expect(stdout.split('Cuts off clients or lessens backups')[1]).toContain(harm);
    expect(await deploy('--layer', 'database')).toMatchObject({
      exitCode: 1,
      stderr: expect.stringContaining('--allow google_sql_database_instance.main'),
    });
  });

  test('the application has lost no write by then, and only --allow cuts it off', async () => {
    await application.stop();
    expect(application.successes).toBeGreaterThan(20);
    expect((await as('shop', 'SELECT FROM sales')).rowCount).toBe(application.successes + 2);

    expect(await deploy('--layer=database', '--allow=google_sql_database_instance.main')).toMatchObject({
      exitCode: 0,
    });
    await expect(useDatabase()).rejects.toThrow('Cloud SQL does not let the client in.');
    expect(world.store.get(INSTANCE).settings.backupConfiguration).toMatchObject({
      location: 'eu',
      backupRetentionSettings: { retainedBackups: 365 },
    });
  });
});
