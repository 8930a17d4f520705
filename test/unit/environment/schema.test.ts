import { checkFolder } from '../../../model/check';
import { environmentFile } from '../../../model/environment/keys';
import { findingsOf, FIXTURES, settings, withInstance, withWorkload } from '../../support/environments/settings';
import { PRODUCTION_FILE } from '../../support/environments/profiles';
import { only, stacksOf } from '../../support/environments/stacks';

const numbered = (length, value) => Object.fromEntries(Array.from({ length }, (_, index) => [index, value]));

test.each([
  {
    rule: 'unknown-key',
    path: 'regoin',
    breaks: settings({ regoin: 'x' }),
    fix: "Did you mean 'region'?",
  },
  {
    rule: 'unknown-key',
    path: 'redis',
    breaks: settings({ redis: {} }),
    fix: 'Memorystore has no key here. Add it in <environment>.extend.ts, as docs/extending.md shows.',
  },
  {
    rule: 'unknown-key',
    path: 'pub_sub',
    breaks: settings({ pub_sub: {} }),
    fix: 'Pub/Sub has no key here.',
  },
  {
    rule: 'unknown-key',
    path: 'cluster.nodePools.main.max_nodes',
    breaks: settings({ cluster: { nodePools: { main: { max_nodes: 3 } } } }),
    fix: "Did you mean 'maxNodes'?",
  },
  {
    rule: 'unknown-key',
    path: 'instances.main.ipv4Enable',
    breaks: withInstance({ ipv4Enable: true }),
    fix: 'The nearest key is',
  },
  {
    rule: 'missing-key',
    path: 'project',
    breaks: settings({ project: undefined }),
    fix: 'Add it.',
  },
  {
    rule: 'missing-key',
    path: 'instances',
    breaks: settings({ instances: undefined }),
    fix: 'Add it.',
  },
  {
    rule: 'missing-key',
    path: 'github.ownerId',
    breaks: settings({ github: { repository: 'a/b', repositoryId: 1 } }),
    fix: 'gh api',
  },
  {
    rule: 'invalid-value',
    path: 'project',
    breaks: settings({ project: 'Acme Prod' }),
    fix: "like 'acme-prod'",
  },
  {
    rule: 'invalid-value',
    path: 'region',
    breaks: settings({ region: 'europe-west8-a' }),
    fix: "like 'europe-west8'",
  },
  {
    rule: 'invalid-value',
    path: 'cluster',
    breaks: settings({ cluster: null }),
    fix: '{} for the defaults',
  },
  {
    rule: 'invalid-value',
    path: 'instances.main.databases',
    breaks: withInstance({ databases: 'orders' }),
    fix: 'square brackets',
  },
  {
    rule: 'invalid-value',
    path: 'workloads',
    breaks: settings({ workloads: [{ name: 'api' }] }),
    fix: '<name>',
  },
  {
    rule: 'invalid-value',
    path: 'workloads.api.poolSize',
    breaks: withWorkload({ poolSize: 2.5 }),
    fix: 'whole number',
  },
  {
    rule: 'invalid-value',
    path: 'workloads.api.access.orders',
    breaks: withWorkload({ access: { orders: 'writter' } }),
    fix: "Did you mean 'writer'?",
  },
  {
    rule: 'invalid-value',
    path: 'network.cidr',
    breaks: settings({ network: { cidr: '10.17.0.0/14' } }),
    fix: "Write '10.16.0.0/14'.",
  },
  {
    rule: 'invalid-value',
    path: 'people.ada@example.com',
    breaks: settings({ people: { 'ada@example.com': {} } }),
    fix: "'user:ada@example.com' or 'group:ada@example.com'",
  },
  {
    rule: 'invalid-value',
    path: 'deployers.0',
    breaks: settings({ deployers: ['allUsers'] }),
    fix: 'email address',
  },
  {
    rule: 'invalid-value',
    path: 'instances.main.maintenance.deny.end',
    breaks: withInstance({ maintenance: { deny: { start: '2027-02-01', end: '2027-02-30' } } }),
    fix: 'year, month and day',
  },
  {
    rule: 'invalid-value',
    path: 'labels.built',
    breaks: settings({ labels: { built: new Date() } }),
    fix: 'Use text',
  },
  {
    rule: 'invalid-value',
    path: 'workloads.constructor',
    breaks: settings({ workloads: { constructor: {} } }),
    fix: 'another name',
  },
  {
    rule: 'too-large',
    path: 'people',
    breaks: settings({ people: numbered(5001, 1) }),
    fix: 'groups',
  },
  {
    rule: 'too-large',
    path: 'people',
    // Few enough people and databases, but each of them on all.
    breaks: settings({ people: numbered(51, { access: numbered(500, ['reader', 'writer']) }) }),
    fix: 'groups',
  },
])('$rule at $path', ({ rule, path, breaks, fix }) => {
  expect(findingsOf(breaks)).toMatchObject([{ rule, path, severity: 'error', fix: expect.stringContaining(fix) }]);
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
  {
    mistake: 'a misspelt key',
    given: settings({
      instances: { main: { databses: ['orders'] } },
      workloads: { api: { access: { orders: 'reader' } } },
    }),
  },
  {
    mistake: 'a value of the wrong type',
    given: withInstance({ tier: 42 }, { workloads: { api: { maxInstances: 500, access: { orders: 'reader' } } } }),
  },
  {
    mistake: 'an unknown profile',
    given: settings({ profile: 'develop-ish', people: { 'user:a@x.com': { access: { orders: 'writer' } } } }),
  },
])('$mistake gives one finding, and none about the default that stood in for it', ({ given }) => {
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

test('labels reach every resource that takes them', () => {
  const { bootstrap, network, cluster, database } = stacksOf(PRODUCTION_FILE);
  const labelled = [
    only(bootstrap, 'google_storage_bucket').labels,
    only(network, 'google_compute_instance').labels,
    only(network, 'google_compute_address').labels,
    only(network, 'google_dns_managed_zone').labels,
    only(cluster, 'google_container_cluster').resource_labels,
    only(cluster, 'google_container_node_pool').node_config.resource_labels,
    only(database, 'google_sql_database_instance').settings.user_labels,
    only(database, 'google_compute_forwarding_rule').labels,
  ];
  for (const labels of labelled) expect(labels).toEqual({ team: 'core' });
});
