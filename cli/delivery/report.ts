import { groupBy } from '../../model/collections';
import { printable } from '../../model/finding';
import { count, listOf } from '../../model/wording';
import { accessChanges } from '../../policy/review/access-changes';
import { adoptionSteps } from '../../policy/review/adoption/steps';
import { disruptions, type Effect } from '../../policy/review/effects';
import type { RefusedEdit } from '../../policy/review/layer-edit';
import { type Action, type Change, isDestructive, type Plan } from '../../policy/review/plan';
import { guardedChanges } from '../../policy/review/guarded';
import { lossOf } from '../../policy/review/losses';
import { codeBlock, codeSpan, escapeMarkdown } from '../terminal/markdown';
import { paint } from '../terminal/output';

export type Outcome = { readonly stack: string } & (
  { readonly plan: Plan; readonly json: string } | { readonly waitingFor: string } | { readonly error: string }
);

export interface Diff {
  readonly environment: string;
  readonly outcomes: readonly Outcome[];
  /** The stacks that `--changed` has left out. */
  readonly unchanged?: readonly string[];
  readonly refusals?: readonly RefusedEdit[];
  readonly warnings: readonly string[];
  readonly protect?: readonly string[];
}

/** GitHub refuses a comment of more than 65,536 characters. */
const COMMENT_LIMIT = 65_000;

export const UNCHANGED = 'unchanged since its last deploy, so not planned';

const ACTIONS: Action[] = ['replace', 'delete', 'forget', 'import', 'create', 'update'];

export function summary({ changes, pending }: Plan): string {
  const counts = ACTIONS.flatMap((action) => {
    const { length } = changes.filter((change) => change.action === action);
    return length > 0 ? `${length} to ${action}` : [];
  });
  if (counts.length > 0) return counts.join(', ');
  return pending ? 'outputs or addresses only' : 'no changes';
}

export function statusOf(outcome: Outcome): 'planned' | 'waiting' | 'failed' {
  if ('plan' in outcome) return 'planned';
  return 'error' in outcome ? 'failed' : 'waiting';
}

function describeOutcome(outcome: Outcome): string {
  if ('plan' in outcome)
    return summary(outcome.plan) + (outcome.plan.partial ? ', before the rest can be planned' : '');
  return 'error' in outcome ? 'failed' : `waiting for ${outcome.waitingFor}`;
}

interface Style {
  code(text: string): string;
  words(text: string): string;
  heading(text: string): string;
  item(text: string): string;
  block(text: string): string;
}

const TEXT: Style = {
  code: printable,
  words: printable,
  heading: (text) => `\n${paint('bold', text)}`,
  item: (text) => `  ${text}`,
  block: (text) => printable(text).replace(/^/gm, '  '),
};

const MARKDOWN: Style = {
  code: codeSpan,
  words: escapeMarkdown,
  heading: (text) => `\n### ${text}\n`,
  item: (text) => `- ${text}`,
  block: (text) => codeBlock(text.slice(0, 4000)),
};

export function describeChange({ action, address, arguments: names }: Change, { code, words } = TEXT): string {
  return `${action} ${code(address)}${names.length > 0 ? ` (${words(listOf(names))})` : ''}`;
}

function losses(changes: readonly Change[]): Effect[] {
  return changes.flatMap((change) => {
    const loss = lossOf(change, changes);
    return loss ? { address: change.address, what: `${loss.what}.${loss.way ? ` ${loss.way}` : ''}` } : [];
  });
}

function adoptionEffects(changes: readonly Change[], harmful: boolean): Effect[] {
  return changes.flatMap((change) =>
    adoptionSteps(change)
      .filter(({ harms = false }) => harms === harmful)
      .map(({ what }) => ({ address: change.address, what })),
  );
}

