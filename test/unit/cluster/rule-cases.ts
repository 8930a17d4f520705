import { type RuleCase, withAdoptedCluster, withCluster, withPool } from '../../support/environments/rule-cases';

export const CLUSTER_CASES: RuleCase[] = [
  {
    rule: 'adoption',
    path: 'cluster.adopt.nodePools.0',
    breaks: withAdoptedCluster({ nodePools: ['old'] }),
    nearMiss: withAdoptedCluster({ nodePools: ['old'] }, { nodePools: { old: {} } }),
  },
  {
    rule: 'adoption',
    path: 'cluster.nodePools.old.minNodes',
    breaks: withAdoptedCluster({ nodePools: ['old'] }, { nodePools: { old: { maxNodes: 9 } } }),
    nearMiss: withAdoptedCluster({ nodePools: ['old'] }, { nodePools: { old: { minNodes: 1, maxNodes: 9 } } }),
  },
  {
    rule: 'node-pool-size',
    path: 'cluster.nodePools.main.minNodes',
    breaks: withPool({ minNodes: 3, maxNodes: 2 }),
    nearMiss: withPool({ maxNodes: 2 }),
  },
  {
    rule: 'node-pool-size',
    path: 'cluster.nodePools',
    breaks: withCluster({ nodePools: {} }),
    nearMiss: withCluster({}),
  },
  {
    rule: 'node-labels',
    path: 'cluster.nodePools.main.labels.kubernetes.io/role',
    breaks: withPool({ labels: { 'kubernetes.io/role': 'a' } }),
    nearMiss: withPool({ labels: { 'example.io/role': 'a' } }),
  },
  {
    rule: 'autopilot-conflict',
    path: 'cluster.nodePools',
    breaks: withCluster({ mode: 'autopilot', nodePools: { main: {} } }),
    nearMiss: withCluster({ mode: 'autopilot' }),
  },
  {
    rule: 'maintenance-window',
    path: 'cluster.maintenance.end',
    breaks: withCluster({ maintenance: { start: '03:00' } }),
    nearMiss: withCluster({ maintenance: { days: ['monday'] } }),
  },
  {
    rule: 'maintenance-window',
    path: 'cluster.maintenance.end',
    breaks: withCluster({ maintenance: { start: '23:00', end: '02:59' } }),
    nearMiss: withCluster({ maintenance: { days: ['sunday'], start: '23:00', end: '03:00' } }),
  },
  {
    rule: 'authorized-networks',
    path: 'cluster.authorizedNetworks',
    breaks: withCluster({ authorizedNetworks: ['10.1.0.0/16'] }),
    nearMiss: withCluster({ endpoint: 'private', authorizedNetworks: ['10.1.0.0/16'] }),
  },
  {
    rule: 'authorized-networks',
    path: 'cluster.authorizedNetworks.0',
    breaks: withCluster({ endpoint: 'private', authorizedNetworks: ['0.0.0.0/0'] }),
    nearMiss: withCluster({ endpoint: 'private', authorizedNetworks: ['10.0.0.0/8'] }),
  },
  {
    rule: 'node-disk',
    path: 'cluster.nodePools.main.diskType',
    breaks: withPool({ machineType: 'n4-standard-4', diskType: 'pd-ssd' }),
    nearMiss: withPool({ machineType: 'n2-standard-4', diskType: 'pd-ssd' }),
  },
  {
    rule: 'node-disk',
    severity: 'warning',
    path: 'cluster.nodePools.main.diskSizeGb',
    breaks: withPool({ diskSizeGb: 10 }),
    nearMiss: withPool({ diskSizeGb: 12 }),
  },
  {
    rule: 'node-labels',
    severity: 'warning',
    path: 'cluster.nodePools.main.labels.cloud.google.com/gke-spot',
    breaks: withPool({ labels: { 'cloud.google.com/gke-spot': 'true' } }),
    nearMiss: withPool({ labels: { 'cloud.google.com/compute-class': 'batch' } }),
  },
  {
    rule: 'node-pool-size',
    severity: 'warning',
    path: 'cluster.nodePools.main.maxNodes',
    breaks: withPool({ maxNodes: 1001, zones: ['europe-west8-a'] }, { network: { cidr: '10.0.0.0/10' } }),
    nearMiss: withPool({ maxNodes: 1001 }, { network: { cidr: '10.0.0.0/10' } }),
  },
  {
    rule: 'node-disk',
    path: 'cluster.nodePools.main.diskType',
    breaks: withPool({ machineType: 'c3-standard-4', diskType: 'pd-standard' }),
    nearMiss: withPool({ machineType: 'c3-standard-4', diskType: 'pd-balanced' }),
  },
  {
    rule: 'node-disk',
    path: 'cluster.nodePools.main.diskType',
    breaks: withPool({ machineType: 'c3d-standard-4', diskType: 'pd-standard' }),
    nearMiss: withPool({ machineType: 'c2d-standard-4', diskType: 'pd-standard' }),
  },
];
