import { REGIONS } from './regions';
import { machineOf } from './tiers';

// Where Cloud SQL offers each machine series. Source: sql/docs/postgres/region-availability-overview, October 2026.

const NO_ENTERPRISE_PLUS = ['asia-southeast3', 'europe-north2'];

// prettier-ignore
const C4A_REGIONS = [
  'asia-east1', 'asia-northeast1', 'asia-south1', 'asia-southeast1', 'asia-southeast2', 'australia-southeast2',
  'europe-north1', 'europe-west1', 'europe-west2', 'europe-west3', 'europe-west4', 'northamerica-northeast1',
  'northamerica-northeast2', 'northamerica-south1', 'southamerica-east1', 'southamerica-west1', 'us-central1', 'us-east1',
  'us-east4', 'us-east5', 'us-south1', 'us-west1', 'us-west2', 'us-west4',
];

// prettier-ignore
const C4_REGIONS = [
  'africa-south1', 'asia-east2', 'asia-northeast3', 'asia-south2', 'asia-southeast1', 'asia-southeast2',
  'australia-southeast2', 'europe-west2', 'europe-west3', 'europe-west4', 'europe-west6', 'europe-west8',
  'southamerica-west1', 'us-east5', 'us-south1', 'us-west3', 'us-west4',
];

// prettier-ignore
const FEWER_SIZES = [
  'africa-south1', 'europe-north2', 'europe-southwest1', 'europe-west8', 'europe-west9', 'europe-west10', 'europe-west12',
  'me-central1', 'me-central2', 'me-west1', 'northamerica-south1', 'southamerica-west1', 'us-east5', 'us-south1',
];

/** Whether a tier was on offer in a region. A region or series that the tables do not know gets the benefit of the doubt. */
export function isOffered(tier: string, region: string): boolean {
  if (!REGIONS.includes(region)) return true;
  if (tier.startsWith('db-c4a-')) return C4A_REGIONS.includes(region);
  if (tier.startsWith('db-perf-optimized-C4-')) return C4_REGIONS.includes(region);
  if (tier.startsWith('db-perf-optimized-N-')) return ![...NO_ENTERPRISE_PLUS, 'northamerica-south1'].includes(region);
  const { family, cpus = 1 } = machineOf(tier);
  if (family === 'customN4') return !['europe-west10', 'europe-west12'].includes(region);
  if (family !== 'custom') return true;
  if (region === 'asia-southeast3') return cpus === 1;
  return !FEWER_SIZES.includes(region) || cpus <= 32 || (cpus <= 80 && cpus % 4 === 0);
}
