// The read-only files that a workload is given.
import { readFileSync, statSync } from 'node:fs';
import { posix, resolve } from 'node:path';
import { entries } from '../collections';
import { digest } from '../names';
import { Refusal, value } from '../schema/field';
import { messageOf, show } from '../wording';
import {
  inKubernetesSyntax,
  isTemplate,
  namesIn,
  readTemplate,
  type Template,
  TEMPLATE_TYPE,
  textOr,
} from './template';

export const LARGEST_CONFIG_MAP = 1_048_576;

export interface FromSource {
  readonly source: string;
}

type FileValue = string | Template | FromSource;

function readSourcePath(source: unknown): FileValue | Refusal {
  if (typeof source === 'string' && /^[^\0]+$/.test(source)) return { source };
  return new Refusal(`${show(source)} is not a path.`, "Write it like { source: 'config/app.yaml' }.");
}

export const fileValue = value<FileValue>(
  `string | ${TEMPLATE_TYPE} | { readonly source: string }`,
  textOr<FileValue>({ template: readTemplate, source: readSourcePath }),
);

export const isFromSource = (given: FileValue | undefined): given is FromSource =>
  typeof given === 'object' && 'source' in given;

type Content =
  | { readonly text: string }
  | { readonly base64: string }
  /** Text in which Kubernetes expands `$(NAME)`, for a file with a secret in it. */
  | { readonly composed: string };

/** A file as a container gets it. */
export type ContainerFile = { readonly path: string } & Content;

/** A file as the model knows it. One that is `composed` has its template too, and one that cannot be read the reason. */
export type MountedFile = ContainerFile | ({ readonly path: string } & (Template | { readonly unreadable: string }));

/** Terraform rewrites all text into Unicode's composed form, so whatever that would change travels in base64. */
function exactly(bytes: Buffer): Content {
  const text = bytes.toString();
  const survives = Buffer.from(text.normalize()).equals(bytes) && !text.includes('\0');
  return survives ? { text } : { base64: bytes.toString('base64') };
}

function fromSource(file: string): Content | { unreadable: string } {
  try {
    const stats = statSync(file, { throwIfNoEntry: false });
    if (!stats) return { unreadable: 'does not exist' };
    if (!stats.isFile()) return { unreadable: 'is not a file' };
    if (stats.size > LARGEST_CONFIG_MAP) return { unreadable: `has ${stats.size} bytes, which is over 1 MiB` };
    return exactly(readFileSync(file));
  } catch (error) {
    return { unreadable: `cannot be read (${messageOf(error)})` };
  }
}

/** `secret` has the variables whose values must not pass through Terraform. */
export function resolveFiles(
  files: Readonly<Record<string, FileValue>> | undefined,
  directory: string,
  secret: ReadonlySet<string>,
): MountedFile[] {
  return entries(files).map(([path, given]) => {
    if (typeof given === 'string') return { path, ...exactly(Buffer.from(given)) };
    if (isFromSource(given)) return { path, ...fromSource(resolve(directory, given.source)) };
    const names = namesIn(given);
    if (names.length === 0) return { path, ...exactly(Buffer.from(given.template.join(''))) };
    return names.some((name) => secret.has(name))
      ? { path, ...given, composed: inKubernetesSyntax(given) }
      : { path, ...given };
  });
}

/** The files with their templates filled in. */
export const filledFiles = (files: readonly MountedFile[], filled: (template: Template) => string): ContainerFile[] =>
  files.flatMap((file) => {
    if ('unreadable' in file) return [];
    if ('composed' in file) return { path: file.path, composed: file.composed };
    return isTemplate(file) ? { path: file.path, text: filled(file) } : file;
  });

export function bytesOf(file: ContainerFile): Buffer {
  if ('base64' in file) return Buffer.from(file.base64, 'base64');
  return Buffer.from('text' in file ? file.text : file.composed);
}

/** A file's name in a ConfigMap or volume. The digest tells files of one name in two folders apart. */
export const fileKey = (path: string): string =>
  `${posix
    .basename(path)
    .replace(/[^\w.-]|^\.+/g, '_')
    .slice(0, 100)}.${digest(path).slice(0, 8)}`;
