import fc from 'fast-check';
import { LOGINS, startAudited } from '../../support/postgres/audited';

const OBJECTS = [
  { name: 'SCHEMA s', privileges: ['USAGE', 'CREATE'] },
  { name: 'TABLE s.t', privileges: ['SELECT', 'INSERT', 'UPDATE', 'DELETE', 'TRUNCATE', 'SELECT (a)', 'UPDATE (b)'] },
  { name: 'TABLE s.child', privileges: ['SELECT', 'UPDATE', 'SELECT (b)'] },
  { name: 'TABLE s.v', privileges: ['SELECT', 'INSERT', 'DELETE'] },
  { name: 'SEQUENCE s.n', privileges: ['USAGE', 'SELECT', 'UPDATE'] },
  { name: 'FUNCTION s.f()', privileges: ['EXECUTE'] },
];

const SCHEMA = `DROP SCHEMA IF EXISTS s CASCADE; SET ROLE orders_owner;
  CREATE SCHEMA s; CREATE TABLE s.t (a int, b int); CREATE TABLE s.child () INHERITS (s.t); CREATE SEQUENCE s.n;
  CREATE VIEW s.v AS TABLE s.t; CREATE FUNCTION s.f() RETURNS void LANGUAGE sql SECURITY DEFINER AS 'DELETE FROM s.t';
  RESET ROLE;`;

const ATTEMPTS = [
  ...['s.t', 's.child', 's.v'].flatMap((table) => [
    `SELECT a FROM ${table}`,
    `SELECT b FROM ${table}`,
    `INSERT INTO ${table} VALUES (1, 1)`,
    `UPDATE ${table} SET a = 1`,
    `UPDATE ${table} SET b = 1`,
    `DELETE FROM ${table}`,
  ]),
  'TRUNCATE s.t',
  'TABLE s.n',
  'SELECT nextval($n$s.n$n$)',
  'SELECT setval($n$s.n$n$, 1)',
  'SELECT s.f()',
  'CREATE TABLE s.more ()',
];

// Each statement is really run, and undone. Asking has_table_privilege would miss what a view or a function lends.
const TRY = `CREATE FUNCTION public.possible(statements text[]) RETURNS SETOF text LANGUAGE plpgsql AS $$
  DECLARE statement text; BEGIN FOREACH statement IN ARRAY statements LOOP
    BEGIN EXECUTE statement; RAISE 'undo';
    EXCEPTION WHEN raise_exception THEN RETURN NEXT statement; WHEN insufficient_privilege THEN END;
  END LOOP; END $$`;

const change = fc.constantFrom(...OBJECTS).chain(({ name, privileges }) => {
  const grant = fc.record({
    privilege: fc.constantFrom(...privileges),
    role: fc.constantFrom('orders_reader', 'orders_writer', 'PUBLIC', 'legacy'),
  });
  return fc.oneof(
    grant.map(({ privilege, role }) => `GRANT ${privilege} ON ${name} TO ${role};`),
    grant.map(({ privilege, role }) => `REVOKE ${privilege} ON ${name} FROM ${role};`),
    grant.map(({ role }) => `REVOKE ALL ON ${name} FROM ${role};`),
    fc.constant(`ALTER ${name} OWNER TO legacy;`),
  );
});

const declarations = fc.constantFrom(
  {},
  { tables: { 's.t': { reader: ['SELECT (a)'], writer: ['SELECT', 'INSERT', 'UPDATE (b)'] } } },
  { tables: { 's.*': { writer: ['SELECT', 'DELETE', 'TRUNCATE'] } }, functions: { 's.f': { reader: ['EXECUTE'] } } },
  { schemas: { s: { reader: [] } } },
);

test('whatever was granted, the mend without --widen lets no reader or writer do anything new', async () => {
  const db = await startAudited();
  await db.admin('CREATE ROLE legacy');
  await db.api(TRY, 'orders');
  async function possible() {
    const sql = `SELECT possible(ARRAY['${ATTEMPTS.join("', '")}'])`;
    const [reader, writer] = [await db.read(sql), await db.as(LOGINS.writer, 'orders', sql)];
    return [...reader.map((row) => `reader: ${row.possible}`), ...writer.map((row) => `writer: ${row.possible}`)];
  }
  let widened = 0;
  const property = fc.asyncProperty(
    fc.array(change, { maxLength: 12, size: 'max' }),
    declarations,
    async (changes, orders) => {
      const declared = { privileges: { orders } };
      await db.api(SCHEMA + changes.join(' '), 'orders');
      const before = await possible();
      await db.mend(declared);
      expect(before).toEqual(expect.arrayContaining(await possible()));

      await db.mend(declared, { widen: true });
      expect(await db.found(declared)).toEqual([]);
      if ((await possible()).some((attempt) => !before.includes(attempt))) widened++;
    },
  );
  await fc.assert(property, { seed: 20, numRuns: 25 }).finally(() => db.stop());
  // Otherwise there was never anything to leave out.
  expect(widened).toBeGreaterThan(5);
});
