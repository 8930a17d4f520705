import { listOf } from '../../model/wording';
import { type Plan } from '../../policy/review/plan';
import { harmsOf } from '../../policy/review/adoption/steps';
import { guardedChanges } from '../../policy/review/guarded';
import { lossOf } from '../../policy/review/losses';
import type { Expectation } from '../../policy/review/expectation';
import { Failure } from '../errors';
import { shellWord } from '../terminal/command-line';
import { describeChange } from './report';

export interface GuardOptions {
  readonly allow?: readonly string[];
  readonly protect?: readonly string[];
  /** The instances that this deploy has been allowed to empty, so that their missing databases are no further loss. */
  readonly emptied?: readonly unknown[];
  /** What was reviewed for this stack, if the deploy may go no further. */
  readonly expectation?: Expectation;
}

const WHY_UNREVIEWED = {
  planned: 'has changes that were not reviewed',
  waiting: 'was waiting when it was reviewed, so it may only create',
  unreachable: 'could not be planned for its review, as the bastion was stopped, so these changes were not reviewed',
  failed: 'could not be planned when it was reviewed, so it may change nothing',
};

function refuseUnreviewed(stack: string, plan: Plan, expectation: Expectation): void {
  const unexpected = expectation.unexpected(plan);
  if (unexpected.length === 0) return;
  const lines = unexpected.map((change) => `  ${describeChange(change)}`);
  throw new Failure(
    [`Refused: ${stack} ${WHY_UNREVIEWED[expectation.reviewed.status]}:`, ...lines].join('\n'),
    'Review a new plan: run gkesql diff --save again or, on GitHub, re-run all jobs.',
  );
}

/** Refuses a plan that goes beyond its review, or that does harm or what cannot be undone without being told to. */
export function guard(stack: string, plan: Plan, options: GuardOptions): void {
  const { protect, allow = [], emptied = [], expectation } = options;
  if (expectation) refuseUnreviewed(stack, plan, expectation);
  const refused = guardedChanges(plan, protect).filter(
    ({ address, lost }) => !allow.includes(address) && !(lost?.instance && emptied.includes(lost.instance)),
  );
  if (refused.length === 0) return;
  const lines = refused.flatMap((change) => {
    const { action, address, arguments: names } = change;
    const loss = lossOf(change, plan.changes);
    return [
      `  ${action} ${address}${names.length > 0 ? `, because of ${listOf(names)}` : ''}`,
      ...(loss ? [`    It ${loss.what}.`] : []),
      ...(loss?.way ? [`    ${loss.way}`] : []),
      ...harmsOf(change).map((what) => `    It ${what}.`),
    ];
  });
  const flags = refused.map(({ address }) => `--allow ${shellWord(address)}`);
  throw new Failure(
    [`Refused: the plan of ${stack} would`, ...lines].join('\n'),
    `${refused.every(({ lost }) => lost) ? 'To go on without what is gone' : 'Undo the change or, if you mean it'}, add: ${flags.join(' ')}`,
  );
}
