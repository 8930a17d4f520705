import { FLAGS } from '../../model/database/flags';
import { engineOf } from '../../model/google/tiers';
import { distinct } from '../../model/collections';
import { listOf } from '../../model/wording';
import { isMajorUpgrade } from './losses';
import { type Change, isDestructive } from './plan';
import { is, type Json, textAt, valuesAt } from '../terraform-json';

/** What applying a change does to something that is running. */
export interface Effect {
  readonly address: string;
  /** The rest of a sentence that starts with the address. */
  readonly what: string;
}

/** The arguments of an instance whose change takes it down for a while, with the user's word for each. */
const RESTARTING = {
  database_version: 'version',
  'settings.tier': 'tier',
  'settings.edition': 'edition',
  'settings.disk_type': 'disk type',
  'settings.availability_type': 'high availability',
  'settings.data_cache_config': 'data cache',
  'settings.backup_configuration.point_in_time_recovery_enabled': 'point-in-time recovery',
  'settings.backup_configuration.binary_log_enabled': 'point-in-time recovery',
  'settings.ip_configuration.private_network': 'network',
};

const RECREATING_NODES = {
  'node_config.machine_type': 'machine type',
  'node_config.disk_size_gb': 'disk size',
  'node_config.disk_type': 'disk type',
  'node_config.resource_labels': 'labels',
};

/** By type, the arguments whose update can interrupt what is running. */
export const INTERRUPTING: Record<string, readonly string[] | undefined> = {
  google_sql_database_instance: [
    ...Object.keys(RESTARTING),
    'settings.activation_policy',
    'settings.database_flags',
    'settings.connection_pool_config.connection_pooling_enabled',
  ],
  google_container_node_pool: [...Object.keys(RECREATING_NODES), 'node_locations', 'version'],
  google_container_cluster: ['node_locations', 'database_encryption', 'min_master_version', 'release_channel'],
  google_cloud_run_v2_service: ['traffic'],
};

/** The words for those of the listed arguments that an update changes. */
function causes(change: Change, words: Record<string, string>): string[] {
  const changed = ([argument]: [string, string]) =>
    change.arguments.some((path) => `${path}.`.startsWith(`${argument}.`));
  return Object.entries(words)
    .filter(changed)
    .map(([, word]) => word);
}

export function flagsIn(instance: Json | undefined): Map<string, string | undefined> {
  const flags = valuesAt(instance, 'settings.database_flags');
  return new Map(flags.map((flag) => [textAt(flag, 'name') ?? '', textAt(flag, 'value')]));
}

export function changedFlags({ before, after }: Change): string[] {
  const had = flagsIn(before);
  const has = flagsIn(after);
  return distinct([...had.keys(), ...has.keys()]).filter((name) => had.get(name) !== has.get(name));
}

export const hasPooling = (instance: Json | undefined): boolean =>
  is(instance, 'settings.connection_pool_config.connection_pooling_enabled', true);

function* instanceEffects(change: Change): Generator<string> {
  if (isMajorUpgrade(change)) {
    yield 'is down during its major version upgrade';
    return;
  }
  const { offered } = FLAGS[engineOf(textAt(change.after, 'database_version') ?? '')];
  const flags = changedFlags(change);
  const unknown = flags.filter((flag) => !offered.has(flag));
  const certain = distinct([
    ...causes(change, RESTARTING),
    ...(hasPooling(change.before) === hasPooling(change.after) ? [] : ['pooling']),
    ...flags.filter((flag) => offered.get(flag)?.restarts),
  ]);
  if (certain.length > 0) yield `restarts the database, because of its ${listOf(certain)}`;
  else if (unknown.length > 0) yield `restarts the database if Cloud SQL needs that to change ${listOf(unknown, 'or')}`;
}

function* poolEffects(change: Change): Generator<string> {
  const reasons = causes(change, RECREATING_NODES);
  if (reasons.length > 0) yield `recreates its nodes one by one, because of its ${listOf(reasons)}`;
  if (change.arguments.includes('node_locations'))
    yield 'creates nodes in the zones that it gains, and deletes those in the zones that it loses';
  const minimum = (body: Json | undefined) => Number(textAt(body, 'autoscaling.total_min_node_count') ?? 0);
  if (minimum(change.after) > minimum(change.before)) {
    yield 'gets a higher minimum, but GKE adds nodes only when pods need them; gcloud container clusters resize adds them at once';
  }
}

