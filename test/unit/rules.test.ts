import { checkFolder } from '../../model/check';
import { fleetRules } from '../../model/environment/fleet-rules';
import { RULES } from '../../model/rules';
import { findingsOf, settings, withInstance, withWorkload } from '../support/environments';
import { folderWith } from '../support/files';

const network = (given, more) => settings({ network: given, ...more });
const ranges = (given, more) => network({ ranges: given }, more);
const cluster = (given) => settings({ cluster: given });
const pool = (given, more) => settings({ cluster: { nodePools: { main: given } }, ...more });
const person = (key, given = { access: { orders: 'reader' } }, more = {}) =>
  settings({ people: { [key]: given }, ...more });
const named = (name, more) => settings({ workloads: { [name]: { access: { orders: 'reader' } } }, ...more });
const run = (given, more) => withWorkload({ runtime: 'cloudRun', image: 'app:1', ...given }, more);
const fn = (given) => withWorkload({ runtime: 'function', source: '.', ...given });
const MYSQL = { instances: { main: { version: 'MYSQL_8_4', databases: ['orders'] } } };
const PLUS = { tier: 'db-perf-optimized-N-2' };
const DEV = { profile: 'development' };
const key = (location) => `projects/acme-keys/locations/${location}/keyRings/r/cryptoKeys/k`;
const many = (count, entry) => Object.fromEntries(Array.from({ length: count }, (_, index) => entry(index)));
const people = (kind, count) =>
  settings({ people: many(count, (i) => [`${kind}:p${i}@example.com`, { access: { orders: 'reader' } }]) });
const calling = (caller, callee) => settings({ workloads: { api: { ...caller, calls: ['other'] }, other: callee } });
const ADOPTED = { adopt: { name: 'old' }, version: 'POSTGRES_16', tier: 'db-custom-2-7680' };
const PASSWORDS = { waive: { 'password-user': 'It cannot use IAM.' } };

