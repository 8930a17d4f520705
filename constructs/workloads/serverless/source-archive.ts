import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { TerraformStack } from 'cdktf';
import { addCustomSynthesis } from 'cdktf/lib/synthesize/synthesizer';
import type { Construct } from 'constructs';
import { type ZippableFile, zipSync } from 'fflate';
import { keyFiles } from '../../../model/workloads/key-files';
import { sourceFiles } from '../../../model/workloads/source-files';

// A zip stores local time, so a local date gives the same bytes in every time zone.
const FIXED_TIME = new Date(2000, 0, 1);

/** A zip keeps a Unix mode in the upper half of its attributes. As in git, only the owner's right to execute counts. */
const EXECUTABLE = { os: 3, attrs: 0o100755 * 0x10000 };

const entryOf = (file: string): ZippableFile => [readFileSync(file), statSync(file).mode & 0o100 ? EXECUTABLE : {}];

/**
 * Zips a folder into the stack's own, and returns the archive's path there and a hash of its content. CDKTF's asset
 * archives carry the files' times, which would redeploy every function from every fresh checkout.
 */
export function sourceArchive(scope: Construct, folder: string): { path: string; hash: string } {
  const files = sourceFiles(folder);
  if (files.length === 0) throw new Error(`${scope.node.path}: '${folder}' is not a folder with files in it.`);
  const [key] = keyFiles(folder, files);
  if (key) throw new Error(`${scope.node.path}: '${key}' holds a key. Delete it, or list it in .gcloudignore.`);
  const archive = zipSync(Object.fromEntries(files.map((file) => [file, entryOf(join(folder, file))])), {
    mtime: FIXED_TIME,
  });
  const hash = createHash('sha256').update(archive).digest('hex').slice(0, 20);
  const path = `assets/${hash}.zip`;
  addCustomSynthesis(scope, {
    onSynthesize: ({ outdir, manifest }) => {
      const target = join(outdir, manifest.forStack(TerraformStack.of(scope)).workingDirectory, path);
      mkdirSync(dirname(target), { recursive: true });
      writeFileSync(target, archive);
    },
  });
  return { path, hash };
}
