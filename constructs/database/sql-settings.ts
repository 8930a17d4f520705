import { flagValue } from '../../model/database/flags';
import type { SqlDatabaseInstanceSettings } from '@cdktf/provider-google/lib/sql-database-instance';
import { entries } from '../../model/collections';
import { type InstanceOptions, requiredFlags } from '../../model/database/instances';
import { type Engine, machineOf } from '../../model/google/tiers';
import { DAYS } from '../../model/schema/values';
import type { NetworkRef } from '../network/network-ref';

export const CA_MODES = {
  perInstance: 'GOOGLE_MANAGED_INTERNAL_CA',
  shared: 'GOOGLE_MANAGED_CAS_CA',
  customer: 'CUSTOMER_MANAGED_CAS_CA',
};

export const ROTATION = 'AUTOMATIC_ROTATION_DURING_MAINTENANCE';

export interface ServerContext extends InstanceOptions {
  readonly engine: Engine;
  readonly project: string;
  readonly network: NetworkRef;
  readonly allowDirect: boolean;
  readonly replicated: boolean;
  readonly labels?: Readonly<Record<string, string>>;
}

interface Own {
  readonly tier: string;
  readonly flags: Readonly<Record<string, string>>;
  readonly serverCaPool?: string;
  readonly highAvailability?: boolean;
}

function poolConfig({ pooling, edition, engine }: ServerContext): SqlDatabaseInstanceSettings['connectionPoolConfig'] {
  // Left out, the provider keeps a pool that is there. Only Enterprise Plus can have one.
  if (!pooling) return edition === 'ENTERPRISE_PLUS' ? [{ connectionPoolingEnabled: false }] : undefined;
  const flags = [{ name: 'max_pool_size', value: `${pooling.maxPoolSize}` }];
  if (engine === 'postgres' && pooling.mode === 'session') flags.push({ name: 'pool_mode', value: pooling.mode });
  return [{ connectionPoolingEnabled: true, flags }];
}

/** Cloud SQL allows a PSC instance either replicas or this enforcement. */
export const mayRequireConnectors = ({ allowDirect, connectivity, replicated }: ServerContext): boolean =>
  !allowDirect && !(connectivity === 'psc' && replicated);

export const consumerProjects = ({ project, network }: ServerContext): string[] => [
  project,
  ...(network.hostProject ? [network.hostProject] : []),
];

/** What a primary and its replicas have in common. A replica inherits none of it from Cloud SQL. */
export function serverSettings(
  context: ServerContext,
  { tier, flags, serverCaPool, highAvailability }: Own,
): SqlDatabaseInstanceSettings {
  const { network, engine } = context;
  const psc = context.connectivity === 'psc';
  return {
    tier,
    // Left out, PostgreSQL 16 and MySQL 8.4 default to Enterprise Plus.
    edition: context.edition,
    availabilityType: highAvailability ? 'REGIONAL' : 'ZONAL',
    diskType: machineOf(tier).hyperdisk ? 'HYPERDISK_BALANCED' : 'PD_SSD',
    diskAutoresize: context.diskAutoresize,
    deletionProtectionEnabled: context.deletionProtection,
    connectorEnforcement: mayRequireConnectors(context) ? 'REQUIRED' : 'NOT_REQUIRED',
    // Left out, the provider keeps the labels that it finds.
    userLabels: context.labels ?? {},
    databaseFlags: entries({ ...flags, ...requiredFlags(engine) }).map(([name, value]) => ({
      name,
      value: flagValue(engine, name, value),
    })),
    insightsConfig: { queryInsightsEnabled: true, recordApplicationTags: true },
    ipConfiguration: {
      ipv4Enabled: false,
      sslMode: 'ENCRYPTED_ONLY',
      serverCaMode: CA_MODES[context.serverCa],
      serverCaPool,
      pscConfig: psc ? [{ pscEnabled: true, allowedConsumerProjects: consumerProjects(context) }] : undefined,
      privateNetwork: psc ? undefined : network.id,
      allocatedIpRange: psc ? undefined : network.privateServicesRange,
    },
    connectionPoolConfig: poolConfig(context),
  };
}

/** The provider wants a month without its leading zero. */
const denyDate = (date: string): string => date.replace(/-0(?=\d-)/, '-');

export function primarySettings({
  backups,
  maintenance,
  engine,
  ...options
}: ServerContext): Partial<SqlDatabaseInstanceSettings> {
  const { deny } = maintenance;
  return {
    availabilityType: options.highAvailability ? 'REGIONAL' : 'ZONAL',
    // With autoresize, the provider leaves alone a disk that is already larger.
    diskSize: options.diskSizeGb,
    maintenanceWindow: { day: DAYS.indexOf(maintenance.day) + 1, hour: maintenance.hour, updateTrack: 'stable' },
    denyMaintenancePeriod: deny && { startDate: denyDate(deny.start), endDate: denyDate(deny.end), time: '00:00:00' },
    backupConfiguration: backups
      ? {
          enabled: true,
          startTime: backups.startTime,
          [engine === 'postgres' ? 'pointInTimeRecoveryEnabled' : 'binaryLogEnabled']: backups.pointInTimeRecovery,
          transactionLogRetentionDays: backups.pointInTimeRecovery ? backups.logRetentionDays : undefined,
          backupRetentionSettings: { retainedBackups: backups.retainedCount },
        }
      : { enabled: false },
  };
}
