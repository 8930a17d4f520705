import { checkFolder } from '../../model/check';
import { environmentFile } from '../../model/environment/keys';
import { findingsOf, FIXTURES, settings, withInstance, withWorkload } from '../support/environments';
import { stacksOf } from '../support/stacks';

test.each([
  ['unknown-key', 'regoin', settings({ regoin: 'x' }), "Did you mean 'region'?"],
  [
    'unknown-key',
    'cluster.nodePools.main.max_nodes',
    settings({ cluster: { nodePools: { main: { max_nodes: 3 } } } }),
    "Did you mean 'maxNodes'?",
  ],
  ['unknown-key', 'instances.main.ipv4Enable', withInstance({ ipv4Enable: true }), 'The nearest key is'],
  ['missing-key', 'project', settings({ project: undefined }), 'Add it.'],
  ['missing-key', 'instances', settings({ instances: undefined }), 'Add it.'],
  ['missing-key', 'github.ownerId', settings({ github: { repository: 'a/b', repositoryId: 1 } }), 'gh api'],
  ['invalid-value', 'project', settings({ project: 'Acme Prod' }), "like 'acme-prod'"],
  ['invalid-value', 'region', settings({ region: 'europe-west8-a' }), "like 'europe-west8'"],
  ['invalid-value', 'cluster', settings({ cluster: null }), '{} for the defaults'],
  ['invalid-value', 'instances.main.databases', withInstance({ databases: 'orders' }), 'square brackets'],
  ['invalid-value', 'workloads', settings({ workloads: [{ name: 'api' }] }), '<name>'],
  ['invalid-value', 'workloads.api.poolSize', withWorkload({ poolSize: 2.5 }), 'whole number'],
  [
    'invalid-value',
    'workloads.api.access.orders',
    withWorkload({ access: { orders: 'writter' } }),
    "Did you mean 'writer'?",
  ],
  ['invalid-value', 'network.cidr', settings({ network: { cidr: '10.17.0.0/14' } }), "Write '10.16.0.0/14'."],
  [
    'invalid-value',
    'people.ada@example.com',
    settings({ people: { 'ada@example.com': {} } }),
    "'user:ada@example.com' or 'group:ada@example.com'",
  ],
  ['invalid-value', 'deployers.0', settings({ deployers: ['allUsers'] }), 'email address'],
  [
    'invalid-value',
    'instances.main.maintenance.deny.end',
    withInstance({ maintenance: { deny: { start: '2027-02-01', end: '2027-02-30' } } }),
    'year, month and day',
  ],
  ['invalid-value', 'labels.built', settings({ labels: { built: new Date() } }), 'Use text'],
  ['invalid-value', 'workloads.constructor', settings({ workloads: { constructor: {} } }), 'another name'],
  [
    'too-large',
    'people',
    settings({ people: Object.fromEntries(Array.from({ length: 5001 }, (_, i) => [i, 1])) }),
    'groups',
  ],
])('%s at %s', (rule, path, given, fix) => {
  expect(findingsOf(given)).toMatchObject([{ rule, path, severity: 'error', fix: expect.stringContaining(fix) }]);
});

test('a value that contains itself is a finding', () => {
  const network = {};
  network.ranges = network;
  expect(findingsOf(settings({ network }))).toMatchObject([{ rule: 'invalid-value', path: 'network.ranges' }]);
});

test('schema faults do not hide what the rules find in the rest of the file', () => {
  const given = withInstance(
    { tier: 'db-n1-standard-1', conectivity: 'psc' },
    { network: { reserved: ['10.16.0.0/16'] }, workloads: { api: { poolSize: 'many', access: { ordres: 'reader' } } } },
  );
  expect(
    findingsOf(given)
      .map(({ rule }) => rule)
      .sort(),
  ).toEqual(['invalid-value', 'range-overlap', 'tier', 'unknown-database', 'unknown-key']);
});

