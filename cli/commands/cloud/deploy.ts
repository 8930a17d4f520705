import { distinct } from '../../../model/collections';
import { earlierLayers, type Layer } from '../../../model/names';
import { isPublic } from '../../../model/workloads/workloads';
import type { Plan } from '../../../policy/review/plan';
import { keptWarnings } from '../../../policy/review/adoption/kept';
import { protectedBy } from '../../../policy/review/guarded';
import { Expectation } from '../../../policy/review/expectation';
import { switchWarnings } from '../../../policy/review/switches';
import { blocksOf } from '../../../policy/terraform-json';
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

const hasOldRoutes = async (session: Session, { layer }: SynthesizedStack): Promise<boolean> =>
  (await session.former(layer)).routes.length > 0;

/** In a switch, the addresses to apply before the workloads move. Otherwise nothing, since there is no limit. */
async function allButOldRoutes(session: Session, { layer, json }: SynthesizedStack): Promise<string[] | undefined> {
  const { routes } = await session.former(layer);
  if (routes.length === 0) return undefined;
  const deployed = (await session.state(layer)).map(({ type, name }) => `${type}.${name}`);
  const moved = (await session.moves(layer)).map(({ from }) => from);
  const wanted = blocksOf(json).map(({ address }) => address);
  return distinct([...wanted, ...deployed, ...moved]).filter((address) => !routes.includes(address));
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
  for (const warning of switchWarnings(session.environment.name, firstPlans.values())) note(warning);
  const applied = new Set<Layer>();
  const withOldRoutes: SynthesizedStack[] = [];

  async function applyStack(stack: SynthesizedStack, only?: readonly string[]): Promise<string> {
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
      .withStack(stack, (target) => planAndDeploy({ ...target, ...watching, only }, guardOf(stack.name), known))
      .finally(() => session.changed(stack.layer));
  }

  async function confirmRunning(stack: SynthesizedStack, inDoubt: boolean): Promise<void> {
    await release?.confirm({ inDoubt }).catch(async (error) => {
      await records.unfinished(stack);
      throw error;
    });
  }

  async function deployStack(stack: SynthesizedStack): Promise<string> {
    const result = await patiently(stack.name, options, async () =>
      applyStack(stack, await allButOldRoutes(session, stack)),
    );
    if (stack.layer === 'access') await admitOwners(session, stack);
    if (stack === workloads) await confirmRunning(stack, failedBefore && result === NO_CHANGES);
    if (await hasOldRoutes(session, stack)) withOldRoutes.push(stack);
    else await records.succeeded(stack);
    return result;
  }

  /** Only a deploy of every layer knows that the workloads have moved. */
  async function removeOldRoutes(): Promise<void> {
    if (options.layer) return note('The way to the old instance stays open until a deploy with no --layer.');
    const step = (stack: SynthesizedStack) => patiently(stack.name, options, () => applyStack(stack));
    await sideBySide({ stacks: withOldRoutes, backwards: true, step });
    for (const stack of session.stacks) await records.succeeded(stack);
  }

  for (const stack of session.unchanged) print(`${stack.name}: ${UNCHANGED}`);
  await sideBySide({ stacks: session.stacks, step: deployStack });
  if (workloads && session.unchanged.includes(workloads)) await confirmRunning(workloads, false);
  if (withOldRoutes.length > 0) await removeOldRoutes();
  const hasDomains = session.covers('workloads') && session.environment.workloads.some(isPublic);
  const toAdd = hasDomains && recordsToAdd(await session.outputs('workloads'));
  if (toAdd) print(`\n${toAdd}`);
}

export const deploy = (name: string, options: DeployOptions): Promise<void> =>
  Session.run(name, 'deployer', options, (session) => deployAll(session, options));
