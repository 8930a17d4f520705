// Which VPC an environment is in, and its entry in the file.
import { distinct } from '../../model/collections';
import { DEFAULT_BLOCK } from '../../model/network/address-plan';
import { block, contains, formatCidr, isCidr, overlaps } from '../../model/network/cidr';
import { listOf } from '../../model/wording';
import { Failure } from '../errors';
import { APART } from './choice';
import { usesPrivateEndpoint } from './cluster';
import { type Draft, ifAny, unlessDefault } from './draft';
import {
  type FoundCluster,
  type FoundInstance,
  type FoundNetwork,
  type FoundSubnet,
  hasPsc,
  nameIn,
  networkOf,
  pathOf,
  projectIn,
} from './found';
import type { Project } from './project';

/** Where an auto mode network has its subnets, and gets one for each new region. */
const AUTO_MODE_RANGE = '10.128.0.0/9';

/** More would bury the rest of the file. */
const MOST_RESERVED = 20;

const subnetOf = (cluster: FoundCluster, subnets: readonly FoundSubnet[]) =>
  subnets.find(({ selfLink }) => pathOf(selfLink) === pathOf(cluster.networkConfig.subnetwork));

/** Missing if nothing that was chosen is tied to a VPC, so that the environment can have one of its own. */
export async function readNetwork(
  project: Project,
  instances: readonly FoundInstance[],
  cluster: FoundCluster | undefined,
): Promise<FoundNetwork | undefined> {
  // An endpoint reaches a PSC instance from any network.
  const tied = instances.filter((instance) => networkOf(instance) && !hasPsc(instance));
  const [first] = [...tied, ...instances.filter(networkOf)];
  const anchor = cluster ? pathOf(cluster.networkConfig.subnetwork) : first && networkOf(first);
  if (!anchor) return undefined;
  const host = project.other(projectIn(anchor));
  const [subnets, addresses, routes] = await Promise.all([host.subnets(), host.addresses(), host.routes()]);
  const path = cluster ? pathOf(subnetOf(cluster, subnets)?.network) : anchor;
  if (!path)
    throw new Failure(
      `${host.id} does not list ${anchor}, the subnet of ${cluster?.name}.`,
      'Check that you may read it.',
    );
  const stranger = tied.find((instance) => networkOf(instance) !== path);
  if (stranger) {
    const places = `${(cluster ?? first)?.name} is in ${path} and ${stranger.name} in ${networkOf(stranger)}`;
    throw new Failure(`An environment has one VPC, but ${places}.`, APART);
  }
  const own = <T extends { network?: string }>(items: readonly T[]) =>
    items.filter(({ network }) => pathOf(network) === path);
  return { path, subnets: own(subnets), addresses: own(addresses), routes: own(routes) };
}

function allocatedRanges({ addresses }: FoundNetwork) {
  return addresses
    .filter(({ purpose }) => purpose === 'VPC_PEERING')
    .map(({ name, address, prefixLength }) => ({ name, cidr: `${address}/${prefixLength}` }))
    .filter(({ cidr }) => isCidr(cidr));
}

/** The allocated range that the instances have their addresses in. The bastion's firewall opens only that one. */
function privateServicesOf(network: FoundNetwork, instances: readonly FoundInstance[]) {
  const ranges = allocatedRanges(network);
  const rangeOf = ({ ipAddresses = [], settings }: FoundInstance) => {
    const address = ipAddresses.find(({ type }) => type === 'PRIVATE')?.ipAddress;
    return (
      ranges.find(({ cidr }) => address && contains(cidr, `${address}/32`)) ??
      ranges.find(({ name }) => name === settings.ipConfiguration?.allocatedIpRange)
    );
  };
  const peered = instances.filter((instance) => networkOf(instance) === network.path);
  const names = distinct(peered.flatMap((instance) => rangeOf(instance)?.name ?? []));
  if (names.length > 1)
    throw new Failure(
      `An environment has one private services range, but these instances are in ${listOf(names)}.`,
      APART,
    );
  const chosen = ranges.find(({ name }) => name === names[0]) ?? ranges[0];
  if (chosen || peered.length === 0) return chosen;
  throw new Failure(
    `${peered[0]?.name} has a private address in ${network.path}, but that has no allocated range.`,
    'Allocate its range again, as it was when the instance was created.',
  );
}

