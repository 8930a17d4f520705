import { withInstance } from '../../support/environments/settings';
import { IN_DEVELOPMENT, PLUS_TIER, type RuleCase } from '../../support/environments/rule-cases';

const keyIn = (location) => `projects/acme-keys/locations/${location}/keyRings/r/cryptoKeys/k`;
export const ADOPTED = {
  adopt: { name: 'old' },
  version: 'POSTGRES_16',
  tier: 'db-custom-2-7680',
  connectivity: 'psc',
};

function withReplicas(count) {
  const names = Array.from({ length: count }, (_, index) => `r${index}`);
  return withInstance({ replicas: Object.fromEntries(names.map((name) => [name, {}])) });
}

export const DATABASE_CASES: RuleCase[] = [
  {
    rule: 'adoption',
    path: 'instances.main.adopt',
    breaks: withInstance({ ...ADOPTED, connectivity: 'privateIp' }),
    nearMiss: withInstance(ADOPTED),
  },
  {
    rule: 'adoption',
    path: 'instances.main.adopt',
    breaks: withInstance({ adopt: { name: 'old' }, connectivity: 'psc' }),
    nearMiss: withInstance(ADOPTED),
  },
  {
    rule: 'adoption',
    severity: 'warning',
    path: 'instances.main.connectivity',
    breaks: withInstance({ ...ADOPTED, connectivity: undefined }),
    nearMiss: withInstance({ ...ADOPTED, connectivity: 'privateIp', adopt: { name: 'old', publicAddress: false } }),
  },
  {
    rule: 'adoption',
    path: 'instances.main.adopt.revokePublic',
    breaks: withInstance({ ...ADOPTED, version: 'MYSQL_8_4', adopt: { name: 'old', revokePublic: true } }),
    nearMiss: withInstance({ ...ADOPTED, adopt: { name: 'old', revokePublic: true } }),
  },
  {
    rule: 'database-version',
    path: 'instances.main.version',
    breaks: withInstance({ version: 'POSTGRES_14' }),
    nearMiss: withInstance({ version: 'POSTGRES_15' }),
  },
  {
    rule: 'database-version',
    path: 'instances.main.version',
    breaks: withInstance({ version: 'MYSQL_5_7' }),
    nearMiss: withInstance({ version: 'MYSQL_8_4' }),
  },
  {
    rule: 'database-version',
    severity: 'warning',
    path: 'instances.main.version',
    breaks: withInstance({ version: 'POSTGRES_19' }),
    nearMiss: withInstance({ version: 'POSTGRES_18' }),
  },
  {
    rule: 'tier',
    path: 'instances.main.tier',
    breaks: withInstance({ tier: 'db-n1-standard-1' }),
    nearMiss: withInstance({ tier: 'db-n1-standard-1', version: 'MYSQL_8_4' }),
  },
  {
    rule: 'tier',
    path: 'instances.main.tier',
    breaks: withInstance({ tier: 'db-custom-3-7680' }),
    nearMiss: withInstance({ tier: 'db-custom-4-7680' }),
  },
  {
    rule: 'tier',
    path: 'instances.main.tier',
    breaks: withInstance({ tier: 'db-custom-2-7000' }),
    nearMiss: withInstance({ tier: 'db-custom-2-7168' }),
  },
  {
    rule: 'tier',
    path: 'instances.main.tier',
    breaks: withInstance({ tier: 'db-custom-1-3584' }),
    nearMiss: withInstance({ tier: 'db-custom-1-3840' }),
  },
  {
    rule: 'tier',
    path: 'instances.main.tier',
    breaks: withInstance({ tier: 'db-custom-2-13568' }),
    nearMiss: withInstance({ tier: 'db-custom-2-13312' }),
  },
  {
    rule: 'tier',
    path: 'instances.main.tier',
    breaks: withInstance({ tier: 'db-custom-8-7168' }),
    nearMiss: withInstance({ tier: 'db-custom-8-7424' }),
  },
  {
    rule: 'tier',
    path: 'instances.main.tier',
    breaks: withInstance({ tier: 'db-custom-98-102400' }, { region: 'europe-west4' }),
    nearMiss: withInstance({ tier: 'db-custom-96-102400' }, { region: 'europe-west4' }),
  },
  {
    rule: 'tier',
    path: 'instances.main.tier',
    breaks: withInstance({ tier: 'db-custom-N4-1-4096' }),
    nearMiss: withInstance({ tier: 'db-custom-N4-2-4096' }),
  },
  {
    rule: 'unknown-tier',
    severity: 'warning',
    path: 'instances.main.tier',
    breaks: withInstance({ tier: 'db-z9-highmem-4' }),
    nearMiss: withInstance({ tier: 'db-c4a-highmem-4' }, { region: 'europe-west4' }),
  },
  {
    rule: 'unknown-tier',
    severity: 'warning',
    path: 'instances.main.tier',
    breaks: withInstance({ tier: 'db-g1-small' }),
    nearMiss: withInstance({ tier: 'db-g1-small' }, IN_DEVELOPMENT),
  },
  {
    rule: 'tier-edition',
    path: 'instances.main.tier',
    breaks: withInstance({ tier: 'db-g1-small', edition: 'ENTERPRISE_PLUS' }, IN_DEVELOPMENT),
    nearMiss: withInstance({ edition: 'ENTERPRISE_PLUS' }, IN_DEVELOPMENT),
  },
  {
    rule: 'tier-edition',
    path: 'instances.main.replicas.a.tier',
    breaks: withInstance({ replicas: { a: PLUS_TIER } }),
    nearMiss: withInstance({ ...PLUS_TIER, replicas: { a: {} } }),
  },
  {
    rule: 'edition-feature',
    path: 'instances.main.pooling',
    breaks: withInstance({ pooling: true }),
    nearMiss: withInstance({ ...PLUS_TIER, pooling: true }),
  },
  {
    rule: 'edition-feature',
    path: 'instances.main.backups.logRetentionDays',
    breaks: withInstance({ backups: { logRetentionDays: 14 } }),
    nearMiss: withInstance({ ...PLUS_TIER, backups: { logRetentionDays: 14 } }),
  },
  {
    rule: 'flag-conflict',
    path: 'instances.main.flags.cloudsql.iam_authentication',
    breaks: withInstance({ flags: { 'cloudsql.iam_authentication': 'off' } }),
    nearMiss: withInstance({ flags: { 'cloudsql.iam_authentication': 'on' } }),
  },
  {
    rule: 'flag-conflict',
    path: 'instances.main.replicas.a.flags.cloudsql_iam_authentication',
    breaks: withInstance({ replicas: { a: { flags: { cloudsql_iam_authentication: false } } } }),
    nearMiss: withInstance({ replicas: { a: { flags: { cloudsql_iam_authentication: true } } } }),
  },
  {
    rule: 'flag-value',
    path: 'instances.main.flags.max_connections',
    breaks: withInstance({ flags: { max_connections: 13 } }),
    nearMiss: withInstance({ flags: { max_connections: 14 } }),
  },
  {
    rule: 'flag-value',
    path: 'instances.main.replicas.a.flags.max_connections',
    breaks: withInstance({ replicas: { a: { flags: { max_connections: 399 } } } }),
    nearMiss: withInstance({ replicas: { a: { flags: { max_connections: 400 } } } }),
  },
  {
    rule: 'unknown-flag',
    severity: 'warning',
    path: 'instances.main.flags.max_connection',
    breaks: withInstance({ flags: { max_connection: 500 } }),
    nearMiss: withInstance({ flags: { max_connections: 500 } }),
  },
  {
    rule: 'backups',
    path: 'instances.main.backups',
    breaks: withInstance({ version: 'MYSQL_8_4', replicas: { a: {} }, backups: false }, IN_DEVELOPMENT),
    nearMiss: withInstance({ version: 'MYSQL_8_4', replicas: { a: {} }, backups: true }, IN_DEVELOPMENT),
  },
  {
    rule: 'backups',
    path: 'instances.main.backups.logRetentionDays',
    breaks: withInstance({ backups: { retainedCount: 3, logRetentionDays: 7 } }),
    nearMiss: withInstance({ backups: { retainedCount: 3 } }),
  },
  {
    rule: 'deny-period',
    path: 'instances.main.maintenance.deny.end',
    breaks: withInstance({ maintenance: { deny: { start: '2027-01-01', end: '2027-04-02' } } }),
    nearMiss: withInstance({ maintenance: { deny: { start: '2027-01-01', end: '2027-04-01' } } }),
  },
  {
    rule: 'key-location',
    path: 'instances.main.encryptionKey',
    breaks: withInstance({ encryptionKey: keyIn('global') }),
    nearMiss: withInstance({ encryptionKey: keyIn('europe-west8') }),
  },
  {
    rule: 'replica-keys',
    path: 'instances.main.replicas.a.encryptionKey',
    breaks: withInstance({ encryptionKey: keyIn('europe-west8'), replicas: { a: { region: 'us-east1' } } }),
    nearMiss: withInstance({ encryptionKey: 'create', replicas: { a: { region: 'us-east1' } } }),
  },
  {
    rule: 'instance-key',
    path: 'instances.main.pgaudit',
    breaks: withInstance({ version: 'MYSQL_8_4', pgaudit: ['ddl'] }),
    nearMiss: withInstance({ pgaudit: ['ddl'] }),
  },
  {
    rule: 'instance-key',
    severity: 'warning',
    path: 'instances.main.pooling.mode',
    breaks: withInstance({ ...PLUS_TIER, version: 'MYSQL_8_4', pooling: { mode: 'session' } }),
    nearMiss: withInstance({ ...PLUS_TIER, version: 'MYSQL_8_4', pooling: true }),
  },
  {
    rule: 'tier-region',
    severity: 'warning',
    path: 'instances.main.tier',
    breaks: withInstance({ tier: 'db-c4a-highmem-4' }),
    nearMiss: withInstance({ tier: 'db-c4a-highmem-4' }, { region: 'europe-west4' }),
  },
  {
    rule: 'tier-region',
    severity: 'warning',
    path: 'instances.main.replicas.far.tier',
    breaks: withInstance({ ...PLUS_TIER, replicas: { far: { region: 'europe-north2' } } }),
    nearMiss: withInstance({ ...PLUS_TIER, replicas: { far: { region: 'europe-north1' } } }),
  },
  {
    rule: 'tier-region',
    severity: 'warning',
    path: 'instances.main.tier',
    breaks: withInstance({ tier: 'db-custom-34-65536' }),
    nearMiss: withInstance({ tier: 'db-custom-36-65536' }),
  },
  {
    rule: 'disk-size',
    path: 'instances.main.diskSizeGb',
    breaks: withInstance({ tier: 'db-custom-N4-2-8192', diskSizeGb: 19, diskAutoresize: false }),
    nearMiss: withInstance({ tier: 'db-custom-N4-2-8192', diskSizeGb: 20, diskAutoresize: false }),
  },
  {
    rule: 'disk-size',
    path: 'instances.main.diskSizeGb',
    breaks: withInstance({ tier: 'db-g1-small', diskSizeGb: 3055 }, IN_DEVELOPMENT),
    nearMiss: withInstance({ tier: 'db-g1-small', diskSizeGb: 3054 }, IN_DEVELOPMENT),
  },
  {
    rule: 'replica-limits',
    path: 'instances.main.replicas.near.flags.max_worker_processes',
    breaks: withInstance({
      flags: { max_worker_processes: 10 },
      replicas: { near: { flags: { max_worker_processes: 9 } } },
    }),
    nearMiss: withInstance({
      flags: { max_worker_processes: 9 },
      replicas: { near: { flags: { max_worker_processes: 10 } } },
    }),
  },
  {
    rule: 'replica-limits',
    severity: 'warning',
    path: 'instances.main.replicas',
    breaks: withReplicas(11),
    nearMiss: withReplicas(10),
  },
  {
    rule: 'flag-name',
    path: 'instances.main.flags.wal_level',
    breaks: withInstance({ flags: { wal_level: 'logical' } }),
    nearMiss: withInstance({ flags: { 'cloudsql.logical_decoding': true } }),
  },
  {
    rule: 'extension',
    path: 'instances.main.extensions.orders.0',
    breaks: withInstance({ extensions: { orders: ['pgvector'] } }),
    nearMiss: withInstance({ extensions: { orders: ['vector', 'uuid-ossp'] } }),
  },
  {
    rule: 'extension',
    path: 'instances.main.extensions.orders.0',
    breaks: withInstance({ extensions: { orders: ['pg_cron'] }, flags: { 'cloudsql.enable_pg_cron': true } }),
    nearMiss: withInstance({
      extensions: { orders: ['pg_cron'] },
      flags: { 'cloudsql.enable_pg_cron': true, 'cron.database_name': 'orders' },
    }),
  },
  {
    rule: 'extension',
    path: 'instances.main.extensions.orders.0',
    breaks: withInstance({ extensions: { orders: ['pgaudit'] } }),
    nearMiss: withInstance({ extensions: { orders: ['pgaudit'] }, pgaudit: ['ddl'] }),
  },
  {
    rule: 'unknown-extension',
    severity: 'warning',
    path: 'instances.main.extensions.orders.0',
    breaks: withInstance({ extensions: { orders: ['timescaledb'] } }),
    nearMiss: withInstance({ extensions: { orders: ['pg_partman'] } }),
  },
  {
    rule: 'flag-limit',
    severity: 'warning',
    path: 'instances.main.flags.max_worker_processes',
    breaks: withInstance({ flags: { max_worker_processes: 16 } }),
    nearMiss: withInstance({ tier: 'db-custom-2-8192', flags: { max_worker_processes: 16 } }),
  },
  {
    rule: 'flag-limit',
    severity: 'warning',
    path: 'instances.main.flags.foreign_key_checks',
    breaks: withInstance({ version: 'MYSQL_8_4', flags: { foreign_key_checks: false } }),
    nearMiss: withInstance({ version: 'MYSQL_8_4', flags: { autocommit: false } }),
  },
];
