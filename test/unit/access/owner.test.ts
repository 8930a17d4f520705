import { explanationOf } from '../../../model/environment/explanation';
import { NO_LOOKUPS, variablesOf } from '../../../model/workloads/variables';
import { auditInstance } from '../../../sql/audit/audit';
import { onLoopback } from '../../../sql/client';
import { findingsOf, modelOf, settings, withInstance } from '../../support/environments/settings';
import { addressesOf, stacksOf } from '../../support/environments/stacks';
import { startPostgres } from '../../support/postgres/server';

const withAccess = (access, instance = {}, more = {}) =>
  withInstance(instance, {
    people: { 'user:ada@example.com': { access: { orders: 'reader' } } },
    workloads: { app: { access, ...more } },
  });
const variablesFor = (file) => variablesOf(modelOf(file).workloads[0], NO_LOOKUPS);

test.each([['owner'], [['owner', 'writer']]])('%j acts as the owner through both URLs and PGOPTIONS', (roles) => {
  expect(variablesFor(withAccess({ orders: roles }))).toMatchObject({
    PGOPTIONS: '-c role=orders_owner',
    DATABASE_URL: expect.stringContaining('options=-c%20role%3Dorders_owner'),
    JDBC_URL: expect.stringContaining('options=-c%20role%3Dorders_owner'),
  });
});

test('it does on a replica too, where it has no other role to read with', () => {
  const file = withAccess({ orders: 'owner' }, { replicas: { near: {} } }, { readFrom: { orders: 'near' } });
  expect(variablesFor(file).REPLICA_PGOPTIONS).toBe('-c role=orders_owner');
});

test("it keeps a migrator's membership, so that an edit between the two revokes nothing", () => {
  const [migrator, owner] = ['migrator', 'owner'].map((orders) => addressesOf(stacksOf(withAccess({ orders })).access));
  expect(owner.toSorted()).toEqual([...migrator, 'terraform_data.main__orders__workload__app__as-owner'].toSorted());
});

test('explain says what it grants', () => {
  expect(explanationOf(modelOf(withAccess({ orders: 'owner' }))).access).toContainEqual(
    expect.objectContaining({ who: 'workload app', role: 'owner', route: expect.stringContaining('drop anything') }),
  );
});

test.each(['access', 'escalate'])('a person cannot have it under %s', (key) => {
  expect(findingsOf(settings({ people: { 'user:ada@example.com': { [key]: { orders: 'owner' } } } }))).toMatchObject([
    { message: 'Only a workload can be the owner.', fix: expect.stringContaining("'migrator'") },
  ]);
});

test('with no option at all it creates tables that readers can read, in that database alone, and the audit is clean', async () => {
  const environment = modelOf(withAccess({ orders: 'owner', billing: 'reader' }, { databases: ['orders', 'billing'] }));
  const postgres = await startPostgres(environment);
  try {
    await postgres.as('prod-app@acme-prod.iam', 'orders', 'CREATE TABLE t AS SELECT 1 AS n');
    expect(await postgres.as('ada@example.com', 'orders', 'SELECT n FROM t')).toEqual([{ n: 1 }]);
    await expect(postgres.as('prod-app@acme-prod.iam', 'billing', 'CREATE TABLE t ()')).rejects.toThrow('denied');
    const login = (database) => onLoopback(postgres.port, 'prod-planner@acme-prod.iam', database);
    expect(await auditInstance(environment, environment.instances[0], login)).toEqual([]);
  } finally {
    await postgres.stop();
  }
});
