// Instances that were made without this project, as the Cloud SQL Admin API describes them.
// Source of the settings: the responses that GoogleCloudPlatform/k8s-config-connector records for its SQLInstance tests, August
// 2026. Names, regions and networks are ours. `VARIED_INSTANCES` adds what those lack.
import { merged } from '../apis/store';

/** What `addRunning` turns into the project's own VPC and key. */
export const [OWN_NETWORK, OWN_KEY] = ['$network', '$key'];

/** What Cloud SQL fills in when it is asked for nothing but a version and a tier. */
const PLAIN = {
  availabilityType: 'ZONAL',
  backupConfiguration: { enabled: false, startTime: '12:00' },
  connectorEnforcement: 'NOT_REQUIRED',
  dataDiskType: 'PD_SSD',
  deletionProtectionEnabled: false,
  edition: 'ENTERPRISE',
  ipConfiguration: { ipv4Enabled: true, sslMode: 'ALLOW_UNENCRYPTED_AND_ENCRYPTED' },
  storageAutoResize: true,
  storageAutoResizeLimit: '0',
  tier: 'db-custom-1-3840',
  userLabels: { 'cnrm-test': 'true', 'managed-by-cnrm': 'true' },
};

export const running = (databaseVersion: string, settings: object = {}, more: object = {}) => ({
  databaseVersion,
  state: 'RUNNABLE',
  settings: merged(PLAIN, settings),
  ...more,
});

export type RunningInstance = ReturnType<typeof running>;

const flags = (values: Record<string, string>) => Object.entries(values).map(([name, value]) => ({ name, value }));

const backups = (retainedBackups: number, transactionLogRetentionDays: number, more: object) => ({
  enabled: true,
  backupRetentionSettings: { retainedBackups },
  transactionLogRetentionDays,
  ...more,
});

export const PRIVATE = { ipv4Enabled: false, privateNetwork: OWN_NETWORK };
export const BACKED_UP = backups(7, 7, { pointInTimeRecoveryEnabled: true });

const MYSQL_PLUS = {
  backupConfiguration: backups(15, 14, { binaryLogEnabled: true }),
  dataDiskSizeGb: '20',
  edition: 'ENTERPRISE_PLUS',
  tier: 'db-c4a-highmem-2',
};

export const RECORDED_INSTANCES = {
  minimal: running('POSTGRES_16', { tier: 'db-custom-2-7680' }),
  backups: running('POSTGRES_15', {
    backupConfiguration: backups(4, 3, { location: 'us-west1', pointInTimeRecoveryEnabled: true }),
  }),
  connectors: running('POSTGRES_15', { connectorEnforcement: 'REQUIRED' }),
  flags: running('POSTGRES_15', {
    databaseFlags: flags({ log_connections: 'on', log_timezone: 'America/Los_Angeles' }),
  }),
  cache: running('POSTGRES_15', {
    backupConfiguration: { backupRetentionSettings: { retainedBackups: 15 }, transactionLogRetentionDays: 14 },
    dataCacheConfig: { dataCacheEnabled: true },
    edition: 'ENTERPRISE_PLUS',
    tier: 'db-perf-optimized-N-2',
  }),
  denied: running('POSTGRES_15', {
    denyMaintenancePeriods: [{ startDate: '0-11-1', endDate: '0-1-15', time: '01:00:00' }],
  }),
  encrypted: running(
    'POSTGRES_15',
    {
      availabilityType: 'REGIONAL',
      backupConfiguration: backups(5, 5, { pointInTimeRecoveryEnabled: true }),
      dataDiskSizeGb: '100',
      databaseFlags: flags({ 'cloudsql.iam_authentication': 'on' }),
      insightsConfig: {
        queryInsightsEnabled: true,
        queryPlansPerMinute: 40,
        queryStringLength: 4500,
        recordApplicationTags: true,
        recordClientAddress: true,
      },
      ipConfiguration: { ...PRIVATE, sslMode: 'TRUSTED_CLIENT_CERTIFICATE_REQUIRED' },
      maintenanceWindow: { day: 6, hour: 2, updateTrack: 'stable' },
      tier: 'db-custom-8-30720',
    },
    { diskEncryptionConfiguration: { kmsKeyName: OWN_KEY } },
  ),
  zones: running('POSTGRES_16', {
    availabilityType: 'REGIONAL',
    locationPreference: { zone: 'us-central1-b', secondaryZone: 'us-central1-c' },
  }),
  window: running('POSTGRES_15', { maintenanceWindow: { day: 3, hour: 12, updateTrack: 'stable' } }),
  passwords: running('POSTGRES_15', {
    passwordValidationPolicy: {
      complexity: 'COMPLEXITY_DEFAULT',
      disallowUsernameSubstring: true,
      enablePasswordPolicy: true,
      minLength: 24,
      passwordChangeInterval: '7200s',
      reuseInterval: 2,
    },
  }),
  replicated: running('POSTGRES_16', {
    availabilityType: 'REGIONAL',
    backupConfiguration: BACKED_UP,
    dataDiskSizeGb: '180',
    databaseFlags: flags({
      autovacuum: 'on',
      max_connections: '10000',
      max_standby_archive_delay: '180000',
      max_standby_streaming_delay: '180000',
    }),
    deletionProtectionEnabled: true,
    insightsConfig: { queryInsightsEnabled: true, queryStringLength: 2048 },
    ipConfiguration: { ...PRIVATE, sslMode: 'TRUSTED_CLIENT_CERTIFICATE_REQUIRED' },
    maintenanceWindow: { day: 7, hour: 23, updateTrack: 'stable' },
    tier: 'db-custom-4-15360',
  }),
  private: running('POSTGRES_16', {
    ipConfiguration: { ...PRIVATE, allocatedIpRange: 'google-managed', enablePrivatePathForGoogleCloudServices: true },
  }),
  tls: running('POSTGRES_16', { ipConfiguration: { sslMode: 'ENCRYPTED_ONLY' } }),
  storage: running('POSTGRES_15', { dataDiskSizeGb: '15', storageAutoResizeLimit: '100' }),
  mysql: running('MYSQL_8_0', { tier: 'db-custom-2-7680' }, { databaseInstalledVersion: 'MYSQL_8_0_41' }),
  west: running('MYSQL_8_4', { ...MYSQL_PLUS, availabilityType: 'REGIONAL' }),
  east: running(
    'MYSQL_8_4',
    { ...MYSQL_PLUS, availabilityType: 'REGIONAL' },
    { region: 'us-east1', masterInstanceName: 'west' },
  ),
};

export const VARIED_INSTANCES = {
  office: running('POSTGRES_16', {
    backupConfiguration: backups(365, 7, { location: 'eu', pointInTimeRecoveryEnabled: true }),
    ipConfiguration: {
      privateNetwork: OWN_NETWORK,
      authorizedNetworks: [
        { name: 'office', value: '203.0.113.0/24' },
        { name: 'contractor', value: '198.51.100.7', expirationTime: '2031-01-01T00:00:00Z' },
      ],
    },
  }),
  psc: running('POSTGRES_17', {
    backupConfiguration: BACKED_UP,
    connectionPoolConfig: { connectionPoolingEnabled: true, flags: flags({ max_client_connections: '900' }) },
    edition: 'ENTERPRISE_PLUS',
    ipConfiguration: {
      ipv4Enabled: false,
      pscConfig: { pscEnabled: true, allowedConsumerProjects: ['acme-analytics'] },
      serverCaMode: 'GOOGLE_MANAGED_CAS_CA',
    },
    tier: 'db-perf-optimized-N-2',
  }),
};
