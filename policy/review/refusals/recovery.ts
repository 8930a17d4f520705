// Edits that would lose what an environment needs after a disaster, or has been saved from one by.
import { listOf } from '../../../model/wording';
import { blocksOf, textAt, valuesAt } from '../../terraform-json';
import { declaredResources, type LayerEdit, type RefusedEdit } from '../layer-edit';
import { GENERATED_SECRET } from '../losses';

type Objection = Omit<RefusedEdit, 'layer'>;

const MOVING = 'docs/lost-region.md shows under "Move an environment that is deployed"';

/** A deploy would give it a replica's settings, which has no backups. */
function promotedReplicas(edit: LayerEdit): Objection[] {
  return declaredResources(edit)
    .filter(
      ({ type, has, wants }) =>
        type === 'google_sql_database_instance' && wants.master_instance_name && has.master_instance_name === '',
    )
    .map(({ has }) => ({
      reason: `${has.name} has been promoted, but the file still has it as a replica.`,
      fix: `To run on it, add switchedTo: '${has.name}' to its instance. Otherwise take it out of replicas, and it is left as it is.`,
    }));
}

function movedState(edit: LayerEdit): Objection[] {
  const location = (body: object) => textAt(body, 'location')?.toUpperCase();
  return declaredResources(edit)
    .filter(({ address }) => address === 'google_storage_bucket.state' && edit.layer === 'bootstrap')
    .filter(({ has, wants }) => has.name === wants.name && location(has) !== location(wants))
    .map(({ has, wants }) => ({
      reason: `The state is in ${location(has)}, and its bucket cannot move to ${location(wants)}.`,
      fix: `Set stateLocation back, or copy the state to a new stateBucket, as ${MOVING}.`,
    }));
}

function movedSecrets(edit: LayerEdit): Objection[] {
  const regions = (body: object) => listOf(valuesAt(body, 'replication.user_managed.replicas.location').map(String));
  return edit.changes
    .filter(
      ({ address, action, arguments: changed }) =>
        GENERATED_SECRET.test(address) &&
        action === 'replace' &&
        changed.some((name) => name.startsWith('replication')),
    )
    .map(({ before = {}, after = {} }) => ({
      reason: `The secret ${before.secret_id} is stored in ${regions(before)}, and would lose its value on the way to ${regions(after)}.`,
      fix: `Set secretRegions back, or first create it again with the same value, as ${MOVING}.`,
    }));
}

/** With another `takesOver`, a `{ generate }` would stand for another secret. */
function swappedSecrets({ layer, stack, deployed }: LayerEdit): Objection[] {
  const GRANT = 'google_secret_manager_secret_iam_member';
  if (layer !== 'access') return [];
  const generated = (body: object) => /([^/]+?)-generated-([^/]+)$/.exec(textAt(body, 'secret_id') ?? '') ?? [];
  const wanted = blocksOf(stack).flatMap(({ type, body }) => (type === GRANT ? [generated(body)] : []));
  const swapped = deployed
    .filter(({ type }) => type === GRANT)
    .map(({ attributes }) => generated(attributes))
    .find(([id, , name]) => id && wanted.some((each) => each[2] === name) && !wanted.some((each) => each[0] === id));
  if (!swapped) return [];
  const [id, , name] = swapped;
  return [
    {
      reason: `{ generate: '${name}' } is the secret ${id} now, and would become another, so what was encrypted or signed with it would be useless.`,
      fix: `Set takesOver back, or write { secret: '${id}' } in its place.`,
    },
  ];
}

export function recoveryRefusals(edit: LayerEdit): RefusedEdit[] {
  const objections = [promotedReplicas, movedState, movedSecrets, swappedSecrets].flatMap((check) => check(edit));
  return objections.map((objection) => ({ layer: edit.layer, ...objection }));
}
