import { listOf } from '../../../model/wording';
import { hasDeletionProtection, vanishedLayer } from '../../../policy/review/refusals/all';
import { blocksOf } from '../../../policy/terraform-json';
import type { SynthesizedStack } from '../../../stacks/synthesize';
import { announce } from '../../terminal/activity';
import { TerraformFailure } from '../../delivery/target';
import { type DeliveryOptions, Session } from '../../delivery/session';
import { sideBySide } from '../../delivery/side-by-side';
import { Failure } from '../../errors';
import { confirm } from '../../terminal/confirm';
import { print } from '../../terminal/output';

/** Dropping these would take data with them, or fail because it would. */
const HOLD_DATA = ['postgresql_schema', 'postgresql_extension'];

/** Before anything goes, so that a protected instance does not lose its access and workloads and then stay. */
async function refuseIfProtected(session: Session): Promise<void> {
  const { name } = session.environment;
  const inFile = session.stacks.flatMap(({ json }) => blocksOf(json)).filter(({ body }) => hasDeletionProtection(body));
  if (inFile.length > 0) {
    throw new Failure(
      `Deletion protection is on for ${listOf(inFile.map(({ address }) => address))}.`,
      `Set deletionProtection: false on each, run gkesql deploy ${name}, and try again.`,
    );
  }
  const deployed = (await Promise.all(session.stacks.map(({ layer }) => session.state(layer))))
    .flat()
    .filter(({ attributes }) => hasDeletionProtection(attributes));
  if (deployed.length > 0) {
    throw new Failure(
      `Deletion protection is off in the file, but still on for ${listOf(deployed.map((each) => `${each.type}.${each.name}`))}.`,
      `Run gkesql deploy ${name} first.`,
    );
  }
}

/** What a destroy keeps is taken out of the state by its address, which must be the one that is stored. */
async function refuseIfRenamed(session: Session): Promise<void> {
  const [move] = (await Promise.all(session.stacks.map(({ layer }) => session.moves(layer)))).flat();
  if (!move) return;
  throw new Failure(
    `The file has ${move.to}, which is still deployed as ${move.from}.`,
    `Set its key back, or run gkesql deploy ${session.environment.name} first.`,
  );
}

/** The instance that the file has left is meant to stay, and would go with the rest. */
async function refuseIfSwitching(session: Session): Promise<void> {
  const [left] = (await session.former('database')).primaries;
  if (!left) return;
  throw new Failure(
    `instances.${left.instance.id} is still deployed on ${left.name}, which is not the instance that the file names.`,
    `Set switchedTo back, or run gkesql deploy ${session.environment.name} first.`,
  );
}

async function destroyStack(session: Session, stack: SynthesizedStack): Promise<string> {
  const state = await session.state(stack.layer);
  if (state.length === 0) return 'nothing is deployed';
  announce(stack.name, 'destroying');
  return session.withStack(stack, async (target) => {
    const holdData = state.filter(({ type }) => HOLD_DATA.includes(type)).map((each) => `${each.type}.${each.name}`);
    const kept = [...holdData, ...(await session.sharedResources(stack.layer))];
    if (kept.length > 0) await target.cdktf.forget(kept);
    const { ok, output } = await target.cdktf.destroy();
    if (!ok) throw new TerraformFailure(target, output);
    return 'destroyed';
  });
}

interface DestroyOptions extends DeliveryOptions {
  readonly confirm?: string;
}

async function destroyAll(session: Session, options: DestroyOptions): Promise<void> {
  const { name } = session.environment;
  const stacks = session.stacks.toReversed();
  await refuseIfSwitching(session);
  await refuseIfRenamed(session);
  await refuseIfProtected(session);
  const vanished = (await session.edits()).flatMap((edit) => vanishedLayer(edit, name));
  for (const { reason, fix } of vanished) print(`${reason} ${fix}`);
  await confirm(name, `destroys ${listOf(stacks.map((stack) => stack.name))}, and the data in them`, options.confirm);
  await sideBySide({
    stacks: session.stacks,
    backwards: true,
    step: (stack) => destroyStack(session, stack),
  });
  if (!options.layer)
    print(
      `The state bucket, the deployer and the planner remain. So do the project's APIs, and any keys or private services connection.`,
    );
}

export const destroy = (name: string, options: DestroyOptions): Promise<void> =>
  Session.run(name, 'deployer', options, (session) => destroyAll(session, options));
