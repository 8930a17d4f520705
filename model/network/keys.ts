import { list, map, object, optional, required } from '../schema/field';
import { boolean, cidr, machineType, projectId, resourceName, zone } from '../schema/values';

const carved = (range: string, replaces: string) => ({ default: `${range} of the default block`, replaces });

const ranges = object('RangeSettings', {
  nodes: optional(cidr, "The nodes' subnet.", carved('10.16.0.0/20', 'the subnet, unless it only grows')),
  pods: optional(cidr, 'Pod addresses.', carved('10.18.0.0/15', 'the range, which a cluster must first give up')),
  services: optional(
    cidr,
    'Service addresses.',
    carved('10.16.16.0/20', 'the range, which a cluster must first give up'),
  ),
  controlPlane: optional(cidr, "A /28 for the cluster's private endpoint. Read when the cluster is created.", {
    default: '10.16.52.0/28 of the default block',
  }),
  privateServices: optional(cidr, 'Private IP instances: a /24 for each region.', carved('10.17.0.0/16', 'the range')),
  endpoints: optional(
    cidr,
    'PSC endpoints and the bastion.',
    carved('10.16.48.0/22', 'the subnet, unless it only grows'),
  ),
  serverless: optional(cidr, 'Cloud Run and functions.', carved('10.16.32.0/20', 'the subnet, unless it only grows')),
});

const subnets = object('ExistingSubnetSettings', {
  nodes: optional(resourceName, 'A subnet for the nodes. Needs `podRange` and `serviceRange`.', {
    default: 'one is created',
    replaces: 'the cluster',
  }),
  podRange: optional(resourceName, "That subnet's secondary range for pods.", { replaces: 'the cluster' }),
  serviceRange: optional(resourceName, "That subnet's secondary range for services.", { replaces: 'the cluster' }),
  endpoints: optional(
    resourceName,
    'A subnet for PSC endpoints and the bastion, which takes its fourth-last address.',
    {
      default: 'one is created',
      replaces: 'the endpoints and the bastion',
    },
  ),
  serverless: optional(resourceName, 'A subnet for Cloud Run and functions.', { default: 'one is created' }),
});

const existing = object('ExistingNetworkSettings', {
  name: required(resourceName, "The VPC's name.", { replaces: 'everything in the network' }),
  hostProject: optional(projectId, 'The host project of a Shared VPC.', {
    default: "the environment's project",
    replaces: 'everything in the network',
  }),
  subnets: optional(subnets, 'Subnets to use as they are. Give their CIDRs in `network.ranges`.'),
  privateServicesRange: optional(resourceName, 'The allocated range, if the VPC already has private services access.', {
    default: 'a range is allocated and connected',
  }),
});

const bastion = object('BastionSettings', {
  zone: optional(zone, "The bastion's zone.", { default: 'zone `b` of the region', replaces: 'the bastion' }),
  machineType: optional(machineType, "The bastion's machine type.", { default: '`e2-micro`' }),
});

export const network = object('NetworkSettings', {
  cidr: optional(cidr, 'One block, /8 to /20, that every range is carved from at a fixed offset.', {
    default: '`10.16.0.0/14`',
    replaces: 'every subnet',
  }),
  ranges: optional(ranges, 'Ranges to use instead of the carved ones.'),
  replicaRanges: optional(map('region', cidr), 'The subnet for PSC endpoints of replicas in another region.', {
    default: 'a fixed slot for each region',
    replaces: 'that subnet',
  }),
  reserved: optional(list(cidr), 'Ranges in use elsewhere (offices, peers) that nothing here may overlap.'),
  existing: optional(existing, 'A VPC to use instead of creating one.', { replaces: 'everything in the network' }),
  nat: optional(boolean, 'Whether to create Cloud NAT.', { default: '`true`, or `false` on an existing VPC' }),
  bastion: optional(bastion, 'The VM that tunnels go through.'),
});
