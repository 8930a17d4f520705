import { guard } from '../../../cli/delivery/guard';
import { jsonReport, textReport } from '../../../cli/delivery/report';
import { readPlan } from '../../../policy/review/plan';

const ACTIONS = { create: ['create'], update: ['update'], delete: ['delete'], replace: ['delete', 'create'] };

function entry(action, address, before, after) {
  return { address, type: address.split('.')[0], mode: 'managed', change: { actions: ACTIONS[action], before, after } };
}
const deleted = (address, before = {}) => entry('delete', address, before, null);
const created = (address, after = {}) => entry('create', address, null, after);
const planOf = (...changes) => readPlan({ resource_changes: changes });
const afterDeleting = (resources) =>
  readPlan({
    resource_changes: Object.entries(resources).map(([address, body]) => created(address, body)),
    resource_drift: Object.entries(resources).map(([address, body]) => deleted(address, body)),
  });

const MAIN = 'google_sql_database_instance.main';
const ORDERS = 'google_sql_database.main__orders';
const SECRET = 'google_secret_manager_secret.generated__api__KEY';
const FRONT = 'google_compute_global_address.api__https';
const main = { project: 'acme', name: 'prod-main' };
const orders = { name: 'orders', instance: 'prod-main', deletion_policy: 'ABANDON' };
const versions = (from, to) => planOf(entry('update', MAIN, { database_version: from }, { database_version: to }));
const diffOf = (plan) => ({ environment: 'prod', warnings: [], outcomes: [{ stack: 'prod-any', plan }] });

test.each([
  { plan: versions('POSTGRES_16', 'POSTGRES_17'), address: MAIN, says: 'major version upgrade from POSTGRES_16 to' },
  { plan: versions('MYSQL_8_0', 'MYSQL_8_4'), address: MAIN, says: 'which cannot be undone' },
  {
    plan: afterDeleting({ [MAIN]: main, [ORDERS]: orders }),
    address: MAIN,
    says: 'gkesql restore with --backup latest',
  },
  { plan: afterDeleting({ [ORDERS]: orders }), address: ORDERS, says: 'was dropped outside' },
  { plan: afterDeleting({ 'google_storage_bucket.a': {} }), address: 'google_storage_bucket.a', says: 'back empty' },
  { plan: afterDeleting({ [SECRET]: {} }), address: SECRET, says: 'would get a new value' },
  { plan: afterDeleting({ [FRONT]: { address: '192.0.2.1' } }), address: FRONT, says: 'no longer be 192.0.2.1' },
  { plan: planOf(entry('replace', MAIN, main, main)), address: MAIN, says: 'and comes back empty' },
  {
    plan: planOf(deleted(MAIN, main), created('google_sql_database_instance.shop', { name: 'prod-shop' })),
    address: MAIN,
    says: 'with all its data, and prod-shop starts empty',
  },
  {
    plan: planOf(deleted(ORDERS, orders), created('google_sql_database.main__sales', { name: 'sales' })),
    address: ORDERS,
    says: 'its data stays behind in prod-main, and sales starts empty',
  },
  {
    plan: planOf(deleted('google_storage_bucket.a', { name: 'acme-a' }), created('google_storage_bucket.b')),
    address: 'google_storage_bucket.a',
    says: "giving the new key name: 'acme-a'",
  },
  { plan: planOf(deleted(SECRET)), address: SECRET, says: 'loses its value' },
  { plan: planOf(deleted(FRONT, { address: '192.0.2.1' })), address: FRONT, says: 'public address 192.0.2.1' },
])('diff and the guard say "$says", and only --allow for that address lets it go ahead', ({ plan, address, says }) => {
  expect(textReport(diffOf(plan)).split('Cannot be undone\n')[1].split('\n')[0]).toContain(says);
  expect(JSON.parse(jsonReport(diffOf(plan))).effects[0]).toEqual({ address, what: expect.stringContaining(says) });
  expect(() => guard('prod-any', plan, {})).toThrow(says);
  expect(() => guard('prod-any', plan, { allow: [address] })).not.toThrow();
});

test.each([
  { edit: 'a minor version', plan: versions('MYSQL_8_0_40', 'MYSQL_8_0_41') },
  { edit: 'a first instance', plan: planOf(created(MAIN, main), created(ORDERS, orders)) },
  {
    edit: 'a replica that was deleted by hand',
    plan: afterDeleting({ [`${MAIN}__a`]: { master_instance_name: 'b' } }),
  },
  { edit: 'a firewall rule that was deleted by hand', plan: afterDeleting({ 'google_compute_firewall.a': {} }) },
  { edit: 'a private range that goes', plan: planOf(deleted('google_compute_global_address.vpc__services')) },
])('$edit needs no --allow', ({ plan }) => {
  expect(() => guard('prod-any', plan, {})).not.toThrow();
  expect(textReport(diffOf(plan))).not.toContain('Cannot be undone');
});

test('a renamed workload is said to be down in between', () => {
  const plan = planOf(deleted('kubernetes_deployment_v1.api'), created('kubernetes_deployment_v1.shop'));
  expect(textReport(diffOf(plan))).toContain(
    'kubernetes_deployment_v1.api stops without waiting for kubernetes_deployment_v1.shop. A renamed workload is down',
  );
});
