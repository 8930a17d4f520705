import { type Declaration, LIMITED_ROLES, type LimitedRole, resolveDeclarations } from '../access/declarations';
import { distinct, entries } from '../collections';
import type { Path } from '../finding';
import { defaultMaxConnections, type Edition, type Engine, engineOf, machineOf } from '../google/tiers';
import { type Place, slotFor } from '../names';
import type { Day } from '../schema/values';
import type { AdoptedServer } from './adoption-keys';
import type { InstanceFile } from './keys';
import { addressStem } from './switching';

export interface Backups {
  readonly startTime: string;
  readonly retainedCount: number;
  readonly pointInTimeRecovery: boolean;
  readonly logRetentionDays: number;
  readonly finalBackupDays: number;
}

/** The settings of an instance that have a default. The `SqlInstance` construct takes the same ones. */
export interface InstanceOptions {
  readonly version: string;
  readonly tier: string;
  readonly edition: Edition;
  readonly connectivity: 'psc' | 'privateIp';
  readonly diskSizeGb: number;
  readonly diskAutoresize: boolean;
  readonly highAvailability: boolean;
  readonly deletionProtection: boolean;
  readonly backups: Backups | false;
  readonly maintenance: { readonly day: Day; readonly hour: number; readonly deny?: { start: string; end: string } };
  readonly serverCa: 'perInstance' | 'shared' | 'customer';
  readonly pooling: { readonly mode: 'transaction' | 'session'; readonly maxPoolSize: number } | false;
}

export type GivenInstanceOptions = Partial<Omit<InstanceOptions, 'backups' | 'maintenance' | 'pooling'>> & {
  readonly backups?: Partial<Backups> | false | null;
  readonly maintenance?: Partial<InstanceOptions['maintenance']>;
  readonly pooling?: Partial<Exclude<InstanceOptions['pooling'], false>> | false | null;
  readonly replicas?: object;
  readonly adopt?: object;
};

type StatedOptions = Pick<InstanceFile, Exclude<keyof InstanceOptions, 'backups' | 'pooling'>> & {
  readonly backups?: Partial<Backups> | false;
  readonly pooling?: NonNullable<InstanceFile['pooling']> | false;
};

/** A primary or a replica: something with an address of its own that a client connects to. */
export interface Server {
  /** The user's names for it: the instance's, and then the replica's. */
  readonly key: readonly [string] | readonly [string, string];
  /** What stands for it in the addresses of its own resources, its endpoint and the grants on it. */
  readonly address: readonly string[];
  readonly path: Path;
  /** Its name in Cloud SQL. */
  readonly name: string;
  /** That name when its instance is not switched to another. */
  readonly ownName: string;
  readonly region: string;
  readonly connectionName: string;
  readonly tier: string;
  readonly flags: Readonly<Record<string, string>>;
  readonly maxConnections?: number;
  /** A replica's own. The primary's is among the instance's options. */
  readonly highAvailability?: boolean;
  /** A key's full name, or `create`. */
  readonly encryptionKey?: string;
  /** A pool's full name, or `create`. */
  readonly serverCaPool?: string;
  readonly adopt?: AdoptedServer;
  /** For a replica: its own tier and flags, without those that it takes from its primary. */
  readonly stated?: { readonly tier?: string; readonly flags: Readonly<Record<string, string>> };
}

export interface Database {
  readonly name: string;
  readonly path: Path;
  readonly extensions: readonly string[];
  readonly schemas: readonly string[];
  readonly declarations: readonly Declaration[];
  readonly temporaryTables: readonly LimitedRole[];
  readonly closedToPublicSchema: readonly LimitedRole[];
  /** Whether anyone has the `monitor` role on it. Otherwise that role is not created. */
  readonly monitored: boolean;
  /** Whether PUBLIC keeps the rights that it has on the database and on its schema `public`. */
  readonly keepsPublicRights: boolean;
}

export interface Instance extends InstanceOptions {
  readonly id: string;
  readonly path: Path;
  readonly engine: Engine;
  readonly switchedTo?: string;
  readonly primary: Server;
  readonly replicas: readonly Server[];
  readonly databases: readonly Database[];
  /** Where the tunnel offers it on the caller's machine. */
  readonly localPort: number;
  readonly adopt: InstanceFile['adopt'];
  /** With no default filled in, since an adopted server keeps what the file does not state. */
  readonly stated: StatedOptions;
  /** The roles and databases that are someone else's to look after. */
  readonly unmanaged: { readonly roles: readonly string[]; readonly databases: readonly string[] };
  readonly written: InstanceFile;
}

