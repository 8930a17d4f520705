import { localSsdGb } from '../../../../model/google/attached-hardware';
import type { Json } from '../../../../policy/terraform-json';
import type { Answer, Route, Routes } from '../server';
import { pathOf } from './compute';
import { holds } from './iam';
import { RECORDED } from './recorded';
import { merged, type Named, ok, projectNumberOf, refusal, type Store } from './store';

type Labels = Record<string, string>;

interface Encryption {
  state: string;
  keyName?: string;
}

interface Endpoints {
  ipEndpointsConfig?: { enabled?: boolean; enablePublicEndpoint?: boolean; authorizedNetworksConfig?: Json };
}

/** A cluster as it is asked for. Its other fields are kept as they come. */
export interface NewCluster extends Named, Json {
  network?: string;
  subnetwork?: string;
  controlPlaneEndpointsConfig?: Endpoints;
  privateClusterConfig?: { masterIpv4CidrBlock?: string };
  initialNodeCount?: number;
  nodeConfig?: Partial<NodeConfig>;
}

interface Cluster extends NewCluster {
  locations: string[];
  databaseEncryption: Encryption;
  networkConfig: { defaultEnablePrivateNodes?: boolean; gatewayApiConfig?: Json; dnsConfig?: Json };
  controlPlaneEndpointsConfig: Required<Endpoints>;
}

/** Any other `desiredField` replaces the cluster's `field`. */
interface ClusterUpdate extends Json {
  desiredNodePoolId?: string;
  desiredNodePoolAutoscaling?: Json;
  desiredControlPlaneEndpointsConfig?: Endpoints;
  desiredDatabaseEncryption?: Encryption;
  desiredDefaultEnablePrivateNodes?: boolean;
  desiredGatewayApiConfig?: Json;
  desiredDnsConfig?: Json;
}

interface NodeConfig {
  machineType: string;
  diskType?: string;
  diskSizeGb?: number;
  spot?: boolean;
  resourceLabels?: Labels;
  ephemeralStorageLocalSsdConfig?: { localSsdCount?: number };
}

export interface NodePool extends Named {
  config: NodeConfig;
  locations?: string[];
  autoscaling?: Json;
}

interface NodePoolUpdate {
  machineType?: string;
  diskSizeGb?: string;
  diskType?: string;
  labels?: { labels?: Labels };
  resourceLabels?: { labels?: Labels };
  taints?: { taints?: Json[] };
  locations?: string[];
}

const DONE = ok({ name: 'operation', status: 'DONE' });
const HYPERDISK_ONLY = /^(n4|n4a|n4d|c4|c4a|c4d)-/;
const PERSISTENT_DISK_ONLY = /^(e2|n1|n2|n2d)-/;
const NEW_PROJECT_SSD_GB = 250;

const zonesOf = (location: string) =>
  /-[a-z]$/.test(location) ? [location] : ['a', 'b', 'c'].map((zone) => `${location}-${zone}`);

export function addPool(store: Store, cluster: string, pool: NodePool): void {
  store.set(`${cluster}/nodePools/${pool.name}`, {
    ...merged(RECORDED.nodePool, pool),
    config: completed(withLocalSsds(pool.config)),
    status: 'RUNNING',
    locations: pool.locations ?? store.get<Cluster>(cluster)!.locations,
  });
}

export function addCluster(store: Store, parent: string, given: NewCluster): void {
  const location = parent.split('/').at(-1)!;
  const { ipEndpointsConfig = {} } = given.controlPlaneEndpointsConfig ?? {};
  // For a control plane's range, GKE makes a subnet.
  const privateEndpointSubnetwork = given.privateClusterConfig?.masterIpv4CidrBlock
    ? pathOf(given.subnetwork)?.replace(/[^/]+$/, `gke-${given.name}-pe-subnet`)
    : undefined;
  const defaults = {
    status: 'RUNNING',
    location,
    zone: location,
    locations: zonesOf(location),
    currentMasterVersion: '1.34.4-gke.1000',
    legacyAbac: {},
    masterAuth: { clusterCaCertificate: '' },
    databaseEncryption: { state: 'DECRYPTED' },
    privateClusterConfig: {},
    labelFingerprint: 'AAAA',
    networkConfig: { network: pathOf(given.network), subnetwork: pathOf(given.subnetwork) },
    controlPlaneEndpointsConfig: {
      dnsEndpointConfig: { endpoint: '127.0.0.1:9' },
      ipEndpointsConfig: { privateEndpointSubnetwork, ...ipEndpointsConfig, privateEndpoint: '127.0.0.1:9' },
    },
  };
  const cluster = merged(merged(RECORDED.cluster, defaults), given);
  // GKE does not keep the client certificate's switch: it reports a certificate, or none.
  cluster.masterAuth = defaults.masterAuth;
  store.set(`${parent}/clusters/${given.name}`, cluster);
}

