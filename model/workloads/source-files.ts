// Which files of a function's folder are uploaded: never more than gcloud would upload.
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import ignore from 'ignore';
import { decodeText } from '../load/read-source';

// Dependencies are installed by the build, and hidden files are where credentials tend to be.
const SKIPPED = /^(\..*|node_modules|__pycache__|cdktf\.out|gha-creds-.*\.json)$/;

const INCLUDE = /^#\s*!include:(.*)$/;

const isFile = (path: string): boolean => !!statSync(path, { throwIfNoEntry: false })?.isFile();

const linesOf = (path: string): string[] => (isFile(path) ? decodeText(readFileSync(path)).split(/\r?\n/) : []);

/** As `gcloud topic gcloudignore` describes: without that file, the folder's `.gitignore` holds. */
function patternsOf(folder: string): string[] {
  const own = join(folder, '.gcloudignore');
  return (isFile(own) ? linesOf(own) : ['#!include:.gitignore']).flatMap((line) => {
    const included = INCLUDE.exec(line)?.[1];
    return included === undefined ? line : linesOf(join(folder, included.trim()));
  });
}

/** The globs that mean to git what `glob` means to gcloud, which reads four forms in a way of its own. */
function gitGlobs(glob: string): string[] {
  // A lone star stays at the top, so a folder that is let back in comes with its files.
  if (glob === '*') return ['/*'];
  if (/^[/*]*\*\*$/.test(glob)) return ['**'];
  // `folder/**` takes in the folder itself.
  if (glob.endsWith('/**')) return [glob, `/${glob.replace(/^\/|\/\*\*$/g, '')}`];
  // `*/name` holds at the top too.
  if (glob.startsWith('*/')) return [glob, glob.slice(1)];
  // `folder/name` holds at any depth.
  const floats = glob.indexOf('/') > 0 && !glob.split('/').includes('**');
  return [floats ? `**/${glob}` : glob];
}

function inGitsTerms(line: string): string[] {
  if (line.startsWith('#')) return [];
  const [, not, glob = '', onlyFolders] = /^(!?)(.*?)(\/?)$/s.exec(line.replace(/(?<!\\) +$/, '')) ?? [];
  return gitGlobs(glob).map((each) => `${not}${each}${onlyFolders}`);
}

const isVirtualEnvironment = (folder: string): boolean => existsSync(join(folder, 'pyvenv.cfg'));

/** The files of a function's source, as sorted paths inside `folder`. Links are not followed. */
export function sourceFiles(folder: string): string[] {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) return [];
  const ignored = ignore({ ignorecase: false }).add(patternsOf(folder).flatMap(inGitsTerms));

  function filesUnder(prefix: string): string[] {
    return readdirSync(join(folder, prefix), { withFileTypes: true }).flatMap((entry) => {
      const path = prefix + entry.name + (entry.isDirectory() ? '/' : '');
      if (SKIPPED.test(entry.name) || ignored.ignores(path)) return [];
      if (entry.isDirectory()) return isVirtualEnvironment(join(folder, path)) ? [] : filesUnder(path);
      return entry.isFile() ? [path] : [];
    });
  }

  return filesUnder('').sort();
}
