import { databaseSql, instanceSql } from '../../../sql/render';
import { modelOf, settings } from '../../support/environments';
import { startPostgres } from '../../support/postgres';

// A reserved word with capitals and a hyphen, and an address with a quote: all need quoting.
const DATABASE = 'Order-By';
const environment = modelOf(
  settings({
    profile: 'development',
    instances: { main: { databases: [DATABASE, 'other'], schemas: { [DATABASE]: ['Declared'] } } },
    people: {
      "user:pat.o'neil@example.com": { access: { [DATABASE]: 'reader' } },
      'group:team@example.com': { access: { [DATABASE]: 'writer' } },
      'group:dbas@example.com': { access: { [DATABASE]: 'migrator' } },
    },
    workloads: { api: { access: { [DATABASE]: 'writer' } }, migrate: { access: { [DATABASE]: 'migrator' } } },
  }),
);
const AS_OWNER = `-c role=${DATABASE}_owner`;
const MIGRATOR = 'prod-migrate@acme-prod.iam';

const IDENTITIES = [
  { who: 'a reader', actsAs: 'reader', login: "pat.o'neil@example.com" },
  { who: 'a writer', actsAs: 'writer', login: 'prod-api@acme-prod.iam' },
  { who: 'a writer through a group', actsAs: 'writer', login: 'member+team@example.com' },
  { who: 'a migrator', actsAs: 'migrator', login: MIGRATOR },
  { who: 'a migrator as the owner', actsAs: 'owner', login: MIGRATOR, options: AS_OWNER },
  {
    who: 'a migrator through a group, as the owner',
    actsAs: 'owner',
    login: 'member+dbas@example.com',
    options: AS_OWNER,
  },
  { who: 'the planner', actsAs: 'planner', login: 'prod-planner@acme-prod.iam' },
  { who: 'a login with no role', actsAs: 'none', login: 'stranger@example.com' },
];

// Every object is made after the access model was applied.
const MATRIX = [
  {
    allowedTo: ['reader', 'writer', 'owner'],
    statements: [
      'TABLE public.items',
      'TABLE public.names',
      'TABLE "Later"."My Table"',
      'TABLE "Declared".daily',
      'TABLE public.items_id_seq',
    ],
  },
  {
    allowedTo: ['writer', 'owner'],
    statements: [
      "INSERT INTO public.items (name) VALUES ('a')",
      "UPDATE public.items SET name = 'b'",
      'DELETE FROM public.items',
      'DELETE FROM "Later"."My Table"',
      "SELECT nextval('public.items_id_seq')",
      'SELECT public.wipe()',
    ],
  },
  {
    allowedTo: ['owner'],
    statements: [
      'TRUNCATE public.items',
      "SELECT setval('public.items_id_seq', 1)",
      'CREATE TABLE public.more ()',
      'CREATE TABLE "Later".more ()',
      'CREATE SCHEMA more',
      'ALTER TABLE public.items ADD more int',
      'DROP TABLE "Later"."My Table"',
      'CREATE TEMP TABLE more ()',
    ],
  },
  {
    allowedTo: ['migrator', 'owner'],
    statements: [`SET ROLE "${DATABASE}_owner"`],
  },
  {
    allowedTo: [],
    statements: ['CREATE ROLE more', 'SET ROLE cloudsqlsuperuser'],
  },
];

let postgres;
beforeAll(async () => {
  postgres = await startPostgres(environment);
  await postgres.api('CREATE ROLE "stranger@example.com" LOGIN IN ROLE cloudsqliamuser');
  const migration = `CREATE TABLE items (id serial, name text); CREATE VIEW names AS SELECT name FROM items;
    CREATE SCHEMA "Later"; CREATE TABLE "Later"."My Table" (n int); CREATE TABLE "Declared".daily ();
    CREATE FUNCTION wipe() RETURNS void LANGUAGE sql SECURITY DEFINER AS 'DELETE FROM public.items'`;
  await postgres.as(MIGRATOR, DATABASE, migration, AS_OWNER);
});
afterAll(() => postgres.stop());

/** Only "insufficient privilege" counts as a no, so that a mistake in the test cannot pass for one. */
const allowed = (attempt) =>
  attempt.then(
    () => true,
    (error) => (error.code === '42501' ? false : Promise.reject(error)),
  );

describe.each(IDENTITIES)('$who', ({ actsAs, login, options }) => {
  for (const { allowedTo, statements } of MATRIX) {
    const may = allowedTo.includes(actsAs);
    test.each(statements)(`${may ? 'may' : 'may not'} %s`, async (sql) => {
      expect(await allowed(postgres.as(login, DATABASE, `BEGIN; ${sql}; ROLLBACK`, options))).toBe(may);
    });
  }

  test(`${actsAs === 'planner' ? 'may' : 'may not'} connect to another database`, async () => {
    expect(await allowed(postgres.as(login, 'other', 'SELECT 1', options))).toBe(actsAs === 'planner');
  });
});

test('the SQL can be run again, by a non-superuser, and changes nothing', async () => {
  const state = () =>
    postgres.api(
      'SELECT (SELECT count(*) FROM pg_auth_members) AS members, (SELECT count(*) FROM pg_default_acl, aclexplode(defaclacl)) AS defaults',
      DATABASE,
    );
  const before = await state();
  const [instance] = environment.instances;
  await postgres.as(
    'prod-deployer@acme-prod.iam',
    DATABASE,
    instanceSql(environment, instance) + databaseSql(instance.databases[0]),
  );
  expect(await state()).toEqual(before);
});

test('the superuser cannot be used without its password', async () => {
  await expect(postgres.as('cloudsqladmin', 'postgres', 'SELECT 1')).rejects.toThrow(/password/);
  expect(await postgres.api('SHOW listen_addresses')).toEqual([{ listen_addresses: '127.0.0.1' }]);
});
