// How much one file may hold. These are counted on the raw data, so that a refusal costs no more than reading it.
import type { Problem } from '../finding';

/** Far above real use. Past them, a plan would take hours and Google's own quotas would refuse it. */
export const LIMITS = { people: 5000, workloads: 2000, instances: 200, databases: 1000, grants: 50_000 };

/** The keys of a person or workload in which each entry becomes a resource or more. It is their number that costs. */
const GRANTING = ['access', 'escalate', 'administers', 'calls', 'buckets', 'roles', 'secrets'];

const itemsOf = (parent: unknown, key: string): unknown[] => {
  const node: unknown = Object(parent)[key];
  return typeof node === 'object' && node !== null ? Object.values(node) : [];
};

export function* oversized(data: unknown): Generator<Problem> {
  const [people = [], workloads = [], instances = []] = ['people', 'workloads', 'instances'].map((key) =>
    itemsOf(data, key),
  );
  const grantsOf = (holders: unknown[]) =>
    holders.flatMap((holder) => GRANTING.flatMap((key) => itemsOf(holder, key).flat())).length;
  const [toPeople, toWorkloads] = [grantsOf(people), grantsOf(workloads)];
  const counts = [
    { noun: 'people', found: people.length, key: 'people' },
    { noun: 'workloads', found: workloads.length, key: 'workloads' },
    { noun: 'instances', found: instances.length, key: 'instances' },
    { noun: 'databases', found: instances.flatMap((each) => itemsOf(each, 'databases')).length, key: 'instances' },
    { noun: 'grants', found: toPeople + toWorkloads, key: toPeople > toWorkloads ? 'people' : 'workloads' },
  ] as const;
  for (const { noun, found, key } of counts) {
    if (found <= LIMITS[noun]) continue;
    yield {
      path: [key],
      message: `${found} ${noun} is over the limit of ${LIMITS[noun]}.`,
      fix: key === 'people' ? 'Give access to groups instead of individuals.' : 'Split the environment.',
    };
  }
}
