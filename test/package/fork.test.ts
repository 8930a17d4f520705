// The way out of CDKTF, by the steps that the manual gives.
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { folderWith, ROOT } from '../support/files';
import { runnerIn, tarball } from '../support/project/installed';

const cwd = folderWith();
const run = runnerIn(cwd);
const read = (...path) => JSON.parse(readFileSync(join(cwd, ...path), 'utf8'));

async function stacks() {
  await run('npm run -s synth -- --environments examples/environments');
  return readdirSync(join(cwd, 'cdktf.out/stacks')).map((name) => {
    const stack = read('cdktf.out/stacks', name, 'cdk.tf.json');
    delete stack['//'].metadata.version;
    return stack;
  });
}

test('every example gives the same stacks on cdktn', async () => {
  await run(`npm install ${await tarball()}`);
  await run('node_modules/.bin/gkesql init');
  cpSync(join(ROOT, 'examples'), join(cwd, 'examples'), { recursive: true });
  const before = await stacks();
  expect(before.length).toBeGreaterThan(40);

  const [, steps] = /### Move to the community fork.*?```sh\n(.*?)```/s.exec(
    readFileSync(join(ROOT, 'docs/architecture.md'), 'utf8'),
  );
  await run(`set -e\n${steps}`);
  const { packages } = read('package-lock.json');
  const copies = Object.keys(packages).filter(
    (path) => path.endsWith('node_modules/cdktf') && !path.includes('cdktf-cli/'),
  );
  expect(copies.map((path) => packages[path].name)).toEqual(['cdktn']);
  expect(await stacks()).toEqual(before);
}, 1_800_000);
