import { count, listOf } from '../../model/wording';
import { needsSecondApply } from '../../policy/review/effects';
import { emptiedInstances } from '../../policy/review/losses';
import type { Change, Plan } from '../../policy/review/plan';
import { beyondSettling, remainderOf } from '../../policy/review/settling';
import { Failure } from '../errors';
import { ReleaseFailure } from '../release/problem';
import { announce, relay } from '../terminal/activity';
import { note } from '../terminal/output';
import { errorsIn } from '../terraform/diagnostics';
import { pause } from '../tools/interrupts';
import { guard, type GuardOptions } from './guard';
import { describeChange, summary } from './report';
import { firstPlan, isRetryable, laterPlan, type Target, TerraformFailure } from './target';

const RETRIES = 4;

export const NO_CHANGES = 'no changes';

export interface ApplyOptions {
  /** Addresses that may be deleted or replaced. */
  readonly allow?: string[];
  readonly retryWait: number;
}

/** Guards and applies the plan that was saved last. */
async function apply(target: Target, plan: Plan, options: GuardOptions): Promise<void> {
  const { cdktf, stack, release } = target;
  guard(stack, plan, options);
  options.expectation?.applying(plan);
  announce(stack, `applying ${summary(plan)}`);
  target.onApply?.(plan);
  const applying = cdktf.deploy((line) => (release?.hears(line) ?? true) && relay(stack, line));
  const ofWorkloads = await release?.during(applying.then(({ ok, output }) => (ok ? [] : errorsIn(output, stack))));
  const { ok, output } = await applying;
  if (ofWorkloads) throw ofWorkloads;
  if (!ok) throw new TerraformFailure(target, output);
}

const listed = (changes: readonly Change[]) => changes.map((change) => `  ${describeChange(change)}`).join('\n');

function refuseBeyondSettling(stack: string, plan: Plan, owed: readonly Change[]): void {
  const refused = beyondSettling(plan, owed);
  if (refused.length === 0) return;
  // The provider takes a Job that was deleted while it ran for one that has finished.
  if (refused.every(({ type }) => type === 'kubernetes_job_v1')) {
    throw new Failure(
      `${stack} would run ${listOf(refused.map(({ address }) => address))} a second time, as its Job was deleted or changed meanwhile.`,
      'Check what it has done so far. The next deploy runs it again.',
    );
  }
  throw new Failure(
    `${stack} was applied, but now has changes that delete, replace or interrupt, which a deploy does not make unasked:\n${listed(refused)}`,
    'The next deploy makes them, so read gkesql diff first. If they come back each time, Google stores another value than it is given: set what Google keeps, or ignore the argument in an extension.',
  );
}

/** Applies a checked plan until nothing is pending, and returns the plans that that took. */
async function settle(target: Target, first: Plan, options: GuardOptions): Promise<Plan[]> {
  const applied: Plan[] = [];

  /** Applies a plan that goes no further than what is owed, and returns the next. */
  async function step(plan: Plan, owed: readonly Change[] = []): Promise<Plan> {
    if (!plan.pending) return plan;
    refuseBeyondSettling(target.stack, plan, owed);
    await apply(target, plan, options);
    applied.push(plan);
    return laterPlan(target);
  }

  let next: Plan;
  const upgraded = first.changes.filter(needsSecondApply).map(({ address }) => address);
  if (upgraded.length > 0) {
    // Those go alone, since what needs their other new settings would fail until the second apply.
    const alone = first.changes.length > upgraded.length ? await laterPlan(target, upgraded) : first;
    const rest = await step(alone, first.changes);
    next = await step(rest, remainderOf(first, alone));
  } else {
    next = await step(first, first.changes);
  }
  const last = await step(next);
  if (!last.pending) return applied;
  throw new Failure(
    `${target.stack} was applied twice, and still has ${summary(last)}:\n${listed(last.changes)}`,
    'Something undoes these changes, or Google stores another value than it is given. Set what Google keeps, or ignore the argument in an extension.',
  );
}

async function deployPlan(target: Target, plan: Plan, given: GuardOptions): Promise<Plan[]> {
  guard(target.stack, plan, given);
  const options = { ...given, emptied: [...(given.emptied ?? []), ...emptiedInstances(plan.changes)] };
  if (!plan.partial) return settle(target, plan, options);
  await apply(target, plan, options);
  return [plan, ...(await deployPlan(target, await laterPlan(target), options))];
}

/**
 * Deploys one stack until a plan shows nothing, and says what it did. It stops at the first failure. `known` is the stack's
 * saved plan, if that is still current.
 */
export async function planAndDeploy(target: Target, options: GuardOptions, known?: Plan): Promise<string> {
  const plan = known ?? (await firstPlan(target)).plan;
  if (!known) await target.onPlan?.(plan);
  const applied = await deployPlan(target, target.only ? await laterPlan(target) : plan, options);
  return applied.length > 0 ? `applied ${applied.map(summary).join(', and then ')}` : NO_CHANGES;
}

/** Repeats `attempt`, waiting twice as long each time, while it fails only because something has not propagated yet. */
export async function patiently<T>(stack: string, { retryWait }: ApplyOptions, attempt: () => Promise<T>): Promise<T> {
  for (let retries = 0; ; retries++) {
    try {
      return await attempt();
    } catch (error) {
      if (error instanceof ReleaseFailure) {
        if (!error.retry || Date.now() > error.retry.until) throw error;
        note(`${stack}: ${error.retry.because} Trying again in ${count(retryWait, 'second')}.`);
        await pause(retryWait * 1000);
        continue;
      }
      if (!isRetryable(error) || retries >= RETRIES) throw error;
      const seconds = retryWait * 2 ** retries;
      note(
        `${stack}: Google has not caught up with a new API, account or grant. Retry ${retries + 1} of ${RETRIES} in ${count(seconds, 'second')}.`,
      );
      await pause(seconds * 1000);
    }
  }
}
