// Using the package as someone who has installed it, outside the checkout.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import execa from 'execa';
import { folderWith, ROOT } from '../files';

// What npm sets for this script would point the inner npm back at the checkout.
const env = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(npm_|JEST_|INIT_CWD)/.test(name))),
  CI: 'true',
  // A machine with no compiler. It also keeps node-gyp from fetching headers.
  npm_config_node_gyp: '/bin/false',
  PATH: (process.env.PATH ?? '')
    .split(':')
    .filter((folder) => !folder.startsWith(ROOT))
    .join(':'),
};

export const runnerIn = (cwd: string) => (line: string) =>
  execa(line, { shell: true, cwd, env, extendEnv: false, all: true });

export async function tarball(): Promise<string> {
  const folder = folderWith();
  await execa('npm', ['pack', '--pack-destination', folder], { cwd: ROOT });
  return join(folder, readdirSync(folder)[0]!);
}
