// What a file does state about an adopted instance, cluster or pool takes effect, and what lies beside it stays.
import { Fleet } from '../../support/edits/fleet';
import { synthesizeFolder } from '../../support/edits/synthesize';
import { folderWith } from '../../support/files';
import { merged } from '../../support/google/apis/store';
import { RECORDED_CLUSTERS, VARIED_CLUSTERS } from '../../support/google/running/clusters';
import { RECORDED_INSTANCES, VARIED_INSTANCES } from '../../support/google/running/instances';
import { addRunning, REGION } from '../../support/google/running/project';

const PROJECT = 'projects/acme-prod';
const CLUSTER = `${PROJECT}/locations/${REGION}/clusters/shop`;

const SYSTEM = {
  instances: { busy: RECORDED_INSTANCES.replicated, pooled: VARIED_INSTANCES.psc, bare: RECORDED_INSTANCES.private },
  clusters: {
    shop: merged(VARIED_CLUSTERS.fleet, { maintenancePolicy: RECORDED_CLUSTERS.holidays.maintenancePolicy }),
  },
};

const FILE = {
  project: 'acme-prod',
  region: REGION,
  labels: { team: 'shop' },
  network: {
    cidr: '10.0.0.0/14',
    existing: {
      name: 'default',
      subnets: { nodes: 'default', podRange: 'gke-pods-688a7161' },
      privateServicesRange: 'google-managed',
    },
    ranges: { nodes: '10.128.0.0/20', pods: '10.112.0.0/14', privateServices: '10.17.0.0/16' },
  },
  cluster: {
    adopt: { name: 'shop', location: REGION, nodePools: ['web', 'batch'] },
    endpoint: 'private',
    releaseChannel: 'regular',
    maintenance: { days: ['saturday', 'sunday'] },
    zones: [`${REGION}-a`, `${REGION}-b`],
    secretsKey: 'create',
    nodePools: {
      web: {
        machineType: 'n2-standard-4',
        diskSizeGb: 200,
        labels: { tier: 'web' },
        taints: { web: { value: 'only' } },
      },
      batch: { minNodes: 1, maxNodes: 6 },
      ours: {},
    },
  },
  instances: {
    busy: {
      adopt: { name: 'busy' },
      version: 'POSTGRES_16',
      tier: 'db-custom-8-30720',
      connectivity: 'privateIp',
      highAvailability: false,
      diskSizeGb: 250,
      diskAutoresize: false,
      flags: { max_connections: 500, log_connections: true },
      backups: { retainedCount: 20, finalBackupDays: 10 },
      maintenance: { hour: 4, deny: { start: '2027-11-05', end: '2027-12-20' } },
      serverCa: 'shared',
      replicas: { near: {} },
    },
    pooled: {
      adopt: { name: 'pooled' },
      version: 'POSTGRES_17',
      tier: 'db-perf-optimized-N-2',
      connectivity: 'psc',
      serverCa: 'shared',
      pooling: { maxPoolSize: 20 },
    },
    bare: {
      adopt: { name: 'bare' },
      version: 'POSTGRES_16',
      tier: 'db-perf-optimized-N-2',
      connectivity: 'privateIp',
      backups: { pointInTimeRecovery: true },
      deletionProtection: true,
      pooling: true,
    },
  },
};

let fleet, review, result;
const settingsOf = (name) => fleet.cloud.store.get(`${PROJECT}/instances/${name}`).settings;
const byName = (flags) => Object.fromEntries(flags.map(({ name, value }) => [name, value]));

beforeAll(async () => {
  fleet = await Fleet.start({ kubernetes: false });
  addRunning(fleet.cloud.store, 'acme-prod', SYSTEM);
  const { prod: stacks } = await synthesizeFolder(folderWith({ 'prod.ts': FILE }));
  const includes = (layer) => ['network', 'cluster', 'database'].includes(layer);
  const environments = [{ name: 'prod', file: FILE, stacks, includes, postgres: false }];
  review = (await fleet.review(environments)).get('prod');
  result = (await fleet.deploy(environments)).get('prod');
}, 900_000);
afterAll(() => fleet.stop());

test('it deploys, and another CA needs --allow', () => {
  expect(review).toEqual({ errors: [], refusals: [], guarded: true });
  expect(result.errors).toEqual([]);
});

