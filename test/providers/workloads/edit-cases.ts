import { resolve } from 'node:path';

const image = 'europe-docker.pkg.dev/acme/apps/app:1';
const source = resolve(__dirname, '../../../examples/place-order');
const otherSource = resolve(__dirname, '../../../examples/orders-service');

const SHAPES = {
  api: { image, port: 8080 },
  job: { image, kind: 'job' },
  cron: { image, kind: 'job', schedule: '0 3 * * *' },
  helm: {},
  web: { image, runtime: 'cloudRun' },
  task: { image, runtime: 'cloudRun', kind: 'job' },
  hook: { source, runtime: 'function' },
};
// A CronJob's pod is updated as a Deployment's is, so it is deployed only for the keys that add or move containers.
const PODS = ['api', 'job'];
const EVERY_POD = [...PODS, 'cron'];
const CONTAINERS = [...PODS, 'web', 'task'];
const RUNNING = [...CONTAINERS, 'hook'];

/** A file with these of the shapes above, each with the same further keys. */
function running(names, each = {}, more = {}) {
  const workloads = Object.fromEntries(names.map((name) => [name, { ...SHAPES[name], ...each }]));
  return { workloads, ...more };
}

const databases = { instances: { main: { databases: ['orders', 'billing'], tier: 'db-custom-2-7680' } } };
const connected = (names, each = {}, more = {}) =>
  running(names, { access: { orders: 'writer' }, ...each }, { ...databases, ...more });
const waived = { waive: { 'password-user': 'It cannot use IAM.' } };
const withEgress = running(['api'], { egress: [{ cidr: '203.0.113.0/24', ports: [443] }] });
const callable = { workloads: { ...running(['api', 'web']).workloads, caller: { image }, search: { image } } };
const pools = {
  cluster: { nodePools: { main: {}, batch: { taints: { dedicated: {} } }, arm: { machineType: 'c4a-standard-4' } } },
};
const largeNodes = { cluster: { nodePools: { main: { machineType: 'e2-standard-4' } } } };
const zoned = { dnsZones: { 'example.com': 'example-com' } };
const published = {
  workloads: {
    api: { ...SHAPES.api, domains: ['api.ENV.example.com'] },
    web: { ...SHAPES.web, domains: ['web.ENV.example.com'] },
  },
};

const STORED_VERSIONS = ['template.volumes.secret.items.version', 'template.template.volumes.secret.items.version'];

