// The one description of a workload. Everything outside the model reads this, and never the keys that it was made from.
import { type Grant, grantsOf } from '../access/access';
import type { Cluster } from '../cluster/cluster';
import { distinct, entries } from '../collections';
import type { Bucket } from '../database/buckets';
import type { Instance } from '../database/instances';
import type { EnvironmentFile } from '../environment/keys';
import type { Path } from '../finding';
import { type Account, account, type Place } from '../names';
import type { NetworkPlan } from '../network/network';
import { proxyOf } from './auth-proxy';
import { type Connection, type ConnectionMode, resolveConnections } from './connections';
import { type Container, type Pod, resolveContainer, resolvePod } from './container';
import { WORKLOAD_DEFAULTS } from './defaults';
import { type OwnVariables, resolveEnv } from './env';
import { ascending } from './ports';
import { type MountedFile, resolveFiles } from './files';
import { type FunctionSource, resolveSource } from './function-source';
import type { WorkloadFile } from './keys';
import { secretNames, secretTemplates } from './secret-templates';
import { resolveSecrets, type Secrets } from './secrets';
import { namesIn } from './template';
import { templatesIn } from './texts';
import { resolveTraffic, type Traffic } from './traffic';

/** What other workloads need to know of one. */
export interface Outline {
  readonly name: string;
  readonly path: Path;
  /** Its name in Cloud Run or Cloud Functions, where environments share one namespace. */
  readonly cloudName: string;
  readonly region: string;
  readonly account: Account;
  readonly runtime: 'gke' | 'cloudRun' | 'function';
  readonly kind: 'service' | 'job';
  readonly namespace: string;
  /** Whether it has an image or source. Without one, only its identity and settings are made. */
  readonly deployed: boolean;
  /** The port on which it is called, if it is. */
  readonly port: number;
  /** Its other ports, which its own pods may use too. */
  readonly ports: readonly number[];
  readonly grants: readonly Grant[];
  /** The databases whose users a deploy holds back until this job has succeeded. */
  readonly migrates: readonly string[];
  /** Its keys as the file has them. For the model's rules alone. */
  readonly written: WorkloadFile;
}

/** How many copies run, when, and for how long. */
export interface Timing {
  readonly minInstances: number;
  readonly maxInstances: number;
  readonly timeoutSeconds: number;
  readonly startSeconds: number;
  readonly stopSeconds: number;
  readonly singleton: boolean;
  readonly schedule?: string;
  readonly timeZone: string;
}

export interface Workload extends Outline {
  readonly container: Container;
  /** What only GKE has a use for. */
  readonly pod: Pod;
  /** Missing but for a function that has one. */
  readonly source?: FunctionSource;
  readonly timing: Timing;
  readonly traffic: Traffic;
  readonly env: OwnVariables;
  /** The variables that its templates and aliases name, and that the file does not give it. */
  readonly borrowedNames: readonly string[];
  readonly secrets: Secrets;
  readonly files: readonly MountedFile[];
  readonly connection: ConnectionMode;
  readonly connections: readonly Connection[];
  readonly poolSize: number;
  readonly password?: { readonly secret: string; readonly version: number };
  /** Its IAM roles on the whole project. */
  readonly roles: readonly string[];
  readonly buckets: readonly { readonly bucket: Bucket; readonly access: 'reader' | 'writer' }[];
  /** The jobs that have to succeed before a deploy updates it. */
  readonly migrations: readonly string[];
}

/** The rest of the environment, which is resolved before its workloads. */
export interface Surroundings extends Place {
  readonly directory: string;
  readonly network: NetworkPlan;
  readonly cluster?: Cluster;
  readonly homes: ReadonlyMap<string, Instance>;
  readonly buckets: readonly Bucket[];
}

function outlineOf(place: Place, name: string, written: WorkloadFile): Outline {
  const runtime = written.runtime ?? 'gke';
  const kind = written.kind ?? WORKLOAD_DEFAULTS.kind;
  const path = ['workloads', name];
  const deployed = (runtime === 'function' ? written.source : written.image) !== undefined;
  const grants = grantsOf(written.access);
  const runByDeploy = deployed && runtime === 'gke' && kind === 'job' && !written.schedule;
  return {
    name,
    path,
    cloudName: `${place.name}-${name}`,
    region: place.region,
    account: account(place, name, path),
    runtime,
    kind,
    namespace: written.namespace ?? place.name,
    deployed,
    port: written.port ?? WORKLOAD_DEFAULTS.port,
    ports: ascending(written.ports),
    grants,
    migrates: runByDeploy ? grants.filter(({ role }) => role === 'migrator').map(({ database }) => database) : [],
    written,
  };
}

