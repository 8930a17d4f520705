// The quotas that an environment needs, among those that a new project is likely to lack.
import { type Cluster, FIRST_POOL, firstNodesPerZone, zoneCount } from '../cluster/cluster';
import { distinct, entries, groupBy, sortedBy, sum } from '../collections';
import { bootDiskType } from '../google/machine-series';
import { type Machine, quotaUses } from '../google/quotas';
import { BASTION_DISK_GB } from '../network/network';
import { PROXY_LIMITS } from '../workloads/auth-proxy';
import { RANGES_IN_A_RULE } from '../workloads/domains';
import { frontsOf } from '../workloads/fronts';
import { accountsOf, type Environment } from './environment';

export interface QuotaNeed {
  readonly quota: string;
  /** A region, or `global`. */
  readonly location: string;
  readonly unit: string;
  /** What the first deploy needs. Null where only Google knows. */
  readonly first: number | null;
  /** What is needed when everything has scaled to its maximum, during an upgrade. */
  readonly most: number | null;
  /** The keys of the file that decide it. */
  readonly keys: readonly string[];
}

/** One row for each quota and location. `combine` makes one figure of several. */
function merge(needs: readonly QuotaNeed[], combine: (figures: number[]) => number): QuotaNeed[] {
  const figure = (figures: (number | null)[]) => (figures.every((each) => each !== null) ? combine(figures) : null);
  return [...groupBy(needs, ({ quota, location }) => `${quota} ${location}`).values()].map((same) => ({
    ...same[0],
    first: figure(same.map(({ first }) => first)),
    most: figure(same.map(({ most }) => most)),
    keys: distinct(same.flatMap(({ keys }) => keys)),
  }));
}

const largest = (figures: number[]): number => Math.max(...figures);

/** A need that does not grow after the first deploy, or no need for an amount of none. */
function fixed(quota: string, location: string, unit: string, amount: number, keys: string[]): QuotaNeed[] {
  return amount > 0 ? [{ quota, location, unit, first: amount, most: amount, keys }] : [];
}

function machineNeeds(machine: Machine, region: string, count: { first: number; most: number }, keys: string[]) {
  return quotaUses(machine).map(({ quota, unit, amount, global }): QuotaNeed => {
    const times = (machines: number) => (amount === undefined ? null : amount * machines);
    const location = global ? 'global' : region;
    return { quota, location, unit, first: times(count.first), most: times(count.most), keys };
  });
}

function clusterNeeds(cluster: Cluster, region: string): QuotaNeed[] {
  const zones = zoneCount(cluster, region);
  const firstPool = machineNeeds(FIRST_POOL, region, { first: zones, most: zones }, []);
  // Autopilot's nodes count against the same quotas, in numbers and sizes that GKE chooses.
  if (cluster.mode === 'autopilot')
    return firstPool.map((need) => ({ ...need, first: null, most: null, keys: ['cluster.mode'] }));
  const pools = entries(cluster.nodePools).flatMap(([name, pool]) => {
    const ownZones = pool.zones.length || zones;
    const first = firstNodesPerZone(pool, zones) * ownZones;
    // An upgrade adds one node in each zone.
    const most = Math.max(first, pool.maxNodes) + ownZones;
    const machine = { ...pool, diskType: pool.diskType ?? 'pd-balanced' };
    return machineNeeds(machine, region, { first, most }, [`cluster.nodePools.${name}`]);
  });
  // The first pool is gone before any other exists.
  return merge([...merge(pools, sum), ...(cluster.adopt ? [] : firstPool)], largest);
}

function bastionNeeds({ network: { bastion }, region }: Environment): QuotaNeed[] {
  // On the series where GKE's default is a balanced disk, Compute Engine's is a standard one.
  const usual = bootDiskType(bastion.machineType);
  const diskType = usual === 'pd-balanced' ? 'pd-standard' : (usual ?? 'pd-balanced');
  const machine = { machineType: bastion.machineType, diskType, diskSizeGb: BASTION_DISK_GB } as const;
  return machineNeeds(machine, region, { first: 1, most: 1 }, ['network.bastion']);
}

function networkNeeds({ network, region }: Environment): QuotaNeed[] {
  const outbound = network.outboundAddresses ?? 0;
  const hasNat = network.nat && (network.uses.nodes || network.uses.serverless);
  return [
    ...fixed('NETWORKS', 'global', 'VPCs', network.existing ? 0 : 1, ['network.existing']),
    ...fixed('STATIC_ADDRESSES', region, 'addresses', hasNat ? outbound : 0, ['network.outboundAddresses']),
    // Left to itself, Cloud NAT starts with one.
    ...fixed('IN_USE_ADDRESSES', region, 'addresses', hasNat ? outbound || 1 : 0, ['network.outboundAddresses']),
  ];
}

function publicNeeds({ workloads }: Environment): QuotaNeed[] {
  const addresses = frontsOf(workloads).flatMap(({ owner }) => {
    const keys = [`workloads.${owner.name}.domains`];
    return [
      ...fixed('STATIC_ADDRESSES', 'global', 'addresses', 1, keys),
      // An address counts once for each forwarding rule: HTTPS, and the redirect from HTTP.
      ...fixed('IN_USE_ADDRESSES', 'global', 'addresses', 2, keys),
    ];
  });
  const policies = workloads.flatMap(({ name, traffic: { loadBalanced, sourceRanges } }) => {
    if (!loadBalanced || !sourceRanges) return [];
    const keys = [`workloads.${name}.sourceRanges`];
    const rules = Math.ceil(sourceRanges.length / RANGES_IN_A_RULE) + 1;
    return [
      ...fixed('SECURITY_POLICIES', 'global', 'policies', 1, keys),
      ...fixed('SECURITY_POLICY_RULES', 'global', 'rules', rules, keys),
    ];
  });
  return [...addresses, ...policies];
}

/** Cloud Run refuses a workload whose maximum alone would pass the quota. What runs at one time shares it. */
function cloudRunNeeds({ workloads, region: location }: Environment): QuotaNeed[] {
  const serverless = workloads.filter(({ runtime, deployed }) => runtime !== 'gke' && deployed);
  if (serverless.length === 0) return [];
  const keys = serverless.map(({ name }) => `workloads.${name}`);
  function need(quota: string, unit: string, size: 'cpu' | 'memoryMb', scale: number): QuotaNeed {
    const maxima = serverless.map(({ container, timing }) => {
      const instance = container[size] + (container.proxy ? PROXY_LIMITS[size] : 0);
      return Math.round(instance * scale) * timing.maxInstances;
    });
    return { quota, location, unit, first: largest(maxima), most: sum(maxima), keys };
  }
  return [
    need('run.googleapis.com/cpu_allocation', 'milli vCPUs', 'cpu', 1000),
    need('run.googleapis.com/mem_allocation', 'MiB', 'memoryMb', 1),
  ];
}

/** Regional quotas first, each group by name. */
export function quotaNeeds(environment: Environment): QuotaNeed[] {
  const { cluster, region } = environment;
  const needs = [
    ...(cluster ? clusterNeeds(cluster, region) : []),
    ...bastionNeeds(environment),
    ...networkNeeds(environment),
    ...publicNeeds(environment),
    ...cloudRunNeeds(environment),
    ...fixed('Service accounts', 'global', 'accounts', accountsOf(environment).length, ['people', 'workloads']),
  ];
  return sortedBy(merge(needs, sum), ({ quota, location }) => `${location === 'global'} ${quota}`);
}