export const serversOf = (instance: Instance): Server[] => [instance.primary, ...instance.replicas];

/** Whether an instance is adopted, and keeps the settings that are not stated instead of getting the defaults. */
export const keepsSettings = (adopt: { readonly useDefaults?: boolean } | undefined): boolean =>
  !!adopt && !adopt.useDefaults;

const iamFlag = (engine: Engine): string =>
  engine === 'postgres' ? 'cloudsql.iam_authentication' : 'cloudsql_iam_authentication';

/** A flag's name as this engine spells it. */
export function flagName(written: string, engine: Engine): string {
  const name = written.trim();
  return /^cloudsql[._]iam_authentication$/i.test(name) ? iamFlag(engine) : name;
}

/** The flags without which IAM logins would not work, or would hold no rights. */
export function requiredFlags(engine: Engine): Record<string, string> {
  return { [iamFlag(engine)]: 'on', ...(engine === 'mysql' && { activate_all_roles_on_login: 'on' }) };
}

export function instanceOptions(given: GivenInstanceOptions, production: boolean): InstanceOptions {
  const version = given.version ?? 'POSTGRES_17';
  const enterpriseTier = production ? 'db-custom-2-7680' : 'db-custom-1-3840';
  const tier = given.tier ?? (given.edition === 'ENTERPRISE_PLUS' ? 'db-perf-optimized-N-2' : enterpriseTier);
  const highAvailability = given.highAvailability ?? production;
  const replicated = Object.keys(given.replicas ?? {}).length > 0;
  const backups = given.backups === undefined ? {} : given.backups;
  const retainedCount = (backups ? backups.retainedCount : undefined) ?? (production ? 30 : 7);
  return {
    version,
    tier,
    edition: given.edition ?? machineOf(tier).edition ?? 'ENTERPRISE',
    connectivity: given.connectivity ?? 'psc',
    diskSizeGb: given.diskSizeGb ?? 20,
    diskAutoresize: given.diskAutoresize ?? true,
    highAvailability,
    deletionProtection: given.deletionProtection ?? (production || !!given.adopt),
    backups: !!backups && {
      startTime: backups.startTime ?? '01:00',
      retainedCount,
      pointInTimeRecovery: backups.pointInTimeRecovery ?? (production || highAvailability || replicated),
      logRetentionDays: backups.logRetentionDays ?? Math.max(Math.min(7, retainedCount - 1), 1),
      finalBackupDays: backups.finalBackupDays ?? (production ? 30 : 0),
    },
    maintenance: {
      day: given.maintenance?.day ?? 'sunday',
      hour: given.maintenance?.hour ?? 3,
      deny: given.maintenance?.deny,
    },
    serverCa: given.serverCa ?? 'perInstance',
    pooling: !!given.pooling && {
      mode: given.pooling.mode ?? 'transaction',
      maxPoolSize: given.pooling.maxPoolSize ?? 50,
    },
  };
}

function statedOptions(written: InstanceFile): StatedOptions {
  const { version, tier, edition, connectivity, diskSizeGb, diskAutoresize, backups, pooling } = written;
  const { highAvailability, deletionProtection, maintenance, serverCa } = written;
  return {
    version,
    tier,
    edition,
    connectivity,
    diskSizeGb,
    diskAutoresize,
    highAvailability,
    deletionProtection,
    maintenance,
    serverCa,
    backups: backups === null ? false : backups,
    pooling: pooling === null ? false : pooling,
  };
}

type KeyAndPool = Pick<Server, 'encryptionKey' | 'serverCaPool'>;

/** Keys and CA pools are regional: a replica elsewhere has its own, which is created if its primary's is. */
export function replicaKeys(given: KeyAndPool, primary: KeyAndPool, remote: boolean): KeyAndPool {
  const own = (key: keyof KeyAndPool) => {
    if (!remote) return undefined;
    return given[key] ?? (primary[key] === 'create' ? 'create' : undefined);
  };
  return { encryptionKey: own('encryptionKey'), serverCaPool: own('serverCaPool') };
}

