// An instance's entry in the file.
import { ROLES } from '../../model/access/keys';
import { roleName } from '../../model/access/privileges';
import { distinct } from '../../model/collections';
import { flagValue } from '../../model/database/flags';
import { type Backups, instanceOptions, requiredFlags } from '../../model/database/instances';
import { AGENT_ROLES, SYSTEM_DATABASES } from '../../model/google/cloud-sql-roles';
import { type Engine, engineOf, machineOf } from '../../model/google/tiers';
import { DAYS } from '../../model/schema/values';
import { listOf } from '../../model/wording';
import { type Draft, ifAny, isOwnKey, type Keys, unlessDefault } from './draft';
import { type FoundInstance, type FoundPrimary, hasPsc, networkOf } from './found';
import { keptInstanceSettings } from './kept-settings';
import { primaryOf } from '../tools/cloud-sql';

const USUAL = instanceOptions({}, true);

const BUILT_IN_DATABASES = {
  postgres: SYSTEM_DATABASES,
  mysql: ['mysql', 'sys', 'information_schema', 'performance_schema'],
};

const SERVER_CAS: Record<string, string | undefined> = {
  GOOGLE_MANAGED_CAS_CA: 'shared',
  CUSTOMER_MANAGED_CAS_CA: 'customer',
};

/** Whether the file would give Cloud SQL a value back as it has it. It tidies `On` and `true`, and a change may restart. */
function isWrittenAsItIs(engine: Engine, name: string, value: string): boolean {
  const word = value.trim().toLowerCase();
  const read =
    new Map([
      ['on', 'on'],
      ['true', 'on'],
      ['off', 'off'],
      ['false', 'off'],
    ]).get(word) ?? value;
  return flagValue(engine, name, read) === value;
}

function readable(value: string): string | number | boolean {
  if (value === 'on' || value === 'off') return value === 'on';
  return Number.isSafeInteger(Number(value)) && `${Number(value)}` === value ? Number(value) : value;
}

function flagsOf({ name: instance, databaseVersion, settings }: FoundInstance, inherited: Keys = {}): Draft {
  const engine = engineOf(databaseVersion);
  const flags = (settings.databaseFlags ?? []).filter(({ name }) => !Object.hasOwn(requiredFlags(engine), name));
  const odd = flags.filter(({ name, value = '' }) => !isWrittenAsItIs(engine, name, value));
  const own = flags
    .filter((flag) => !odd.includes(flag))
    .map(({ name, value = '' }) => [name, readable(value)] as const)
    .filter(([name, value]) => inherited[name] !== value);
  return {
    keys: Object.fromEntries(own),
    notes: odd.map(
      ({ name }) => `${instance} keeps the flag ${name}, whose value the file would spell in another way.`,
    ),
  };
}

function backupsOf({ settings }: FoundInstance): Partial<Backups> | false | undefined {
  const { backupConfiguration: found = {}, finalBackupConfig: final } = settings;
  // The Backup and DR service makes those, whatever the instance's own settings say.
  if (found.backupTier === 'ENHANCED') return undefined;
  if (!found.enabled) return false;
  const retainedCount = found.backupRetentionSettings?.retainedBackups;
  const keepsLogs = !!(found.pointInTimeRecoveryEnabled || found.binaryLogEnabled);
  const usual = USUAL.backups as Backups;
  const usualLogs = (instanceOptions({ backups: { retainedCount } }, true).backups as Backups).logRetentionDays;
  return ifAny({
    startTime: unlessDefault(found.startTime, usual.startTime),
    retainedCount: unlessDefault(retainedCount, usual.retainedCount),
    pointInTimeRecovery: unlessDefault(keepsLogs, usual.pointInTimeRecovery),
    logRetentionDays: keepsLogs ? unlessDefault(found.transactionLogRetentionDays, usualLogs) : undefined,
    finalBackupDays: final?.enabled ? unlessDefault(final.retentionDays, usual.finalBackupDays) : undefined,
  });
}

function maintenanceOf({ settings }: FoundInstance): Keys | undefined {
  const { day = 0, hour = 0 } = settings.maintenanceWindow ?? {};
  // Day 0 stands for any day.
  if (day === 0) return undefined;
  const usual = USUAL.maintenance;
  return ifAny({ day: unlessDefault(DAYS[day - 1], usual.day), hour: unlessDefault(hour, usual.hour) });
}

function poolingOf({ settings }: FoundInstance): Keys | true | undefined {
  const { connectionPoolingEnabled, flags = [] } = settings.connectionPoolConfig ?? {};
  if (!connectionPoolingEnabled) return undefined;
  const flag = (name: string) => flags.find((each) => each.name === name)?.value;
  const usual = instanceOptions({ pooling: {} }, true).pooling || undefined;
  const size = flag('max_pool_size');
  const keys = {
    mode: unlessDefault(flag('pool_mode'), usual?.mode),
    maxPoolSize: unlessDefault(size === undefined ? undefined : Number(size), usual?.maxPoolSize),
  };
  return ifAny(keys) ?? true;
}

function addressingOf({ settings }: FoundInstance): Keys {
  const { ipv4Enabled, authorizedNetworks = [] } = settings.ipConfiguration ?? {};
  return {
    publicAddress: ipv4Enabled || undefined,
    authorizedNetworks: ifAny(authorizedNetworks.map(({ value }) => value)),
  };
}

