// A writer may only add to `events`. What that sets off belongs to an old role, which may not delete from `ledger`.
import { allowed, startAudited } from '../../support/postgres/audited';

const DECLARED = { privileges: { orders: { tables: { ledger: { writer: ['SELECT'] } } } } };
const wipe = (security) => `CREATE FUNCTION wipe() RETURNS trigger LANGUAGE plpgsql SECURITY ${security}
  AS 'BEGIN DELETE FROM public.ledger; RETURN NULL; END';`;

let db;
beforeAll(async () => {
  db = await startAudited();
  await db.admin('CREATE ROLE legacy; GRANT legacy TO CURRENT_USER, SESSION_USER');
});
beforeEach(() =>
  db.migrate('CREATE TABLE ledger AS SELECT 1 AS amount; REVOKE INSERT, UPDATE, DELETE ON ledger FROM orders_writer'),
);
afterEach(() => db.migrate('DROP TABLE IF EXISTS ledger, notes, events CASCADE; DROP FUNCTION IF EXISTS wipe'));
afterAll(() => db.stop());

test.each([
  {
    way: 'a SECURITY DEFINER trigger',
    sql: `${wipe('DEFINER')} CREATE TRIGGER wipe AFTER INSERT ON events EXECUTE FUNCTION wipe()`,
    write: 'INSERT INTO events VALUES (2)',
  },
  {
    way: 'a rule',
    sql: 'CREATE RULE wipe AS ON INSERT TO events DO ALSO DELETE FROM ledger',
    write: 'INSERT INTO events VALUES (2)',
  },
  {
    way: "a trigger that a foreign key's cascade sets off",
    sql: `CREATE TABLE notes (id int REFERENCES events ON DELETE CASCADE); INSERT INTO notes VALUES (1);
      ${wipe('INVOKER')} CREATE TRIGGER wipe BEFORE DELETE ON notes FOR EACH ROW EXECUTE FUNCTION wipe()`,
    write: 'DELETE FROM events',
  },
])('the mend gives $way more reach only with --widen', async ({ sql, write }) => {
  await db.admin(`GRANT USAGE, CREATE ON SCHEMA public TO legacy; SET ROLE legacy;
    CREATE TABLE events (id int PRIMARY KEY); INSERT INTO events VALUES (1);
    GRANT SELECT, INSERT, UPDATE, DELETE ON events TO orders_writer; ${sql}`);
  expect(await allowed(db.write(write))).toBe(false);
  await db.mend(DECLARED);
  expect(await allowed(db.write(write))).toBe(false);
  await db.mend(DECLARED, { widen: true });
  await db.write(write);
  expect(await db.read('TABLE ledger')).toEqual([]);
});