test("an instance gets the file's settings, flags and labels beside its own", () => {
  const settings = settingsOf('busy');
  expect(settings).toMatchObject({
    tier: 'db-custom-8-30720',
    availabilityType: 'ZONAL',
    dataDiskSizeGb: '250',
    storageAutoResize: false,
    backupConfiguration: { startTime: '12:00', backupRetentionSettings: { retainedBackups: 20 } },
    finalBackupConfig: { enabled: true, retentionDays: 10 },
    maintenanceWindow: { day: 7, hour: 4, updateTrack: 'stable' },
    denyMaintenancePeriods: [{ startDate: '2027-11-05' }],
    insightsConfig: { queryStringLength: 2048 },
    ipConfiguration: { serverCaMode: 'GOOGLE_MANAGED_CAS_CA', sslMode: 'TRUSTED_CLIENT_CERTIFICATE_REQUIRED' },
    userLabels: { team: 'shop', 'cnrm-test': 'true' },
  });
  expect(byName(settings.databaseFlags)).toMatchObject({
    max_connections: '500',
    log_connections: 'on',
    max_standby_archive_delay: '180000',
  });
});

test('a new replica gets the flags that its adopted primary has kept', () => {
  expect(byName(settingsOf('prod-busy-near').databaseFlags)).toEqual(byName(settingsOf('busy').databaseFlags));
});

test("a pool of connections keeps its other flags, and PSC the other team's project", () => {
  const { connectionPoolConfig, ipConfiguration } = settingsOf('pooled');
  expect(byName(connectionPoolConfig.flags)).toEqual({ max_client_connections: '900', max_pool_size: '20' });
  expect(ipConfiguration.pscConfig.allowedConsumerProjects.sort()).toEqual(['acme-analytics', 'acme-prod']);
});

test('another tier brings its edition along', () => {
  expect(settingsOf('bare')).toMatchObject({
    edition: 'ENTERPRISE_PLUS',
    backupConfiguration: { enabled: true, pointInTimeRecoveryEnabled: true },
    connectionPoolConfig: { connectionPoolingEnabled: true },
    deletionProtectionEnabled: true,
  });
});

test("a cluster gets the file's settings, and keeps its exclusions, labels and authorized networks", () => {
  const cluster = fleet.cloud.store.get(CLUSTER);
  expect(cluster).toMatchObject({
    releaseChannel: { channel: 'REGULAR' },
    databaseEncryption: { state: 'ENCRYPTED' },
    resourceLabels: { team: 'shop', 'cnrm-test': 'true' },
    maintenancePolicy: {
      window: { maintenanceExclusions: { 'no-maintenance-for-holidays': {} }, recurringWindow: {} },
    },
  });
  expect(cluster.locations.sort()).toEqual(FILE.cluster.zones);
  const { enablePublicEndpoint, authorizedNetworksConfig } = cluster.controlPlaneEndpointsConfig.ipEndpointsConfig;
  expect(enablePublicEndpoint).toBe(true);
  expect(authorizedNetworksConfig.cidrBlocks).toHaveLength(2);
  expect(authorizedNetworksConfig.cidrBlocks).toContainEqual({ cidrBlock: '203.0.113.0/24', displayName: 'office' });
});

test('an adopted pool changes in place, in no other way than is stated', () => {
  const poolOf = (name) => fleet.cloud.store.get(`${CLUSTER}/nodePools/${name}`);
  expect(poolOf('web')).toMatchObject({
    autoscaling: { totalMinNodeCount: 2, totalMaxNodeCount: 9 },
    config: { machineType: 'n2-standard-4', diskSizeGb: 200, labels: { tier: 'web' }, taints: [{ key: 'web' }] },
  });
  expect(poolOf('batch')).toMatchObject({
    config: { machineType: 'n2-highmem-8', spot: true, taints: [{ key: 'batch' }] },
  });
  expect(poolOf('batch').autoscaling).toMatchObject({ totalMinNodeCount: 1, totalMaxNodeCount: 6 });
  expect(poolOf('batch').autoscaling.maxNodeCount ?? 0).toBe(0);
  expect(result.changes.filter(({ action }) => action === 'replace' || action === 'delete')).toEqual([]);
});
