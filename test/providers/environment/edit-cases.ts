const image = 'europe-docker.pkg.dev/acme/apps/app:1';

const empty = { cluster: false };
const everything = {
  instances: {
    main: { encryptionKey: 'create', serverCa: 'customer', replicas: { near: {} } },
    old: { connectivity: 'privateIp' },
  },
  buckets: { uploads: {} },
  alerts: { channels: ['projects/acme-ops/notificationChannels/1'] },
  workloads: {
    api: { image, port: 8080 },
    migrate: { image, kind: 'job' },
    report: { image, kind: 'job', schedule: '@daily' },
    web: { image, runtime: 'cloudRun' },
  },
};
const pusher = { repositoryId: 1, ownerId: 2 };
const registry = { pushFrom: [pusher], readers: { 'acme-prod': { projectNumber: 11 } } };
const withRegistry = { ...empty, registry };
const withSecret = { ...empty, workloads: { web: { runtime: 'cloudRun', env: { KEY: { generate: 'key' } } } } };
const MOVED = 'cannot move';

export const EDITS = [
  {
    key: 'project',
    given: { ...empty, stateBucket: 'state-ENV' },
    from: 'first-ENV',
    change: 'second-ENV',
    refused: { change: MOVED },
  },
  { key: 'region', given: empty, from: 'europe-west8', change: 'europe-west4', refused: { change: MOVED } },
  {
    key: 'profile',
    given: { profile: null, instances: { main: {} } },
    set: 'development',
    change: 'production',
    refused: { set: 'deletion protection is on' },
  },
  {
    key: 'profile',
    note: 'with no cluster',
    given: { profile: null, ...empty, instances: { main: {} }, buckets: { uploads: {} } },
    set: 'development',
    change: 'production',
  },
  { key: 'stateBucket', given: empty, set: 'first-ENV', change: 'second-ENV' },
  {
    key: 'stateLocation',
    given: empty,
    set: 'EU',
    change: 'EUR4',
    refused: { set: 'cannot move', change: 'cannot move', remove: 'cannot move' },
  },
  {
    key: 'secretRegions',
    given: withSecret,
    set: ['europe-west4'],
    change: ['europe-west1'],
    refused: { set: 'would lose its value', change: 'would lose its value', remove: 'would lose its value' },
  },
  { key: 'secretRegions', note: 'before any secret', given: empty, set: ['europe-west4'], change: ['europe-west1'] },
  // Neither is there, so nothing is checked against it.
  {
    key: 'takesOver',
    given: withSecret,
    set: 'lost',
    change: 'gone',
    refused: { set: 'would become another', change: 'would become another', remove: 'would become another' },
  },
  { key: 'labels', given: everything, set: { team: 'shop', tier: 'a' }, change: { team: 'platform', owner: 'b' } },
  {
    key: 'alerts',
    note: 'with workloads',
    given: {
      workloads: {
        api: { image, port: 8080 },
        report: { image, kind: 'job', schedule: '@daily' },
        web: { image, runtime: 'cloudRun', domains: ['ENV.example.com'], healthPath: '/health' },
        nightly: { image, runtime: 'cloudRun', kind: 'job', schedule: '0 3 * * *' },
      },
    },
    set: { channels: ['projects/acme-ops/notificationChannels/1'] },
    change: { channels: ['projects/acme-ops/notificationChannels/2'] },
  },
  { key: 'protect', given: empty, set: ['google_redis_instance'], change: ['google_pubsub_topic'] },
  {
    key: 'waive',
    given: empty,
    set: { 'basic-role': 'A vendor needs it.' },
    change: { 'public-address': { reason: 'A vendor needs it.', resources: ['google_compute_address.vendor'] } },
  },
  // Every case is an environment in one folder, and `first` and `second` are beside them.
  { key: 'deployAfter', given: empty, set: 'first', change: 'second' },

  { key: 'imagesFrom', given: empty, set: ['acme-vendor'], change: ['acme-builds'] },
  {
    key: 'registry',
    given: { ...empty, buckets: { uploads: {} } },
    set: registry,
    change: { ...registry, keepDays: 30 },
  },
  { key: 'registry.keepDays', given: withRegistry, set: 30, change: 60 },
  {
    key: 'registry.pushFrom',
    given: { ...empty, registry: {} },
    set: [pusher],
    change: [{ ...pusher, repositoryId: 3 }],
  },
  { key: 'registry.pushFrom.0.repositoryId', given: withRegistry, from: 1, change: 3 },
  { key: 'registry.pushFrom.0.ownerId', given: withRegistry, from: 2, change: 4 },
  { key: 'registry.pushFrom.0.branch', given: withRegistry, set: 'release', change: 'trunk' },
  {
    key: 'registry.readers',
    given: { ...empty, registry: {} },
    set: { 'acme-prod': { projectNumber: 11 } },
    change: { 'acme-staging': { projectNumber: 12 } },
  },
  { key: 'registry.readers.acme-prod.projectNumber', given: withRegistry, from: 11, change: 12 },
  { key: 'registry.readers.acme-prod.cloudRun', given: withRegistry, set: true, change: false },
];
