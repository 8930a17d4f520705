import { type Access, monitoredDatabases, resolveAccess } from '../access/access';
import type { Principal } from '../access/principal';
import { type Cluster, resolveCluster } from '../cluster/cluster';
import { distinct, distinctBy } from '../collections';
import { type Bucket, resolveBuckets, usualBucketName } from '../database/buckets';
import { type Instance, resolveInstances } from '../database/instances';
import { type Account, account, type Place } from '../names';
import { type NetworkPlan, resolveNetwork } from '../network/network';
import { validWaivers, type Waiver } from '../waivers';
import { resolveWorkloads, type Workload } from '../workloads/workloads';
import type { EnvironmentFile } from './keys';

/** An environment with every default filled in and every name, range and login worked out. */
export interface Environment extends Place, Access {
  /** The folder of its file, which paths in the file are relative to. */
  readonly directory: string;
  readonly labels: Readonly<Record<string, string>>;
  readonly stateBucket: string;
  readonly stateLocation: string;
  /** Where each generated secret is stored. */
  readonly secretRegions: readonly string[];
  readonly deployer: Account;
  readonly planner: Account;
  readonly deployers: readonly Principal[];
  readonly githubPool: string;
  readonly network: NetworkPlan;
  readonly cluster?: Cluster;
  readonly instances: readonly Instance[];
  /** The instance of each database. */
  readonly homes: ReadonlyMap<string, Instance>;
  readonly workloads: readonly Workload[];
  readonly workloadsByName: ReadonlyMap<string, Workload>;
  readonly buckets: readonly Bucket[];
  /** The account that builds functions, and the bucket that holds their source. Missing without any. */
  readonly functionBuilds?: { readonly account: Account; readonly bucket: string };
  readonly auditLogs: boolean;
  readonly github: EnvironmentFile['github'];
  readonly alerts?: NonNullable<EnvironmentFile['alerts']>;
  readonly registry?: NonNullable<EnvironmentFile['registry']>;
  /** The types of resource that the file adds to those which `deploy` guards. */
  readonly protect: readonly string[];
  readonly waivers: ReadonlyMap<string, Waiver>;
  /** The keys as the file has them. For the model's rules alone. */
  readonly written: EnvironmentFile;
}

export function resolveEnvironment(name: string, written: EnvironmentFile, directory: string): Environment {
  const place = {
    name,
    project: written.project,
    region: written.region,
    production: written.profile !== 'development',
    takesOver: written.takesOver,
  };
  const instances = resolveInstances(place, written.instances, monitoredDatabases(written));
  const homes = new Map(instances.flatMap((instance) => instance.databases.map((db) => [db.name, instance] as const)));
  const surroundings = {
    ...place,
    directory,
    network: resolveNetwork(place, written, instances),
    cluster: written.cluster === null ? undefined : resolveCluster(place, written.cluster ?? {}),
    homes,
    buckets: resolveBuckets(place, written.buckets),
  };
  const workloads = resolveWorkloads(surroundings, written);
  const firstFunction = workloads.find((workload) => workload.runtime === 'function' && workload.deployed);
  return {
    ...surroundings,
    ...resolveAccess(place, written.people, instances, workloads, homes),
    labels: written.labels ?? {},
    stateBucket: written.stateBucket ?? usualBucketName(place, 'tfstate'),
    stateLocation: written.stateLocation ?? place.region,
    secretRegions: distinct([place.region, ...(written.secretRegions ?? [])]).sort(),
    deployer: account(place, 'deployer', []),
    planner: account(place, 'planner', []),
    deployers: distinctBy(written.deployers ?? [], (principal) => principal.member),
    githubPool: `${name}-github`,
    instances,
    workloads,
    workloadsByName: new Map(workloads.map((workload) => [workload.name, workload])),
    functionBuilds: firstFunction && {
      account: account(place, 'builds', firstFunction.path),
      bucket: usualBucketName(place, 'source'),
    },
    auditLogs: written.auditLogs ?? (place.production || instances.some((i) => !!i.written.pgaudit?.length)),
    github: written.github,
    alerts: written.alerts ?? undefined,
    registry: written.registry ?? undefined,
    protect: written.protect ?? [],
    waivers: validWaivers(written.waive),
    written,
  };
}

/** Every service account that the environment creates. */
export function accountsOf(environment: Environment): Account[] {
  const { deployer, planner, cluster, functionBuilds, sharedAccounts, workloads } = environment;
  const platform = [deployer, planner, cluster?.nodeAccount, functionBuilds?.account].filter(
    (each) => each !== undefined,
  );
  return [...platform, ...sharedAccounts, ...workloads.map((workload) => workload.account)];
}

/** Whether it sets its project's audit configuration, which every environment in the project then shares. */
export const configuresAuditLogs = ({ auditLogs, instances }: Environment): boolean =>
  auditLogs && instances.length > 0;

export const postgresInstances = (environment: Environment): Instance[] =>
  environment.instances.filter((instance) => instance.engine === 'postgres');

/** Whether any of its stacks is planned through the bastion. */
export const needsTunnel = (environment: Environment): boolean =>
  postgresInstances(environment).length > 0 || environment.cluster?.endpoint === 'private';

export const loginsOn = (environment: Environment, instance: Instance) =>
  environment.logins.filter((login) => login.instance === instance.id);

/** Whether GKE has to copy any secret into the cluster. */
export const syncsSecrets = ({ workloads }: Environment): boolean =>
  workloads.some(({ runtime, secrets }) => runtime === 'gke' && secrets.variables.length > 0);

/** The one among some environments that has taken over from this one. */
export const successorOf = ({ name }: Environment, others: readonly Environment[]): Environment | undefined =>
  others.find(({ takesOver }) => takesOver === name);
