import { SqlDatabase } from '@cdktf/provider-google/lib/sql-database';
import { SqlDatabaseInstance } from '@cdktf/provider-google/lib/sql-database-instance';
import { Token } from 'cdktf';
import { Construct } from 'constructs';
import { ADMIN_ROLE } from '../../model/access/privileges';
import { distinct, entries } from '../../model/collections';
import { instanceOptions, keepsSettings, replicaKeys } from '../../model/database/instances';
import { addressStem } from '../../model/database/switching';
import { type Engine, engineOf } from '../../model/google/tiers';
import { addressName } from '../../model/names';
import type { InstanceSettings, ReplicaSettings } from '../../model/settings';
import { type GranteeInput, toGrantee } from '../access/iam';
import { type DatabaseLogin, grantLogin, type InstanceRef } from '../access/sql-login';
import type { NetworkRef } from '../network/network-ref';
import { add, addressOf } from '../terraform/address';
import { leaveToGoogle } from '../terraform/left-to-google';
import { lookUp } from '../terraform/live';
import {
  forget,
  importInto,
  setCertificateRotation,
  setDataApiAccess,
  setFinalBackup,
  setUpgradeWithReplicas,
} from '../terraform/pins';
import { need, type ProfileProps, projectOf, type RegionalProps, regionOf } from '../terraform/place';
import { adoptionRequirements, adoptServer, copyOtherFlags } from './adopted-server';
import { adoptedSettings, type Adoption } from './adopted-settings';
import { keepFormerKeyGrant, type Owner, usableKey } from './encryption-key';
import { usablePool } from './server-ca';
import { privateServicesRecord, pscEndpoint, type PscEndpoint } from './sql-endpoint';
import { primarySettings, ROTATION, type ServerContext, serverSettings } from './sql-settings';

type Given = Omit<
  InstanceSettings,
  'pgaudit' | 'extensions' | 'schemas' | 'hiddenTables' | 'privileges' | 'unmanaged' | 'replicas'
>;

export interface SqlInstanceProps extends RegionalProps, ProfileProps, Given {
  readonly network: NetworkRef;
  /**
   * Its name in Cloud SQL.
   * @default the construct's id
   */
  readonly name?: string;
  /**
   * Read replicas. One in another region needs its place in `network.replicaEndpoints`. With `switchedTo`, `ownName` is the
   * name that it had before, which its key and CA pool keep.
   */
  readonly replicas?: Readonly<Record<string, ReplicaSettings & { readonly name?: string; readonly ownName?: string }>>;
  /**
   * Whether clients may connect without the Auth Proxy or a connector. TLS stays required.
   * @default false
   */
  readonly allowDirect?: boolean;
  /**
   * What comes before a server's name in that of its endpoint.
   * @default nothing
   */
  readonly endpointPrefix?: string;
}

interface CreatedServer {
  readonly instance: SqlDatabaseInstance;
  readonly serverCaPool?: string;
  readonly adoption?: Adoption;
}

interface ServerSpec {
  readonly highAvailability?: boolean;
  readonly tier: string;
  readonly flags: Readonly<Record<string, string>>;
  readonly encryptionKey?: string;
  readonly serverCaPool?: string;
  /** Whose key and CA pool it has. Those stay the same through a switch, since a copy is encrypted like its original. */
  readonly keysOf: Owner;
  /** For a replica. */
  readonly primary?: CreatedServer;
  readonly adoption?: Adoption;
}

function flagText(value: string | number | boolean): string {
  if (typeof value === 'boolean') return value ? 'on' : 'off';
  return `${value}`;
}

const asText = (flags: Given['flags']): Record<string, string> =>
  Object.fromEntries(entries(flags).map(([name, value]) => [name, flagText(value)]));

/** A Cloud SQL instance with no public address and IAM logins, with its databases, replicas and endpoints. */
export class SqlInstance extends Construct {
  readonly instance: SqlDatabaseInstance;
  readonly replicas: Record<string, SqlDatabaseInstance> = {};
  readonly databases: Record<string, SqlDatabase> = {};
  /** With PSC: the primary's endpoint. */
  readonly endpoint?: PscEndpoint;
  /** With PSC: each replica's endpoint. */
  readonly replicaEndpoints: Record<string, PscEndpoint | undefined> = {};
  readonly engine: Engine;

