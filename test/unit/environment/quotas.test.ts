import { explanationOf } from '../../../model/environment/explanation';
import { modelOf, settings } from '../../support/environments/settings';

const quotasOf = (more) => explanationOf(modelOf(settings(more))).quotas;

/** What one quota needs at first and at most. */
function needOf(more, name, location = 'europe-west8') {
  const row = quotasOf(more).find((each) => each.quota === name && each.location === location);
  return row && [row.first, row.most];
}

const withPools = (nodePools) => ({ cluster: { nodePools } });

test('the default production file needs three nodes at first, and six with an upgrade in each zone at most', () => {
  expect(quotasOf({})).toContainEqual({
    quota: 'SSD_TOTAL_GB',
    location: 'europe-west8',
    unit: 'GB',
    first: 300,
    most: 900,
    keys: ['cluster.nodePools.main'],
  });
  expect(needOf({}, 'CPUS')).toEqual([3 * 4 + 2, 9 * 4 + 2]);
  expect(needOf({}, 'CPUS_ALL_REGIONS', 'global')).toEqual([14, 38]);
  expect(needOf({}, 'DISKS_TOTAL_GB')).toEqual([10, 10]);
});

test('the pool that is thrown away counts, but never together with the others', () => {
  expect(needOf({ profile: 'development' }, 'SSD_TOTAL_GB')).toEqual([20, 4 * 50]);
  const hyperdisks = withPools({ main: { machineType: 'n4-standard-4' } });
  expect(needOf(hyperdisks, 'SSD_TOTAL_GB')).toEqual([60, 60]);
  expect(needOf(hyperdisks, 'CPUS')).toEqual([3 * 2 + 2, 3 * 2 + 2]);
  expect(needOf(hyperdisks, 'CPUS_PER_VM_FAMILY (N4)')).toEqual([12, 36]);
  expect(needOf(hyperdisks, 'HDB_TOTAL_GB')).toEqual([300, 900]);
});

test("a pool starts with the same number in each of its own zones, and pools of a series share that series' quota", () => {
  const pools = withPools({
    a: { machineType: 'n2-standard-2', minNodes: 1, maxNodes: 4 },
    b: { machineType: 'n2-custom-4-8192', minNodes: 3, maxNodes: 5, zones: ['europe-west8-a', 'europe-west8-b'] },
  });
  expect(needOf(pools, 'N2_CPUS')).toEqual([3 * 2 + 4 * 4, 7 * 2 + 7 * 4]);
});

test('Local SSDs and GPUs that come with a machine type have quotas of their own', () => {
  const pools = withPools({
    main: { machineType: 'c3-standard-8-lssd' },
    gpu: { machineType: 'g2-standard-24', minNodes: 0, maxNodes: 1, zones: ['europe-west8-a'] },
  });
  expect(needOf(pools, 'LOCAL_SSD_TOTAL_GB_PER_VM_FAMILY (C3)')).toEqual([3 * 750, 9 * 750]);
  expect(needOf(pools, 'GPU_FAMILY:NVIDIA_L4')).toEqual([0, 4]);
  expect(needOf(pools, 'GPUS_ALL_REGIONS', 'global')).toEqual([0, 4]);
  expect(needOf(pools, 'CPUS_PER_VM_FAMILY (G2)')).toBeUndefined();
});

test('what only Google knows has no figure', () => {
  expect(needOf({ cluster: { mode: 'autopilot' } }, 'SSD_TOTAL_GB')).toEqual([null, null]);
  expect(needOf(withPools({ main: { machineType: 'q9-standard-4' } }), 'CPUS_PER_VM_FAMILY (Q9)')).toEqual([
    null,
    null,
  ]);
});

test("Cloud Run has to allow the largest workload's maximum at once, with its sidecar", () => {
  const onCloudRun = { runtime: 'cloudRun', image: 'app:1' };
  const workloads = {
    api: { ...onCloudRun, cpu: 2, maxInstances: 10, access: { orders: 'reader' } },
    web: { ...onCloudRun, maxInstances: 4 },
    later: { runtime: 'cloudRun', maxInstances: 50 },
  };
  expect(needOf({ cluster: false, workloads }, 'run.googleapis.com/cpu_allocation')).toEqual([30_000, 34_000]);
});

test('addresses and Cloud Armor are counted where the file asks for them', () => {
  const sourceRanges = Array.from({ length: 11 }, (_, index) => `203.0.113.${index}/32`);
  const file = {
    network: { outboundAddresses: 2 },
    workloads: { api: { image: 'app:1', domains: ['shop.example.com'], sourceRanges } },
  };
  expect(needOf(file, 'STATIC_ADDRESSES')).toEqual([2, 2]);
  expect(needOf(file, 'STATIC_ADDRESSES', 'global')).toEqual([1, 1]);
  expect(needOf(file, 'SECURITY_POLICIES', 'global')).toEqual([1, 1]);
  expect(needOf(file, 'SECURITY_POLICY_RULES', 'global')).toEqual([3, 3]);
  expect(needOf({}, 'SECURITY_POLICIES', 'global')).toBeUndefined();
});

test('workloads that share a host need one address', () => {
  const workloads = { web: { domains: ['example.com'] }, api: { domains: ['example.com/api'] } };
  expect(needOf({ workloads }, 'STATIC_ADDRESSES', 'global')).toEqual([1, 1]);
});
