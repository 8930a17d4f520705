import { withInstance } from '../../support/environments/settings';
import { type RuleCase, withCloudRun, withNetwork, withPool } from '../../support/environments/rule-cases';

const withRanges = (ranges) => withNetwork({ ranges });

const withServiceRange = (serviceRange, cluster = {}) =>
  withNetwork(
    {
      existing: { name: 'vpc', subnets: { nodes: 'nodes', podRange: 'pods', serviceRange } },
      ranges: { nodes: '10.128.0.0/20', pods: '10.112.0.0/14', services: '10.116.0.0/20' },
    },
    { cluster },
  );

export const NETWORK_CASES: RuleCase[] = [
  {
    rule: 'range-overlap',
    path: 'network.ranges.pods',
    breaks: withRanges({ pods: '100.64.0.0/16', services: '100.64.64.0/24' }),
    nearMiss: withRanges({ pods: '100.64.0.0/10' }),
  },
  {
    rule: 'range-overlap',
    path: 'network.ranges.nodes',
    breaks: withRanges({ nodes: '10.18.0.0/24' }),
    nearMiss: withRanges({ nodes: '10.20.0.0/24' }),
  },
  {
    rule: 'range-overlap',
    path: 'network.reserved.0',
    breaks: withNetwork({ reserved: ['10.0.0.0/8'] }),
    nearMiss: withNetwork({ reserved: ['10.0.0.0/12', '10.20.0.0/14'] }),
  },
  {
    rule: 'range-overlap',
    severity: 'warning',
    path: 'network.ranges.pods',
    breaks: withRanges({ pods: '10.17.0.0/16' }),
    nearMiss: withRanges({ pods: '10.19.0.0/16' }),
  },
  {
    rule: 'range-forbidden',
    path: 'network.ranges.nodes',
    breaks: withRanges({ nodes: '172.17.4.0/24' }),
    nearMiss: withRanges({ nodes: '172.18.4.0/24' }),
  },
  {
    rule: 'range-forbidden',
    path: 'network.cidr',
    breaks: withNetwork({ cidr: '172.16.0.0/15' }),
    nearMiss: withNetwork({ cidr: '172.20.0.0/14' }),
  },
  {
    rule: 'range-unusual',
    severity: 'warning',
    path: 'network.cidr',
    breaks: withNetwork({ cidr: '11.0.0.0/14' }),
    nearMiss: withNetwork({ cidr: '240.0.0.0/14' }),
  },
  {
    rule: 'range-unusual',
    severity: 'warning',
    path: 'network.cidr',
    breaks: withNetwork({ cidr: '10.128.0.0/14' }),
    nearMiss: withNetwork({ cidr: '10.124.0.0/14' }),
  },
  {
    rule: 'range-size',
    path: 'network.ranges.controlPlane',
    breaks: withRanges({ controlPlane: '172.16.0.0/27' }),
    nearMiss: withRanges({ controlPlane: '172.16.0.0/28' }),
  },
  {
    rule: 'range-size',
    path: 'network.ranges.serverless',
    breaks: withRanges({ serverless: '10.1.0.0/27' }),
    nearMiss: withRanges({ serverless: '10.1.0.0/26' }),
  },
  {
    rule: 'range-size',
    path: 'network.cidr',
    breaks: withNetwork({ cidr: '10.16.0.0/21' }, { cluster: false }),
    nearMiss: withNetwork({ cidr: '10.16.0.0/20' }, { cluster: false }),
  },
  {
    rule: 'pod-range-capacity',
    path: 'cluster.nodePools.main.maxNodes',
    breaks: withPool({ maxNodes: 14 }, { network: { ranges: { pods: '10.18.0.0/20' } } }),
    nearMiss: withPool({ maxNodes: 13 }, { network: { ranges: { pods: '10.18.0.0/20' } } }),
  },
  {
    rule: 'range-capacity',
    path: 'network.ranges.nodes',
    breaks: withPool({ maxNodes: 9 }, { network: { ranges: { nodes: '10.1.0.0/28' } } }),
    nearMiss: withPool({ maxNodes: 8 }, { network: { ranges: { nodes: '10.1.0.0/28' } } }),
  },
  {
    rule: 'range-capacity',
    path: 'network.ranges.serverless',
    breaks: withCloudRun({ maxInstances: 13 }, { network: { ranges: { serverless: '10.1.0.0/26' } } }),
    nearMiss: withCloudRun({ maxInstances: 12 }, { network: { ranges: { serverless: '10.1.0.0/26' } } }),
  },
  {
    rule: 'range-capacity',
    path: 'network.ranges.privateServices',
    breaks: withInstance(
      { connectivity: 'privateIp', replicas: { far: { region: 'us-east1' } } },
      { network: { ranges: { privateServices: '10.2.0.0/24' } } },
    ),
    nearMiss: withInstance(
      { connectivity: 'privateIp', replicas: { far: { region: 'us-east1' } } },
      { network: { ranges: { privateServices: '10.2.0.0/23' } } },
    ),
  },
  {
    rule: 'existing-network',
    path: 'network.ranges.endpoints',
    breaks: withNetwork({ existing: { name: 'vpc', subnets: { endpoints: 'psc' } }, ranges: {} }),
    nearMiss: withNetwork({
      existing: { name: 'vpc', subnets: { endpoints: 'psc' } },
      ranges: { endpoints: '10.1.0.0/24' },
    }),
  },
  {
    rule: 'private-ip-clients',
    severity: 'warning',
    path: 'instances.main.connectivity',
    breaks: withInstance({ connectivity: 'privateIp' }, { network: { ranges: { pods: '100.64.0.0/14' } } }),
    nearMiss: withInstance({ connectivity: 'psc' }, { network: { ranges: { pods: '100.64.0.0/14' } } }),
  },
  {
    rule: 'bastion-machine',
    path: 'network.bastion.machineType',
    breaks: withNetwork({ bastion: { machineType: 't2a-standard-1' } }),
    nearMiss: withNetwork({ bastion: { machineType: 't2d-standard-1' } }),
  },
  {
    rule: 'outbound-addresses',
    path: 'network.outboundAddresses',
    breaks: withNetwork({ outboundAddresses: 2, nat: false }),
    nearMiss: withNetwork({ outboundAddresses: 2 }),
  },
  {
    rule: 'range-size',
    path: 'network.ranges.services',
    breaks: withNetwork({ ranges: { services: '10.64.0.0/15' } }),
    nearMiss: withNetwork({ ranges: { services: '10.64.0.0/16' } }),
  },
  {
    rule: 'private-services-room',
    severity: 'warning',
    path: 'network.ranges.privateServices',
    breaks: withNetwork(
      { ranges: { privateServices: '10.64.0.0/24' } },
      { instances: { a: { connectivity: 'privateIp' }, b: { connectivity: 'privateIp' } } },
    ),
    nearMiss: withNetwork(
      { ranges: { privateServices: '10.64.0.0/24' } },
      { instances: { a: { connectivity: 'privateIp' }, b: {} } },
    ),
  },
  {
    rule: 'existing-network',
    path: 'network.existing.subnets.serviceRange',
    breaks: withServiceRange('pods'),
    nearMiss: withServiceRange('services'),
  },
  {
    rule: 'existing-network',
    severity: 'warning',
    path: 'network.existing.subnets.serviceRange',
    breaks: withServiceRange('gke-old-services-0a1b2c3d'),
    nearMiss: withServiceRange('gke-old-services-0a1b2c3d', { adopt: { name: 'old', location: 'europe-west8' } }),
  },
];
