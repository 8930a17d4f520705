import { type Layer, PREREQUISITES, stackName } from '../../model/names';
import { messageOf } from '../../model/wording';
import type { RefusedEdit } from '../../policy/edits/layer-edit';
import { refusedEdits } from '../../policy/edits/refusals';
import type { Plan } from '../../policy/plan';
import type { SynthesizedStack } from '../../stacks/synthesize';
import { Failure } from '../errors';
import { note } from '../output';
import { interruption } from '../tools/interrupts';
import { TerraformFailure } from './apply';
import type { Outcome } from './report';
import type { Session } from './session';

const earlierLayers = (layer: Layer): Layer[] =>
  PREREQUISITES[layer].flatMap((earlier) => [...earlierLayers(earlier), earlier]);

/** The earlier stack that explains a failed plan: it has never been deployed, or is about to create what was not found. */
async function blocker(
  session: Session,
  { layer, environment }: SynthesizedStack,
  error: string,
  outcomes: readonly Outcome[],
): Promise<string | undefined> {
  const produced = session.allStacks.map((stack) => stack.layer);
  for (const earlier of earlierLayers(layer).filter((each) => each !== 'bootstrap' && produced.includes(each))) {
    const name = stackName(environment, earlier);
    const created = outcomes
      .flatMap((each) => (each.stack === name && 'plan' in each ? each.plan.changes : []))
      .filter(({ action }) => action === 'create');
    const missed = created.some(
      ({ type, address }) =>
        error.includes(`data.${address},`) || (type === 'google_project_service' && /SERVICE_DISABLED/.test(error)),
    );
    if (missed || (await session.state(earlier)).length === 0) return name;
  }
  return undefined;
}

async function plan(session: Session, stack: SynthesizedStack, outcomes: readonly Outcome[]): Promise<Outcome> {
  note(`${stack.name}: planning`);
  try {
    return await session.withStack(stack, async (cdktf, tunnel) => {
      const planned = await cdktf.plan({ lock: session.who === 'deployer' });
      if ('output' in planned) throw new TerraformFailure(stack.name, planned.output, tunnel);
      return { stack: stack.name, plan: planned.plan };
    });
  } catch (error) {
    interruption.throwIfAborted();
    const text = messageOf(error) + (error instanceof Failure && error.fix ? `\nFix: ${error.fix}` : '');
    const waitingFor =
      error instanceof TerraformFailure && error.missing && (await blocker(session, stack, text, outcomes));
    return waitingFor ? { stack: stack.name, waitingFor } : { stack: stack.name, error: text };
  }
}

export interface Review {
  readonly outcomes: readonly Outcome[];
  /** By stack, for those that could be planned. */
  readonly plans: ReadonlyMap<string, Plan>;
  readonly refusals: readonly RefusedEdit[];
}

/** Plans some stacks without changing anything, and finds the edits that cannot be made. */
export async function review(session: Session, stacks: readonly SynthesizedStack[]): Promise<Review> {
  const outcomes: Outcome[] = [];
  for (const stack of stacks) outcomes.push(await plan(session, stack, outcomes));
  const plans = new Map(outcomes.flatMap((outcome) => ('plan' in outcome ? [[outcome.stack, outcome.plan]] : [])));
  const refusals = refusedEdits(session.environment.name, await session.edits(plans));
  return { outcomes, plans, refusals: refusals.filter(({ layer }) => session.covers(layer)) };
}
