// Some alerts need roles that the deployer lacks until an owner has run bootstrap again. An environment that had `alerts` before
// then must go on deploying, so those alerts wait.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { DeployedResource } from '../../policy/review/plan';
import { type Block, blocksOf, has, type Json } from '../../policy/terraform-json';
import type { SynthesizedStack } from '../../stacks/synthesize';
import { note } from '../terminal/output';
import { STACK_FILE } from '../terraform/run-folder';

const UPTIME_CHECK = 'google_monitoring_uptime_check_config';

const isOurs = ({ type, address }: Block) => type.startsWith('google_monitoring_') && address.includes('__on__');

const needsNewRoles = (block: Block): boolean =>
  isOurs(block) &&
  (block.type === UPTIME_CHECK ||
    has(block.body, 'conditions.condition_matched_log') ||
    JSON.stringify(block.body).includes(`\${${UPTIME_CHECK}.`));

function without(stack: Json, blocks: readonly Block[]): Json {
  const copy = structuredClone(stack) as { resource: Record<string, Json> };
  for (const { type, address } of blocks) {
    const named = copy.resource[type] ?? {};
    delete named[address.slice(type.length + 1)];
    if (Object.keys(named).length === 0) delete copy.resource[type];
  }
  return copy;
}

/** The stacks as they can be deployed now. It rewrites this run's copy of any that differ. */
export async function withoutPostponedAlerts(
  stacks: readonly SynthesizedStack[],
  runFolder: string,
  readBootstrap: () => Promise<readonly DeployedResource[]>,
): Promise<readonly SynthesizedStack[]> {
  const waiting = new Map(stacks.map((stack) => [stack, blocksOf(stack.json).filter(needsNewRoles)]));
  if ([...waiting.values()].flat().length === 0) return stacks;
  const roles = (await readBootstrap()).map(({ attributes }) => attributes.role);
  if (
    !roles.includes('roles/monitoring.alertPolicyEditor') ||
    roles.includes('roles/monitoring.uptimeCheckConfigEditor')
  )
    return stacks;
  note(
    `The alerts on domains and on logs wait until a project owner has run: gkesql bootstrap ${stacks[0]?.environment}`,
  );
  return [...waiting].map(([stack, blocks]) => {
    if (blocks.length === 0) return stack;
    const json = without(stack.json, blocks);
    writeFileSync(join(runFolder, stack.name, STACK_FILE), JSON.stringify(json, null, 2));
    return { ...stack, json };
  });
}