export const EDITS = [
  {
    key: 'workloads',
    given: databases,
    set: { helm: {}, api: { image, port: 8080, maxInstances: 4, namespace: 'shop-ENV', access: { orders: 'writer' } } },
    change: { helm: {}, web: SHAPES.web },
    refused: { remove: 'The workloads layer is gone from the file' },
  },
  {
    key: 'workloads',
    note: 'the last monitor',
    given: { ...databases, cluster: false },
    from: { web: SHAPES.web, agent: { ...SHAPES.web, access: { orders: 'monitor' } } },
    change: { web: SHAPES.web },
  },
  {
    key: 'workloads.app.runtime',
    given: { workloads: { helm: {}, app: { image, port: 8080 } } },
    set: 'cloudRun',
    change: 'gke',
  },
  { key: 'workloads.*.kind', given: running(['api', 'web'], { port: undefined }), set: 'job', change: 'service' },
  { key: 'workloads.*.namespace', given: running([...EVERY_POD, 'helm']), set: 'shop-ENV', change: 'store-ENV' },
  {
    key: 'workloads.*.image',
    given: running(EVERY_POD, { image: undefined }),
    set: image,
    change: 'europe-docker.pkg.dev/acme/apps/app:latest',
  },
  {
    key: 'workloads.*.image',
    note: 'back from latest',
    given: running(CONTAINERS),
    from: 'europe-docker.pkg.dev/acme/apps/app',
    change: image,
  },
  { key: 'workloads.*.command', given: running(CONTAINERS), set: ['node', 'a.js'], change: ['node', 'b.js'] },
  { key: 'workloads.*.args', given: running(CONTAINERS), set: ['--home=$(HOME)', '-v'], change: ['-v', '${USER}'] },
  {
    key: 'workloads.hook.source',
    given: { workloads: { helm: {}, hook: { runtime: 'function' } } },
    set: source,
    change: otherSource,
  },
  { key: 'workloads.hook.entryPoint', given: running(['hook']), set: 'first', change: 'second' },
  { key: 'workloads.hook.language', given: running(['hook']), set: 'nodejs24', change: 'python313' },
  { key: 'workloads.*.env', given: running([...RUNNING, 'helm']), set: { A: '1', B: '2' }, change: { B: '3', C: '' } },
  {
    key: 'workloads.*.secrets',
    given: running([...RUNNING, 'helm']),
    set: { A: 'first', B: 'second' },
    change: { C: 'third/versions/2' },
  },
  {
    key: 'workloads.*.secrets',
    note: 'beside a proxy',
    given: connected([...EVERY_POD, 'web']),
    set: { A: 'first' },
    change: { A: 'first', B: 'second' },
  },
  { key: 'workloads.*.schedule', given: running(['job', 'task']), set: '0 3 * * *', change: '*/15 * * * *' },
  { key: 'workloads.*.timeoutSeconds', given: running(['job', 'cron', 'web', 'task', 'hook']), set: 120, change: 300 },
  {
    key: 'workloads.*.minInstances',
    given: running(['api', 'web', 'hook'], { maxInstances: 3 }),
    set: 2,
    change: 3,
    keeps: { remove: ['spec.replicas'] },
  },
  { key: 'workloads.*.maxInstances', given: running(RUNNING), set: 5, change: 1 },
  { key: 'workloads.*.cpu', given: running(RUNNING, {}, largeNodes), set: 2, change: 1 },
  { key: 'workloads.*.cpu', note: 'a fraction', given: running(PODS), set: 0.3333, change: 1.5 },
  { key: 'workloads.*.memoryMb', given: running(RUNNING), set: 1024, change: 2000 },
  {
    key: 'workloads.*.memoryMb',
    note: 'on Autopilot',
    given: running(PODS, {}, { cluster: { mode: 'autopilot' } }),
    set: 4096,
    change: 64,
  },
  { key: 'workloads.*.port', given: running(['api', 'web'], { port: undefined }), set: 8080, change: 3000 },
  { key: 'workloads.*.healthPort', given: running(['api', 'web'], { healthPath: '/health' }), set: 9000, change: 9001 },
  {
    key: 'workloads.api.healthPort',
    note: 'with domains',
    given: published,
    set: 9000,
    change: 9001,
    customResources: true,
  },
  { key: 'workloads.*.startSeconds', given: running(['api', 'web']), set: 599, change: 30 },
  { key: 'workloads.*.stopSeconds', given: running(EVERY_POD), set: 900, change: 30 },
  { key: 'workloads.api.singleton', given: running(['api']), set: true, change: false },
  {
    key: 'workloads.api.singleton',
    note: 'back to the default',
    given: running(['api']),
    from: true,
    change: undefined,
  },
  {
    key: 'workloads.api.ports',
    given: { workloads: { api: SHAPES.api, caller: { image, calls: ['api'] } } },
    set: [7800, 57800],
    change: [7800, 9090],
  },
  {
    key: 'workloads.api.timeoutSeconds',
    note: 'with domains',
    given: published,
    set: 3600,
    change: 120,
    customResources: true,
  },
  { key: 'workloads.*.healthPath', given: running(['api', 'web']), set: '/health', change: '/ready' },

  {
    key: 'workloads.*.access',
    given: running([...RUNNING, 'helm'], { poolSize: 1 }, databases),
    set: { orders: 'writer' },
    change: { billing: ['reader', 'migrator'] },
  },
  {
    key: 'workloads.*.access',
    note: 'beside secrets',
    given: running(EVERY_POD, { secrets: { A: 'first' } }, databases),
    set: { orders: 'writer' },
    change: { orders: 'reader' },
  },
  {
    key: 'workloads.*.access',
    note: 'monitor',
    given: running(['web'], {}, { ...databases, cluster: false }),
    set: { orders: 'monitor' },
    change: { orders: 'reader' },
  },
  {
    key: 'workloads.*.access',
    note: 'owner',
    given: running(['api', 'web'], {}, databases),
    set: { orders: 'owner' },
    change: { orders: 'migrator', billing: 'owner' },
  },
  {
    key: 'workloads.*.readFrom',
    given: running(
      ['api', 'job', 'web'],
      { access: { orders: 'writer', billing: 'reader' } },
      { instances: { main: { ...databases.instances.main, replicas: { near: {}, other: {} } } } },
    ),
    set: { orders: 'near' },
    change: { billing: 'other' },
  },
  { key: 'workloads.*.connection', given: connected(RUNNING), set: 'connector', change: 'direct' },
  { key: 'workloads.*.socket', given: connected(CONTAINERS), set: true, change: false },
  { key: 'workloads.*.poolSize', given: connected(RUNNING), set: 2, change: 3 },
  { key: 'workloads.*.auth', given: connected(['api', 'job', 'web'], {}, waived), set: 'password', change: 'iam' },
  {
    key: 'workloads.*.auth',
    note: 'on MySQL',
    given: running(
      ['api'],
      { access: { wiki: 'writer' } },
      { ...waived, instances: { main: { version: 'MYSQL_8_4', databases: ['wiki'] } } },
    ),
    set: 'password',
    change: 'iam',
  },
  {
    key: 'workloads.*.passwordVersion',
    given: connected(['api', 'job', 'web'], { auth: 'password' }, waived),
    set: 2,
    change: 3,
    // It holds the number that Secret Manager gave the version, which counts every rotation.
    keeps: { set: ['password_wo_version'], change: ['password_wo_version'], remove: ['password_wo_version'] },
  },

  { key: 'workloads.caller.calls', given: callable, set: ['api', 'search'], change: ['api', 'web'] },
  {
    key: 'workloads.*.calls',
    note: 'from every shape',
    given: running(['job', 'web', 'task', 'hook']),
    set: ['web'],
    change: ['hook'],
  },
  {
    key: 'workloads.*.buckets',
    given: running(['api', 'job', 'web'], {}, { buckets: { uploads: {}, exports: {} } }),
    set: { uploads: 'reader' },
    change: { exports: 'writer' },
  },
  {
    key: 'workloads.helm.roles',
    given: running(['helm']),
    set: ['roles/pubsub.publisher'],
    change: ['roles/cloudtrace.agent'],
  },
  { key: 'workloads.*.ingress', given: running(['web', 'hook']), set: 'all', change: 'loadBalancer' },
  { key: 'workloads.*.anonymous', given: running(['web', 'hook']), set: true, change: false },
  {
    key: 'workloads.*.anonymous',
    note: 'under domain restricted sharing',
    given: running(['web'], {}, { project: 'restricted-ENV' }),
    set: true,
    change: false,
  },

  {
    key: 'workloads.api.egress',
    given: running(['api']),
    set: [{ cidr: '203.0.113.0/24', ports: [443] }],
    change: [{ cidr: '198.51.100.0/24', ports: [53], protocol: 'UDP' }],
  },
  { key: 'workloads.api.egress.0.cidr', given: withEgress, from: '203.0.113.0/24', change: '198.51.100.0/24' },
  { key: 'workloads.api.egress.0.ports', given: withEgress, from: [443, 8443], change: [80, 443] },
  { key: 'workloads.api.egress.0.protocol', given: withEgress, set: 'TCP', change: 'UDP' },
  {
    key: 'workloads.api.allowFrom',
    given: running(['api'], { port: undefined }),
    set: ['ingress', '192.168.10.0/24'],
    change: ['ingress', 'monitoring'],
  },
  { key: 'workloads.*.nodePool', given: running(PODS, {}, pools), set: 'batch', change: 'arm' },
  { key: 'workloads.*.runAsUser', given: running(PODS), set: 1000, change: 0 },
  {
    key: 'workloads.*.writablePaths',
    given: running(PODS),
    set: ['/var/cache', '/data'],
    change: ['/data', '/var/run'],
  },
  { key: 'workloads.*.writablePaths', note: 'all', given: running(PODS), set: ['/'], change: ['/', '/data'] },
  { key: 'workloads.helm.podSecurity', given: running(['api', 'helm']), set: 'enforce', change: 'warn' },
  { key: 'workloads.api.internet', note: 'ports', given: running(['api']), set: [443, 587], change: [465] },
  { key: 'workloads.api.internet', given: running(['api']), set: true, change: false },
  {
    key: 'workloads.*.timeZone',
    given: running(['cron', 'task'], { schedule: '0 3 * * *' }),
    set: 'Europe/Rome',
    change: 'America/New_York',
  },
  {
    key: 'workloads.*.env',
    note: 'with secrets',
    given: connected([...RUNNING, 'cron', 'helm'], { poolSize: 1 }),
    set: { A: { secret: 'first' }, B: { generate: 'salt' }, URL: { from: 'DATABASE_URL' } },
    change: { A: 'plain', B: { secret: 'first/versions/2' }, C: { generate: 'pepper' } },
    keeps: {
      remove: [
        'secret_sync_config.enabled',
        'secret_sync_config.rotation_config.enabled',
        'secret_sync_config.rotation_config.rotation_interval',
      ],
    },
    customResources: true,
  },

  {
    key: 'workloads.*.env',
    note: 'templates',
    given: connected([...RUNNING, 'helm'], { poolSize: 1 }),
    set: { A: { template: '${PGUSER}:$${B}' } },
    change: { B: '$', DATABASE_URL: { template: '${DATABASE_URL}&b=${B}{c}' } },
  },
  {
    key: 'workloads.*.env',
    note: 'templates with secrets',
    given: running(EVERY_POD),
    from: { S: { secret: 'first' }, A: { template: 'a${S}' } },
    change: { S: { secret: 'first' }, A: { template: '${Z}' }, Z: { template: 'z${S}' } },
    customResources: true,
  },
  {
    key: 'workloads.*.args',
    note: 'templates',
    given: connected(CONTAINERS),
    set: ['-database', { template: '${DATABASE_URL}' }],
    change: [{ template: '--host=${PGHOST}' }],
  },

  {
    key: 'workloads.*.files',
    given: connected([...CONTAINERS, 'helm']),
    set: { '/etc/app/a.ini': 'a\r\n', '/etc/app/b.ini': 'e\u0301', '/opt/c': { source: `${source}/index.js` } },
    change: { '/etc/app/a.ini': { template: 'host=${PGHOST}' }, '/srv/d': 'd' },
    // Secret Manager numbers a folder's versions in the order in which they came.
    keeps: { set: STORED_VERSIONS, change: STORED_VERSIONS },
  },
  {
    key: 'workloads.*.files',
    note: 'with secrets',
    given: connected(EVERY_POD, { env: { S: { secret: 'first' } }, secrets: { T: 'second' } }),
    set: { '/etc/app/a.ini': { template: 's=${S}' } },
    change: { '/etc/app/a.ini': 's', '/etc/app/b.ini': { template: '$$ ${S}' } },
    customResources: true,
  },

  {
    key: 'workloads.api.domains',
    given: running(['api'], {}, zoned),
    set: ['a.ENV.example.com', 'b.ENV.example.com'],
    change: ['b.ENV.example.com', 'c.ENV.example.com'],
    keeps: { remove: ['gateway_api_config.channel'] },
    customResources: true,
  },
  {
    key: 'workloads.web.domains',
    note: 'on Cloud Run',
    given: running(['web'], {}, zoned),
    set: ['a.ENV.example.com', 'b.ENV.example.com'],
    change: ['b.ENV.example.com', 'c.ENV.example.com'],
  },
  {
    key: 'workloads.other.domains',
    note: 'paths on a host of another namespace',
    given: { workloads: { api: published.workloads.api, other: { image, namespace: 'other-ENV' } } },
    set: ['api.ENV.example.com/a', 'api.ENV.example.com/b'],
    change: ['api.ENV.example.com/b/c', 'other.ENV.example.com/d'],
    customResources: true,
  },
  {
    key: 'workloads.other.domains',
    note: 'paths on Cloud Run',
    given: { cluster: false, workloads: { web: published.workloads.web, other: SHAPES.web } },
    set: ['web.ENV.example.com/a', 'other.ENV.example.com/d'],
    change: ['web.ENV.example.com/b/c'],
  },
  {
    key: 'workloads.*.sourceRanges',
    given: published,
    set: ['203.0.113.0/24', '198.51.100.0/24'],
    change: ['198.51.100.0/24', '192.0.2.0/24'],
    customResources: true,
  },
  {
    key: 'workloads.api.healthPath',
    note: 'with domains',
    given: published,
    set: '/a',
    change: '/b',
    customResources: true,
  },
  {
    key: 'workloads.api.port',
    note: 'with domains',
    given: published,
    from: 8080,
    change: 3000,
    customResources: true,
  },
  {
    key: 'dnsZones',
    given: running(['web'], { domains: ['a.ENV.example.com', 'a.ENV.example.org'] }),
    set: { 'example.com': 'example-com', 'example.org': 'manual' },
    change: { 'example.com': 'manual', 'ENV.example.org': 'projects/dns-ENV/managedZones/example-org' },
  },
];
