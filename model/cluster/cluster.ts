import { distinct, entries } from '../collections';
import type { EnvironmentFile } from '../environment/keys';
import { bootDiskType, type DiskType } from '../google/machine-series';
import { defaultZone } from '../google/regions';
import { type Account, account, type Place } from '../names';
import { type Day, DAYS } from '../schema/values';

type ClusterFile = NonNullable<EnvironmentFile['cluster']>;

type StatedCluster = Pick<ClusterFile, 'nodePools' | 'releaseChannel' | 'maintenance' | 'authorizedNetworks'>;

export interface Taint {
  readonly value: string;
  readonly effect: 'NoSchedule' | 'PreferNoSchedule' | 'NoExecute';
}

export interface NodePool {
  readonly machineType: string;
  /** Over all zones. */
  readonly minNodes: number;
  /** Over all zones. */
  readonly maxNodes: number;
  readonly spot: boolean;
  readonly diskSizeGb: number;
  /** Missing where GKE is left to choose. */
  readonly diskType?: DiskType;
  /** Empty for the cluster's own. */
  readonly zones: readonly string[];
  readonly labels: Readonly<Record<string, string>>;
  readonly taints: Readonly<Record<string, Taint>>;
}

export type GivenNodePool = Partial<Omit<NodePool, 'taints'>> & { readonly taints?: Record<string, Partial<Taint>> };

export interface MaintenanceWindow {
  readonly days: readonly Day[];
  /** `HH:MM` in UTC. */
  readonly start: string;
  /** `HH:MM` in UTC; on the next day if it is not after `start`. */
  readonly end: string;
}

export interface Cluster {
  readonly name: string;
  readonly location: string;
  readonly zones: readonly string[];
  readonly mode: 'standard' | 'autopilot';
  readonly endpoint: 'dns' | 'private';
  readonly authorizedNetworks: readonly string[];
  readonly maxPodsPerNode: number;
  readonly nodePools: Readonly<Record<string, NodePool>>;
  readonly releaseChannel: 'rapid' | 'regular' | 'stable' | 'extended';
  readonly maintenance: MaintenanceWindow;
  readonly deletionProtection: boolean;
  readonly nodeAccount: Account;
  readonly adopt: ClusterFile['adopt'];
  readonly secretsKey?: string;
  /** The namespaces that are not ours to create, `default` among them. */
  readonly existingNamespaces: readonly string[];
  /** With no default filled in, since an adopted cluster keeps what the file does not state. */
  readonly stated: StatedCluster;
  readonly written: ClusterFile;
}

export const DEFAULT_PODS_PER_NODE = 110;
export const DEFAULT_ENDPOINT = 'dns';
export const DEFAULT_RELEASE_CHANNEL = 'regular';

/** The pool that GKE starts a cluster with, one node in each zone, and that is deleted at once. GKE's own has 100 GB disks. */
export const FIRST_POOL = { machineType: 'e2-medium', diskSizeGb: 20, diskType: 'pd-balanced' } as const;

function nodePool(given: GivenNodePool, production: boolean): NodePool {
  const maxNodes = given.maxNodes ?? Math.max(given.minNodes ?? 0, production ? 6 : 3);
  const taints = entries(given.taints).map(([key, t]) => [
    key,
    { value: t.value ?? 'true', effect: t.effect ?? 'NoSchedule' },
  ]);
  const machineType = given.machineType ?? (production ? 'e2-standard-4' : 'e2-standard-2');
  return {
    machineType,
    minNodes: given.minNodes ?? (production ? Math.min(3, maxNodes) : 0),
    maxNodes,
    spot: given.spot ?? !production,
    diskSizeGb: given.diskSizeGb ?? (production ? 100 : 50),
    // Left out, the provider keeps the disk type of the machine type before.
    diskType: given.diskType ?? bootDiskType(machineType),
    zones: distinct(given.zones),
    labels: given.labels ?? {},
    taints: Object.fromEntries(taints),
  };
}

