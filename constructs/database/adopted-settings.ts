// The settings of an adopted server: those that are stated, and the few that we cannot work without. `keepUnstated` keeps the rest.
import type {
  SqlDatabaseInstanceSettings as Settings,
  SqlDatabaseInstanceSettingsIpConfiguration as IpConfiguration,
} from '@cdktf/provider-google/lib/sql-database-instance';
import type { AdoptedInstanceSettings, AdoptedReplicaSettings, InstanceSettings } from '../../model/settings';
import { expression, quoted } from '../terraform/live';
import { unlessEmpty } from '../terraform/place';
import { mayRequireConnectors, type ServerContext } from './sql-settings';

/** What is known of one adopted server, whether a primary or a replica. */
export interface Adoption extends AdoptedReplicaSettings, Pick<AdoptedInstanceSettings, 'accepts' | 'useDefaults'> {
  /** The address of its data source. */
  readonly live: string;
  /** The props that were given for it, with no default filled in. */
  readonly stated: InstanceSettings;
}

export const liveSettings = ({ live }: Pick<Adoption, 'live'>): string => `${live}.settings[0]`;
export const liveAddressing = (adoption: Adoption): string => `${liveSettings(adoption)}.ip_configuration[0]`;

const ifStated = <T>(stated: unknown, value: T): T | undefined => (stated === undefined ? undefined : value);

function statedBackups({ backups }: InstanceSettings, usual: Settings): Settings['backupConfiguration'] {
  if (!backups) return ifStated(backups, usual.backupConfiguration);
  const { startTime, retainedCount, pointInTimeRecovery, logRetentionDays } = backups === true ? {} : backups;
  const all = usual.backupConfiguration;
  return {
    enabled: true,
    startTime,
    pointInTimeRecoveryEnabled: ifStated(pointInTimeRecovery, all?.pointInTimeRecoveryEnabled),
    binaryLogEnabled: ifStated(pointInTimeRecovery, all?.binaryLogEnabled),
    transactionLogRetentionDays: logRetentionDays,
    backupRetentionSettings: ifStated(retainedCount, all?.backupRetentionSettings),
  };
}

function statedWindow({ maintenance = {} }: InstanceSettings, usual: Settings): Settings['maintenanceWindow'] {
  const { day, hour } = maintenance;
  return ifStated(day ?? hour, { day: ifStated(day, usual.maintenanceWindow?.day), hour });
}

/** Another tier brings its edition along. */
function statedEdition(adoption: Adoption, usual: Settings): string | undefined {
  const { edition, tier } = adoption.stated;
  if (edition || !tier) return edition;
  const live = liveSettings(adoption);
  return expression(`${live}.tier == ${quoted(tier)} ? ${live}.edition : ${quoted(usual.edition ?? '')}`);
}

function addedLabels(adoption: Adoption, { labels }: ServerContext): Settings['userLabels'] {
  if (!unlessEmpty(labels)) return undefined;
  return expression(`merge(${liveSettings(adoption)}.user_labels, ${JSON.stringify(labels)})`);
}

/** `usual` without the defaults. The flags and the pool that it names are added to the live ones. */
function statedPart(adoption: Adoption, context: ServerContext, usual: Settings): Settings {
  const { stated } = adoption;
  const { serverCaMode, serverCaPool } = usual.ipConfiguration ?? {};
  return {
    tier: stated.tier ?? expression(`${liveSettings(adoption)}.tier`),
    edition: statedEdition(adoption, usual),
    availabilityType: ifStated(stated.highAvailability, usual.availabilityType),
    diskSize: stated.diskSizeGb,
    diskAutoresize: stated.diskAutoresize,
    deletionProtectionEnabled: stated.deletionProtection,
    userLabels: addedLabels(adoption, context),
    databaseFlags: usual.databaseFlags,
    backupConfiguration: statedBackups(stated, usual),
    maintenanceWindow: statedWindow(stated, usual),
    denyMaintenancePeriod: usual.denyMaintenancePeriod,
    connectionPoolConfig: stated.pooling === false ? usual.connectionPoolConfig : undefined,
    // An older instance reports no mode for its own CA, and none can return to that.
    ipConfiguration: context.serverCa === 'perInstance' ? {} : { serverCaMode, serverCaPool },
  };
}

/** An entry that is there already keeps its name and its expiry. */
function authorizedNetworks(adoption: Adoption): IpConfiguration['authorizedNetworks'] {
  const live = `${liveAddressing(adoption)}.authorized_networks`;
  return unlessEmpty(adoption.authorizedNetworks)?.map((value) => {
    const own = (key: string) =>
      expression(`one([for each in ${live} : each.${key} if each.value == ${quoted(value)}])`);
    return { value, name: own('name'), expirationTime: own('expiration_time') };
  });
}

const SSL_MODES = { any: 'ALLOW_UNENCRYPTED_AND_ENCRYPTED', encrypted: 'ENCRYPTED_ONLY', connectors: 'ENCRYPTED_ONLY' };

function connectorEnforcement({ accepts }: Adoption, context: ServerContext): string | undefined {
  if (!mayRequireConnectors(context)) return 'NOT_REQUIRED';
  return accepts && (accepts === 'connectors' ? 'REQUIRED' : 'NOT_REQUIRED');
}

/** `usual` is what a new server would get from the same props. */
export function adoptedSettings(adoption: Adoption, context: ServerContext, usual: Settings): Settings {
  const base = adoption.useDefaults ? usual : statedPart(adoption, context, usual);
  const { publicAddress, accepts } = adoption;
  return {
    ...base,
    // A disk's type and an address's range are fixed when the instance is created.
    diskType: undefined,
    connectorEnforcement: connectorEnforcement(adoption, context) ?? base.connectorEnforcement,
    ipConfiguration: {
      ...base.ipConfiguration,
      allocatedIpRange: undefined,
      pscConfig: undefined,
      privateNetwork: usual.ipConfiguration?.privateNetwork,
      ipv4Enabled: publicAddress ?? base.ipConfiguration?.ipv4Enabled,
      sslMode: accepts ? SSL_MODES[accepts] : base.ipConfiguration?.sslMode,
      authorizedNetworks: authorizedNetworks(adoption),
    },
  };
}

/** The arguments that are left out in order to have none, and not in order to keep them. */
export function emptiedArguments({ useDefaults, authorizedNetworks, stated }: Adoption): string[] {
  const { backups } = stated;
  const noFinalBackup = typeof backups === 'object' && backups.finalBackupDays === 0;
  const emptied = {
    'settings.ip_configuration.authorized_networks': useDefaults || authorizedNetworks,
    'settings.ip_configuration.server_ca_pool': useDefaults || stated.serverCa,
    'settings.backup_configuration.point_in_time_recovery_enabled': backups === false,
    'settings.backup_configuration.binary_log_enabled': backups === false,
    'settings.final_backup_config': useDefaults || noFinalBackup,
    'settings.deny_maintenance_period': useDefaults,
  };
  return Object.entries(emptied).flatMap(([path, isEmptied]) => (isEmptied ? [path] : []));
}
