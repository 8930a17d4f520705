import { allowed, auditedFile, LOGINS, startAudited } from '../../support/postgres/audited';
import { gkesql } from '../../support/project/cli';
import { folderWith } from '../../support/files';

let db;
beforeAll(async () => (db = await startAudited()));
afterEach(() =>
  db.migrate(`DROP SCHEMA IF EXISTS vault CASCADE;
    DROP TABLE IF EXISTS ledger, users, cards, payment_cards, payments, jobs CASCADE; DROP FUNCTION IF EXISTS total`),
);
afterAll(() => db.stop());

const declaring = (orders) => ({ privileges: { orders } });

describe('limits that a migration set', () => {
  const declared = declaring({
    schemas: { vault: { reader: [] } },
    tables: { ledger: { writer: ['SELECT', 'INSERT'] }, users: { reader: ['SELECT (id, email)'] } },
  });
  const TABLES = `CREATE TABLE ledger (amount int); CREATE TABLE users (id int, email text, password_hash text);
    CREATE SCHEMA vault; CREATE TABLE vault.keys ();`;
  const LIMITS = `REVOKE UPDATE, DELETE ON ledger FROM orders_writer; REVOKE USAGE ON SCHEMA vault FROM orders_reader;
    REVOKE SELECT ON users FROM orders_reader; GRANT SELECT (id, email) ON users TO orders_reader`;
  const possible = async () => ({
    rewriteLedger: await allowed(db.write('UPDATE ledger SET amount = 0')),
    readHash: await allowed(db.read('SELECT password_hash FROM users')),
    readVault: await allowed(db.read('TABLE vault.keys')),
    readEmail: await allowed(db.read('SELECT email FROM users')),
  });
  const LIMITED = { rewriteLedger: false, readHash: false, readVault: false, readEmail: true };

  test('survive the mend, and go only with --widen', async () => {
    await db.migrate(TABLES + LIMITS);
    expect(await db.found()).toEqual([
      'missing-grant schema vault: orders_reader lacks USAGE.',
      'missing-grant table public.ledger: orders_writer lacks DELETE, UPDATE.',
      'missing-grant table public.users: orders_reader lacks SELECT.',
    ]);
    await db.mend();
    expect(await possible()).toEqual(LIMITED);
    await db.mend({}, { widen: true });
    expect(await possible()).toEqual({ rewriteLedger: true, readHash: true, readVault: true, readEmail: true });
  });

  test('are no drift once the file declares them', async () => {
    await db.migrate(TABLES + LIMITS);
    expect(await db.found(declared)).toEqual([]);
  });

  test('are brought about by the mend where the migration forgot them', async () => {
    await db.migrate(TABLES);
    await db.mend(declared);
    expect(await possible()).toEqual(LIMITED);
    expect(await db.found(declared)).toEqual([]);
  });

  test('the command names what it left out, and --widen prints it', async () => {
    await db.migrate(TABLES + LIMITS);
    const url = `postgresql://${encodeURIComponent(LOGINS.planner)}@127.0.0.1:${db.port}/orders`;
    const folder = folderWith({ 'prod.ts': auditedFile() });
    const run = (...flags) => gkesql(['audit', 'prod', '--environments', folder, '--url', url, ...flags]);
    const [safe, wide] = await Promise.all([run('--sql'), run('--sql', '--widen')]);
    expect(safe.stdout).toContain('-- Left out: table public.users: orders_reader lacks SELECT.');
    expect(safe.stdout).not.toContain('GRANT');
    expect(safe.stderr).toContain('leaves out 3 changes');
    expect(wide.stdout).toContain('GRANT SELECT ON TABLE public.users TO "orders_reader";');
  });
});

test('more than the default is drift until it is declared, and is granted only with --widen', async () => {
  await db.migrate(`CREATE TABLE jobs (); GRANT TRUNCATE ON jobs TO orders_writer;
    CREATE FUNCTION total() RETURNS int LANGUAGE sql SECURITY DEFINER AS 'SELECT 1'`);
  expect(await db.found()).toEqual(['extra-grant table public.jobs: orders_writer has TRUNCATE.']);
  const declared = declaring({
    tables: { jobs: { writer: ['SELECT', 'INSERT', 'UPDATE', 'DELETE', 'TRUNCATE'] } },
    functions: { total: { reader: ['EXECUTE'] } },
  });
  await db.mend(declared);
  expect(await db.found(declared)).toEqual(['missing-grant routine public.total(): orders_reader lacks EXECUTE.']);
  await db.mend(declared, { widen: true });
  expect(await db.read('SELECT total()')).toEqual([{ total: 1 }]);
});