// The rule, the path that it reports, a file that breaks it, and the nearest file that does not.
// prettier-ignore
const CASES = [
  ['name-format', 'workloads.myApi', named('myApi'), named('my-api')],
  ['name-format', 'instances.main_db', settings({ instances: { main_db: {} } }), settings({ instances: { 'main-db': {} } })],
  ['name-format', 'workloads.api.namespace', withWorkload({ namespace: 'shop-' }), withWorkload({ namespace: '1shop' })],
  ['name-format', 'instances.main.databases.0', withInstance({ databases: ['a b'] }), withInstance({ databases: ['A-b_c'] })],
  ['name-length', `workloads.${'a'.repeat(26)}`, named('a'.repeat(26)), named('a'.repeat(25))],
  ['name-length', `workloads.${'a'.repeat(24)}`, named('a'.repeat(24), { project: 'p'.repeat(30) }), named('a'.repeat(23), { project: 'p'.repeat(30) })],
  ['name-length', `people.user:${'a'.repeat(52)}@example.com`, person(`user:${'a'.repeat(52)}@example.com`), person(`user:${'a'.repeat(51)}@example.com`)],
  ['name-length', `people.group:${'a'.repeat(21)}@example.com`, person(`group:${'a'.repeat(21)}@example.com`, undefined, MYSQL), person(`user:${'a'.repeat(32)}@example.com`, undefined, MYSQL)],
  ['name-length', 'instances.main.databases.0', withInstance({ databases: ['d'.repeat(55)] }), withInstance({ databases: ['d'.repeat(54)] })],
  ['name-length', `cluster.nodePools.${'p'.repeat(41)}`, cluster({ nodePools: { ['p'.repeat(41)]: {} } }), cluster({ nodePools: { ['p'.repeat(40)]: {} } })],
  ['name-reserved', 'instances.main.databases.0', withInstance({ databases: ['postgres'] }), withInstance({ databases: ['mysql'] })],
  ['name-reserved', 'workloads.api.namespace', withWorkload({ namespace: 'kube-system' }), withWorkload({ namespace: 'default' })],
  ['name-reserved', 'buckets.google-ads', settings({ buckets: { 'google-ads': {} } }), settings({ buckets: { 'google-ads': { name: 'acme-ads' } } })],
  ['name-collision', 'workloads.deployer', named('deployer'), named('deploy')],
  ['name-collision', 'instances.two.databases.0', settings({ instances: { one: { databases: ['a'] }, two: { databases: ['a'] } } }), settings({ instances: { one: { databases: ['a'] }, two: { databases: ['b'] } } })],
  ['name-collision', 'instances.a-b', settings({ instances: { a: { replicas: { b: {} } }, 'a-b': {} } }), settings({ instances: { a: { replicas: { b: {} } }, b: {} } })],
  ['name-collision', 'people.user:a@x.com', settings({ people: { 'user:A@x.com': {}, 'user:a@x.com': {} } }), settings({ people: { 'user:a.b@x.com': {}, 'user:ab@x.com': {}, 'user:a_b@x.com': {} } })],
  ['name-collision', 'people.user:a@y.com', ...[MYSQL, {}].map((more) => settings({ ...more, people: { 'user:a@x.com': { access: { orders: 'reader' } }, 'user:a@y.com': { access: { orders: 'reader' } } } }))],
  ['name-collision', 'instances.main.databases.0', withInstance({ version: 'MYSQL_8_4', databases: ['a_b', 'a1b'] }), withInstance({ databases: ['a_b', 'a1b'] })],
  ['labels', 'labels.Team', settings({ labels: { Team: 'a' } }), settings({ labels: { team: 'é_1', empty: '' } })],
  ['labels', 'labels.team', settings({ labels: { team: 'Site Reliability' } }), settings({ labels: { team: 42 } })],
  ['unknown-database', 'workloads.api.access.order', withWorkload({ access: { order: 'reader' } }), withWorkload({ access: { orders: 'reader' } })],
  ['unknown-database', 'people.User: A@x.com.escalate.order', person('User: A@x.com', { escalate: { order: 'writer' } }), person('User: A@x.com', { escalate: { orders: 'writer' } })],
  ['unknown-database', 'instances.main.schemas.order', withInstance({ schemas: { order: ['a'] } }), withInstance({ schemas: { orders: ['a'] } })],
  ['unknown-reference', 'people.user:a@x.com.administers.0', person('user:a@x.com', { administers: ['mian'] }), person('user:a@x.com', { administers: ['main'] })],
  ['unknown-reference', 'workloads.api.calls.0', withWorkload({ calls: ['other'] }), calling({}, {})],
  ['unknown-reference', 'workloads.api.readFrom.orders', ...['far', 'near'].map((name) => withInstance({ replicas: { near: {} } }, { workloads: { api: { access: { orders: 'reader' }, readFrom: { orders: name } } } }))],
  ['zone-outside-region', 'cluster.zones.0', cluster({ zones: ['europe-west1-b'] }), cluster({ zones: ['europe-west8-c'] })],
  ['zone-outside-region', 'cluster.zones.0', settings({ region: 'europe-west1', cluster: { zones: ['europe-west10-b'] } }), settings({ region: 'europe-west10', cluster: { zones: ['europe-west10-b'] } })],
  ['unknown-region warning', 'region', settings({ region: 'europe-west99' }), settings({ region: 'me-west1' })],
  ['unknown-machine-type warning', 'cluster.nodePools.main.machineType', pool({ machineType: 'q9-standard-4' }), pool({ machineType: 'n2-custom-4-8192' })],
  ['range-overlap', 'network.ranges.pods', ranges({ pods: '100.64.0.0/16', services: '100.64.64.0/24' }), ranges({ pods: '100.64.0.0/10' })],
  ['range-overlap', 'network.ranges.nodes', ranges({ nodes: '10.18.0.0/24' }), ranges({ nodes: '10.20.0.0/24' })],
  ['range-overlap', 'network.reserved.0', network({ reserved: ['10.0.0.0/8'] }), network({ reserved: ['10.0.0.0/12', '10.20.0.0/14'] })],
  ['range-overlap warning', 'network.ranges.pods', ranges({ pods: '10.17.0.0/16' }), ranges({ pods: '10.19.0.0/16' })],
  ['range-forbidden', 'network.ranges.nodes', ranges({ nodes: '172.17.4.0/24' }), ranges({ nodes: '172.18.4.0/24' })],
  ['range-forbidden', 'network.cidr', network({ cidr: '172.16.0.0/15' }), network({ cidr: '172.20.0.0/14' })],
  ['range-unusual warning', 'network.cidr', network({ cidr: '11.0.0.0/14' }), network({ cidr: '240.0.0.0/14' })],
  ['range-unusual warning', 'network.cidr', network({ cidr: '10.128.0.0/14' }), network({ cidr: '10.124.0.0/14' })],
  ['range-size', 'network.ranges.controlPlane', ranges({ controlPlane: '172.16.0.0/27' }), ranges({ controlPlane: '172.16.0.0/28' })],
  ['range-size', 'network.ranges.serverless', ranges({ serverless: '10.1.0.0/27' }), ranges({ serverless: '10.1.0.0/26' })],
  ['range-size', 'network.cidr', network({ cidr: '10.16.0.0/21' }, { cluster: false }), network({ cidr: '10.16.0.0/20' }, { cluster: false })],
  ['pod-range-capacity', 'cluster.nodePools.main.maxNodes', ...[14, 13].map((maxNodes) => pool({ maxNodes }, { network: { ranges: { pods: '10.18.0.0/20' } } }))],
  ['range-capacity', 'network.ranges.nodes', ...[9, 8].map((maxNodes) => pool({ maxNodes }, { network: { ranges: { nodes: '10.1.0.0/28' } } }))],
  ['range-capacity', 'network.ranges.serverless', ...[13, 12].map((maxInstances) => run({ maxInstances }, { network: { ranges: { serverless: '10.1.0.0/26' } } }))],
  ['range-capacity', 'network.ranges.privateServices', ...['/24', '/23'].map((size) => withInstance({ connectivity: 'privateIp', replicas: { far: { region: 'us-east1' } } }, { network: { ranges: { privateServices: `10.2.0.0${size}` } } }))],
  ['existing-network', 'network.ranges.endpoints', ...[{}, { endpoints: '10.1.0.0/24' }].map((given) => network({ existing: { name: 'vpc', subnets: { endpoints: 'psc' } }, ranges: given }))],
  ['node-pool-size', 'cluster.nodePools.main.minNodes', pool({ minNodes: 3, maxNodes: 2 }), pool({ maxNodes: 2 })],
  ['node-pool-size', 'cluster.nodePools', cluster({ nodePools: {} }), cluster({})],
  ['node-labels', 'cluster.nodePools.main.labels.kubernetes.io/role', pool({ labels: { 'kubernetes.io/role': 'a' } }), pool({ labels: { 'example.io/role': 'a' } })],
  ['autopilot-conflict', 'cluster.nodePools', cluster({ mode: 'autopilot', nodePools: { main: {} } }), cluster({ mode: 'autopilot' })],
  ['maintenance-window', 'cluster.maintenance.end', cluster({ maintenance: { start: '03:00' } }), cluster({ maintenance: { days: ['monday'] } })],
  ['maintenance-window', 'cluster.maintenance.end', cluster({ maintenance: { start: '23:00', end: '02:59' } }), cluster({ maintenance: { days: ['sunday'], start: '23:00', end: '03:00' } })],
  ['authorized-networks', 'cluster.authorizedNetworks', cluster({ authorizedNetworks: ['10.1.0.0/16'] }), cluster({ endpoint: 'private', authorizedNetworks: ['10.1.0.0/16'] })],
  ['authorized-networks', 'cluster.authorizedNetworks.0', ...['0.0.0.0/0', '10.0.0.0/8'].map((cidr) => cluster({ endpoint: 'private', authorizedNetworks: [cidr] }))],
  ['adoption', 'instances.main.adopt', withInstance({ ...ADOPTED, connectivity: 'privateIp' }), withInstance(ADOPTED)],
  ['adoption', 'instances.main.adopt', withInstance({ adopt: { name: 'old' } }), withInstance(ADOPTED)],
  ['database-version', 'instances.main.version', withInstance({ version: 'POSTGRES_14' }), withInstance({ version: 'POSTGRES_15' })],
  ['database-version', 'instances.main.version', withInstance({ version: 'MYSQL_5_7' }), withInstance({ version: 'MYSQL_8_4' })],
  ['database-version warning', 'instances.main.version', withInstance({ version: 'POSTGRES_19' }), withInstance({ version: 'POSTGRES_18' })],
  ['tier', 'instances.main.tier', withInstance({ tier: 'db-n1-standard-1' }), withInstance({ tier: 'db-n1-standard-1', version: 'MYSQL_8_4' })],
  ...[['3-7680', '4-7680'], ['2-7000', '2-7168'], ['1-3584', '1-3840'], ['2-13568', '2-13312'], ['8-7168', '8-7424'], ['98-102400', '96-102400'], ['N4-1-4096', 'N4-2-4096']].map((pair) => ['tier', 'instances.main.tier', ...pair.map((size) => withInstance({ tier: `db-custom-${size}` }))]),
  ['unknown-tier warning', 'instances.main.tier', withInstance({ tier: 'db-z9-highmem-4' }), withInstance({ tier: 'db-c4a-highmem-4' })],
  ['unknown-tier warning', 'instances.main.tier', withInstance({ tier: 'db-g1-small' }), withInstance({ tier: 'db-g1-small' }, DEV)],
  ['tier-edition', 'instances.main.tier', withInstance({ tier: 'db-g1-small', edition: 'ENTERPRISE_PLUS' }, DEV), withInstance({ edition: 'ENTERPRISE_PLUS' }, DEV)],
  ['tier-edition', 'instances.main.replicas.a.tier', withInstance({ replicas: { a: PLUS } }), withInstance({ ...PLUS, replicas: { a: {} } })],
  ['edition-feature', 'instances.main.pooling', withInstance({ pooling: true }), withInstance({ ...PLUS, pooling: true })],
  ['edition-feature', 'instances.main.backups.logRetentionDays', withInstance({ backups: { logRetentionDays: 14 } }), withInstance({ ...PLUS, backups: { logRetentionDays: 14 } })],
  ['flag-conflict', 'instances.main.flags.cloudsql.iam_authentication', ...['off', 'on'].map((value) => withInstance({ flags: { 'cloudsql.iam_authentication': value } }))],
  ['flag-conflict', 'instances.main.replicas.a.flags.cloudsql_iam_authentication', ...[false, true].map((value) => withInstance({ replicas: { a: { flags: { cloudsql_iam_authentication: value } } } }))],
  ['flag-value', 'instances.main.flags.max_connections', withInstance({ flags: { max_connections: 13 } }), withInstance({ flags: { max_connections: 14 } })],
  ['flag-value', 'instances.main.replicas.a.flags.max_connections', ...[399, 400].map((most) => withInstance({ replicas: { a: { flags: { max_connections: most } } } }))],
  ['unknown-flag warning', 'instances.main.flags.max_connection', withInstance({ flags: { max_connection: 500 } }), withInstance({ flags: { brand_new_flag: 1 } })],
  ['backups', 'instances.main.backups', ...[false, true].map((backups) => withInstance({ version: 'MYSQL_8_4', replicas: { a: {} }, backups }, DEV))],
  ['backups', 'instances.main.backups.logRetentionDays', withInstance({ backups: { retainedCount: 3, logRetentionDays: 7 } }), withInstance({ backups: { retainedCount: 3 } })],
  ['deny-period', 'instances.main.maintenance.deny.end', ...['2027-04-02', '2027-04-01'].map((end) => withInstance({ maintenance: { deny: { start: '2027-01-01', end } } }))],
  ['key-location', 'instances.main.encryptionKey', withInstance({ encryptionKey: key('global') }), withInstance({ encryptionKey: key('europe-west8') })],
  ['replica-keys', 'instances.main.replicas.a.encryptionKey', ...[key('europe-west8'), 'create'].map((encryptionKey) => withInstance({ encryptionKey, replicas: { a: { region: 'us-east1' } } }))],
  ['instance-key', 'instances.main.pgaudit', withInstance({ version: 'MYSQL_8_4', pgaudit: ['ddl'] }), withInstance({ pgaudit: ['ddl'] })],
  ['connection-budget', 'instances.main', ...[46, 45].map((poolSize) => run({ maxInstances: 1, poolSize, access: { orders: 'reader' } }, { instances: { main: { tier: 'db-custom-1-3840', databases: ['orders'] } } }))],
  ['connection-budget', 'instances.main', ...[74, 75].map((most) => withInstance({ flags: { max_connections: most } }, { workloads: { api: { maxInstances: 10, access: { orders: 'reader' } } } }))],
  ['connection-budget', 'instances.main', ...[false, true].map((pooling) => withInstance({ ...PLUS, pooling }, { workloads: { api: { maxInstances: 100, access: { orders: 'reader' } } } }))],
  ['connection-budget', 'instances.main.replicas.a', ...[100, 50].map((maxInstances) => withInstance({ replicas: { a: {} } }, { workloads: { api: { maxInstances, access: { orders: 'reader' }, readFrom: { orders: 'a' } } } }))],
  ['pooled-migrator warning', 'workloads.job.access.orders', ...['proxy', 'direct'].map((connection) => withInstance({ ...PLUS, pooling: true }, { workloads: { job: { connection, access: { orders: 'migrator' } } } }))],
  ['connector-quota warning', 'workloads.api.maxInstances', ...[501, 500].map((maxInstances) => withInstance({ flags: { max_connections: 5000 } }, { workloads: { api: { maxInstances, access: { orders: 'reader' } } } }))],
  ['private-ip-clients warning', 'instances.main.connectivity', ...['privateIp', 'psc'].map((connectivity) => withInstance({ connectivity }, { network: { ranges: { pods: '100.64.0.0/14' } } }))],
  ['group-limit', 'people', people('group', 201), people('group', 200)],
  ['iam-policy-size warning', 'people', people('user', 351), people('user', 350)],
  ['workload-runtime', 'workloads.api', withWorkload({}, { cluster: false }), run({}, { cluster: false })],
  ['workload-runtime', 'workloads.api.connection', fn({ connection: 'proxy' }), fn({ connection: 'direct' })],
  ['workload-runtime', 'workloads.api.kind', fn({ kind: 'job' }), run({ kind: 'job' })],
  ['workload-key', 'workloads.api.schedule', withWorkload({ schedule: '0 3 * * *' }), withWorkload({ kind: 'job', schedule: '0 3 * * *' })],
  ['workload-key', 'workloads.api.socket', withWorkload({ connection: 'direct', socket: true }), withWorkload({ socket: true })],
  ['workload-source', 'workloads.api.source', fn({ source: 'nowhere' }), fn({})],
  ['workload-source warning', 'workloads.api.image', withWorkload({ runtime: 'cloudRun' }), withWorkload({})],
  ['workload-size', 'workloads.api.minInstances', withWorkload({ minInstances: 0 }), run({ minInstances: 0 })],
  ['workload-size', 'workloads.api.memoryMb', run({ memoryMb: 8192 }), run({ memoryMb: 8192, cpu: 2 })],
  ...[['0 3 * *', '0 3 * * *'], ['60 * * * *', '59 */2 1,15 jan-jun MON-FRI'], ['@often', '@hourly']].map((pair) => ['schedule', 'workloads.api.schedule', ...pair.map((schedule) => withWorkload({ kind: 'job', schedule }))]),
  ['calls', 'workloads.api.calls.0', calling({ runtime: 'cloudRun', image: 'a' }, {}), calling({}, { runtime: 'cloudRun', image: 'a' })],
  ['calls', 'workloads.api.calls.0', calling({}, { kind: 'job' }), calling({ kind: 'job' }, {})],
  ['container-layout', 'workloads.api.port', withWorkload({ port: 5432, access: { orders: 'reader' } }), withWorkload({ port: 5432 })],
  ['container-layout', 'workloads.api.allowFrom.0', withWorkload({ allowFrom: ['10.0.0.1/8'] }), withWorkload({ allowFrom: ['10.0.0.0/8', 'ingress'] })],
  ['password-login', 'workloads.api.auth', withWorkload({ auth: 'password' }, PASSWORDS), withWorkload({ auth: 'password', access: { orders: 'reader' } }, PASSWORDS)],
  ['variable-name', 'workloads.api.env.PORT', run({ env: { PORT: '1' } }), withWorkload({ env: { PORT: '1' } })],
  ['variable-collision', 'workloads.api.env.PGHOST', withWorkload({ env: { PGHOST: 'x' }, access: { orders: 'reader' } }), withWorkload({ env: { PGHOST: 'x' } })],
  ['variable-collision', 'workloads.api.access.a_b', ...['a-b', 'ab'].map((other) => withInstance({ databases: ['a_b', other] }, { workloads: { api: { access: { a_b: 'reader', [other]: 'reader' } } } }))],
  ['basic-role', 'workloads.api.roles.0', withWorkload({ roles: ['roles/editor'] }), withWorkload({ roles: ['roles/pubsub.editor'] })],
  ['secret-in-state', 'workloads.api.env.DB_PASSWORD', withWorkload({ env: { DB_PASSWORD: 'hunter2' } }), withWorkload({ env: { DB_PASSWORD_FILE: '/a', PASSWORD_MIN_LENGTH: '12', TOKEN_URL: 'https://a.example', USE_TOKEN: 'true', BYPASS: 'x' } })],
  ['secret-in-state', 'workloads.api.env.CACHE', withWorkload({ env: { CACHE: 'redis://:hunter2@cache:6379' } }), withWorkload({ env: { CACHE: 'redis://app@cache:6379/a:b@c' } })],
  ['secret-in-state', 'workloads.api.args.0', withWorkload({ args: ['--password=hunter2'] }), withWorkload({ args: ['--password=${PASSWORD}'] })],
  ['password-user', 'workloads.api.auth', ...[{}, PASSWORDS].map((more) => withWorkload({ auth: 'password', access: { orders: 'reader' } }, more))],
  ['production-backups', 'instances.main.backups', withInstance({ backups: false, highAvailability: false }), withInstance({ backups: false }, DEV)],
  ['production-deletion-protection', 'cluster.deletionProtection', cluster({ deletionProtection: false }), settings({ ...DEV, cluster: { deletionProtection: false } })],
  ['standing-write-access', 'people.group:a@x.com.access.orders', person('group:a@x.com', { access: { orders: 'writer' } }), person('group:a@x.com', { escalate: { orders: 'writer' } })],
  ['waiver', 'waive.tier', settings({ waive: { tier: 'We like it.' } }), settings({ waive: { 'basic-role': 'We like it.' } })],
  ['waiver', 'waive.basic-role', settings({ waive: { 'basic-role': ' ' } }), settings({ waive: { 'basic-role': 'For a week.' } })],
];

