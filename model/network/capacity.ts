import { type Cluster, DEFAULT_PODS_PER_NODE, zoneCount } from '../cluster/cluster';
import { distinct, sum } from '../collections';
import { serversOf } from '../database/instances';
import type { Environment } from '../environment/environment';
import type { Path } from '../finding';
import type { Workload } from '../workloads/workloads';
import { RANGE_NAMES, type RangeName, usableAddresses } from './address-plan';
import { block } from './cidr';

/** One range of the address plan, with the most that will ever be put in it. */
export interface RangeUse {
  readonly name: string;
  readonly cidr: string;
  /** The key that sets it: its own override, or else the block it was carved from. */
  readonly path: Path;
  /** The key that would override it. */
  readonly key: string;
  /** Whether anything is created in it. */
  readonly active: boolean;
  /** Whether it is someone else's, and so cannot be moved from the file. */
  readonly existing: boolean;
  readonly unit: string;
  readonly capacity: number;
  readonly needed: number;
  /** The addresses that a range must have to hold `needed`. */
  readonly addressesNeeded: number;
}

/** GKE gives each node twice its pods' addresses, rounded up to a power of two. */
export const podBlockSize = (maxPodsPerNode: number): number => 2 ** Math.ceil(Math.log2(maxPodsPerNode * 2));

/**
 * Every pool at its maximum with its upgrade surge of one node in each zone. The temporary default pool, also one node in
 * each zone, is gone before any other pool exists.
 */
export function peakNodes(cluster: Cluster, region: string): { nodes: number; surge: number } {
  const zones = zoneCount(cluster, region);
  const pools = Object.values(cluster.nodePools);
  const surge = Math.max(pools.length, 1) * zones;
  return { nodes: sum(pools.map((pool) => pool.maxNodes)) + surge, surge };
}

type Demand = Pick<RangeUse, 'active' | 'unit' | 'capacity' | 'needed' | 'addressesNeeded'>;

function inSubnet(cidr: string, unit: string, needed: number, active = true): Demand {
  return { active, unit, capacity: usableAddresses(cidr), needed, addressesNeeded: needed + 4 };
}

function inBlocks(cidr: string, size: number, unit: string, needed: number, active: boolean): Demand {
  return { active, unit, capacity: Math.floor(block(cidr).size / size), needed, addressesNeeded: needed * size };
}

export function rangeUses({ network, cluster, instances, workloads, region }: Environment): RangeUse[] {
  const { ranges, written } = network;
  const nodes = cluster ? peakNodes(cluster, region).nodes : 0;
  const serversWith = (connectivity: string) =>
    instances.filter((i) => i.connectivity === connectivity).flatMap(serversOf);
  const endpointsIn = (place: string) => serversWith('psc').filter((server) => server.region === place).length;
  const privateRegions = distinct(serversWith('privateIp').map((server) => server.region)).length;
  // Two addresses an instance, and an old revision keeps its share for a while. A job's task has one, and likewise.
  const addressesOf = ({ kind, timing }: Workload) => timing.maxInstances * (kind === 'job' ? 2 : 4);
  const serverless = sum(workloads.filter((w) => w.runtime !== 'gke').map(addressesOf));
  const services = workloads.filter((w) => w.runtime === 'gke' && w.traffic.listens).length;
  const privateEndpoint = cluster?.endpoint === 'private';

  const { subnets = {}, privateServicesRange } = written.existing ?? {};
  const existing: Record<RangeName, unknown> = {
    nodes: subnets.nodes,
    pods: subnets.nodes,
    services: subnets.nodes,
    serverless: subnets.serverless,
    endpoints: subnets.endpoints,
    controlPlane: cluster?.adopt,
    privateServices: privateServicesRange,
  };

  const demands: Record<RangeName, Demand> = {
    // One address more, as GKE may put the control plane's endpoint here.
    nodes: inSubnet(ranges.nodes, 'nodes', cluster ? nodes + 1 : 0, network.uses.nodes),
    pods: inBlocks(
      ranges.pods,
      podBlockSize(cluster?.maxPodsPerNode ?? DEFAULT_PODS_PER_NODE),
      'nodes',
      nodes,
      network.uses.nodes,
    ),
    services: inBlocks(ranges.services, 1, 'services', services, network.uses.nodes),
    serverless: inSubnet(ranges.serverless, 'addresses', Math.ceil(serverless / 16) * 16, network.uses.serverless),
    endpoints: inSubnet(ranges.endpoints, 'addresses', endpointsIn(region) + 1),
    controlPlane: inBlocks(ranges.controlPlane, 16, 'control planes', privateEndpoint ? 1 : 0, privateEndpoint),
    privateServices: inBlocks(ranges.privateServices, 256, 'regions', privateRegions, privateRegions > 0),
  };
  const located = (name: string, cidr: string, key: string[], overridden: boolean) => ({
    name,
    cidr,
    key: key.join('.'),
    path: overridden ? key : ['network', 'cidr'],
  });
  return [
    // Nothing is set aside for a range that exists and that the file does not give, such as Google's own for Services.
    ...RANGE_NAMES.filter((name) => !existing[name] || written.ranges?.[name]).map((name) => ({
      ...located(name, ranges[name], ['network', 'ranges', name], !!written.ranges?.[name]),
      ...demands[name],
      existing: !!existing[name],
    })),
    ...network.replicaSubnets.map(({ region: other, cidr }) => ({
      ...located(`endpoints in ${other}`, cidr, ['network', 'replicaRanges', other], !!written.replicaRanges?.[other]),
      ...inSubnet(cidr, 'addresses', endpointsIn(other)),
      existing: false,
    })),
  ];
}