export function maintenanceWindow(given: Partial<MaintenanceWindow> = {}): MaintenanceWindow {
  const days = given.days ?? ['saturday', 'sunday'];
  return { days: DAYS.filter((day) => days.includes(day)), start: given.start ?? '02:00', end: given.end ?? '08:00' };
}

export function windowHours({ start, end }: MaintenanceWindow): number {
  const hours = (time: string) => Number(time.slice(0, 2)) + Number(time.slice(3)) / 60;
  return (hours(end) - hours(start) + 24) % 24 || 24;
}

type GivenCluster = Partial<Pick<Cluster, 'mode' | 'zones' | 'deletionProtection'>> & {
  readonly nodePools?: Readonly<Record<string, GivenNodePool>>;
  readonly adopt?: object;
};

/** The defaults that follow from the profile, the mode and adoption. The `GkeCluster` construct has the same ones. */
export function clusterDefaults(given: GivenCluster, region: string, production: boolean) {
  const autopilot = given.mode === 'autopilot';
  const usualPools: Record<string, GivenNodePool> = given.adopt ? {} : { main: {} };
  const pools = autopilot ? {} : (given.nodePools ?? usualPools);
  return {
    location: production || autopilot ? region : (given.zones?.[0] ?? defaultZone(region)),
    nodePools: Object.fromEntries(
      entries<GivenNodePool>(pools).map(([name, pool]) => [name, nodePool(pool, production)]),
    ),
    deletionProtection: given.deletionProtection ?? (production || !!given.adopt),
  };
}

export function resolveCluster(place: Place, written: ClusterFile): Cluster {
  const mode = written.mode ?? 'standard';
  const zones = distinct(written.zones);
  const { location, nodePools, deletionProtection } = clusterDefaults(
    { ...written, zones },
    place.region,
    place.production,
  );
  return {
    name: written.adopt?.name ?? place.name,
    location: written.adopt?.location ?? location,
    zones,
    mode,
    endpoint: written.endpoint ?? DEFAULT_ENDPOINT,
    authorizedNetworks: distinct(written.authorizedNetworks),
    // Autopilot chooses for itself; 32 is the figure that Google gives for planning ranges.
    maxPodsPerNode: mode === 'autopilot' ? 32 : (written.maxPodsPerNode ?? DEFAULT_PODS_PER_NODE),
    nodePools,
    releaseChannel: written.releaseChannel ?? DEFAULT_RELEASE_CHANNEL,
    maintenance: maintenanceWindow(written.maintenance),
    deletionProtection,
    nodeAccount: account(place, 'nodes', ['cluster']),
    adopt: written.adopt,
    secretsKey: written.secretsKey,
    existingNamespaces: distinct(['default', ...(written.existingNamespaces ?? [])]),
    stated: {
      nodePools: written.nodePools,
      releaseChannel: written.releaseChannel,
      maintenance: written.maintenance,
      authorizedNetworks: written.authorizedNetworks && distinct(written.authorizedNetworks),
    },
    written,
  };
}

/** How many zones the nodes run in. GKE chooses three for a regional cluster that names none. */
export function zoneCount({ zones, location }: Pick<Cluster, 'zones' | 'location'>, region: string): number {
  return zones.length || (location === region ? 3 : 1);
}

/** The nodes that a pool starts with in each zone. The autoscaler does not grow a pool to its minimum, so it starts there. */
export const firstNodesPerZone = ({ minNodes, zones }: NodePool, clusterZones: number): number =>
  Math.ceil(minNodes / (zones.length || clusterZones));

/** The gcloud arguments that put the cluster into a kubeconfig. */
export function credentialsArguments(
  project: string,
  cluster: Pick<Cluster, 'name' | 'location' | 'endpoint'>,
): string[] {
  const route = cluster.endpoint === 'dns' ? '--dns-endpoint' : '--internal-ip';
  return [
    'container',
    'clusters',
    'get-credentials',
    cluster.name,
    `--project=${project}`,
    `--location=${cluster.location}`,
    route,
  ];
}
