// What a deploy makes sure of before it applies anything.
import { earlierLayers } from '../../model/names';
import { listOf } from '../../model/wording';
import type { RefusedEdit } from '../../policy/review/layer-edit';
import type { Plan } from '../../policy/review/plan';
import type { SynthesizedStack } from '../../stacks/synthesize';
import { Failure } from '../errors';
import { guard, type GuardOptions } from './guard';
import { refusalsOf, type Review, review } from './review';
import type { Session } from './session';

const UNCHANGED = 'Nothing was changed.';

class FailedPlans extends Failure {
  readonly retryable: boolean;

  constructor({ stacks }: Session, { failures, plans }: Review) {
    const needed = failures.flatMap(({ stack }) => earlierLayers(stack.layer));
    const earlier = stacks
      .filter(({ layer, name }) => needed.includes(layer) && plans.get(name)?.pending)
      .map(({ layer }) => layer);
    const reasons = failures.map(({ stack, error }) => `${stack.name} could not be planned.\n${error}`);
    super(
      [...reasons, UNCHANGED].join('\n\n'),
      earlier.length > 0
        ? `If the changes to ${listOf(earlier)} put that right, deploy them first, with: --layer ${earlier.join(' ')}`
        : undefined,
    );
    this.retryable = failures.every(({ retryable }) => retryable);
  }
}

function refuse(refusals: readonly RefusedEdit[], outcome: string): void {
  if (refusals.length === 0) return;
  const reasons = refusals.map(({ reason, fix }) => `Refused: ${reason}\nFix: ${fix}`);
  throw new Failure([...reasons, outcome].join('\n\n'));
}

/** Refuses in a plan that is made midway what `diff` would, had the layer not been waiting for an earlier one. */
export async function refuseLateEdits(session: Session, { name, layer }: SynthesizedStack, plan: Plan): Promise<void> {
  refuse(await refusalsOf(session, [await session.edit(layer, plan)]), `Nothing in ${name} was changed.`);
}

/** Plans every layer before any is applied, so that a refusal or a failure in a late one finds the early ones untouched. */
export async function checkedPlans(
  session: Session,
  guardOf: (stack: string) => GuardOptions,
): Promise<ReadonlyMap<string, Plan>> {
  const reviewed = await review(session, session.stacks);
  const { refusals, plans, failures } = reviewed;
  refuse(refusals, UNCHANGED);
  for (const [stack, plan] of plans) guard(stack, plan, guardOf(stack));
  if (failures.length > 0) throw new FailedPlans(session, reviewed);
  return plans;
}
