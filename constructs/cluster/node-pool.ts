import type { ContainerCluster } from '@cdktf/provider-google/lib/container-cluster';
import { ContainerNodePool } from '@cdktf/provider-google/lib/container-node-pool';
import { Token } from 'cdktf';
import type { Construct } from 'constructs';
import { firstNodesPerZone, type GivenNodePool, type NodePool } from '../../model/cluster/cluster';
import { entries } from '../../model/collections';
import { add } from '../terraform/address';
import { keepUnstated, leaveToGoogle } from '../terraform/left-to-google';
import { importInto, setDeletionPolicy, TerraformData } from '../terraform/pins';
import { unlessEmpty } from '../terraform/place';

/** Access is decided by the node account's roles, not by scopes. */
export const OAUTH_SCOPES = ['https://www.googleapis.com/auth/cloud-platform'];

const EFFECTS = { NoSchedule: 'NO_SCHEDULE', PreferNoSchedule: 'PREFER_NO_SCHEDULE', NoExecute: 'NO_EXECUTE' };

/** The provider can replace a pool's labels but cannot clear them, so a pool without any gets this one. */
const NO_LABELS = { 'gkesql/labels': 'none' };

/** GKE works some of these out from the machine type, and can spell out the default of the others. */
const FILLED_IN = [
  'node_config.advanced_machine_features',
  'node_config.ephemeral_storage_local_ssd_config',
  'node_config.gvnic',
  'node_config.local_nvme_ssd_block_config',
  'node_config.local_ssd_encryption_mode',
  'node_config.reservation_affinity',
  'placement_policy',
  'queued_provisioning',
];

export const hardenedNodes = (serviceAccount: string) => ({
  serviceAccount,
  oauthScopes: OAUTH_SCOPES,
  imageType: 'COS_CONTAINERD',
  metadata: { 'disable-legacy-endpoints': 'true' },
  workloadMetadataConfig: { mode: 'GKE_METADATA' },
  shieldedInstanceConfig: { enableSecureBoot: true, enableIntegrityMonitoring: true },
});

const taintsOf = ({ taints }: NodePool) =>
  unlessEmpty(entries(taints).map(([key, { value, effect }]) => ({ key, value, effect: EFFECTS[effect] })));

// Nodes are recreated one by one, and GKE may wait an hour for each to drain. The provider would give up after two.
const TIMEOUTS = { update: '12h' };

interface Shared {
  readonly serviceAccount: string;
  readonly maxPodsPerNode: number;
  readonly zoneCount: number;
  readonly labels?: Readonly<Record<string, string>>;
}

/** A pool with no node count or version, because the autoscaler and the release channel own those. */
export function addNodePool(scope: Construct, cluster: ContainerCluster, name: string, pool: NodePool, shared: Shared) {
  // A pool keeps its zones when they are no longer given. This record lets that edit be told from a pool that never had any.
  if (pool.zones.length > 0) add(scope, TerraformData, [scope.node.id, name, 'zones'], {});
  const created = add(scope, ContainerNodePool, [scope.node.id, name], {
    project: cluster.projectInput,
    location: cluster.locationInput,
    cluster: cluster.id,
    name,
    initialNodeCount: Token.isUnresolved(pool.minNodes) ? 1 : firstNodesPerZone(pool, shared.zoneCount),
    nodeLocations: unlessEmpty([...pool.zones]),
    maxPodsPerNode: shared.maxPodsPerNode,
    autoscaling: {
      totalMinNodeCount: pool.minNodes,
      totalMaxNodeCount: pool.maxNodes,
      locationPolicy: pool.spot ? 'ANY' : 'BALANCED',
    },
    management: { autoRepair: true, autoUpgrade: true },
    upgradeSettings: { maxSurge: 1, maxUnavailable: 0 },
    networkConfig: { enablePrivateNodes: true },
    nodeConfig: {
      ...hardenedNodes(shared.serviceAccount),
      machineType: pool.machineType,
      diskSizeGb: pool.diskSizeGb,
      diskType: pool.diskType,
      spot: pool.spot,
      labels: unlessEmpty(pool.labels) ?? NO_LABELS,
      resourceLabels: unlessEmpty(shared.labels),
      taint: taintsOf(pool),
    },
    lifecycle: { ignoreChanges: ['initial_node_count'] },
    timeouts: TIMEOUTS,
  });
  leaveToGoogle(created, FILLED_IN);
  return created;
}

/** Imports a pool, which keeps all that `stated` leaves out. Others' pods run on it, so Terraform never deletes it. */
export function adoptNodePool(
  scope: Construct,
  cluster: ContainerCluster,
  name: string,
  pool: NodePool,
  stated: GivenNodePool,
) {
  const { projectInput: project, locationInput: location } = cluster;
  const { machineType, diskSizeGb, diskType, spot, labels, taints, minNodes, maxNodes } = stated;
  const nodeConfig = {
    machineType,
    diskSizeGb,
    diskType,
    spot,
    labels: labels && (unlessEmpty(labels) ?? NO_LABELS),
    taint: taintsOf(pool),
  };
  const adopted = add(scope, ContainerNodePool, [scope.node.id, name], {
    project,
    location,
    cluster: cluster.name,
    name,
    nodeLocations: unlessEmpty([...pool.zones]),
    autoscaling: maxNodes === undefined ? undefined : { totalMinNodeCount: minNodes, totalMaxNodeCount: maxNodes },
    nodeConfig: taints || Object.values(nodeConfig).some((value) => value !== undefined) ? nodeConfig : undefined,
    // An import records the cluster's name, and a creation its id. Either would count as another cluster than the other.
    lifecycle: { preventDestroy: true, ignoreChanges: ['cluster'] },
    timeouts: TIMEOUTS,
  });
  setDeletionPolicy(adopted, 'ABANDON');
  importInto(adopted, `projects/${project}/locations/${location}/clusters/${cluster.nameInput}/nodePools/${name}`);
  keepUnstated(adopted, [
    // GKE takes limits either for the whole pool or for each zone.
    'autoscaling.min_node_count',
    'autoscaling.max_node_count',
    // It repeats the disk's size and type, and would put the old ones back.
    ...((diskSizeGb ?? diskType) ? ['node_config.boot_disk'] : []),
    ...(taints ? ['node_config.taint'] : []),
  ]);
  return adopted;
}
