// These run the real command, since jest gives a test a `process.env` and a module cache of its own.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { settings } from '../../support/environments/settings';
import { folderWith } from '../../support/files';
import { gkesql } from '../../support/project/cli';

const labelled = (expression) =>
  `export default { ...${JSON.stringify(settings({ cluster: false }))}, labels: { seen: String(${expression}) } };`;

/** Does what dotenv does, as it is imported. */
const DOTENV = "process.env.TAG ??= require('fs').readFileSync(process.env.TAG_FILE, 'utf8');";

const FILES = {
  'node_modules/dotenv/config.js': DOTENV,
  'a.env': 'TAG=from-a',
  'b.env': 'TAG=from-b',
  'c.txt': 'from-c',
  'd.txt': 'from-d',
  'environments/a.ts': `process.loadEnvFile('a.env');\nglobalThis.tag = 'a';\n${labelled('process.env.TAG')}`,
  'environments/a.extend.ts': `export default {
    network: (stack) => stack.addOverride('output.seen.value', process.env.TAG + globalThis.tag),
  };`,
  'environments/b.ts': `process.loadEnvFile(require.resolve('../b.env'));\nprocess.chdir('/');\n${labelled('process.env.TAG')}`,
  'environments/c.ts': `process.env.TAG_FILE = 'c.txt';\nrequire('dotenv/config');\n${labelled('process.env.TAG')}`,
  'environments/d.ts': `process.env.TAG_FILE = 'd.txt';\nrequire('dotenv/config');\n${labelled('process.env.TAG')}`,
  'environments/e.ts': `delete process.env.GIVEN;\n${labelled("[process.env.TAG, globalThis.tag].join('x')")}`,
  'environments/f.ts': labelled('process.env.GIVEN'),
};

test("what a file does to the process reaches its own extension, and no other environment's files", async () => {
  const cwd = folderWith(FILES);
  expect(await gkesql(['synth'], { cwd, env: { GIVEN: 'given' } })).toMatchObject({ exitCode: 0 });
  const stack = (name) => readFileSync(join(cwd, 'cdktf.out/stacks', name, 'cdk.tf.json'), 'utf8');
  const seen = [...'abcdef'].map((name) => /"seen": "(.*?)"/.exec(stack(`${name}-database`))[1]);
  expect(seen).toEqual(['from-a', 'from-b', 'from-c', 'from-d', 'x', 'given']);
  expect(JSON.parse(stack('a-network')).output.seen.value).toBe('from-aa');
});

/** The label that `second` gets, from a file that is loaded after `first`. */
async function labelAfter(first, second, more = {}) {
  const cwd = folderWith({ 'environments/a.ts': first, 'environments/b.ts': second, ...more });
  expect(await gkesql(['synth'], { cwd })).toMatchObject({ exitCode: 0 });
  const stack = (name) => readFileSync(join(cwd, 'cdktf.out/stacks', name, 'cdk.tf.json'), 'utf8');
  return { label: /"seen": "(.*?)"/.exec(stack('b-database'))[1], stack };
}

test('a file that replaces process.env whole keeps that to itself and its extension', async () => {
  const { label, stack } = await labelAfter(
    `process.env = { ...process.env, TAG: 'from-a', UNSET: undefined };\n${labelled('process.env.TAG')}`,
    labelled('process.env.TAG'),
    {
      'environments/a.extend.ts': `export default {
        network: (stack) => stack.addOverride('output.seen.value', [process.env.TAG, process.env.UNSET].join()),
      };`,
    },
  );
  expect(label).toBe('undefined');
  expect(JSON.parse(stack('a-network')).output.seen.value).toBe('from-a,');
});

test("a helper that is loaded with Node's own require is not shared", async () => {
  const adding = (name) => `import { createRequire } from 'node:module';
    const names = createRequire(import.meta.url)('./_names.json');
    names.push('${name}');
    ${labelled("names.join('-')")}`;
  const { label } = await labelAfter(adding('a'), adding('b'), { 'environments/_names.json': [] });
  expect(label).toBe('b');
});