/** The report's lines, most important first, so that cutting it short loses the least. */
function lines({ outcomes, refusals = [], warnings, protect }: Diff, style: Style): string[] {
  const { code, words } = style;
  const planned = outcomes.flatMap((outcome) => ('plan' in outcome ? [outcome] : []));
  const section = (title: string, items: string[]) =>
    items.length > 0 ? [style.heading(title), ...items.map(style.item)] : [];
  const describe = (change: Change) => describeChange(change, style);
  const describeEffect = ({ address, what }: Effect) => `${code(address)} ${words(what)}`;
  const changes = planned.flatMap(({ plan }) => plan.changes);
  const destructive = planned.flatMap(({ stack, plan }) => {
    const guarded = guardedChanges(plan, protect);
    return plan.changes
      .filter(isDestructive)
      .map((change) => ({ guarded: guarded.includes(change), text: `${describe(change)} in ${stack}` }));
  });
  const access = groupBy(accessChanges(changes), ({ who, verb }) => `${code(who)} ${verb}`);
  return [
    ...section(
      'Refused',
      refusals.map(({ reason, fix }) => words(`${reason} Fix: ${fix}`)),
    ),
    ...section(
      'Cannot be undone',
      losses(changes).map(
        ({ address, what }) => `${code(address)} ${words(what)} A deploy needs ${code(`--allow ${address}`)}.`,
      ),
    ),
    ...section(
      'Cuts off clients or lessens backups',
      adoptionEffects(changes, true).map(
        ({ address, what }) => `${code(address)} ${words(what)}. A deploy needs ${code(`--allow ${address}`)}.`,
      ),
    ),
    ...section('Replaced or deleted', [
      ...destructive
        .filter((each) => each.guarded)
        .map(({ text }) => `${text}: deploy refuses this without ${code('--allow')}`),
      ...destructive.filter((each) => !each.guarded).map(({ text }) => text),
    ]),
    ...section('Effects on what is running', disruptions(changes).map(describeEffect)),
    ...section('Changes to what is adopted', adoptionEffects(changes, false).map(describeEffect)),
    ...section('Warnings', warnings.map(words)),
    ...section(
      'Access',
      [...access].map(([subject, rights]) => `${subject} ${words(rights.map(({ what }) => what).join('; '))}`),
    ),
    ...outcomes.flatMap((outcome) =>
      'error' in outcome ? [style.heading(`${outcome.stack} failed`), style.block(outcome.error)] : [],
    ),
    ...planned.flatMap(({ stack, plan }) =>
      section(stack, plan.changes.filter((change) => !isDestructive(change)).map(describe)),
    ),
  ];
}

const overview = ({ outcomes, unchanged = [] }: Diff, style: Style) => [
  ...unchanged.map((stack) => style.item(`${stack}: ${UNCHANGED}`)),
  ...outcomes.map((outcome) => style.item(`${outcome.stack}: ${describeOutcome(outcome)}`)),
];

export const textReport = (diff: Diff): string =>
  [paint('bold', `Plan for ${diff.environment}`), ...overview(diff, TEXT), ...lines(diff, TEXT)].join('\n');

/** The first line lets a workflow find its earlier comment and update it. */
export function markdownReport(diff: Diff): string {
  const all = [
    `<!-- gkesql diff ${diff.environment} -->`,
    `## Plan for ${diff.environment}\n`,
    ...overview(diff, MARKDOWN),
    ...lines(diff, MARKDOWN),
  ];
  let size = 0;
  const kept: string[] = [];
  for (const line of all) {
    size += Buffer.byteLength(line) + 1;
    if (size > COMMENT_LIMIT) break;
    kept.push(line);
  }
  const cut = all.length - kept.length;
  if (cut > 0) {
    kept.push(
      `\n${count(cut, 'more line')} did not fit. Run ${codeSpan(`gkesql diff ${diff.environment}`)} for all of it.`,
    );
  }
  return kept.join('\n');
}

/** The same report for a program. Like the others, it has no argument's value in it. */
export function jsonReport({ environment, outcomes, unchanged, refusals = [], warnings, protect }: Diff): string {
  const stacks = outcomes.map((outcome) => {
    const plan = 'plan' in outcome ? outcome.plan : undefined;
    const guarded = plan ? guardedChanges(plan, protect) : [];
    return {
      name: outcome.stack,
      status: statusOf(outcome),
      waitingFor: 'waitingFor' in outcome ? outcome.waitingFor : null,
      error: 'error' in outcome ? outcome.error : null,
      changes: (plan?.changes ?? []).map((change) => ({
        address: change.address,
        type: change.type,
        action: change.action,
        arguments: change.arguments,
        guarded: guarded.includes(change),
      })),
    };
  });
  const changes = outcomes.flatMap((outcome) => ('plan' in outcome ? outcome.plan.changes : []));
  const report = {
    environment,
    stacks,
    unchanged,
    refusals,
    effects: [
      ...losses(changes),
      ...adoptionEffects(changes, true),
      ...disruptions(changes),
      ...adoptionEffects(changes, false),
    ],
    access: accessChanges(changes),
    warnings,
  };
  return JSON.stringify(report, null, 2);
}