function resolveServers(place: Place, id: string, written: InstanceFile, options: InstanceOptions) {
  const engine = engineOf(options.version);
  const spelt = (flags?: Record<string, string>) =>
    Object.fromEntries(entries(flags).map(([name, value]) => [flagName(name, engine), value]));
  const audited = distinct(written.pgaudit).join(',');
  const server = (own: Omit<Server, 'connectionName' | 'maxConnections'>): Server => {
    // A replica's default follows the larger of its own machine and its primary's.
    const limits = [own.tier, options.tier].map((tier) => defaultMaxConnections(engine, tier) ?? NaN);
    const maxConnections = Number(own.flags.max_connections ?? Math.max(...limits));
    const connectionName = `${place.project}:${own.region}:${own.name}`;
    return { ...own, connectionName, maxConnections: Number.isInteger(maxConnections) ? maxConnections : undefined };
  };
  const ownName = written.adopt?.name ?? `${place.name}-${id}`;
  const stem = addressStem(id, ownName, written.switchedTo);
  const primary = server({
    key: [id],
    address: [stem],
    path: ['instances', id],
    name: written.switchedTo ?? ownName,
    ownName,
    region: place.region,
    tier: options.tier,
    flags: { ...spelt(written.flags), ...(audited && { 'cloudsql.enable_pgaudit': 'on', 'pgaudit.log': audited }) },
    encryptionKey: written.encryptionKey,
    serverCaPool: options.serverCa === 'customer' ? (written.serverCaPool ?? 'create') : undefined,
    adopt: written.adopt,
  });
  const replicas = entries(written.replicas).map(([name, replica]) => {
    const region = replica.region ?? place.region;
    // The old instance keeps its replicas, and the one that is switched to gets new ones.
    const isSwitched = stem !== id;
    const ownName = replica.adopt?.name ?? `${place.name}-${id}-${name}`;
    return server({
      key: [id, name],
      address: [stem, name],
      path: ['instances', id, 'replicas', name],
      name: isSwitched ? `${primary.name}-${name}` : ownName,
      ownName,
      region,
      tier: replica.tier ?? options.tier,
      highAvailability: replica.highAvailability,
      flags: { ...primary.flags, ...spelt(replica.flags) },
      ...replicaKeys(replica, primary, region !== place.region),
      adopt: isSwitched ? undefined : replica.adopt,
      stated: { tier: replica.tier, flags: spelt(replica.flags) },
    });
  });
  return { switchedTo: written.switchedTo, primary, replicas };
}

function resolveDatabases(id: string, written: InstanceFile, monitored: readonly string[]): Database[] {
  const privileges = new Map(entries(written.privileges));
  const of = (setting: Record<string, string[]> | undefined, name: string) => new Map(entries(setting)).get(name) ?? [];
  const { adopt } = written;
  const open = (adopt?.revokePublic ?? adopt?.useDefaults) ? [] : (adopt?.databases ?? []);
  return distinct(written.databases).map((name) => ({
    name,
    path: ['instances', id, 'databases', written.databases?.indexOf(name) ?? 0],
    extensions: distinct([...of(written.extensions, name), ...(written.pgaudit?.length ? ['pgaudit'] : [])]),
    schemas: distinct(of(written.schemas, name)).filter((schema) => schema !== 'public'),
    declarations: resolveDeclarations(privileges.get(name), of(written.hiddenTables, name)),
    temporaryTables: distinct(privileges.get(name)?.temporaryTables),
    closedToPublicSchema: LIMITED_ROLES.filter((role) => privileges.get(name)?.schemas?.public?.[role]?.length === 0),
    monitored: monitored.includes(name),
    keepsPublicRights: open.includes(name),
  }));
}

export function resolveInstances(
  place: Place,
  written: Record<string, InstanceFile>,
  monitored: readonly string[],
): Instance[] {
  const ports = new Set<number>();
  return entries(written).map(([id, instance]) => {
    const options = instanceOptions(instance, place.production);
    // From the names, so that two environments can be open at once; below the range that systems hand out themselves.
    let localPort = 20000 + slotFor(`${place.name}/${id}`, 10000);
    while (ports.has(localPort)) localPort++;
    ports.add(localPort);
    return {
      ...options,
      ...resolveServers(place, id, instance, options),
      id,
      path: ['instances', id],
      engine: engineOf(options.version),
      databases: resolveDatabases(id, instance, monitored),
      localPort,
      adopt: instance.adopt,
      stated: statedOptions(instance),
      unmanaged: { roles: distinct(instance.unmanaged?.roles), databases: distinct(instance.unmanaged?.databases) },
      written: instance,
    };
  });
}