test.each(CASES)('%s fires at %s, and not on a near miss', (label, path, broken, fine) => {
  const [rule, severity = 'error'] = label.split(' ');
  expect(findingsOf(broken)).toEqual([
    {
      environment: 'prod',
      rule,
      severity,
      path,
      message: expect.stringMatching(/\w.*\.$/),
      fix: expect.stringMatching(/\w/),
    },
  ]);
  expect(findingsOf(fine)).toEqual([]);
});

test.each([
  ['Prod', 'prod'],
  ['my_env', 'my-env'],
  ['a'.repeat(22), 'a'.repeat(21)],
])('an environment cannot be called %s, but can be %s', (broken, fine) => {
  expect(findingsOf(settings({ instances: {} }), broken).map(({ rule }) => rule)).toEqual(['environment-name']);
  expect(findingsOf(settings(), fine)).toEqual([]);
});

const onVpc = (cidr, more) => settings({ network: { cidr, existing: { name: 'corp' } }, ...more });

// prettier-ignore
const FLEET_CASES = [
  ['shared-identity', 'workloads.api.namespace', withWorkload({ namespace: 'shop' }), withWorkload({ namespace: 'shop' }), withWorkload({ namespace: 'shop' }, { project: 'acme-other' })],
  ['shared-identity', 'workloads.api.namespace', withWorkload({}), withWorkload({ namespace: 'a' }), withWorkload({})],
  ['shared-name', 'stateBucket', settings({ stateBucket: 'state' }), settings({ stateBucket: 'state' }), settings({ stateBucket: 'state-b' })],
  ['shared-range', 'network.cidr', onVpc('10.16.0.0/14'), onVpc('10.16.0.0/16'), onVpc('10.20.0.0/14')],
  ['deploy-order', 'deployAfter', settings(), settings({ deployAfter: 'c' }), settings({ deployAfter: 'a' })],
  ['deploy-order', 'deployAfter', settings(), settings({ deployAfter: 'b' }), settings({ deployAfter: 'a' })],
];