test.each([
  [settings({ instances: { main: { databses: ['orders'] } }, workloads: { api: { access: { orders: 'reader' } } } })],
  [withInstance({ tier: 42 }, { workloads: { api: { maxInstances: 500, access: { orders: 'reader' } } } })],
  [settings({ profile: 'develop-ish', people: { 'user:a@x.com': { access: { orders: 'writer' } } } })],
])('one mistake gives one finding, and none about the default that stood in for it (%#)', (given) => {
  expect(findingsOf(given)).toHaveLength(1);
});

test('a file at the stated scale is accepted', () => {
  const range = (count, entry) => Array.from({ length: count }, (_, i) => entry(i));
  const given = settings({
    instances: { main: { databases: range(200, (i) => `db${i}`), flags: { max_connections: 20000 } } },
    people: Object.fromEntries(
      range(2000, (i) => [`user:u${i}@example.com`, { access: { [`db${i % 200}`]: 'reader' } }]),
    ),
    workloads: Object.fromEntries(range(1000, (i) => [`w${i}`, { access: { [`db${i % 200}`]: 'writer' } }])),
  });
  expect(findingsOf(given)).toMatchObject([{ rule: 'iam-policy-size', severity: 'warning' }]);
});

test('other spellings synthesize exactly as the clean form does', () => {
  const clean = settings({
    cluster: {
      nodePools: { main: { maxNodes: 12, spot: true } },
      maintenance: { days: ['sunday', 'monday'], start: '02:00', end: '08:00' },
    },
    instances: {
      main: {
        version: 'POSTGRES_17',
        tier: 'db-perf-optimized-N-2',
        edition: 'ENTERPRISE_PLUS',
        connectivity: 'privateIp',
        databases: ['orders'],
        flags: { log_connections: 'on', work_mem: '4096' },
      },
      wiki: { version: 'MYSQL_8_4', maintenance: { day: 'sunday' } },
    },
    people: {
      'user:ada@example.com': { access: { orders: 'reader' } },
      'serviceAccount:etl@acme-data.iam.gserviceaccount.com': { access: { orders: ['reader', 'writer'] } },
    },
    workloads: { api: { runtime: 'cloudRun', image: 'app:1' } },
  });
  const pasted = settings({
    region: ' Europe-West8 ',
    cluster: {
      nodePools: { main: { maxNodes: '12', spot: 'true' } },
      maintenance: { days: ['Mon', 'SUNDAY'], start: '2:00', end: '8:00' },
    },
    instances: {
      main: {
        version: 'postgres_17',
        tier: 'DB-PERF-OPTIMIZED-n-2',
        edition: 'enterprise plus',
        connectivity: 'private-ip',
        databases: ['orders '],
        flags: { log_connections: true, work_mem: 4096, cloudsql_iam_authentication: 'ON' },
      },
      wiki: { version: 'mysql 8.4', maintenance: { day: 'Sunday' }, flags: { 'cloudsql.iam_authentication': true } },
    },
    people: {
      ' User: Ada@Example.COM ': { access: { orders: 'Reader' } },
      'etl@acme-data.iam.gserviceaccount.com': { access: { orders: ['WRITER', 'reader', 'reader'] } },
    },
    workloads: { api: { runtime: 'cloud-run', image: ' app:1' } },
  });
  expect(stacksOf(pasted)).toEqual(stacksOf(clean));
});

test('between them, the fixtures of the provider suite use every key', () => {
  const unused = (shape, values, path) => {
    if (shape.kind === 'value') return [];
    if (shape.kind !== 'object') return unused(shape.of, values.flatMap(Object.values), `${path}.*`);
    return Object.entries(shape.keys).flatMap(([key, field]) => {
      const given = values.map((value) => value[key]).filter((value) => value !== undefined && value !== null);
      return given.length > 0 ? unused(field.shape, given, `${path}.${key}`) : [`${path}.${key}`];
    });
  };
  expect(
    unused(
      environmentFile.shape,
      checkFolder(FIXTURES).entries.map(({ environment }) => environment.written),
      '',
    ),
  ).toEqual([]);
});
