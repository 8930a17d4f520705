// The text that a workload is started with, for the rules.
import { entries } from '../collections';
import type { Path } from '../finding';
import { bytesOf, isFromSource } from './files';
import type { WorkloadFile } from './keys';
import { inKubernetesSyntax, isTemplate, type Template, withoutReferences } from './template';
import type { Workload } from './workloads';

interface Placed<T> {
  /** Its place in the workload. */
  readonly at: Path;
  /** The name of the variable, if it is one. */
  readonly variable?: string;
  readonly value: T;
}

function valuesOf({ env, command = [], args = [], files }: WorkloadFile): Placed<unknown>[] {
  return [
    ...entries(env).map(([variable, value]) => ({ at: ['env', variable], variable, value })),
    ...command.map((value, index) => ({ at: ['command', index], value })),
    ...args.map((value, index) => ({ at: ['args', index], value })),
    ...entries(files).map(([path, value]) => ({ at: ['files', path], value })),
  ];
}

export const templatesIn = (written: WorkloadFile): Placed<Template>[] =>
  valuesOf(written).filter((each): each is Placed<Template> => isTemplate(each.value));

export const plainTextsIn = (written: WorkloadFile): Placed<string>[] =>
  valuesOf(written).filter((each): each is Placed<string> => typeof each.value === 'string');

/** The plain texts, the files' sources, and what the templates have between their variables. */
export function literalsOf({ written, files }: Workload): Placed<string>[] {
  const ofTemplates = templatesIn(written).map(({ at, value }) => ({
    at,
    value: withoutReferences(inKubernetesSyntax(value)),
  }));
  const ofSources = files.flatMap((file) =>
    ('text' in file || 'base64' in file) && isFromSource(written.files?.[file.path])
      ? { at: ['files', file.path], value: bytesOf(file).toString() }
      : [],
  );
  return [...plainTextsIn(written), ...ofTemplates, ...ofSources];
}