function* clusterEffects(change: Change): Generator<string> {
  if (change.arguments.includes('node_locations'))
    yield 'creates nodes in the zones that it gains, and deletes those in the zones that it loses';
  if (change.arguments.some((path) => path.startsWith('database_encryption')))
    yield 'restarts the control plane, because of its key';
}

function* namespaceEffects({ before, after }: Change): Generator<string> {
  const enforced = (body: Json | undefined) =>
    (valuesAt(body, 'metadata.labels')[0] as Json | undefined)?.['pod-security.kubernetes.io/enforce'];
  const had = enforced(before);
  const has = enforced(after);
  if (had && !has) yield `stops enforcing the ${had} Pod Security level, and only warns`;
  else if (had === 'restricted' && has === 'baseline')
    yield 'lowers its Pod Security level from restricted to baseline';
}

function* serviceEffects({ before, after }: Change): Generator<string> {
  const isPinned = (body: Json | undefined) =>
    valuesAt(body, 'traffic').some(
      (target) =>
        is(target, 'type', 'TRAFFIC_TARGET_ALLOCATION_TYPE_REVISION') && Number(textAt(target, 'percent')) > 0,
    );
  const tags = (body: Json | undefined) => valuesAt(body, 'traffic.tag').filter(Boolean);
  if (isPinned(before) && !isPinned(after))
    yield 'sends all its traffic to the newest revision, which undoes a pin to an older one';
  if (tags(before).some((tag) => !tags(after).includes(tag))) yield "loses a revision's tag, and that tag's address";
}

const ON_UPDATE: Record<string, ((change: Change) => Iterable<string>) | undefined> = {
  google_sql_database_instance: instanceEffects,
  google_container_node_pool: poolEffects,
  google_container_cluster: clusterEffects,
  kubernetes_namespace_v1: namespaceEffects,
  google_cloud_run_v2_service: serviceEffects,
};

const SERVICES = ['kubernetes_deployment_v1', 'google_cloud_run_v2_service', 'google_cloudfunctions2_function'];

/** Terraform sees no link between a workload's old name and its new one. */
function stopping({ action }: Change, others: readonly Change[]): string {
  if (action === 'replace') return 'is deleted before its replacement is created, and is down in between';
  const created = others.filter((other) => other.action === 'create' && SERVICES.includes(other.type));
  if (created.length === 0) return 'stops';
  const names = listOf(created.map(({ address }) => address));
  return `stops without waiting for ${names}. A renamed workload is down in between, unless you add the new name in one deploy and remove the old in the next`;
}

function effectsOf(change: Change, others: readonly Change[]): Iterable<string> {
  const { type, action } = change;
  if (SERVICES.includes(type) && isDestructive(change)) return [stopping(change, others)];
  if (action === 'update' || action === 'import') return ON_UPDATE[type]?.(change) ?? [];
  if (type === 'kubernetes_job_v1' && action === 'create') return ['runs'];
  if (type === 'kubernetes_job_v1' && action === 'replace') return ['runs again'];
  if (type === 'google_container_node_pool' && action === 'replace')
    return ['deletes all its nodes before it creates new ones'];
  return [];
}

/** The changes that restart a database, recreate nodes, stop a service, run a job, move traffic or lower a guard. */
export function disruptions(changes: readonly Change[]): Effect[] {
  return changes.flatMap((change) =>
    Array.from(effectsOf(change, changes), (what) => ({ address: change.address, what })),
  );
}

export const SENT_FIRST = ['database_version', 'settings.edition'];

/**
 * Whether one apply cannot be enough. The provider changes an instance's version or edition in a request of its own, and then
 * writes back the settings that it has just read in place of the planned ones.
 */
export const needsSecondApply = ({ type, action, arguments: changed }: Change): boolean =>
  type === 'google_sql_database_instance' &&
  (action === 'update' || action === 'import') &&
  changed.some((path) => SENT_FIRST.includes(path));