const keyOf = (server: FoundInstance) => server.diskEncryptionConfiguration?.kmsKeyName;

/** The file has read replicas of the primary itself, and neither read pools nor replicas of replicas. */
const isPlainReplica = (replica: FoundInstance, { name }: FoundInstance) =>
  primaryOf(replica) === name &&
  replica.instanceType !== 'READ_POOL_INSTANCE' &&
  replica.settings.activationPolicy !== 'NEVER';

function replicaOf(replica: FoundInstance, primary: FoundInstance, inherited: Keys, namesKey: boolean): Draft {
  const { name, region, settings } = replica;
  const flags = flagsOf(replica, inherited);
  const remote = region !== primary.region;
  return {
    keys: {
      adopt: { name, ...addressingOf(replica) },
      region: remote ? region : undefined,
      tier: unlessDefault(settings.tier, primary.settings.tier),
      highAvailability: settings.availabilityType === 'REGIONAL' || undefined,
      flags: ifAny(flags.keys),
      encryptionKey: remote && namesKey ? keyOf(replica) : undefined,
      serverCaPool: (remote && settings.ipConfiguration?.serverCaPool) || undefined,
    },
    notes: [...flags.notes, ...keptInstanceSettings(replica)],
  };
}

/** A replica's name without its primary's, if that leaves a key that no other has. */
function replicaKey({ name }: FoundInstance, primary: FoundPrimary): string {
  const short = name.startsWith(`${primary.name}-`) ? name.slice(primary.name.length + 1) : name;
  return /^[a-z]/.test(short) && !primary.replicas.some((other) => other.name === short) ? short : name;
}

function contentsOf({ name: instance, databaseVersion, databases, users }: FoundPrimary): Draft {
  const engine = engineOf(databaseVersion);
  const own = distinct(databases).filter((name) => !BUILT_IN_DATABASES[engine].includes(name));
  const namesakes = (database: string) =>
    [...ROLES, 'owner' as const].map((role) => roleName(database, role)).filter((role) => users.includes(role));
  const taken = own.filter((name) => namesakes(name).length > 0);
  const logins = distinct(users).filter((name) => name !== 'postgres' && !AGENT_ROLES.includes(name));
  return {
    keys: {
      databases: ifAny(own.filter((name) => !taken.includes(name))),
      unmanaged: engine === 'postgres' ? ifAny({ roles: ifAny(logins), databases: ifAny(taken) }) : undefined,
    },
    notes: taken.map(
      (name) =>
        `The database ${name} of ${instance} is left out, as a role of ours would have the name of the login ${listOf(namesakes(name))}.`,
    ),
  };
}

/** `network` is the path of the environment's VPC, if that exists. */
export function instanceDraft(found: FoundPrimary, project: string, network: string | undefined): Draft {
  const { name, settings } = found;
  const flags = flagsOf(found);
  const contents = contentsOf(found);
  const replicas = found.replicas.filter((replica) => isPlainReplica(replica, found));
  const namesKey = [found, ...replicas].every((server) => isOwnKey(keyOf(server), project));
  const drafts = replicas.map(
    (each) => [replicaKey(each, found), replicaOf(each, found, flags.keys, namesKey)] as const,
  );
  const keys = {
    adopt: { name, databases: contents.keys.databases, ...addressingOf(found) },
    version: found.databaseVersion,
    tier: settings.tier,
    edition: machineOf(settings.tier).edition ? undefined : unlessDefault(settings.edition, USUAL.edition),
    connectivity: hasPsc(found) && networkOf(found) !== network ? 'psc' : 'privateIp',
    databases: contents.keys.databases,
    flags: ifAny(flags.keys),
    diskSizeGb: unlessDefault(Number(settings.dataDiskSizeGb) || undefined, USUAL.diskSizeGb),
    diskAutoresize: unlessDefault(settings.storageAutoResize, USUAL.diskAutoresize),
    highAvailability: unlessDefault(settings.availabilityType === 'REGIONAL', USUAL.highAvailability),
    backups: backupsOf(found),
    maintenance: maintenanceOf(found),
    pooling: poolingOf(found),
    serverCa: SERVER_CAS[settings.ipConfiguration?.serverCaMode ?? ''],
    serverCaPool: settings.ipConfiguration?.serverCaPool || undefined,
    encryptionKey: namesKey ? keyOf(found) : undefined,
    replicas: ifAny(Object.fromEntries(drafts.map(([key, draft]) => [key, draft.keys]))),
    unmanaged: contents.keys.unmanaged,
  };
  const notes = [
    ...contents.notes,
    ...flags.notes,
    ...keptInstanceSettings(found),
    ...(keyOf(found) && !namesKey ? [`${name} keeps its key, which is in another project: ${keyOf(found)}.`] : []),
    ...(settings.deletionProtectionEnabled
      ? []
      : [
          `Cloud SQL does not protect ${name} from deletion. Terraform will, and deletionProtection: true adds Cloud SQL's guard.`,
        ]),
    ...drafts.flatMap(([, draft]) => draft.notes),
    ...found.replicas
      .filter((replica) => !replicas.includes(replica))
      .map((replica) => `${replica.name} is left alone: it is a read pool, a replica of a replica, or stopped.`),
  ];
  return { keys, notes };
}
