// What Terraform would do to something that was there before, and that no `--allow` should let through.
import { declaredResources, type LayerEdit, type RefusedEdit } from '../layer-edit';
import { isAdoptedPool } from '../adoption/steps';
import type { Change } from '../plan';

type Objection = Omit<RefusedEdit, 'layer'>;

/** An import is skipped for an address that is in state, so Terraform would replace what is there with a second of that name. */
function swappedAdoptions(edit: LayerEdit): Objection[] {
  return declaredResources(edit)
    .filter(({ adopted, has, wants }) => adopted && (wants.name !== has.name || wants.location !== has.location))
    .map(({ type, address, has, wants }) => ({
      reason: `adopt names ${wants.name} for ${address}, which is deployed under another name or location, as ${has.name}.`,
      fix: `Undo the change.${type === 'google_sql_database_instance' ? ' To run on a copy or a promoted replica, name it as switchedTo.' : ''}`,
    }));
}

export const isImportedAsAnotherVersion = ({ type, action, arguments: changed }: Change): boolean =>
  type === 'google_sql_database_instance' && action === 'import' && changed.includes('database_version');

function objectionTo(change: Change): Objection | undefined {
  const { type, action, before, after } = change;
  if (isImportedAsAnotherVersion(change)) {
    return {
      reason: `${before?.name} runs ${before?.database_version}, but the file adopts it as ${after?.database_version}, and adoption never changes a version.`,
      fix: `Set its version to '${before?.database_version}'. Upgrade it in a deploy of its own, once it is adopted.`,
    };
  }
  if (type === 'postgresql_role' && action === 'import' && before?.login === true && after?.login === false) {
    return {
      reason: `The login ${before.name} has the name of one of the roles that gkesql keeps for a database, and could no longer log in.`,
      fix: "Move its clients to another login, and then rename it or make it NOLOGIN. Until then, list the database under unmanaged.databases instead of the instance's databases.",
    };
  }
  if (isAdoptedPool(change) && action === 'replace') {
    return {
      reason: `The pool ${before?.name} is gone from cluster.adopt.nodePools, so it would be replaced by one of ours.`,
      fix: 'List it there again. To move to a pool of ours, add one under another name.',
    };
  }
  return undefined;
}

export function adoptionRefusals(edit: LayerEdit): RefusedEdit[] {
  const objections = [...swappedAdoptions(edit), ...edit.changes.flatMap((change) => objectionTo(change) ?? [])];
  return objections.map((objection) => ({ layer: edit.layer, ...objection }));
}
