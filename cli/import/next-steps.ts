import { distinct, groupBy } from '../../model/collections';
import { type Finding, formatFinding } from '../../model/finding';
import { POLICY_IDS } from '../../model/policies';
import { keySource } from './source';

/** The entry of the file that a finding is in, as a waiver names it. */
const entryOf = ({ path }: Finding): string => path.split('.', path.startsWith('cluster') ? 1 : 2).join('.');

/** Only the user can say why a policy does not apply, so the file is written without its waivers. */
function waivers(findings: readonly Finding[]): string[] {
  if (findings.length === 0) return [];
  const byRule = [...groupBy(findings, ({ rule }) => rule)].map(([rule, own]) => [
    rule,
    { reason: '<reason>', resources: distinct(own.map(entryOf)) },
  ]);
  const lines = findings.map(({ path, message }) => `     ${path}: ${message}`);
  return [
    [
      'What runs breaks policy, and can go on doing so until you have moved it:',
      ...lines,
      '   Add this to the file, with your own reasons:',
      keySource('waive', Object.fromEntries(byRule)).replace(/^/gm, '   '),
    ].join('\n'),
  ];
}

/** `flag` is what the other commands need in order to find the folder. */
export function nextSteps(name: string, findings: readonly Finding[], directory: string, flag: string): string {
  const errors = findings.filter(({ severity }) => severity === 'error');
  const others = errors.filter(({ rule }) => !POLICY_IDS.includes(rule));
  const edits = others.map((finding) => formatFinding(finding, directory).replace(/^/gm, '     '));
  const steps = [
    ...(edits.length > 0 ? [['Edit the file by hand:', ...edits].join('\n')] : []),
    ...waivers(errors.filter((finding) => !others.includes(finding))),
    `Run: gkesql check ${name}${flag}`,
    `As an owner of the project, run: gkesql bootstrap ${name}${flag}`,
    `Read what the first deploy would change, and whether it restarts anything: gkesql diff ${name}${flag}`,
    'Deploy, and then follow "Adopt what you run" in docs/adopting.md.',
  ];
  return ['Next:', ...steps.map((step, index) => `${index + 1}. ${step}`)].join('\n');
}
