// What a change does that cannot be undone, in words.
import { versionParts } from '../../model/google/tiers';
import { listOf } from '../../model/wording';
import { is, textAt } from '../terraform-json';
import { type Change, isDestructive } from './plan';

export interface Loss {
  /** The rest of a sentence that starts with the address. */
  readonly what: string;
  /** How to avoid it, or to prepare for it. */
  readonly way?: string;
}

/** `others` is the rest of the plan. */
type Teller = (change: Change, others: readonly Change[]) => Loss | undefined;

const INSTANCE = 'google_sql_database_instance';

export const GENERATED_SECRET = /^google_secret_manager_secret\.generated__/;
export const PUBLIC_ADDRESS = /^google_compute_(address\.vpc__outbound__|global_address\..+__https$)/;

const isReplica = ({ before, after }: Change) => !!textAt(before ?? after, 'master_instance_name');

export function isMajorUpgrade({ type, action, before, after }: Change): boolean {
  if (type !== INSTANCE || (action !== 'update' && action !== 'import')) return false;
  const [from, to] = [before, after].map((side) => versionParts(textAt(side, 'database_version') ?? '').major);
  return Number(to) > Number(from);
}

/** What the plan creates of the same kind as it deletes, which is what a renamed key looks like. */
function successors({ type, action }: Change, others: readonly Change[]): string[] {
  if (action !== 'delete') return [];
  const created = others.filter((other) => other.type === type && other.action === 'create' && !isReplica(other));
  return created.map(({ after, address }) => textAt(after, 'name') ?? address);
}

function startingEmpty(names: readonly string[]): string {
  return names.length === 0 ? '' : `, and ${listOf(names)} ${names.length === 1 ? 'starts' : 'start'} empty`;
}

const instanceLoss: Teller = (change, others) => {
  const { action, before, after, lost } = change;
  if (isReplica(change)) return undefined;
  if (isMajorUpgrade(change)) {
    return {
      what: `gets a major version upgrade from ${before?.database_version} to ${after?.database_version}, which cannot be undone. The database is down while that runs, for up to six hours`,
      way: 'Try it on a clone first, as docs/operations.md shows under "Upgrading the major version".',
    };
  }
  if (lost) {
    return {
      what: 'was deleted outside this environment, and would come back empty',
      way: 'To get its data back, run gkesql restore with --backup latest, and switch to the copy, as docs/operations.md shows under "An instance was deleted".',
    };
  }
  if (action === 'replace') return { what: 'is deleted with all its data, and comes back empty' };
  if (action !== 'delete') return undefined;
  const created = successors(change, others);
  return {
    what: `is deleted with all its data${startingEmpty(created)}`,
    way: created.length > 0 ? 'If you renamed its key, set that back: a new key is a new instance.' : undefined,
  };
};

const databaseLoss: Teller = (change, others) => {
  const { action, before, lost } = change;
  const instance = (before ?? lost)?.instance;
  // The instance's own loss says it all.
  const followsInstance = others.some(
    (other) =>
      other.type === INSTANCE &&
      (isDestructive(other) || other.lost) &&
      (other.before ?? other.lost)?.name === instance,
  );
  if (followsInstance) return undefined;
  if (lost) return { what: 'was dropped outside this environment, and would come back empty' };
  if (!isDestructive(change)) return undefined;
  const fate = is(before, 'deletion_policy', 'ABANDON')
    ? `is no longer managed: its data stays behind in ${instance}`
    : 'is dropped with all its data';
  return {
    what:
      action === 'replace'
        ? `${fate}, and its replacement starts empty`
        : fate + startingEmpty(successors(change, others)),
  };
};

const bucketLoss: Teller = (change, others) => {
  const { action, before, lost } = change;
  if (lost) return { what: 'was deleted outside this environment, and would come back empty' };
  if (!isDestructive(change)) return undefined;
  const fate = is(before, 'force_destroy', true)
    ? 'is deleted with all its objects'
    : 'is deleted, which fails while it has objects';
  if (action === 'replace') return { what: `${fate}, and comes back empty` };
  const created = successors(change, others);
  return {
    what: fate + startingEmpty(created),
    way:
      created.length > 0
        ? `If you renamed its key, keep the objects by giving the new key name: '${before?.name}'.`
        : undefined,
  };
};

const secretLoss: Teller = (change) => {
  const consequence = 'so what was encrypted or signed with it becomes useless';
  if (change.lost) return { what: `was deleted outside this environment, and would get a new value, ${consequence}` };
  return isDestructive(change) ? { what: `loses its value, ${consequence}` } : undefined;
};

const addressLoss: Teller = (change, others) => {
  if (change.lost)
    return { what: `was released outside this environment, and would no longer be ${change.lost.address}` };
  if (!isDestructive(change)) return undefined;
  const isRenamed = others.some(({ address, action }) => action === 'create' && PUBLIC_ADDRESS.test(address));
  return {
    what: `gives up the public address ${change.before?.address} for good, so DNS records and allow lists that name it stop working`,
    way: isRenamed ? 'If you renamed a workload, set its name back to keep the address.' : undefined,
  };
};

function tellerFor({ type, address }: Change): Teller | undefined {
  if (type === INSTANCE) return instanceLoss;
  if (type === 'google_sql_database') return databaseLoss;
  if (type === 'google_storage_bucket') return bucketLoss;
  if (GENERATED_SECRET.test(address)) return secretLoss;
  return PUBLIC_ADDRESS.test(address) ? addressLoss : undefined;
}

export const lossOf = (change: Change, plan: readonly Change[]): Loss | undefined => tellerFor(change)?.(change, plan);

/** The names of the instances that come back empty. */
export const emptiedInstances = (changes: readonly Change[]): unknown[] =>
  changes
    .filter(({ type, action, lost }) => type === INSTANCE && (action === 'replace' || lost))
    .map(({ before, lost }) => (before ?? lost)?.name);
