import { appendFileSync, lstatSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { findSources } from '../../../model/load/sources';
import { listOf } from '../../../model/wording';
import { wrongUsage } from '../../errors';
import type { FolderOptions } from '../../load';
import { note, print } from '../../terminal/output';
import { packageRoot } from '../../package-root';
import { addScripts, installCdktfCli, readManifest } from '../../starter/manifest';
import { workflowFiles } from '../../starter/workflows';
import { run } from '../../tools/processes';

const template = (name: string): string => readFileSync(join(packageRoot, 'templates', name), 'utf8');

/** A .gitignore that was there gets the lines that it lacks, or the output and CI's credentials could be committed. */
function completeIgnoreFile(): void {
  const text = readFileSync('.gitignore', 'utf8');
  const present = text.split(/\r?\n/).map((line) => line.trim().replace(/^\/|\/$/g, ''));
  const missing = template('gitignore')
    .trim()
    .split('\n')
    .filter((line) => !present.includes(line));
  if (missing.length === 0) return;
  const newline = text.includes('\r\n') ? '\r\n' : '\n';
  const start = text === '' || text.endsWith('\n') ? '' : newline;
  appendFileSync('.gitignore', start + missing.join(newline) + newline);
  print(`added  ${listOf(missing)} to .gitignore`);
}

/** In CI, jest fails on a snapshot that is not there yet. */
async function writeSnapshot(test: string): Promise<void> {
  let written = false;
  try {
    const jest = createRequire(resolve('package.json')).resolve('jest/bin/jest');
    written = (await run(process.execPath, [jest, '--ci=false', '--runTestsByPath', test])).ok;
  } catch {
    // jest is not installed.
  }
  if (written) print(`wrote  the first snapshots of ${test}`);
  else note('The first snapshots could not be written. Run: npm test');
}

export async function init({ environments }: FolderOptions): Promise<void> {
  if (!/^[\w./-]+$/.test(environments))
    throw wrongUsage('init needs a folder whose name has only letters, digits, and . _ / -');
  const manifest = readManifest();
  const flag = environments === 'environments' ? '' : ` --environments ${environments}`;
  const test = join('test', manifest.type === 'module' ? 'stacks.test.cjs' : 'stacks.test.js');
  const relocated = (text: string) =>
    text.replace(/(gkesql(?: --)? [a-z]+)(?=[ "\n])/g, (command, _, at) =>
      /(?:--offline|run -s) $/.test(text.slice(0, at)) ? command + flag : command,
    );
  const files = new Map<string, string>();
  if (findSources(environments).sources.length === 0) files.set(join(environments, 'dev.ts'), template('dev.ts'));
  files.set('cdktf.json', relocated(template('cdktf.json')));
  files.set('tsconfig.json', template('tsconfig.json').replace('"environments"', JSON.stringify(environments)));
  files.set('.gitignore', template('gitignore'));
  files.set(test, template('stacks.test.js').replace("'environments'", `'${environments}'`));
  for (const [file, text] of workflowFiles()) files.set(file, relocated(text));

  const written = new Set<string>();
  for (const [file, content] of files) {
    if (lstatSync(file, { throwIfNoEntry: false })) {
      print(`kept   ${file}`);
      continue;
    }
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, content, { flag: 'wx' });
    written.add(file);
    print(`wrote  ${file}`);
  }
  completeIgnoreFile();
  addScripts(flag);
  await installCdktfCli();
  if (written.has(test)) await writeSnapshot(test);
  print(`\nNext, put your project and region in ${environments}, and run: npm run -s gkesql -- check${flag}`);
}