  private readonly context: ServerContext;
  private readonly ref: InstanceRef;
  private readonly endpointPrefix: string;

  constructor(scope: Construct, id: string, props: SqlInstanceProps) {
    super(scope, id);
    const project = projectOf(this, props);
    const region = regionOf(this, props);
    const { network, labels, adopt } = props;
    const toggled = <T>(value: T | boolean | undefined) => (value === true ? {} : value);
    const options = instanceOptions(
      { ...props, backups: toggled(props.backups), pooling: toggled(props.pooling) },
      props.profile !== 'development',
    );
    if (Token.isUnresolved(options.version) && !/^(POSTGRES|MYSQL)/.test(options.version)) {
      throw new Error(
        `${this.node.path}: the engine cannot be told from a token. Write version as \`POSTGRES_\${token}\`.`,
      );
    }
    this.engine = engineOf(options.version);
    this.context = {
      ...options,
      engine: this.engine,
      project,
      network,
      labels,
      allowDirect: props.allowDirect ?? false,
      replicated: entries(props.replicas).length > 0,
    };

    const own = { key: [id], name: adopt?.name ?? props.name ?? id, project, region, labels };
    const stem = addressStem(id, own.name, props.switchedTo);
    const primary = { ...own, key: [stem], name: props.switchedTo ?? own.name };
    const isSwitched = stem !== id;
    if (isSwitched) forget(this, `${SqlDatabaseInstance.tfResourceType}.${addressName([id])}`);
    this.endpointPrefix = props.endpointPrefix ?? '';
    const serverCaPool = options.serverCa === 'customer' ? (props.serverCaPool ?? 'create') : undefined;
    const flags = asText(props.flags);
    const created = this.server(primary, {
      tier: options.tier,
      flags,
      encryptionKey: props.encryptionKey,
      serverCaPool,
      keysOf: own,
      adoption: adopt && { ...adopt, name: primary.name, stated: props, live: this.lookUp(primary) },
    });
    this.instance = created.instance;
    this.endpoint = this.connect(this.instance, primary, network.endpoints, 'network.endpoints');

    for (const name of distinct(props.databases)) {
      // Deletion protection would otherwise save the instance only after its databases had been dropped.
      const database = add(this, SqlDatabase, [stem, name], {
        project,
        instance: this.instance.name,
        name,
        deletionPolicy: 'ABANDON',
      });
      if (adopt?.databases?.includes(name))
        importInto(database, `projects/${project}/instances/${primary.name}/databases/${name}`);
      this.databases[name] = database;
    }

    const servers = [primary];
    for (const [name, given] of entries(props.replicas)) {
      const owner = {
        ...primary,
        key: [stem, name],
        name: given.adopt?.name ?? given.name ?? `${primary.name}-${name}`,
        region: given.region ?? region,
      };
      const remote = owner.region !== region;
      const adoption = given.adopt && {
        ...given.adopt,
        accepts: adopt?.accepts,
        useDefaults: adopt?.useDefaults,
        stated: {
          tier: given.tier,
          highAvailability: given.highAvailability,
          deletionProtection: props.deletionProtection,
        },
        live: this.lookUp(owner),
      };
      const { instance } = this.server(owner, {
        tier: given.tier ?? options.tier,
        highAvailability: given.highAvailability,
        flags: { ...(!keepsSettings(adoption) && flags), ...asText(given.flags) },
        ...replicaKeys(given, { encryptionKey: props.encryptionKey, serverCaPool }, remote),
        keysOf: isSwitched ? { ...owner, key: [id, name], name: given.ownName ?? `${own.name}-${name}` } : owner,
        primary: created,
        adoption,
      });
      const place = remote ? network.replicaEndpoints?.[owner.region] : network.endpoints;
      this.replicas[name] = instance;
      this.replicaEndpoints[name] = this.connect(instance, owner, place, `network.replicaEndpoints['${owner.region}']`);
      servers.push(owner);
    }
    this.ref = { id: stem, project, name: primary.name, engine: this.engine, servers };
  }

  /** Lets someone connect to the instance and its replicas, and log in. The login holds no rights yet. */
  grantLogin(to: GranteeInput): Required<DatabaseLogin> {
    return grantLogin(this, this.ref, toGrantee(to), { dependsOn: [this.instance] });
  }

