// Text that is made of a workload's variables.
import { Refusal, value } from '../schema/field';
import * as v from '../schema/values';
import { listOf, show, suggest } from '../wording';

export interface Template {
  readonly template: readonly (string | { readonly variable: string })[];
}

export const TEMPLATE_TYPE = '{ readonly template: string }';

/** An escaped opening, a variable, or an opening that is neither. */
const OPENING = /(\$\$\{|\$\{[A-Za-z_][\w.-]*\}|\$\{[^}\n]{0,40}\}?)/;
const VARIABLE = /^\$\{([A-Za-z_][\w.-]*)\}$/;

export function readTemplate(input: unknown): Template | Refusal {
  const text = v.readText(input);
  if (text instanceof Refusal) return text;
  const pieces: Template['template'][number][] = [];
  for (const piece of text.split(OPENING).filter((each) => each !== '')) {
    const [, variable] = VARIABLE.exec(piece) ?? [];
    if (variable) pieces.push({ variable });
    else if (piece === '$${') pieces.push('${');
    else if (!piece.startsWith('${')) pieces.push(piece);
    else
      return new Refusal(
        `${show(piece)} does not name a variable.`,
        'Write ${NAME}, with no default value, or $${ for a plain ${.',
      );
  }
  return { template: pieces };
}

export const isTemplate = (given: unknown): given is Template =>
  typeof given === 'object' && given !== null && 'template' in given;

/** Reads text, or an object with exactly one of the keys of `readers`. */
export function textOr<T>(readers: Record<string, (input: unknown) => T | Refusal>) {
  const keys = Object.keys(readers);
  return (input: unknown): string | T | Refusal => {
    if (typeof input !== 'object' || input === null || Array.isArray(input)) return v.readText(input);
    const given = Object.entries(input);
    const [key = '', inner] = given[0] ?? [];
    if (given.length !== 1)
      return new Refusal(`The value has ${given.length} sources.`, `Write text, or exactly one of ${listOf(keys)}.`);
    return readers[key]?.(inner) ?? new Refusal(`Unknown key ${show(key)}.`, suggest(key, keys));
  };
}

export const textOrTemplate = value(`string | ${TEMPLATE_TYPE}`, textOr({ template: readTemplate }));

export const namesIn = ({ template }: Template): string[] =>
  template.flatMap((piece) => (typeof piece === 'string' ? [] : [piece.variable]));

/** More than any variable or file may hold. A few templates that repeat each other could otherwise fill the memory. */
const LONGEST = 4_000_000;

export type Join = (pieces: readonly string[]) => string;

/** Undefined if a variable has no value. */
export function fill(
  { template }: Template,
  valueOf: (name: string) => string | undefined,
  join: Join = (pieces) => pieces.join(''),
): string | undefined {
  const pieces: string[] = [];
  let length = 0;
  for (const piece of template) {
    const text = typeof piece === 'string' ? piece : valueOf(piece.variable);
    if (text === undefined) return undefined;
    if (length < LONGEST) pieces.push(text);
    length += text.length;
  }
  return join(pieces);
}

/** For Kubernetes to fill in as the container starts. It expands `$(NAME)`, and turns `$$` into `$`. */
export const inKubernetesSyntax = ({ template }: Template): string =>
  template
    .map((piece) => (typeof piece === 'string' ? piece.replaceAll('$', '$$$$') : `$(${piece.variable})`))
    .join('');

/** Text in that syntax, with a space for each variable and a quote before it, so that neither is taken for a password. */
export const withoutReferences = (text: string): string => text.replace(/["']?\$\([\w.-]+\)/g, ' ');
