// An environment file's text, laid out as Prettier would with single quotes and 120 columns.
import type { Keys } from './draft';

const WIDTH = 120;

/** Text as a literal. Whatever could end a line, or hide or reorder what follows it, is spelt out. */
function literal(text: string): string {
  const countOf = (quote: string) => text.split(quote).length;
  const quote = countOf("'") > countOf('"') ? '"' : "'";
  const escaped = text
    .replaceAll('\\', '\\\\')
    .replaceAll(quote, `\\${quote}`)
    .replace(/[\p{C}\p{Zl}\p{Zp}]/gu, (character) => `\\u{${character.codePointAt(0)?.toString(16)}}`);
  return quote + escaped + quote;
}

const keyText = (key: string): string => (/^[A-Za-z_$][\w$]*$/.test(key) ? key : literal(key));

/** A list's items or an object's values, each with the text that goes before it. */
function membersOf(collection: object): [prefix: string, value: unknown][] {
  if (Array.isArray(collection)) return collection.map((item) => ['', item]);
  return Object.entries(collection)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => [`${keyText(key)}: `, value]);
}

function oneLine(value: unknown): string {
  if (typeof value === 'string') return literal(value);
  if (typeof value !== 'object' || value === null) return String(value);
  const members = membersOf(value).map(([prefix, inner]) => prefix + oneLine(inner));
  if (Array.isArray(value)) return `[${members.join(', ')}]`;
  return members.length > 0 ? `{ ${members.join(', ')} }` : '{}';
}

function linesOf(prefix: string, value: unknown, indent: string): string[] {
  const line = `${indent}${prefix}${oneLine(value)},`;
  if (line.length <= WIDTH) return [line];
  if (typeof value !== 'object' || value === null)
    return prefix ? [indent + prefix.trimEnd(), `${indent}  ${oneLine(value)},`] : [line];
  const [open, close] = Array.isArray(value) ? '[]' : '{}';
  return [`${indent}${prefix}${open}`, ...membersText(value, `${indent}  `), `${indent}${close},`];
}

const membersText = (collection: object, indent: string): string[] =>
  membersOf(collection).flatMap(([prefix, value]) => linesOf(prefix, value, indent));

export function environmentSource(file: Keys): string {
  const lines = [
    "import { defineEnvironment } from 'cdktf-gke-cloudsql/environment';",
    '',
    'export default defineEnvironment({',
    ...membersText(file, '  '),
    '});',
  ];
  return `${lines.join('\n')}\n`;
}

/** One key of the file, for the user to paste. */
export const keySource = (key: string, value: unknown): string => linesOf(`${key}: `, value, '  ').join('\n');