function clusterRanges(cluster: FoundCluster, subnet: FoundSubnet) {
  const { clusterSecondaryRangeName: podRange, servicesSecondaryRangeName: serviceRange } =
    cluster.ipAllocationPolicy ?? {};
  const secondary = (name?: string) =>
    subnet.secondaryIpRanges?.find(({ rangeName }) => rangeName === name)?.ipCidrRange;
  const endpoint = `${cluster.controlPlaneEndpointsConfig?.ipEndpointsConfig?.privateEndpoint}/32`;
  // The bastion needs a way to the private endpoint, which is in a range of its own, or in some subnet.
  const isElsewhere = isCidr(endpoint) && !contains(subnet.ipCidrRange, endpoint);
  const around = isElsewhere ? formatCidr(block(endpoint.replace('/32', '/28')).first, 28) : undefined;
  const services = secondary(serviceRange);
  return {
    subnets: { nodes: subnet.name, podRange: podRange || undefined, serviceRange: services && serviceRange },
    ranges: {
      nodes: subnet.ipCidrRange,
      pods: secondary(podRange) ?? cluster.clusterIpv4Cidr,
      services,
      controlPlane: usesPrivateEndpoint(cluster)
        ? cluster.privateClusterConfig?.masterIpv4CidrBlock || around
        : undefined,
    },
  };
}

/** The ranges that are in use in a VPC or beyond it, without those that lie within another. */
function takenRanges(network: FoundNetwork, cluster: FoundCluster | undefined): string[] {
  const ranges = [
    ...network.subnets
      .flatMap((subnet) => [subnet, ...(subnet.secondaryIpRanges ?? [])])
      .map((each) => each.ipCidrRange),
    ...allocatedRanges(network).map(({ cidr }) => cidr),
    // A route to a /8 or more is a catch-all, which any subnet overrides.
    ...network.routes.map(({ destRange }) => destRange).filter((cidr) => isCidr(cidr) && block(cidr).prefix > 8),
    ...[cluster?.clusterIpv4Cidr, cluster?.privateClusterConfig?.masterIpv4CidrBlock],
    ...(cluster?.servicesIpv4Cidr?.startsWith('34.118.') ? [] : [cluster?.servicesIpv4Cidr]),
  ].filter((cidr): cidr is string => !!cidr && isCidr(cidr));
  const isAutoMode = ranges.filter((cidr) => contains(AUTO_MODE_RANGE, cidr)).length > MOST_RESERVED;
  const all = distinct([...ranges, ...(isAutoMode ? [AUTO_MODE_RANGE] : [])]);
  return all.filter((cidr) => !all.some((other) => other !== cidr && contains(other, cidr)));
}

/** The default block, or else the largest one that is free, up to its size. */
function freeBlock(taken: readonly string[]): string | undefined {
  const spaces = ['10.0.0.0/9', '172.16.0.0/12', '192.168.0.0/16', AUTO_MODE_RANGE].map(block);
  const candidates = [14, 16, 18, 20].flatMap((prefix) =>
    spaces.flatMap(({ first, size }) =>
      Array.from({ length: Math.floor(size / 2 ** (32 - prefix)) }, (_, index) =>
        formatCidr(first + index * 2 ** (32 - prefix), prefix),
      ),
    ),
  );
  // Cloud SQL cannot be reached from Docker's range.
  const avoided = [...taken, '172.17.0.0/16'];
  return [DEFAULT_BLOCK, ...candidates].find((cidr) => !avoided.some((other) => overlaps(cidr, other)));
}

export function networkDraft(
  network: FoundNetwork,
  project: string,
  instances: readonly FoundInstance[],
  cluster: FoundCluster | undefined,
): Draft {
  const name = nameIn(network.path);
  const subnet = cluster && subnetOf(cluster, network.subnets);
  const ofCluster = cluster && subnet && clusterRanges(cluster, subnet);
  const allocated = privateServicesOf(network, instances);
  const ranges = { ...ofCluster?.ranges, privateServices: allocated?.cidr };
  const taken = takenRanges(network, cluster);
  const cidr = freeBlock(taken);
  const reserved = taken.filter((range) => !Object.values(ranges).includes(range));
  const keys = {
    cidr: unlessDefault(cidr, DEFAULT_BLOCK),
    existing: {
      name,
      hostProject: unlessDefault(projectIn(network.path), project),
      subnets: ofCluster?.subnets,
      privateServicesRange: allocated?.name,
    },
    ranges: ifAny(ranges),
    reserved: reserved.length > MOST_RESERVED ? undefined : ifAny(reserved),
  };
  const notes = [
    cidr
      ? `The bastion's subnet will be made from ${cidr}, which is free in ${name}. Routes learnt over a VPN or an interconnect were not seen: if they use it, set network.cidr.`
      : `${name} has no free block for the bastion's subnet. Name a subnet as network.existing.subnets.endpoints.`,
    ...(subnet && !subnet.privateIpGoogleAccess && !cluster?.autopilot?.enabled
      ? [`The subnet ${subnet.name} lacks Private Google Access, which a pool that you add to the file needs.`]
      : []),
  ];
  return { keys, notes };
}
