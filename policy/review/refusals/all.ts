// Edits that Terraform would attempt, or pass over, but that cannot be made on what is deployed.
import { PLANNER_ROLE } from '../../../model/access/privileges';
import { count } from '../../../model/wording';
import { isDestructive } from '../plan';
import { is, type Json, valuesAt } from '../../terraform-json';
import { adoptionRefusals } from './adoption';
import { clusterRefusals } from './cluster';
import { databaseRefusals } from './database';
import type { LayerEdit, RefusedEdit } from '../layer-edit';
import { lossOf } from '../losses';
import { networkRefusals } from './network';
import { renameRefusals } from '../renames';
import { recoveryRefusals } from './recovery';

export const hasDeletionProtection = (body: Json | undefined): boolean =>
  is(body, 'deletion_protection', true) || is(body, 'settings.deletion_protection_enabled', true);

/** A layer with no stack is never applied, so its resources would go on running. */
export function vanishedLayer({ layer, stack, deployed }: LayerEdit, environment: string): RefusedEdit[] {
  if (stack || deployed.length === 0) return [];
  return [
    {
      layer,
      reason: `The ${layer} layer is gone from the file, but it still has ${count(deployed.length, 'resource')} deployed.`,
      fix: `To remove them, put it back and run: gkesql destroy ${environment} --layer ${layer}`,
    },
  ];
}

/** Terraform finds out only when it comes to the deletion, by which time it has deleted what depends on the resource. */
function protectedResources({ layer, changes }: LayerEdit): RefusedEdit[] {
  return changes
    .filter((change) => isDestructive(change) && hasDeletionProtection(change.before))
    .map((change) => ({
      layer,
      reason: `${change.address} would be ${change.action}d, but its deletion protection is on.`,
      fix: `${lossOf(change, changes)?.way ?? 'Undo the change.'} If you do mean to lose it, first deploy deletionProtection: false by itself.`,
    }));
}

/** Terraform reaches an instance's roles through a provider that leaves the stack together with the instance. */
function strandedRoles({ layer, stack, deployed }: LayerEdit): RefusedEdit[] {
  const reachable = valuesAt(stack, 'provider.postgresql.alias');
  return deployed
    .filter(({ type, attributes }) => type === 'postgresql_role' && attributes.name === PLANNER_ROLE)
    .map(({ name }) => name.replace(/__planner$/, ''))
    .filter((instance) => stack && !reachable.includes(instance))
    .map((instance) => ({
      layer,
      reason: `instances.${instance} is gone, or is no longer PostgreSQL, but the roles of its databases are still deployed.`,
      fix: 'If you renamed it, set its key back. To delete it and its data, put it back with no databases, deploy that, and then remove it.',
    }));
}

/** Each resource would be replaced by itself, and Google refuses to delete a network while anything is in it. */
function movedEnvironment(edit: LayerEdit): RefusedEdit[] {
  const bastion = edit.deployed.find(({ type, name }) => type === 'google_compute_address' && name === 'bastion');
  const moved = ['project', 'region'].filter(
    (key) => bastion?.attributes[key] && !is(edit.stack, `provider.google.${key}`, String(bastion.attributes[key])),
  );
  return moved.map((key) => ({
    layer: edit.layer,
    reason: `The environment is deployed in the ${key} ${bastion?.attributes[key]}, and cannot move to another.`,
    fix: `Set ${key} back. Write a second environment for the new one, move the data, and destroy this one.`,
  }));
}

/** Why an environment's edits cannot be deployed, if they cannot. It takes every layer, as one may hold up another. */
export function refusedEdits(environment: string, edits: readonly LayerEdit[]): RefusedEdit[] {
  const moved = edits.filter(({ layer }) => layer === 'network').flatMap(movedEnvironment);
  if (moved.length > 0) return moved;
  // The advice of the others would be about deleting what is only being renamed.
  const renamed = edits.flatMap((edit) => [...renameRefusals(edit)]);
  if (renamed.length > 0) return renamed;
  return edits.flatMap((edit) => [
    ...adoptionRefusals(edit),
    ...vanishedLayer(edit, environment),
    ...protectedResources(edit),
    ...(edit.layer === 'network' ? networkRefusals(edit, edits, environment) : []),
    ...clusterRefusals(edit),
    ...databaseRefusals(edit),
    ...strandedRoles(edit),
    ...recoveryRefusals(edit),
  ]);
}
