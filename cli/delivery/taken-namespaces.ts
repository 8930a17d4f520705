import type { LayerEdit, RefusedEdit } from '../../policy/review/layer-edit';
import { textAt } from '../../policy/terraform-json';
import type { Session } from './session';

/** Those of some namespaces that the cluster has. One that cannot be asked yet is asked again just before the apply. */
async function existing(session: Session, names: readonly string[]): Promise<string[]> {
  try {
    const kubectl = await session.kubectl();
    const found = await kubectl.text(['get', 'namespaces', ...names, '--ignore-not-found', '--output=name']);
    return names.filter((name) => found.split('\n').includes(`namespace/${name}`));
  } catch {
    return [];
  }
}

/** A plan cannot see that a namespace which it would create is there already, and is someone else's. */
export async function takenNamespaces(session: Session, edits: readonly LayerEdit[]): Promise<RefusedEdit[]> {
  const wanted = edits
    .flatMap(({ changes }) => changes)
    .filter(({ type, action }) => type === 'kubernetes_namespace_v1' && action === 'create')
    .flatMap(({ after }) => textAt(after, 'metadata.name') ?? []);
  if (wanted.length === 0) return [];
  if (!session.environment.cluster?.adopt && (await session.state('cluster')).length === 0) return [];
  return (await existing(session, wanted)).map((name) => ({
    layer: 'workloads',
    reason: `The namespace ${name} exists already, and is not this environment's.`,
    fix: `To run beside what is in it, add '${name}' to cluster.existingNamespaces. Otherwise give the workloads another namespace.`,
  }));
}
