import { sortedBy } from './collections';
import { type Environment, resolveEnvironment } from './environment/environment';
import { fleetRules } from './environment/fleet-rules';
import { unsetProtectionRule, unsetProtections } from './environment/protecting-keys';
import { type Finding, type Path, toFinding } from './finding';
import { type Images, imagesFile, imagesRule, readImages, withImages } from './load/images';
import type { LoadOptions } from './load/module-loader';
import { defaultExport, findSources, loadProblem, repeatProblem, type Source, sourceRules } from './load/sources';
import { RULES } from './all-rules';
import { parseEnvironment } from './schema/parse';
import { applyWaivers, invalidWaivers, unusedWaivers } from './waivers';
import { namesOthersVariables, namingRules } from './workloads/rules/templates';
import { unsetRule, unsetValues } from './workloads/rules/unset-values';

export interface Checked {
  /** Missing when the file is too broken to make sense of. It is safe to deploy only if no finding is an error. */
  readonly environment?: Environment;
  readonly findings: Finding[];
  /** Waivers that the file alone gives no cause for. An extension still may. */
  readonly spareWaivers: readonly string[];
  /** Whether it names variables that its extension may give, so that the rules about names have yet to be applied. */
  readonly awaitsWiring?: boolean;
}

/** Whether a dropped value is, holds or lies within what a rule needs. A final `!` means the entry itself, not its keys. */
function touches(path: Path, need: string): boolean {
  const steps = need.split('.');
  if (steps.at(-1) === '!' && path.length >= steps.length) return false;
  return path.every((key, index) => index >= steps.length || steps[index] === '*' || steps[index] === String(key));
}

/** Checks what one environment file exports, together with the entries of its images file. */
export function checkSettings(name: string, settings: unknown, directory = '.', images: Images = {}): Checked {
  const unset: Path[] = [];
  const { file: parsed, problems, doubtful } = parseEnvironment(settings, unset);
  const findings = problems.map(({ rule, problem }) => toFinding(name, rule, problem));
  if (!parsed) return { findings, spareWaivers: [] };
  const { file, problems: ofImages } = withImages(name, parsed, images);
  if (!doubtful.some((path) => touches(path, 'workloads.*.!')))
    findings.push(...ofImages.map((problem) => toFinding(name, imagesRule, problem)));
  const environment = resolveEnvironment(name, file, directory);
  for (const problem of unsetValues(environment.workloads, unset)) findings.push(toFinding(name, unsetRule, problem));
  for (const problem of unsetProtections(unset)) findings.push(toFinding(name, unsetProtectionRule, problem));
  const rules = RULES.filter(({ needs = [] }) => !needs.some((need) => doubtful.some((path) => touches(path, need))));
  const broken = rules.flatMap((rule) =>
    Array.from(rule.check(environment), (problem) => toFinding(name, rule, problem)),
  );
  const { standing, unused } = applyWaivers(broken, environment.waivers);
  return {
    environment,
    findings: [...findings, ...standing, ...invalidWaivers(name, file.waive)],
    spareWaivers: doubtful.length > 0 ? [] : unused,
  };
}

/** Gives other images in place of an environment's own, to try them out. */
export type ImageSwap = (environment: string, images: Images) => Images;

export const isAboutNames = ({ rule }: Finding): boolean => namingRules.some(({ id }) => id === rule);

function checkSource(source: Source, directory: string, swap: ImageSwap): Checked {
  const { name } = source;
  const { images, problem } = readImages(imagesFile(directory, name));
  try {
    const findings = problem ? [toFinding(name, imagesRule, problem)] : [];
    const onRepeat: LoadOptions['onRepeat'] = (repeat) =>
      findings.push(toFinding(name, sourceRules.repeatedKey, repeatProblem(repeat)));
    const settings = source.isolate(() => defaultExport(source.file, 'defineEnvironment({ ... })', { onRepeat }));
    const checked = checkSettings(name, settings, directory, swap(name, images));
    const awaitsWiring = !!source.extension && !!checked.environment && namesOthersVariables(checked.environment);
    const settled = checked.findings.filter((finding) => !(awaitsWiring && isAboutNames(finding)));
    return { ...checked, awaitsWiring, findings: [...findings, ...settled] };
  } catch (error) {
    return { findings: [toFinding(source.name, sourceRules.load, loadProblem(error, source.file))], spareWaivers: [] };
  }
}

export interface CheckedFolder {
  readonly entries: readonly (Checked & Source)[];
  readonly findings: Finding[];
}

/** Checks every environment in a folder, alone and together. One broken file does not hide the others. */
export function checkFolder(directory: string, swap: ImageSwap = (_, images) => images): CheckedFolder {
  const { sources, problems } = findSources(directory);
  const entries = sources.map((source) => ({ ...source, ...checkSource(source, directory, swap) }));
  const environments = entries.flatMap((entry) => entry.environment ?? []);
  const names = sources.map((source) => source.name);
  const findings = [
    ...problems.map(({ environment, rule, problem }) => toFinding(environment, rule, problem)),
    ...entries.flatMap((entry) => entry.findings),
    ...entries.flatMap((entry) => (entry.extension ? [] : unusedWaivers(entry.name, entry.spareWaivers))),
    ...fleetRules.flatMap((rule) =>
      Array.from(rule.check(environments, names), ([{ name }, problem]) => toFinding(name, rule, problem)),
    ),
  ];
  return { entries, findings: sortedBy(findings, (finding) => finding.environment) };
}
