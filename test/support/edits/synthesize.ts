import { cpSync, existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import execa from 'execa';
import { LAYERS } from '../../../model/names';
import { folderWith, ROOT } from '../files';
import type { Stack, Stacks } from '../terraform/formats';

/** One place for every function's archive, whose path is an argument too. Each is named by its content. */
const ARCHIVES = folderWith();

/** A folder with the source of an earlier release. Its commit must be in the clone. */
export async function releaseAt(commit: string): Promise<string> {
  const release = folderWith();
  await execa('git', ['archive', `--output=${join(release, 'release.tar')}`, commit], { cwd: ROOT });
  await execa('tar', ['-xf', 'release.tar'], { cwd: release });
  symlinkSync(join(ROOT, 'node_modules'), join(release, 'node_modules'));
  return release;
}

/**
 * Runs `gkesql synth` from the source in `product`, and returns each environment's stacks by layer.
 */
export async function synthesizeFolder(directory: string, product = ROOT): Promise<Record<string, Stacks>> {
  const out = folderWith();
  const args = ['-r', 'sucrase/register/ts', 'main.ts', '--environments', directory, '--out', out];
  await execa(process.execPath, args, { cwd: product });
  const names = readdirSync(directory).flatMap((file) => /^([a-z][^.]*)\.ts$/.exec(file)?.[1] ?? []);
  const read = (folder: string): Stack =>
    JSON.parse(readFileSync(join(folder, 'cdk.tf.json'), 'utf8'), (key, value) => {
      if (key === '//') return undefined;
      if (key !== 'source' || !`${value}`.startsWith('assets/')) return value;
      cpSync(join(folder, value), join(ARCHIVES, value));
      return join(ARCHIVES, value);
    });
  const stacksOf = (name: string) =>
    LAYERS.map((layer) => [layer, join(out, 'stacks', `${name}-${layer}`)] as const)
      .filter(([, folder]) => existsSync(folder))
      .map(([layer, folder]) => [layer, read(folder)]);
  return Object.fromEntries(names.map((name) => [name, Object.fromEntries(stacksOf(name))]));
}