function completed(config: NodeConfig): NodeConfig {
  const diskType = config.diskType ?? (HYPERDISK_ONLY.test(config.machineType) ? 'hyperdisk-balanced' : 'pd-balanced');
  const unfit = diskType.startsWith('pd-') ? HYPERDISK_ONLY : PERSISTENT_DISK_ONLY;
  if (unfit.test(config.machineType)) {
    throw new Error(`${diskType} disk type cannot be used by ${config.machineType} machine type`);
  }
  const resourceLabels = {
    ...config.resourceLabels,
    'goog-gke-node-pool-provisioning-model': config.spot ? 'spot' : 'on-demand',
  };
  const bootDisk = { diskType, sizeGb: `${config.diskSizeGb ?? 100}` };
  return merged(RECORDED.nodeConfig, { ...config, diskType, bootDisk, resourceLabels });
}

/** GKE puts a node's ephemeral storage on the SSDs that come with it. A plain C3 or C4 is reported to get a count of none. */
function withLocalSsds(config: NodeConfig): NodeConfig {
  const localSsdCount = (localSsdGb(config.machineType) ?? 0) / 375;
  if (localSsdCount === 0 && !/^c[34]-/.test(config.machineType)) return config;
  return { ephemeralStorageLocalSsdConfig: { localSsdCount }, ...config };
}

/** A project whose id starts with `new` has the SSD quota that some new projects get. The first pool counts against it. */
function refuseOverQuota(parent: string, { initialNodeCount = 0, nodeConfig = {} }: NewCluster): Answer | undefined {
  const [, project, , location] = parent.split('/');
  const { diskSizeGb = 100, diskType = 'pd-balanced' } = nodeConfig;
  const needed = diskType === 'pd-standard' ? 0 : initialNodeCount * zonesOf(location!).length * diskSizeGb;
  if (!project!.startsWith('new') || needed <= NEW_PROJECT_SSD_GB) return undefined;
  return refusal(
    403,
    `Insufficient regional quota to satisfy request: resource "SSD_TOTAL_GB": request requires '${needed}.0' and is short '${needed - NEW_PROJECT_SSD_GB}.0'.`,
  );
}

/** Changing a cluster's key rewrites every Secret, so GKE needs both the old key and the new. */
function refuseLostKeys(store: Store, path: string, ...encryptions: Encryption[]): void {
  const agent = `serviceAccount:service-${projectNumberOf(path.split('/')[1]!)}@container-engine-robot.iam.gserviceaccount.com`;
  const lost = encryptions.find(({ state, keyName }) => state !== 'DECRYPTED' && !holds(store, keyName!, agent));
  if (lost) throw new Error(`Kubernetes Engine Service Agent account unable to use CloudKMS key ${lost.keyName}`);
}

function updateCluster(store: Store, path: string, update: ClusterUpdate): Answer {
  const cluster = store.get<Cluster>(path)!;
  const { desiredNodePoolId, desiredNodePoolAutoscaling, desiredControlPlaneEndpointsConfig, ...rest } = update;
  if (desiredNodePoolAutoscaling)
    store.get<NodePool>(`${path}/nodePools/${desiredNodePoolId}`)!.autoscaling = desiredNodePoolAutoscaling;
  if (desiredControlPlaneEndpointsConfig) {
    cluster.controlPlaneEndpointsConfig = merged(
      cluster.controlPlaneEndpointsConfig,
      desiredControlPlaneEndpointsConfig,
    );
    const { authorizedNetworksConfig: list } = desiredControlPlaneEndpointsConfig.ipEndpointsConfig ?? {};
    // With no list every address is let in, which GKE reports as Google's own being so.
    cluster.controlPlaneEndpointsConfig.ipEndpointsConfig.authorizedNetworksConfig =
      list && !list.enabled ? { gcpPublicCidrsAccessEnabled: true } : list;
  }
  if (rest.desiredDatabaseEncryption)
    refuseLostKeys(store, path, cluster.databaseEncryption, rest.desiredDatabaseEncryption);
  if ('desiredDefaultEnablePrivateNodes' in rest) {
    cluster.networkConfig.defaultEnablePrivateNodes = rest.desiredDefaultEnablePrivateNodes;
  }
  if (rest.desiredGatewayApiConfig) cluster.networkConfig.gatewayApiConfig = rest.desiredGatewayApiConfig;
  if (rest.desiredDnsConfig) cluster.networkConfig.dnsConfig = rest.desiredDnsConfig;
  for (const [field, value] of Object.entries(rest)) {
    cluster[field.replace(/^desired(\w)/, (_, letter: string) => letter.toLowerCase())] = value;
  }
  return DONE;
}

