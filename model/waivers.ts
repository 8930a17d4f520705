import { entries } from './collections';
import { type Finding, type RuleInfo, toFinding } from './finding';
import { addressName } from './names';
import { POLICIES, POLICY_IDS } from './policies';
import { Refusal, value } from './schema/field';
import { readText } from './schema/values';
import { listOf, nearest, show } from './wording';
import { idInStem } from './database/switching';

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

export interface Waiver {
  readonly reason: string;
  /** Terraform addresses, in which `*` stands for any text, and paths in the file. Missing for the whole environment. */
  readonly resources?: readonly string[];
}

/** By rule. A reason alone covers the whole environment. */
export type Waivers = Readonly<Record<string, Waiver | string>>;

const WAIVER_FORM = "Write { reason: '<why>', resources: ['google_compute_global_address.web'] }.";

export const waiver = value<Waiver | string>(
  'string | { readonly reason: string; readonly resources: readonly string[] }',
  (input) => {
    if (typeof input !== 'object' || input === null || Array.isArray(input)) return readText(input);
    const { reason, resources, ...others } = input as Record<string, unknown>;
    const [stranger] = Object.keys(others);
    if (stranger !== undefined) return new Refusal(`Unknown key ${show(stranger)}.`, WAIVER_FORM);
    if (typeof reason !== 'string') return new Refusal('The waiver has no reason.', WAIVER_FORM);
    if (
      !Array.isArray(resources) ||
      resources.length === 0 ||
      !resources.every((each) => typeof each === 'string' && each)
    )
      return new Refusal('The waiver has no list of resources.', WAIVER_FORM);
    return { reason, resources };
  },
);

/** The waivers that count: of a policy rule, and with a reason. */
export function validWaivers(waive: Waivers | undefined): Map<string, Waiver> {
  const reasoned = (reason: string) => /\p{L}/u.test(reason) && !/^(true|false|<reason>)$/.test(reason.trim());
  const waivers = entries(waive).map(
    ([id, given]) => [id, typeof given === 'string' ? { reason: given } : given] as const,
  );
  return new Map(waivers.filter(([id, { reason }]) => POLICY_IDS.includes(id) && reasoned(reason)));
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
    .filter(([id]) => !valid.has(id))
    .map(([id]) => toFinding(environment, waiverRules.invalid, { path: ['waive', id], ...whyInvalid(id) }));
}

export function unusedWaivers(environment: string, ids: readonly string[]): Finding[] {
  return ids.map((id) =>
    toFinding(environment, waiverRules.unused, {
      path: ['waive', id],
      message: `Nothing that it covers breaks ${id}.`,
      fix: 'Remove the waiver.',
    }),
  );
}

/** A finding on a synthesized stack has the stack's name before the address. */
const placeOf = ({ path }: Finding): string => path.replace(/^[\w-]+: /, '');

const INSTANCE = 'google_sql_database_instance';

/** Whether a resource is made for an entry of the file, such as `workloads.reports`. Its address has that entry's name in it. */
function isMadeFor(address: string, entry: string): boolean {
  const [type, name = ''] = address.split('.');
  const [, collection, key = ''] = /^(\w+)\.(.+)$/.exec(entry) ?? [];
  if (type === 'google_container_cluster') return entry === 'cluster';
  const parts = name.split('__');
  if (type === INSTANCE) return collection === 'instances' && idInStem(parts[0] ?? '') === addressName([key]);
  const own = addressName(collection === 'people' ? key.split(':') : [key]);
  return (collection === 'workloads' || collection === 'people') && `__${name}__`.includes(`__${own}__`);
}

function names(resource: string, place: string): boolean {
  const pattern = resource.replace(/[^\w*]/g, '\\$&').replace(/\*+/g, '.*');
  return new RegExp(`^${pattern}(\\.|$)`).test(place) || isMadeFor(place, resource);
}

const covers = ({ resources }: Waiver, finding: Finding): boolean =>
  resources?.some((resource) => names(resource, placeOf(finding))) ?? true;

/** A waiver that was written for a load balancer must not hide that a database has become public. */
function unlessPublicDatabase(finding: Finding, { resources = [] }: Waiver): Finding[] {
  const place = placeOf(finding);
  const opens =
    [POLICIES.publicAddress.id, POLICIES.openFirewall.id].includes(finding.rule) && place.startsWith(`${INSTANCE}.`);
  if (!opens || resources.some((resource) => !resource.startsWith('*') && names(resource, place))) return [];
  const fix = `The waiver does not name this database. Keep it private or, if you mean it, list '${place}' in the waiver's resources.`;
  return [{ ...finding, severity: resources.length > 0 ? 'error' : 'warning', fix }];
}

/** The findings that stand, and the rules whose waivers set none aside. */
export function applyWaivers(findings: readonly Finding[], waivers: ReadonlyMap<string, Waiver>) {
  const used = new Set<string>();
  const standing = findings.flatMap((finding) => {
    const waiver = waivers.get(finding.rule);
    if (!waiver) return [finding];
    if (!covers(waiver, finding))
      return [{ ...finding, fix: `${finding.fix} The waiver's resources do not include '${placeOf(finding)}'.` }];
    used.add(finding.rule);
    return unlessPublicDatabase(finding, waiver);
  });
  return { standing, unused: [...waivers.keys()].filter((id) => !used.has(id)) };
}
