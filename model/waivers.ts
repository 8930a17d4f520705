import { entries } from './collections';
import { type Finding, type RuleInfo, toFinding } from './finding';
import { POLICY_IDS } from './policies';
import { listOf, nearest, show } from './wording';

export const waiverRules = {
  invalid: {
    id: 'waiver',
    what: 'A waiver names a policy rule and gives a reason.',
    why: "Waiving one of Google's limits would only move the failure into the apply.",
  },
  unused: {
    id: 'unused-waiver',
    severity: 'warning',
    what: 'Every waiver sets a finding aside.',
    why: 'A leftover waiver would hide the next real one.',
  },
} satisfies Record<string, RuleInfo>;

export type Waivers = Readonly<Record<string, string>>;

/** The ids of the waivers that count: of a policy rule, and with a reason. */
export function validWaivers(waive: Waivers | undefined): string[] {
  const reasoned = (reason: string) => /\p{L}/u.test(reason) && !/^(true|false|<reason>)$/.test(reason.trim());
  return entries(waive).flatMap(([id, reason]) => (POLICY_IDS.includes(id) && reasoned(reason) ? [id] : []));
}

function whyInvalid(id: string): { message: string; fix: string } {
  if (POLICY_IDS.includes(id))
    return { message: 'The waiver has no reason.', fix: 'Write why the policy does not apply here.' };
  const guess = nearest(id, POLICY_IDS);
  return {
    message: `${show(id)} is not a policy rule, so it cannot be waived.`,
    fix: guess?.close ? `Did you mean '${guess.name}'?` : `Remove it. The policy rules are ${listOf(POLICY_IDS)}.`,
  };
}

export function invalidWaivers(environment: string, waive: Waivers | undefined): Finding[] {
  const valid = validWaivers(waive);
  return entries(waive)
    .filter(([id]) => !valid.includes(id))
    .map(([id]) => toFinding(environment, waiverRules.invalid, { path: ['waive', id], ...whyInvalid(id) }));
}

export function unusedWaivers(environment: string, ids: readonly string[]): Finding[] {
  return ids.map((id) =>
    toFinding(environment, waiverRules.unused, {
      path: ['waive', id],
      message: `Nothing breaks ${id}.`,
      fix: 'Remove the waiver.',
    }),
  );
}

/** The findings that stand, and the waivers among `ids` that set none aside. */
export function applyWaivers(findings: readonly Finding[], ids: readonly string[]) {
  return {
    standing: findings.filter((finding) => !ids.includes(finding.rule)),
    unused: ids.filter((id) => !findings.some((finding) => finding.rule === id)),
  };
}
