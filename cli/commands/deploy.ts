import type { Plan } from '../../policy/plan';
import type { SynthesizedStack } from '../../stacks/synthesize';
import { type ApplyOptions, guard, type GuardOptions, patiently, planAndDeploy } from '../delivery/apply';
import { inTurn } from '../delivery/progress';
import { review } from '../delivery/review';
import { type DeliveryOptions, Session } from '../delivery/session';
import { Failure } from '../errors';

/** A plan that fails for this would fail whatever the earlier layers did. */
const PREVENTED = /Instance cannot be destroyed/;

/** Plans every deployed layer before any is applied, so that a refusal in a late one finds the early ones untouched. */
async function reviewAll(session: Session, options: GuardOptions): Promise<Map<string, Plan>> {
  const states = await Promise.all(session.stacks.map(({ layer }) => session.state(layer)));
  const deployed = session.stacks.filter((_, index) => states[index]?.length);
  const { outcomes, plans, refusals } = await review(session, deployed);
  if (refusals.length > 0) {
    const reasons = refusals.map(({ reason, fix }) => `Refused: ${reason}\nFix: ${fix}`);
    throw new Failure([...reasons, 'Nothing was changed.'].join('\n\n'));
  }
  for (const outcome of outcomes) {
    if ('error' in outcome && PREVENTED.test(outcome.error))
      throw new Failure(`${outcome.error}\n\nNothing was changed.`);
  }
  for (const [stack, plan] of plans) guard(stack, plan, options);
  return new Map(plans);
}

export async function deploy(name: string, options: DeliveryOptions & ApplyOptions): Promise<void> {
  const session = await Session.open(name, 'deployer', options);
  const guardOptions = { allow: options.allow, protect: session.environment.written.protect };
  const currentPlans = await reviewAll(session, guardOptions);

  async function deployStack(stack: SynthesizedStack): Promise<string> {
    const known = currentPlans.get(stack.name);
    if (known?.pending === false) return 'no changes';
    // Later layers read what this one is about to change.
    currentPlans.clear();
    return session
      .withStack(stack, (cdktf, tunnel) => planAndDeploy({ cdktf, stack: stack.name, tunnel }, guardOptions, known))
      .finally(() => session.changed(stack.layer));
  }

  await inTurn(session.stacks, `gkesql deploy ${name}`, (stack) =>
    patiently(stack.name, options, () => deployStack(stack)),
  );
}
