// The cluster's entry in the file.
import { clusterDefaults, DEFAULT_PODS_PER_NODE, DEFAULT_RELEASE_CHANNEL } from '../../model/cluster/cluster';
import { distinct } from '../../model/collections';
import { listOf } from '../../model/wording';
import { type Draft, ifAny, isOwnKey, type Keys, unlessDefault } from './draft';
import { type FoundCluster, type FoundPool, regionOf } from './found';
import { keptClusterSettings } from './kept-settings';

const CHANNELS = ['rapid', 'regular', 'stable', 'extended'];

const zonesOf = ({ locations }: Pick<FoundPool, 'locations'>) => distinct(locations);

function sizeOf({ autoscaling }: FoundPool): { minNodes: number; maxNodes: number } | undefined {
  if (!autoscaling?.enabled || !autoscaling.totalMaxNodeCount) return undefined;
  return { minNodes: autoscaling.totalMinNodeCount ?? 0, maxNodes: autoscaling.totalMaxNodeCount };
}

function poolKeys(pool: FoundPool, cluster: FoundCluster): Keys {
  const { machineType, diskSizeGb, diskType, spot, labels = {} } = pool.config ?? {};
  const pools = { usual: {}, alike: { machineType } };
  const { usual, alike } = clusterDefaults({ nodePools: pools }, regionOf(cluster), true).nodePools;
  const size = sizeOf(pool);
  return {
    machineType: unlessDefault(machineType, usual?.machineType),
    ...((size?.minNodes !== usual?.minNodes || size?.maxNodes !== usual?.maxNodes) && size),
    spot: spot || undefined,
    diskSizeGb: unlessDefault(diskSizeGb, usual?.diskSizeGb),
    diskType: unlessDefault(diskType, alike?.diskType),
    zones: zonesOf(pool).join() === zonesOf(cluster).join() ? undefined : ifAny(zonesOf(pool)),
    labels: ifAny(labels),
  };
}

function* poolNotes(pool: FoundPool): Generator<string> {
  const { name, config = {} } = pool;
  if (!sizeOf(pool)) yield `The pool ${name} keeps its size, which is fixed or counted for each zone.`;
  // Stating them would have Terraform send them again, and that overwrites the taints of the running nodes.
  if (config.taints?.length)
    yield `The pool ${name} keeps its taints, ${listOf(config.taints.map(({ key }) => key))}. State all of them before a workload names it.`;
  if (config.workloadMetadataConfig?.mode !== 'GKE_METADATA')
    yield `On the pool ${name} a pod acts as its node, so workloads in the file need another pool.`;
}

/** One that can be reached only at its private address stays so. */
export function usesPrivateEndpoint({ controlPlaneEndpointsConfig: endpoints }: FoundCluster): boolean {
  const { enabled, enablePublicEndpoint } = endpoints?.ipEndpointsConfig ?? {};
  return !!enabled && !enablePublicEndpoint && !endpoints?.dnsEndpointConfig?.allowExternalTraffic;
}

function* clusterNotes(found: FoundCluster, project: string): Generator<string> {
  const { name, databaseEncryption, networkConfig, ipAllocationPolicy } = found;
  yield keptClusterSettings(found);
  if (databaseEncryption?.keyName && !isOwnKey(databaseEncryption.keyName, project))
    yield `${name} keeps its key, which is in another project: ${databaseEncryption.keyName}.`;
  if (networkConfig.datapathProvider !== 'ADVANCED_DATAPATH')
    yield `${name} lacks Dataplane V2, so the workloads' network policies are either not enforced, or block the metadata server.`;
  if (!ipAllocationPolicy?.useIpAliases)
    yield `${name} is routes-based, so its pods reach a private IP instance only if their addresses are masqueraded.`;
}

export function clusterDraft(found: FoundCluster, project: string): Draft {
  const { name, location, databaseEncryption: encryption } = found;
  const autopilot = !!found.autopilot?.enabled;
  const all = autopilot ? [] : (found.nodePools ?? []);
  // GKE creates and deletes those by itself.
  const pools = all.filter(({ autoscaling }) => !autoscaling?.autoprovisioned);
  const { enabled, enablePublicEndpoint } = found.controlPlaneEndpointsConfig?.ipEndpointsConfig ?? {};
  const channel = CHANNELS.find((each) => each === found.releaseChannel?.channel?.toLowerCase());
  const usualZones = location === regionOf(found) ? 3 : 1;
  const podsPerNode = Number(found.defaultMaxPodsConstraint?.maxPodsPerNode) || undefined;
  const keys = {
    adopt: {
      name,
      location,
      nodePools: ifAny(pools.map((pool) => pool.name)),
      publicAddress: (enabled && enablePublicEndpoint) || undefined,
      publicNodes: !found.networkConfig.defaultEnablePrivateNodes || undefined,
    },
    mode: autopilot ? 'autopilot' : undefined,
    endpoint: usesPrivateEndpoint(found) ? 'private' : undefined,
    zones: autopilot || zonesOf(found).length === usualZones ? undefined : ifAny(zonesOf(found)),
    maxPodsPerNode: autopilot ? undefined : unlessDefault(podsPerNode, DEFAULT_PODS_PER_NODE),
    releaseChannel: unlessDefault(channel, DEFAULT_RELEASE_CHANNEL),
    secretsKey:
      encryption?.state !== 'DECRYPTED' && isOwnKey(encryption?.keyName, project) ? encryption.keyName : undefined,
    nodePools: ifAny(Object.fromEntries(pools.map((pool) => [pool.name, poolKeys(pool, found)]))),
  };
  const notes = [
    ...clusterNotes(found, project),
    ...pools.flatMap((pool) => [...poolNotes(pool)]),
    ...all
      .filter((pool) => !pools.includes(pool))
      .map((pool) => `The pool ${pool.name} is left to GKE, which made it.`),
  ];
  return { keys, notes };
}