  /** A login that is a member of `cloudsqlsuperuser`: the way to a first admin with no password. */
  grantAdmin(to: GranteeInput): Required<DatabaseLogin> {
    return grantLogin(this, this.ref, toGrantee(to), { dependsOn: [this.instance], databaseRoles: [ADMIN_ROLE] });
  }

  private lookUp({ key, project, name }: Owner): string {
    return lookUp(this, SqlDatabaseInstance.tfResourceType, key, { project, name });
  }

  private server(owner: Owner, spec: ServerSpec): CreatedServer {
    const { context } = this;
    const { primary, adoption, keysOf } = spec;
    const key = spec.encryptionKey ? usableKey(this, spec.encryptionKey, keysOf, 'sql') : undefined;
    const pool = spec.serverCaPool
      ? usablePool(this, spec.serverCaPool, keysOf, context.deletionProtection)
      : undefined;
    const serverCaPool = pool?.name ?? primary?.serverCaPool;
    const usual = { ...serverSettings(context, { ...spec, serverCaPool }), ...(!primary && primarySettings(context)) };
    const keeps = keepsSettings(adoption);
    const versionIsKept = keeps && !adoption?.stated.version;
    const instance = add(this, SqlDatabaseInstance, owner.key, {
      project: owner.project,
      region: owner.region,
      name: owner.name,
      databaseVersion: context.version,
      masterInstanceName: primary?.instance.name,
      encryptionKeyName: key?.name,
      deletionProtection: context.deletionProtection,
      settings: adoption ? adoptedSettings(adoption, context, usual) : usual,
      dependsOn: [key?.grant, pool?.grant, ...(context.network.privateServicesReady ?? [])].filter(
        (each) => each !== undefined,
      ),
      // Google gives a major upgrade six hours, besides a backup before and after. The provider would give up after 90 minutes.
      timeouts: { update: '8h' },
      lifecycle: {
        ignoreChanges: [
          // A replica's primary takes it along in an upgrade.
          ...(primary || versionIsKept ? ['database_version'] : []),
          // One that has been promoted would otherwise be replaced, with all that was written to it since.
          ...(primary ? ['master_instance_name'] : []),
        ],
        // A primary cannot be deleted while it has a replica, and a new one has none.
        replaceTriggeredBy: primary && !adoption ? [`${addressOf(primary.instance)}.id`] : undefined,
        preventDestroy: (adoption && context.deletionProtection) || undefined,
        precondition:
          adoption &&
          adoptionRequirements(adoption, context, {
            region: owner.region,
            primary: primary?.instance.nameInput,
            encryptionKey: spec.encryptionKey,
          }),
      },
    });
    if (adoption) adoptServer(instance, adoption, context, spec.flags);
    // A replica needs at least its primary's limits.
    else if (primary?.adoption && keepsSettings(primary.adoption))
      copyOtherFlags(instance, primary.adoption.live, context, spec.flags);
    // Cloud SQL turns this on by itself, and the provider would turn it off by replacing the instance.
    if (context.engine === 'mysql') leaveToGoogle(instance, ['settings.auto_upgrade_enabled']);
    // These certificates last a year.
    if (context.serverCa !== 'perInstance' && !keeps) setCertificateRotation(instance, ROTATION);
    if (primary) return { instance };
    if (!key) keepFormerKeyGrant(this, keysOf.key, 'sql');
    if (context.replicated) setUpgradeWithReplicas(instance, true);
    const backups = keeps ? adoption?.stated.backups : context.backups;
    const finalBackupDays = typeof backups === 'object' && backups.finalBackupDays;
    if (finalBackupDays) setFinalBackup(instance, { enabled: true, retention_days: finalBackupDays });
    // MySQL's roles are created through the Admin API.
    if (context.engine === 'mysql') setDataApiAccess(instance, 'ALLOW_DATA_API');
    return { instance, serverCaPool, adoption };
  }

  private connect(
    instance: SqlDatabaseInstance,
    server: Owner,
    place: NetworkRef['endpoints'],
    prop: string,
  ): PscEndpoint | undefined {
    const { connectivity, network, serverCa, allowDirect } = this.context;
    const owner = { ...server, name: this.endpointPrefix + server.name };
    if (connectivity === 'psc') return pscEndpoint(this, instance, owner, network.id, need(this, place, prop));
    if (allowDirect && serverCa !== 'perInstance') privateServicesRecord(this, instance, owner, network.id);
    return undefined;
  }
}
