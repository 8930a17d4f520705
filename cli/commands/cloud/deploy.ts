import { earlierLayers, type Layer } from '../../../model/names';
import { isPublic } from '../../../model/workloads/workloads';
import type { Plan } from '../../../policy/review/plan';
import { keptWarnings } from '../../../policy/review/adoption/kept';
import { protectedBy } from '../../../policy/review/guarded';
import { Expectation } from '../../../policy/review/expectation';
import type { SynthesizedStack } from '../../../stacks/synthesize';
import { type ApplyOptions, NO_CHANGES, patiently, planAndDeploy } from '../../delivery/apply';
import { bootstrapWarnings } from '../../delivery/bootstrap-state';
import { recordsToAdd } from '../../delivery/dns-records';
import type { GuardOptions } from '../../delivery/guard';
import { restorePools } from '../../delivery/left-behind';
import { admitOwners, retireOwners } from '../../delivery/owner-logins';
import { checkedPlans, refuseLateEdits } from '../../delivery/preflight';
import { UNCHANGED } from '../../delivery/report';
import { readReview } from '../../delivery/saved-review';
import { type DeliveryOptions, Session } from '../../delivery/session';
import { sideBySide } from '../../delivery/side-by-side';
import { releaseOf } from '../../release/start';
import { note, print } from '../../terminal/output';
import { startBastion } from '../../tunnel/bastion';

interface DeployOptions extends DeliveryOptions, ApplyOptions {
  readonly expect?: string;
  readonly logs: boolean;
}

function guardsFor(
  { environment, stacks }: Session,
  { allow, expect }: DeployOptions,
): (stack: string) => GuardOptions {
  const reviewed = expect === undefined ? undefined : readReview(expect, environment);
  const expectations = new Map(stacks.map(({ name }) => [name, reviewed && new Expectation(reviewed.stacks[name])]));
  return (stack) => ({ allow, protect: protectedBy(environment), expectation: expectations.get(stack) });
}

async function deployAll(session: Session, options: DeployOptions): Promise<void> {
  const { records } = session;
  const guardOf = guardsFor(session, options);
  await startBastion(session);
  const workloads = session.allStacks.find(({ layer }) => layer === 'workloads' && session.covers(layer));
  const release = workloads && releaseOf(session, workloads, options);
  const [firstPlans, failedBefore] = await Promise.all([
    patiently(session.environment.name, options, () => checkedPlans(session, guardOf)),
    !!workloads && records.lastFailed('workloads'),
  ]);
  for (const warning of await bootstrapWarnings(session, firstPlans)) note(warning);
  for (const warning of keptWarnings(session.environment, firstPlans.values())) note(warning);
  const applied = new Set<Layer>();

  async function applyStack(stack: SynthesizedStack): Promise<string> {
    // A layer reads what earlier ones hold, so its first plan lasts only until one of them changes.
    const outdated = [stack.layer, ...earlierLayers(stack.layer)].some((layer) => applied.has(layer));
    const restored = await restorePools(stack.json, await session.state(stack.layer), session.caller);
    const known = outdated || restored ? undefined : firstPlans.get(stack.name);
    if (known?.pending === false) return NO_CHANGES;
    applied.add(stack.layer);
    await records.unfinished(stack);
    if (stack.layer === 'access') await retireOwners(session, stack);
    const watching = {
      onPlan: (plan: Plan) => refuseLateEdits(session, stack, plan),
      onApply: (plan: Plan) => release?.applying(plan),
      release: stack === workloads ? release : undefined,
    };
    return session
      .withStack(stack, (target) => planAndDeploy({ ...target, ...watching }, guardOf(stack.name), known))
      .finally(() => session.changed(stack.layer));
  }

  async function confirmRunning(stack: SynthesizedStack, inDoubt: boolean): Promise<void> {
    await release?.confirm({ inDoubt }).catch(async (error) => {
      await records.unfinished(stack);
      throw error;
    });
  }

  async function deployStack(stack: SynthesizedStack): Promise<string> {
    const result = await patiently(stack.name, options, () => applyStack(stack));
    if (stack.layer === 'access') await admitOwners(session, stack);
    if (stack === workloads) await confirmRunning(stack, failedBefore && result === NO_CHANGES);
    await records.succeeded(stack);
    return result;
  }

  for (const stack of session.unchanged) print(`${stack.name}: ${UNCHANGED}`);
  await sideBySide({ stacks: session.stacks, step: deployStack });
  if (workloads && session.unchanged.includes(workloads)) await confirmRunning(workloads, false);
  const hasDomains = session.covers('workloads') && session.environment.workloads.some(isPublic);
  const toAdd = hasDomains && recordsToAdd(await session.outputs('workloads'));
  if (toAdd) print(`\n${toAdd}`);
}

export const deploy = (name: string, options: DeployOptions): Promise<void> =>
  Session.run(name, 'deployer', options, (session) => deployAll(session, options));
