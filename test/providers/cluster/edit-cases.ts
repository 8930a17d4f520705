const KEYS = 'projects/keys-ENV/locations/europe-west8/keyRings/gke/cryptoKeys';

const onePool = { cluster: { nodePools: { main: {} } } };
const tainted = { cluster: { nodePools: { main: {}, batch: { taints: { dedicated: {} } } } } };
const production = { profile: 'production' };

/** A network that a cluster can be adopted in. */
const theirs = {
  network: {
    existing: { name: 'corp', subnets: { nodes: 'gke', podRange: 'pods', serviceRange: 'services' } },
    ranges: { nodes: '10.1.0.0/20', pods: '10.4.0.0/14', services: '10.1.16.0/20' },
  },
};
const adopted = { ...theirs, cluster: { adopt: { name: 'legacy', location: 'europe-west8' } } };
const stillPublic = {
  ...adopted,
  waive: { 'public-address': { reason: 'Its clients are moving.', resources: ['cluster'] } },
};
const FIXED_RANGE = ['private_cluster_config.master_ipv4_cidr_block'];
const ADOPTED = 'is deployed under another name';

export const EDITS = [
  {
    key: 'cluster',
    set: { releaseChannel: 'stable' },
    change: false,
    refused: { change: 'The cluster layer is gone from the file' },
  },
  { key: 'cluster.mode', set: 'autopilot', change: 'standard' },
  {
    key: 'cluster.mode',
    note: 'protected',
    given: production,
    from: 'standard',
    change: 'autopilot',
    refused: { change: 'deletion protection is on' },
  },
  { key: 'cluster.endpoint', set: 'private', change: 'dns', keeps: { set: FIXED_RANGE, change: FIXED_RANGE } },
  {
    key: 'cluster.endpoint',
    note: 'back to the default',
    from: 'private',
    change: undefined,
    keeps: { change: FIXED_RANGE },
  },
  {
    key: 'cluster.authorizedNetworks',
    given: { cluster: { endpoint: 'private' } },
    set: ['192.168.1.0/24', '192.168.2.0/24'],
    change: ['192.168.2.0/24', '192.168.3.0/24'],
  },
  { key: 'cluster.zones', note: 'zonal', set: ['europe-west8-a'], change: ['europe-west8-b', 'europe-west8-c'] },
  {
    key: 'cluster.zones',
    note: 'regional',
    given: production,
    set: ['europe-west8-a', 'europe-west8-b'],
    change: ['europe-west8-b', 'europe-west8-c'],
    refused: { remove: 'cluster.zones is gone' },
  },
  { key: 'cluster.maxPodsPerNode', set: 64, change: 32 },
  { key: 'cluster.releaseChannel', set: 'stable', change: 'rapid' },
  { key: 'cluster.secretsKey', set: `${KEYS}/first`, change: `${KEYS}/second` },
  { key: 'cluster.secretsKey', note: 'created', from: 'create', change: undefined },
  { key: 'cluster.deletionProtection', set: true, change: false },

  { key: 'cluster.maintenance', set: { days: ['monday'] }, change: { start: '20:00', end: '03:00' } },
  { key: 'cluster.maintenance.days', set: ['monday', 'tuesday'], change: ['tuesday', 'friday'] },
  {
    key: 'cluster.maintenance.start',
    set: '20:00',
    change: '22:00',
    along: {
      set: { cluster: { maintenance: { end: '04:00' } } },
      change: { cluster: { maintenance: { end: '04:00' } } },
    },
  },
  {
    key: 'cluster.maintenance.end',
    set: '04:00',
    change: '06:00',
    along: {
      set: { cluster: { maintenance: { start: '20:00' } } },
      change: { cluster: { maintenance: { start: '20:00' } } },
    },
  },

  { key: 'cluster.nodePools', set: { main: {}, batch: {} }, change: { main: {}, large: { maxNodes: 5 } } },
  { key: 'cluster.nodePools.main.machineType', given: onePool, set: 'n2-standard-4', change: 'n4-standard-4' },
  {
    key: 'cluster.nodePools.main.machineType',
    note: 'with Local SSDs',
    given: onePool,
    set: 'c4-standard-4-lssd',
    change: 'c4-standard-8-lssd',
    refused: { set: 'cannot change the Local SSDs', remove: 'cannot change the Local SSDs' },
  },
  { key: 'cluster.nodePools.main.minNodes', given: onePool, set: 2, change: 6 },
  { key: 'cluster.nodePools.main.maxNodes', given: onePool, set: 5, change: 2 },
  { key: 'cluster.nodePools.main.spot', given: onePool, set: false, change: true },
  { key: 'cluster.nodePools.main.diskSizeGb', given: onePool, set: 200, change: 80 },
  {
    key: 'cluster.nodePools.main.labels',
    given: onePool,
    set: { use: 'web', tier: 'a' },
    change: { use: 'batch', team: 'b' },
  },
  {
    key: 'cluster.nodePools.batch.taints',
    given: { cluster: { nodePools: { main: {}, batch: {} } } },
    set: { a: {}, b: {} },
    change: { b: {}, c: {} },
  },
  { key: 'cluster.nodePools.batch.taints.dedicated.value', given: tainted, set: 'batch', change: 'reports' },
  {
    key: 'cluster.nodePools.batch.taints.dedicated.effect',
    given: tainted,
    set: 'NoExecute',
    change: 'PreferNoSchedule',
  },

  {
    key: 'cluster.adopt',
    given: theirs,
    set: { name: 'legacy', location: 'europe-west8' },
    change: { name: 'other', location: 'europe-west8' },
    refused: { set: ADOPTED, change: ADOPTED, remove: 'deletion protection is on' },
  },
  { key: 'cluster.adopt.name', given: adopted, from: 'legacy', change: 'other', refused: { change: ADOPTED } },
  {
    key: 'cluster.adopt.location',
    given: adopted,
    from: 'europe-west8',
    change: 'europe-west8-a',
    refused: { change: ADOPTED },
  },
  {
    key: 'cluster.adopt.nodePools',
    given: adopted,
    along: {
      set: { cluster: { nodePools: { old: {}, older: {} } } },
      change: { cluster: { nodePools: { old: {}, oldest: {} } } },
    },
    set: ['old', 'older'],
    change: ['old', 'oldest'],
  },
  {
    key: 'cluster.adopt.publicAddress',
    given: stillPublic,
    set: true,
    change: false,
    guarded: ['change'],
    keeps: { remove: ['control_plane_endpoints_config.ip_endpoints_config.enabled'] },
  },
  {
    key: 'cluster.adopt.publicNodes',
    given: stillPublic,
    set: true,
    change: false,
    guarded: ['change'],
    keeps: { remove: ['private_cluster_config.enable_private_nodes'] },
  },
  {
    key: 'cluster.existingNamespaces',
    // Taking a namespace that is in use off the list is refused by asking the cluster, which the tests of adoption show.
    given: { workloads: { api: { image: 'europe-docker.pkg.dev/acme/apps/app:1', namespace: 'ENV' } } },
    set: ['ENV-theirs', 'ENV-unused'],
    change: ['ENV-others', 'ENV-unused'],
  },
  { key: 'cluster.nodePools.main.diskType', given: onePool, set: 'pd-ssd', change: 'pd-standard' },
  {
    key: 'cluster.nodePools.main.zones',
    given: onePool,
    set: ['europe-west8-a', 'europe-west8-b'],
    change: ['europe-west8-b', 'europe-west8-c'],
    refused: { remove: 'its nodes would stay in' },
  },
  {
    key: 'cluster.nodePools.main.zones',
    note: "by way of the cluster's",
    given: onePool,
    set: ['europe-west8-a'],
    change: ['europe-west8-b'],
  },
];
