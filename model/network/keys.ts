import { list, map, object, optional, required } from '../schema/field';
import type { PartGroup } from '../schema/parts';
import { boolean, cidr, integer, machineType, projectId, resourceName, zone } from '../schema/values';

const carved = (range: string) => `${range} of the default block`;

const everySubnet: PartGroup = { lead: 'every', parts: ['subnet'] };
const movedSubnet: PartGroup = { parts: ['subnet'], when: 'unless it only grows' };
const wholeBastion: PartGroup = { parts: ['bastion'], with: ['firewallRules', 'grants'] };

const ranges = object('RangeSettings', {
  nodes: optional(cidr, "The address range of the subnet that the cluster's nodes are in.", {
    default: carved('10.16.0.0/20'),
    replaces: [movedSubnet],
    refused: 'to move it under a cluster',
  }),
  pods: optional(cidr, 'The address range from which each node gets a block for its pods.', {
    default: carved('10.18.0.0/15'),
    refused: 'while there is a cluster',
  }),
  services: optional(cidr, 'The address range from which Kubernetes Services get their cluster IPs.', {
    default: carved('10.16.16.0/20'),
    refused: 'while there is a cluster',
  }),
  controlPlane: optional(
    cidr,
    "The /28 that holds the cluster's private endpoint. GKE reads it only when it creates the cluster.",
    {
      default: '10.16.52.0/28 of the default block',
      refused: 'for a cluster that was created with the private endpoint',
    },
  ),
  privateServices: optional(
    cidr,
    "The address range that is set aside for Google's services, from which private IP instances take a /24 in each region.",
    {
      default: carved('10.17.0.0/16'),
      refused: 'while there is a private IP instance',
    },
  ),
  endpoints: optional(
    cidr,
    "The address range of the subnet that holds the instances' PSC endpoints and the bastion.",
    {
      default: carved('10.16.48.0/22'),
      replaces: [movedSubnet, wholeBastion],
      refused: 'to move it under a PSC instance',
    },
  ),
  serverless: optional(cidr, 'The address range of the subnet through which Cloud Run and functions enter the VPC.', {
    default: carved('10.16.32.0/20'),
    replaces: [movedSubnet],
    refused: 'to move it under a workload',
  }),
});

const subnets = object('ExistingSubnetSettings', {
  nodes: optional(
    resourceName,
    "The name of the existing subnet for the cluster's nodes. It needs `podRange` too, unless the cluster is adopted.",
    {
      default: 'one is created',
      replaces: [{ parts: ['cluster'], with: ['nodePools'] }],
      refused: 'to give up a created subnet that is in use',
    },
  ),
  podRange: optional(resourceName, "The name of the secondary range, in the nodes' subnet, that pods use.", {
    replaces: [{ parts: ['cluster'], with: ['nodePools'] }],
    refused: 'to give up a created subnet that is in use',
  }),
  serviceRange: optional(
    resourceName,
    "The name of the secondary range, in the nodes' subnet, that Kubernetes Services use.",
    {
      default: "with `nodes`, Google's own range `34.118.224.0/20`",
      replaces: [{ parts: ['cluster'], with: ['nodePools'] }],
      refused: 'to give up a created subnet that is in use',
    },
  ),
  endpoints: optional(
    resourceName,
    'The name of the existing subnet for PSC endpoints and the bastion, which takes its fourth-last address.',
    {
      default: 'one is created',
      replaces: ['endpoints', wholeBastion],
      refused: 'to give up a created subnet that is in use',
    },
  ),
  serverless: optional(
    resourceName,
    'The name of the existing subnet through which Cloud Run and functions enter the VPC.',
    {
      default: 'one is created',
      refused: 'to give up a created subnet that is in use',
    },
  ),
});

const existing = object('ExistingNetworkSettings', {
  name: required(resourceName, 'The name of the existing VPC, without its project or path.', {
    replaces: [everySubnet, wholeBastion],
    refused: 'while anything from a later layer is in the network',
  }),
  hostProject: optional(projectId, 'For a Shared VPC, the id of the host project that owns it.', {
    default: "the environment's project",
    replaces: [everySubnet, wholeBastion],
    refused: 'while anything from a later layer is in the network',
  }),
  subnets: optional(
    subnets,
    'Existing subnets to use as they are, instead of creating ours. Give their CIDRs in `network.ranges`.',
  ),
  privateServicesRange: optional(
    resourceName,
    'The name of the allocated address range, if the VPC already has private services access.',
    {
      default: 'a range is allocated and connected',
      refused: 'while there is a private IP instance',
    },
  ),
});

const bastion = object('BastionSettings', {
  zone: optional(zone, "The zone, within the environment's region, in which the bastion runs.", {
    default: 'zone `b` of the region',
    replaces: ['bastion', { parts: ['grants'], which: 'that name it by its id' }],
  }),
  machineType: optional(machineType, 'The Compute Engine machine type of the bastion.', { default: '`e2-micro`' }),
});

export const network = object('NetworkSettings', {
  cidr: optional(
    cidr,
    'The private address block, from /8 to /20, out of which every range is carved at a fixed place.',
    {
      default: '`10.16.0.0/14`',
      replaces: [everySubnet, wholeBastion],
      refused: 'while anything from a later layer is in the network',
    },
  ),
  ranges: optional(
    ranges,
    'Address ranges of your own choice, each in place of the one that would be carved from `cidr`.',
    { replaces: [{ lead: 'a', parts: ['subnet'], which: 'whose range moves' }] },
  ),
  replicaRanges: optional(
    map('region', cidr),
    'For each other region that has a replica, the address range of the subnet that holds its PSC endpoints.',
    {
      default: 'a fixed slot for each region',
      refused: 'to move the range under a replica; it can grow',
    },
  ),
  reserved: optional(
    list(cidr),
    'Address ranges that are in use elsewhere, such as in offices or peered networks. `check` refuses any range here that overlaps one.',
  ),
  existing: optional(existing, 'An existing VPC or Shared VPC to use instead of creating one.', {
    replaces: [{ lead: "the environment's own", parts: ['vpc'], with: ['nat', 'dnsZones'] }, everySubnet, wholeBastion],
    refused: 'while anything from a later layer is in the network',
  }),
  nat: optional(boolean, 'Whether to create Cloud NAT, through which private nodes and workloads reach the internet.', {
    default: '`true`, or `false` on an existing VPC',
    replaces: [{ parts: ['nat'], when: 'when it is turned off' }],
  }),
  outboundAddresses: optional(
    integer(1, 300),
    "How many fixed public addresses the workloads reach the internet from, for a partner's allowlist.",
    {
      default: 'Google chooses addresses, and may change them',
      replaces: [{ parts: ['outboundAddresses'], which: 'that it no longer counts' }],
    },
  ),
  bastion: optional(bastion, 'The small private VM through which `deploy`, `connect` and `audit` reach the databases.'),
});