test('what a whole schema is declared to have can come from default privileges, and no more than that', async () => {
  const declared = declaring({
    tables: { 'vault.*': { writer: ['SELECT', 'INSERT', 'UPDATE', 'DELETE', 'TRUNCATE'] } },
  });
  const byDefault = (rights) => `ALTER DEFAULT PRIVILEGES IN SCHEMA vault GRANT ${rights} ON TABLES TO orders_writer;`;
  await db.migrate(`CREATE SCHEMA vault; ${byDefault('INSERT, TRUNCATE')} CREATE TABLE vault.first ()`);
  expect(await db.found(declared)).toEqual([]);

  await db.migrate(byDefault('TRIGGER'));
  expect(await db.found(declared)).toEqual([
    'default-privileges new tables of orders_owner in vault: orders_writer would get TRIGGER.',
  ]);
  await db.mend(declared);
  await db.migrate('CREATE TABLE vault.second ()');
  await db.write('TRUNCATE vault.second');
  expect(await db.found(declared)).toEqual([]);
});

describe('a hidden table', () => {
  const hidden = { hiddenTables: { orders: ['cards'] } };
  beforeEach(() => db.migrate('CREATE TABLE cards (id int, number text); REVOKE SELECT ON cards FROM orders_reader'));

  test('that is renamed is reported, and stays hidden through the mend', async () => {
    await db.migrate('ALTER TABLE cards RENAME TO payment_cards');
    expect(await db.found(hidden)).toContain(
      'unmatched-declaration table public.cards: The file declares it, but there is none.',
    );
    await db.mend(hidden);
    expect(await allowed(db.read('TABLE payment_cards'))).toBe(false);
  });

  test.each([
    { way: 'a view', sql: 'CREATE VIEW shown AS TABLE cards', name: 'shown' },
    { way: 'a materialized view', sql: 'CREATE MATERIALIZED VIEW shown AS TABLE cards', name: 'shown' },
    {
      way: 'a view of a view',
      sql: 'CREATE VIEW a AS TABLE cards; REVOKE SELECT ON a FROM orders_reader; CREATE VIEW shown AS TABLE a',
      name: 'shown',
    },
    { way: 'a child table', sql: 'CREATE TABLE shown () INHERITS (cards)', name: 'shown' },
    {
      way: 'a parent table',
      sql: 'CREATE TABLE payments (id int); ALTER TABLE cards INHERIT payments',
      name: 'payments',
    },
  ])('that shows through $way is reported, and the mend closes that', async ({ sql, name }) => {
    await db.migrate(sql);
    expect(await allowed(db.read(`TABLE ${name}`))).toBe(true);
    expect(await db.found(hidden)).toEqual([expect.stringContaining(`public.${name}: orders_reader has SELECT`)]);
    await db.mend(hidden);
    expect(await allowed(db.read(`TABLE ${name}`))).toBe(false);
  });

  test("may be behind a view that checks the caller's own rights, or that the file declares", async () => {
    await db.migrate(`CREATE VIEW own WITH (security_invoker) AS TABLE cards;
      CREATE VIEW endings AS SELECT right(number, 4) FROM cards`);
    expect(await db.found({ ...hidden, ...declaring({ tables: { endings: { reader: ['SELECT'] } } }) })).toEqual([]);
  });
});

test('a view may show the columns that readers may see, and no others', async () => {
  await db.migrate(`CREATE TABLE users (id int, password_hash text);
    REVOKE SELECT ON users FROM orders_reader; GRANT SELECT (id) ON users TO orders_reader;
    CREATE VIEW ids AS SELECT id FROM users; CREATE VIEW whole AS SELECT id, to_jsonb(users) FROM users`);
  expect(await db.found(declaring({ tables: { users: { reader: ['SELECT (id, email)'] } } }))).toEqual([
    'unmatched-declaration table public.users: The file names its column email, but there is none.',
    'exposed-rows view public.whole: orders_reader has SELECT, and so gets round its limits on public.users.',
  ]);
});

test('a view in a schema that is closed to readers exposes nothing to them', async () => {
  await db.migrate(`CREATE SCHEMA vault; REVOKE USAGE ON SCHEMA vault FROM orders_reader;
    CREATE TABLE vault.keys (id int); CREATE VIEW vault.inside AS TABLE vault.keys; CREATE VIEW outside AS TABLE vault.inside`);
  expect(await db.found(declaring({ schemas: { vault: { reader: [] } } }))).toEqual([
    'exposed-rows view public.outside: orders_reader has SELECT, and so gets round its limits on vault.inside.',
  ]);
});

test('row-level security with no policy is reported, with policies that work', async () => {
  await db.migrate('CREATE TABLE jobs (id int); ALTER TABLE jobs ENABLE ROW LEVEL SECURITY');
  expect(await allowed(db.write('INSERT INTO jobs VALUES (1)'))).toBe(false);
  const drift = await db.audit();
  expect(drift.map(({ message }) => message)).toEqual([
    'Row-level security is on, and no policy lets orders_reader SELECT any row.',
    'Row-level security is on, and no policy lets orders_writer SELECT, INSERT, UPDATE or DELETE any row.',
  ]);
  expect(await db.found(declaring({ tables: { jobs: { reader: [], writer: [] } } }))).not.toContainEqual(
    expect.stringContaining('row-security'),
  );

  for (const { fix } of drift) await db.migrate(/CREATE POLICY.*/.exec(fix)[0]);
  await db.write('INSERT INTO jobs VALUES (1)');
  expect(await db.read('TABLE jobs')).toEqual([{ id: 1 }]);
  expect(await db.found()).toEqual([]);
});