test.each(FLEET_CASES)(
  '%s fires at %s of the second environment, and not on a near miss',
  (rule, path, first, broken, fine) => {
    expect(checkFolder(folderWith({ 'a.ts': first, 'b.ts': broken })).findings).toMatchObject([
      { environment: 'b', rule, path, severity: 'error' },
    ]);
    expect(checkFolder(folderWith({ 'a.ts': first, 'b.ts': fine })).findings).toEqual([]);
  },
);

test('every rule has a case above', () => {
  const covered = new Set(['environment-name', ...[...CASES, ...FLEET_CASES].map(([label]) => label.split(' ')[0])]);
  expect([...RULES, ...fleetRules].map(({ id }) => id).filter((id) => !covered.has(id))).toEqual([]);
});

describe('a fix has its numbers worked out', () => {
  test('for a pod range', () => {
    const [{ message, fix }] = findingsOf(pool({ maxNodes: 40 }, { network: { ranges: { pods: '10.18.0.0/20' } } }));
    expect(message).toBe(
      '40 nodes and 3 more during an upgrade, at 110 pods each, need 43 /24 blocks, but the pod range 10.18.0.0/20 holds 16.',
    );
    expect(fix).toBe('Widen network.ranges.pods to /18, or set cluster.maxPodsPerNode to 32.');
  });

  test('for the connection budget, which names the largest users first', () => {
    const workloads = {
      web: { runtime: 'cloudRun', image: 'a', maxInstances: 20, poolSize: 10, access: { orders: 'reader' } },
      api: { access: { orders: 'reader' } },
    };
    const [{ message, fix }] = findingsOf(withInstance({ tier: 'db-custom-1-3840' }, { workloads }));
    expect(message).toBe(
      'Up to 425 connections are needed, but max_connections is 100: web on orders 400 (40 copies at peak x 10), api on orders 15 (3 copies at peak x 5), people 0 and reserved 10.',
    );
    expect(fix).toMatch(/set workloads.web.poolSize to 1, .*use tier 'db-custom-4-15360'/);
  });

  test('for an overlap, with a block that then passes', () => {
    const reserved = ['10.0.0.0/10'];
    const [, cidr] = /'(.+)'/.exec(findingsOf(network({ reserved }))[0].fix);
    expect(findingsOf(network({ reserved, cidr }))).toEqual([]);
  });
});

test('a finding about a secret does not repeat it', () => {
  expect(
    JSON.stringify(findingsOf(withWorkload({ env: { DB_PASSWORD: 'hunter2', URL: 'postgres://a:hunter2@b' } }))),
  ).not.toContain('hunter2');
});

test('an unused waiver is a warning', () => {
  expect(checkFolder(folderWith({ 'prod.ts': settings(PASSWORDS) })).findings).toMatchObject([
    { rule: 'unused-waiver', severity: 'warning', path: 'waive.password-user' },
  ]);
});
