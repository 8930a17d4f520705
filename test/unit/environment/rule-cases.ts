import { settings, withInstance, withWorkload } from '../../support/environments/settings';
import { type RuleCase, withCall, withCluster, withPerson, withPool } from '../../support/environments/rule-cases';

const withWorkloadNamed = (name, more) =>
  settings({ workloads: { [name]: { access: { orders: 'reader' } } }, ...more });
const ON_MYSQL = { instances: { main: { version: 'MYSQL_8_4', databases: ['orders'] } } };

const withLabels = (length) =>
  settings({ labels: Object.fromEntries(Array.from({ length }, (_, index) => [`label-${index}`, 'a'])) });

export const ENVIRONMENT_CASES: RuleCase[] = [
  {
    rule: 'production-alerts',
    severity: 'warning',
    path: 'alerts',
    breaks: settings({ alerts: undefined }),
    nearMiss: settings({ alerts: undefined, profile: 'development' }),
  },
  {
    rule: 'name-format',
    path: 'workloads.myApi',
    breaks: withWorkloadNamed('myApi'),
    nearMiss: withWorkloadNamed('my-api'),
  },
  {
    rule: 'name-format',
    path: 'instances.main_db',
    breaks: settings({ instances: { main_db: {} } }),
    nearMiss: settings({ instances: { 'main-db': {} } }),
  },
  {
    rule: 'name-format',
    path: 'workloads.api.namespace',
    breaks: withWorkload({ namespace: 'shop-' }),
    nearMiss: withWorkload({ namespace: '1shop' }),
  },
  {
    rule: 'name-format',
    path: 'instances.main.databases.0',
    breaks: withInstance({ databases: ['a b'] }),
    nearMiss: withInstance({ databases: ['A-b_c'] }),
  },
  {
    rule: 'name-length',
    path: `workloads.${'a'.repeat(26)}`,
    breaks: withWorkloadNamed('a'.repeat(26)),
    nearMiss: withWorkloadNamed('a'.repeat(25)),
  },
  {
    rule: 'name-length',
    path: `workloads.${'a'.repeat(24)}`,
    breaks: withWorkloadNamed('a'.repeat(24), { project: 'p'.repeat(30) }),
    nearMiss: withWorkloadNamed('a'.repeat(23), { project: 'p'.repeat(30) }),
  },
  {
    rule: 'name-length',
    path: `people.user:${'a'.repeat(52)}@example.com`,
    breaks: withPerson(`user:${'a'.repeat(52)}@example.com`),
    nearMiss: withPerson(`user:${'a'.repeat(51)}@example.com`),
  },
  {
    rule: 'name-length',
    path: `people.group:${'a'.repeat(21)}@example.com`,
    breaks: withPerson(`group:${'a'.repeat(21)}@example.com`, undefined, ON_MYSQL),
    nearMiss: withPerson(`user:${'a'.repeat(32)}@example.com`, undefined, ON_MYSQL),
  },
  {
    rule: 'name-length',
    path: 'instances.main.databases.0',
    breaks: withInstance({ databases: ['d'.repeat(55)] }),
    nearMiss: withInstance({ databases: ['d'.repeat(54)] }),
  },
  {
    rule: 'name-length',
    path: `cluster.nodePools.${'p'.repeat(41)}`,
    breaks: withCluster({ nodePools: { ['p'.repeat(41)]: {} } }),
    nearMiss: withCluster({ nodePools: { ['p'.repeat(40)]: {} } }),
  },
  {
    rule: 'name-reserved',
    path: 'instances.main.databases.0',
    breaks: withInstance({ databases: ['postgres'] }),
    nearMiss: withInstance({ databases: ['mysql'] }),
  },
  {
    rule: 'name-reserved',
    path: 'workloads.api.namespace',
    breaks: withWorkload({ namespace: 'kube-system' }),
    nearMiss: withWorkload({ namespace: 'default' }),
  },
  {
    rule: 'name-reserved',
    path: 'buckets.google-ads',
    breaks: settings({ buckets: { 'google-ads': {} } }),
    nearMiss: settings({ buckets: { 'google-ads': { name: 'acme-ads' } } }),
  },
  {
    rule: 'name-collision',
    path: 'workloads.deployer',
    breaks: withWorkloadNamed('deployer'),
    nearMiss: withWorkloadNamed('deploy'),
  },
  {
    rule: 'name-collision',
    path: 'instances.two.databases.0',
    breaks: settings({ instances: { one: { databases: ['a'] }, two: { databases: ['a'] } } }),
    nearMiss: settings({ instances: { one: { databases: ['a'] }, two: { databases: ['b'] } } }),
  },
  {
    rule: 'name-collision',
    path: 'instances.a-b',
    breaks: settings({ instances: { a: { replicas: { b: {} } }, 'a-b': {} } }),
    nearMiss: settings({ instances: { a: { replicas: { b: {} } }, b: {} } }),
  },
  {
    rule: 'name-collision',
    path: 'people.user:a@x.com',
    breaks: settings({ people: { 'user:A@x.com': {}, 'user:a@x.com': {} } }),
    nearMiss: settings({ people: { 'user:a.b@x.com': {}, 'user:ab@x.com': {}, 'user:a_b@x.com': {} } }),
  },
  {
    rule: 'name-collision',
    path: 'people.user:a@y.com',
    breaks: settings({
      ...ON_MYSQL,
      people: { 'user:a@x.com': { access: { orders: 'reader' } }, 'user:a@y.com': { access: { orders: 'reader' } } },
    }),
    nearMiss: settings({
      people: { 'user:a@x.com': { access: { orders: 'reader' } }, 'user:a@y.com': { access: { orders: 'reader' } } },
    }),
  },
  {
    rule: 'name-collision',
    path: 'instances.main.databases.0',
    breaks: withInstance({ version: 'MYSQL_8_4', databases: ['a_b', 'a1b'] }),
    nearMiss: withInstance({ databases: ['a_b', 'a1b'] }),
  },
  {
    rule: 'labels',
    path: 'labels.Team',
    breaks: settings({ labels: { Team: 'a' } }),
    nearMiss: settings({ labels: { team: 'é_1', empty: '' } }),
  },
  {
    rule: 'labels',
    path: 'labels.team',
    breaks: settings({ labels: { team: 'Site Reliability' } }),
    nearMiss: settings({ labels: { team: 42 } }),
  },
  {
    rule: 'unknown-database',
    path: 'workloads.api.access.order',
    breaks: withWorkload({ access: { order: 'reader' } }),
    nearMiss: withWorkload({ access: { orders: 'reader' } }),
  },
  {
    rule: 'unknown-database',
    path: 'people.User: A@x.com.escalate.order',
    breaks: withPerson('User: A@x.com', { escalate: { order: 'writer' } }),
    nearMiss: withPerson('User: A@x.com', { escalate: { orders: 'writer' } }),
  },
  {
    rule: 'unknown-database',
    path: 'instances.main.schemas.order',
    breaks: withInstance({ schemas: { order: ['a'] } }),
    nearMiss: withInstance({ schemas: { orders: ['a'] } }),
  },
  {
    rule: 'unknown-reference',
    path: 'people.user:a@x.com.administers.0',
    breaks: withPerson('user:a@x.com', { administers: ['mian'] }),
    nearMiss: withPerson('user:a@x.com', { administers: ['main'] }),
  },
  {
    rule: 'unknown-reference',
    path: 'workloads.api.calls.0',
    breaks: withWorkload({ calls: ['other'] }),
    nearMiss: withCall({}, {}),
  },
  {
    rule: 'unknown-reference',
    path: 'workloads.api.readFrom.orders',
    breaks: withInstance(
      { replicas: { near: {} } },
      { workloads: { api: { access: { orders: 'reader' }, readFrom: { orders: 'far' } } } },
    ),
    nearMiss: withInstance(
      { replicas: { near: {} } },
      { workloads: { api: { access: { orders: 'reader' }, readFrom: { orders: 'near' } } } },
    ),
  },
  {
    rule: 'zone-outside-region',
    path: 'cluster.zones.0',
    breaks: withCluster({ zones: ['europe-west1-b'] }),
    nearMiss: withCluster({ zones: ['europe-west8-c'] }),
  },
  {
    rule: 'zone-outside-region',
    path: 'cluster.zones.0',
    breaks: settings({ region: 'europe-west1', cluster: { zones: ['europe-west10-b'] } }),
    nearMiss: settings({ region: 'europe-west10', cluster: { zones: ['europe-west10-b'] } }),
  },
  {
    rule: 'unknown-region',
    severity: 'warning',
    path: 'region',
    breaks: settings({ region: 'europe-west99' }),
    nearMiss: settings({ region: 'me-west1' }),
  },
  {
    rule: 'unknown-machine-type',
    severity: 'warning',
    path: 'cluster.nodePools.main.machineType',
    breaks: withPool({ machineType: 'q9-standard-4' }),
    nearMiss: withPool({ machineType: 'n2-custom-4-8192' }),
  },
  {
    rule: 'zone-outside-region',
    path: 'cluster.nodePools.main.zones.0',
    breaks: withPool({ zones: ['europe-west4-a'] }),
    nearMiss: withPool({ zones: ['europe-west8-a'] }),
  },
  {
    rule: 'zone-outside-region',
    path: 'cluster.zones.0',
    breaks: settings({ region: 'europe-west1', cluster: { zones: ['europe-west1-a'] } }),
    nearMiss: settings({ region: 'europe-west1', cluster: { zones: ['europe-west1-d'] } }),
  },
  {
    rule: 'unknown-region',
    severity: 'warning',
    path: 'buckets.files.location',
    breaks: settings({ buckets: { files: { location: 'europe' } } }),
    nearMiss: settings({ buckets: { files: { location: 'eu' } } }),
  },
  {
    rule: 'unknown-machine-type',
    severity: 'warning',
    path: 'cluster.nodePools.main.machineType',
    breaks: withPool({ machineType: 'e2-standard-3' }),
    nearMiss: withPool({ machineType: 'c4-standard-4-lssd' }),
  },
  {
    rule: 'machine-type',
    path: 'cluster.nodePools.main.machineType',
    breaks: withPool({ machineType: 'n2-custom-3-8192' }),
    nearMiss: withPool({ machineType: 'n2-custom-2-8192' }),
  },
  {
    rule: 'machine-type',
    path: 'cluster.nodePools.main.machineType',
    breaks: withPool({ machineType: 'f1-micro' }),
    nearMiss: settings({ network: { bastion: { machineType: 'f1-micro' } } }),
  },
  {
    rule: 'labels',
    path: 'labels.équipe',
    breaks: settings({ labels: { équipe: 'a' } }),
    nearMiss: settings({ labels: { team: 'équipe' } }),
  },
  { rule: 'labels', severity: 'warning', path: 'labels', breaks: withLabels(51), nearMiss: withLabels(50) },
];