function updatePool(
  pool: NodePool,
  { machineType, diskSizeGb, diskType, labels, resourceLabels, taints, locations }: NodePoolUpdate,
): Answer {
  if (machineType && localSsdGb(machineType) !== localSsdGb(pool.config.machineType)) {
    throw new Error("A node pool's Local SSD configuration cannot be modified.");
  }
  if (locations) pool.locations = locations;
  const changes = {
    machineType,
    diskSizeGb: diskSizeGb && Number(diskSizeGb),
    diskType,
    labels: labels && (labels.labels ?? {}),
    resourceLabels: resourceLabels && (resourceLabels.labels ?? {}),
    taints: taints && (taints.taints ?? []),
  };
  const given = Object.entries(changes).filter(([, value]) => value !== undefined);
  pool.config = completed({ ...pool.config, ...Object.fromEntries(given) });
  return DONE;
}

/** The GKE API. No node is ever started. */
export function gkeRoutes(store: Store): Routes {
  const parent = 'projects/[^/]+/locations/[^/]+';
  const cluster = `/container/v1/(${parent}/clusters/[^/:]+)`;
  const pool = `/container/v1/(${parent}/clusters/[^/]+/nodePools/[^/:]+)`;
  const withPools = (path: string) => ({ ...store.get(path), nodePools: store.matching(`${path}/nodePools/.+`) });
  const remove: Route = ([path]) => {
    store.remove(path);
    return DONE;
  };
  return {
    [`GET /container/v1/${parent}/operations/.+`]: () => DONE,
    [`POST /container/v1/(${parent})/clusters`]: ([place], { json }) => {
      if (store.has(`${place}/clusters/${json<{ cluster: NewCluster }>().cluster.name}`))
        return refusal(409, 'The cluster already exists.');
      const overQuota = refuseOverQuota(place, json<{ cluster: NewCluster }>().cluster);
      if (overQuota) return overQuota;
      addCluster(store, place, json<{ cluster: NewCluster }>().cluster);
      return DONE;
    },
    'GET /container/v1/(projects/[^/]+)/locations/-/clusters': ([project]) => {
      const paths = [...store.keys()].filter((path) =>
        new RegExp(`^${project}/locations/[^/]+/clusters/[^/]+$`).test(path),
      );
      return ok({ clusters: paths.map(withPools) });
    },
    [`GET ${cluster}`]: ([path]) => store.has(path) && ok(withPools(path)),
    [`PUT ${cluster}`]: ([path], { json }) => updateCluster(store, path, json<{ update: ClusterUpdate }>().update),
    [`POST ${cluster}:set(?:MaintenancePolicy|ResourceLabels)`]: ([path], { json }) => {
      const { maintenancePolicy, resourceLabels } = json();
      Object.assign(store.get<Cluster>(path)!, maintenancePolicy ? { maintenancePolicy } : { resourceLabels });
      return DONE;
    },
    [`DELETE ${cluster}`]: remove,
    [`POST ${cluster}/nodePools`]: ([path], { json }) => {
      addPool(store, path, json<{ nodePool: NodePool }>().nodePool);
      return DONE;
    },
    [`GET ${cluster}/nodePools`]: ([path]) =>
      store.has(path) && ok({ nodePools: store.matching(`${path}/nodePools/.+`) }),
    [`GET ${pool}`]: store.read,
    [`PUT ${pool}`]: ([path], { json }) => updatePool(store.get<NodePool>(path)!, json<NodePoolUpdate>()),
    [`DELETE ${pool}`]: remove,
  };
}
