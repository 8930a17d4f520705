import { readdirSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Environment } from '../environment/environment';
import type { Workload } from './workloads';

export const sourceFolder = ({ directory }: Pick<Environment, 'directory'>, workload: Workload): string =>
  resolve(directory, workload.written.source ?? '.');

// Dependencies are installed by the build, and hidden files are where credentials tend to be.
const SKIPPED = /^(\..*|node_modules|__pycache__|cdktf\.out|gha-creds-.*\.json)$/;

/** The files of a function's source, as sorted paths inside `folder`. Links are not followed. */
export function sourceFiles(folder: string, prefix = ''): string[] {
  if (!prefix && !statSync(folder, { throwIfNoEntry: false })?.isDirectory()) return [];
  return readdirSync(join(folder, prefix), { withFileTypes: true })
    .filter((entry) => !SKIPPED.test(entry.name))
    .flatMap((entry) => {
      if (entry.isDirectory()) return sourceFiles(folder, `${prefix}${entry.name}/`);
      return entry.isFile() ? [prefix + entry.name] : [];
    })
    .sort();
}
