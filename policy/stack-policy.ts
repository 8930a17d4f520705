import { groupBy } from '../model/collections';
import { type Finding, type RuleInfo, toFinding } from '../model/finding';
import { POLICIES } from '../model/policies';
import { type PolicyCheck, type Context, STACK_POLICIES, type StackPolicy } from './checks';
import { publicByDesign } from './public-by-design';
import { secretArguments } from './secrets';
import { type Block, blocksOf, is, textAt, valuesAt } from './terraform-json';

/** Whether an argument is ignored, or is worked out from the live resource. */
function isKept({ address, body }: Block, path: string): boolean {
  const ignored = valuesAt(body, 'lifecycle.ignore_changes').map((each) => String(each).replaceAll('[0]', ''));
  return (
    ignored.some((each) => `${path}.`.startsWith(`${each}.`)) || !!textAt(body, path)?.includes(`data.${address}.`)
  );
}

function isLeftToPlan(block: Block, reads: readonly string[], { imported }: Context): boolean {
  const kept = reads.filter((path) => isKept(block, path));
  return imported.has(block.address) && kept.length > 0 && !reads.some((path) => is(block.body, path, false));
}

function messagesOf(check: PolicyCheck, block: Block, context: Context): Iterable<string> {
  if ('messages' in check) return check.messages(block);
  const { when, message, reads = [] } = check;
  if (isLeftToPlan(block, reads, context)) return [];
  if (when && !when(block.body, context)) return [];
  return [typeof message === 'string' ? message : message(block.body)];
}

/** The checks for one type of block. A data source can break only the policy on secrets. */
function* checksFor({ mode, type }: Block): Generator<{ policy: StackPolicy; check: PolicyCheck }> {
  for (const policy of STACK_POLICIES) {
    if (mode !== 'resource' && policy.id !== POLICIES.secretInState.id) continue;
    for (const check of policy.checks) {
      if (check.types.test(type)) yield { policy, check };
    }
  }
}

function peopleIn(blocks: readonly Block[]): Set<unknown> {
  const users = blocks.filter(
    ({ type, body }) => type === 'google_sql_user' && /^CLOUD_IAM_(USER|GROUP)$/.test(String(body.type)),
  );
  return new Set(users.flatMap(({ address, body }) => [body.name, `\${${address}.name}`]));
}

export interface PolicyOptions {
  /**
   * Whether the rules for production apply too.
   * @default true
   */
  readonly production?: boolean;
  /** What to put in each finding's `environment`. */
  readonly environment?: string;
}

/** Checks one synthesized stack, given as JSON text or parsed. A finding's `path` is the resource's address. */
export function checkPolicy(
  stack: string | object,
  { production = true, environment = '' }: PolicyOptions = {},
): Finding[] {
  const json: unknown = typeof stack === 'string' ? JSON.parse(stack) : stack;
  const blocks = blocksOf(json);
  const context = {
    production,
    people: peopleIn(blocks),
    publicByDesign: publicByDesign(blocks),
    imported: new Set(valuesAt(json, 'import.to')),
  };
  const findings: Finding[] = [];
  const report = (policy: RuleInfo, fix: string, address: string, message: string) =>
    findings.push(
      toFinding(environment, policy, {
        path: [address],
        message,
        fix: `${fix}, or waive '${policy.id}' with a reason.`,
      }),
    );
  const byType = groupBy(blocks, ({ mode, type }) => `${mode} ${type}`);
  for (const alike of byType.values()) {
    for (const { policy, check } of checksFor(alike[0])) {
      for (const each of alike) {
        if (policy.id === POLICIES.publicAddress.id && context.publicByDesign.has(each.address)) continue;
        for (const message of messagesOf(check, each, context)) report(policy, policy.fix, each.address, message);
      }
    }
  }
  for (const section of ['provider', 'terraform']) {
    for (const argument of secretArguments(valuesAt(json, section))) {
      report(
        POLICIES.secretInState,
        'Let the provider find its own credentials',
        section,
        `${argument} holds a secret.`,
      );
    }
  }
  return findings;
}