function resolveTiming({ runtime, kind, written }: Outline, { loadBalanced }: Traffic, production: boolean): Timing {
  const maxInstances =
    written.maxInstances ?? Math.max(kind === 'job' || written.singleton ? 1 : 2, written.minInstances ?? 0);
  const platform = runtime === 'gke' ? 'gke' : 'serverless';
  const usualMinimum = platform === 'gke' && production ? 2 : WORKLOAD_DEFAULTS.minInstances[platform];
  return {
    minInstances: written.minInstances ?? Math.min(usualMinimum, maxInstances),
    maxInstances,
    timeoutSeconds:
      written.timeoutSeconds ??
      WORKLOAD_DEFAULTS.timeoutSeconds[platform === 'gke' && kind === 'service' ? 'gateway' : kind],
    startSeconds: written.startSeconds ?? WORKLOAD_DEFAULTS.startSeconds[platform],
    stopSeconds:
      written.stopSeconds ??
      WORKLOAD_DEFAULTS.stopSeconds[platform === 'gke' && loadBalanced ? 'loadBalanced' : platform],
    singleton: !!written.singleton,
    schedule: written.schedule,
    timeZone: written.timeZone ?? WORKLOAD_DEFAULTS.timeZone,
  };
}

function migrationsBefore({ migrates, grants }: Outline, migrators: readonly Outline[]): string[] {
  if (migrates.length > 0) return [];
  const jobs = grants.flatMap(({ database }) => migrators.filter((job) => job.migrates.includes(database)));
  return [...new Set(jobs.map(({ name }) => name))];
}

function describe(around: Surroundings, outline: Outline, traffic: Traffic, migrations: string[]): Workload {
  const { runtime, written } = outline;
  const password =
    written.auth === 'password'
      ? { secret: `${outline.cloudName}-database-password`, version: written.passwordVersion ?? 1 }
      : undefined;
  const connection = written.connection ?? (runtime === 'function' ? 'connector' : 'proxy');
  const connections = resolveConnections(outline, around.homes, { iam: !password });
  const proxy =
    connection === 'proxy' ? proxyOf(connections, { iam: !password, sockets: !!written.socket }) : undefined;
  const env = resolveEnv(around, written.env);
  const own = { ...written.env, ...written.secrets };
  const inTemplates = templatesIn(written).flatMap(({ value }) => namesIn(value));
  const secrets = resolveSecrets(
    around,
    written.secrets,
    env,
    password && { ...password, connections },
    runtime === 'gke' ? inTemplates : [],
  );
  return {
    ...outline,
    container: resolveContainer(outline, traffic, proxy),
    pod: resolvePod(outline, traffic, around.cluster, secretTemplates({ env, secrets })),
    source: resolveSource(written, around.directory),
    timing: resolveTiming(outline, traffic, around.production),
    traffic,
    env,
    borrowedNames: [...inTemplates, ...Object.values(env.aliases)].filter((name) => !Object.hasOwn(own, name)),
    secrets,
    files: resolveFiles(written.files, around.directory, secretNames({ env, secrets })),
    connection,
    connections,
    poolSize: written.poolSize ?? 5,
    password,
    roles: distinct(written.roles),
    buckets: entries(written.buckets).flatMap(([id, access]) =>
      around.buckets.filter((bucket) => bucket.id === id).map((bucket) => ({ bucket, access })),
    ),
    migrations,
  };
}

/** References to things that are not there are left out, and left to the rules. */
export function resolveWorkloads(around: Surroundings, file: EnvironmentFile): Workload[] {
  const outlines = entries(file.workloads).map(([name, written]) => outlineOf(around, name, written));
  const trafficOf = resolveTraffic(around, outlines, file.dnsZones);
  const migrators = outlines.filter(({ migrates }) => migrates.length > 0);
  return outlines.map((each) => describe(around, each, trafficOf(each), migrationsBefore(each, migrators)));
}

/**
 * The most copies that can be running at once. A Deployment surges by a quarter during a rollout; Cloud Run's limit is
 * for each revision, so a rollout or a spike can double it. So can the old pods behind a load balancer, which take minutes to drain.
 */
export function peakInstances({ runtime, kind, traffic, timing: { maxInstances, singleton } }: Workload): number {
  if (kind === 'job' || singleton) return maxInstances;
  const surges = runtime === 'gke' && traffic.domains.length === 0;
  return surges ? maxInstances + Math.ceil(maxInstances / 4) : 2 * maxInstances;
}

export const isPublic = ({ traffic }: Workload): boolean => traffic.loadBalanced;
