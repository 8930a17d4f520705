import { listOf } from '../../../model/wording';
import { is, valuesAt } from '../../terraform-json';
import type { Change } from '../plan';
import { clusterSteps } from './cluster';
import { instanceSteps } from './instance';
import { harm, Sides, type Step } from './step';

/** Terraform never deletes an adopted pool. */
export const isAdoptedPool = ({ type, before }: Change): boolean =>
  type === 'google_container_node_pool' && is(before, 'deletion_policy', 'ABANDON');

function publicLoss({ after, dependents = [] }: Change): Step[] {
  if (dependents.length === 0) return [];
  const object =
    after?.object_type === 'schema' ? `the schema public of ${after.database}` : `the database ${after?.database}`;
  return [
    harm(
      `takes from PUBLIC its rights on ${object}, which ${listOf(dependents)} would have in no other way. Grant those by name first`,
    ),
  ];
}

/** Cloud SQL revokes a user's other roles when it is given some, and cannot tell us which those are. */
function replacedRoles({ after }: Change): Step[] {
  const roles = valuesAt(after, 'database_roles').map(String);
  return roles.length > 0 ? [{ what: `exists already, and gets ${listOf(roles)} in place of any other roles` }] : [];
}

/** What a change does to an instance, a cluster or a login that was there before the environment. */
export function adoptionSteps(change: Change): Step[] {
  const { type, action, adopted } = change;
  if (type === 'postgresql_grant') return publicLoss(change);
  if (type === 'google_sql_user' && action === 'import') return replacedRoles(change);
  if (isAdoptedPool(change) && action === 'delete') return [{ what: 'is no longer managed, and goes on running' }];
  if (!adopted || (action !== 'update' && action !== 'import')) return [];
  if (type === 'google_sql_database_instance') return [...instanceSteps(new Sides(change))];
  return type === 'google_container_cluster' ? [...clusterSteps(new Sides(change))] : [];
}

/** Those of them that need `--allow`, in words. */
export const harmsOf = (change: Change): string[] =>
  adoptionSteps(change)
    .filter(({ harms }) => harms)
    .map(({ what }) => what);
