import { expiredAccess } from '../../../model/access/expiry';
import { type CheckedFolder, isAboutNames } from '../../../model/check';
import { type Finding, hasErrors } from '../../../model/finding';
import { sourceRules } from '../../../model/load/sources';
import { count } from '../../../model/wording';
import { findingsOf } from '../../../stacks/isolation';
import { type FolderOptions, onlyNamed } from '../../load';
import { loadSynthesis } from '../../on-demand';
import { print, printJson, writeFindings } from '../../terminal/output';
import { checkAndSettle } from '../../uncaught-errors';

/** Prints findings as `check` and `policy` do, and returns the exit code. */
export function report(
  findings: readonly Finding[],
  checked: string,
  { json, directory }: { json?: boolean; directory?: string },
): number {
  const errors = findings.filter(({ severity }) => severity === 'error').length;
  if (json) {
    printJson({ findings });
  } else {
    writeFindings(findings, directory, process.stdout);
    print(`Checked ${checked}: ${count(errors, 'error')}, ${count(findings.length - errors, 'warning')}.`);
  }
  return hasErrors(findings) ? 1 : 0;
}

/** What only an extension can tell of a file that names variables which are not its own. */
async function findingsWithExtensions({ entries, findings }: CheckedFolder): Promise<Finding[]> {
  const waiting = entries.filter(({ name, awaitsWiring }) => awaitsWiring && !hasErrors(findingsOf(name, findings)));
  if (waiting.length === 0) return [];
  const { synthesize } = await loadSynthesis();
  return waiting
    .flatMap((entry) => synthesize([entry], (synthesis) => synthesis.findings))
    .filter((finding) => isAboutNames(finding) || finding.rule === sourceRules.load.id);
}

export async function check(names: string[], options: FolderOptions & { json?: boolean }): Promise<number> {
  const { entries, findings } = onlyNamed(names, options, await checkAndSettle(options.environments));
  const wired = await findingsWithExtensions({ entries, findings });
  const expired = entries.flatMap(({ environment }) => (environment ? expiredAccess(environment, new Date()) : []));
  const format = { json: options.json, directory: options.environments };
  return report([...findings, ...wired, ...expired], count(entries.length, 'environment'), format);
}
