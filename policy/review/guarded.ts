import type { Environment } from '../../model/environment/environment';
import { addressName } from '../../model/names';
import { harmsOf } from './adoption/steps';
import { GENERATED_SECRET, lossOf, PUBLIC_ADDRESS } from './losses';
import { type Change, isDestructive, type Plan } from './plan';

/** What holds data, or what data depends on. */
const PROTECTED_TYPES = [
  'google_sql_database_instance',
  'google_sql_database',
  'google_container_cluster',
  'google_compute_network',
  'google_compute_subnetwork',
  'google_kms_key_ring',
  'google_kms_crypto_key',
  'google_privateca_ca_pool',
  'google_privateca_certificate_authority',
  'google_storage_bucket',
  'google_redis_instance',
  'kubernetes_namespace_v1',
];

/** What cannot be had again once it is gone, where others of its type can. */
const PROTECTED_ADDRESSES = [PUBLIC_ADDRESS, GENERATED_SECRET, /^google_artifact_registry_repository\.images$/];

/** The changes that `deploy` makes only when their address is named. `more` holds types and addresses. */
export function guardedChanges({ changes }: Plan, more: readonly string[] = []): Change[] {
  const isGuarded = ({ type, address }: Change) =>
    [...PROTECTED_TYPES, ...more].includes(type) ||
    more.includes(address) ||
    PROTECTED_ADDRESSES.some((pattern) => pattern.test(address));
  return changes.filter(
    (change) => (isDestructive(change) && isGuarded(change)) || lossOf(change, changes) || harmsOf(change).length > 0,
  );
}

const RUNNING_TYPES = [
  'kubernetes_deployment_v1',
  'kubernetes_cron_job_v1',
  'google_cloud_run_v2_service',
  'google_cloud_run_v2_job',
  'google_cloudfunctions2_function',
];

/** What a file adds to that: the types that it lists, and whatever still runs for a workload that has lost its image or source. */
export function protectedBy({ protect, workloads }: Environment): string[] {
  const idle = workloads.filter(({ deployed }) => !deployed).map(({ name }) => addressName([name]));
  return [...protect, ...idle.flatMap((name) => RUNNING_TYPES.map((type) => `${type}.${name}`))];
}
