import { join } from 'node:path';
import * as library from '../../index';
import { checkFolder } from '../../model/check';
import { deployOrder } from '../../model/environment/deploy-order';
import { settings } from '../support/environments';
import { folderWith } from '../support/files';

const BODY = JSON.stringify(settings({ workloads: { api: { env: { TEXT: 'café' } } } }));
const SOURCE = `// An environment.\nexport default ${BODY};\n`;
const load = (files) => checkFolder(folderWith(files));

test.each([
  ['a bare default export', SOURCE],
  [
    'an import of defineEnvironment, from any folder',
    `import { defineEnvironment } from 'cdktf-gke-cloudsql/environment';\nexport default defineEnvironment(${BODY});`,
  ],
  [
    'defineEnvironment imported from the package root',
    `import { defineEnvironment } from 'cdktf-gke-cloudsql';\nexport default defineEnvironment(${BODY});`,
  ],
  ['defineEnvironment with no import', `export default defineEnvironment(${BODY});`],
  [
    'types',
    `import type { X } from 'nowhere';\ninterface Y { a: X }\nexport default ${BODY} as const satisfies object;`,
  ],
  ['a byte-order mark and CRLF', `\ufeff${SOURCE.replaceAll('\n', '\r\n')}`],
  ['UTF-16', Buffer.from(`\ufeff${SOURCE}`, 'utf16le')],
])('a file loads with %s', (_, content) => {
  const { entries, findings } = load({ 'prod.ts': content });
  expect(findings).toEqual([]);
  expect(entries[0].environment.workloads[0].written.env).toEqual({ TEXT: 'café' });
});

test.each([
  ['does not compile', '\n\nexport default { project: ;', /bad\.ts:3: Unexpected token$/],
  ['declares a name twice', 'let a;\nlet a;\nexport default {}', /bad\.ts:2: .*already been declared/],
  ['throws', 'type A = 1;\n\n\nthrow new Error("no region yet");', /bad\.ts:4: no region yet$/],
  [
    'throws in a helper',
    "import { region } from './_helper';\nexport default region();",
    /_helper\.ts:2: from the helper$/,
  ],
  [
    'imports what is not there',
    "\nimport { a } from './_nowhere';\nexport default a;",
    /bad\.ts:2: Cannot find module/,
  ],
  ['throws something that is not an error', 'throw null;', /bad\.ts: null$/],
  ['has no default export', 'export const a = 1;', /bad\.ts:1: The file has no default export/],
  ['is in a legacy code page', Buffer.from(SOURCE, 'latin1'), /bad\.ts:2: The file is not UTF-8/],
])('a file that %s gets a finding with its place, and does not hide the others', (_, content, message) => {
  const helper = 'export function region() {\n  throw new Error("from the helper");\n}';
  const { findings } = load({ 'bad.ts': content, '_helper.ts': helper, 'other.ts': settings({ regoin: 1 }) });
  expect(findings).toMatchObject([
    { environment: 'bad', rule: 'file-load', message: expect.stringMatching(message) },
    { environment: 'other', rule: 'unknown-key' },
  ]);
});

test('helpers, declarations, tests, extensions and other files are not environments', () => {
  const others = {
    '_shared.ts': '',
    '.#prod.ts': '',
    'types.d.ts': '',
    'prod.test.ts': '',
    'prod.extend.ts': 'throw 1',
    'README.md': '',
    'sub/dev.ts': '',
  };
  const { entries, findings } = load({ 'prod.ts': SOURCE, ...others });
  expect([entries.map(({ name }) => name), findings]).toEqual([['prod'], []]);
});

test('an extension of no environment is an error', () => {
  expect(load({ 'prod.ts': SOURCE, 'prd.extend.ts': '' }).findings).toMatchObject([
    { rule: 'file-load', fix: "Did you mean 'prod'?" },
  ]);
});

test('one environment cannot change a helper under another', () => {
  const file = (name) =>
    `import { shared } from './_shared.js';\nshared.labels.${name} = 'yes';\nexport default shared;`;
  const { entries } = load({
    '_shared.ts': `export const shared = ${JSON.stringify(settings({ labels: {} }))};`,
    'a.ts': file('a'),
    'b.ts': file('b'),
  });
  expect(entries.map(({ environment }) => environment.labels)).toEqual([{ a: 'yes' }, { b: 'yes' }]);
});

test('an empty or missing folder is an error that says so', () => {
  expect(load({}).findings).toMatchObject([
    { rule: 'no-environments', message: expect.stringContaining('has no environment files') },
  ]);
  expect(checkFolder(join(folderWith(), 'nowhere')).findings).toMatchObject([
    { rule: 'no-environments', message: expect.stringContaining('does not exist') },
  ]);
});

test('CI deploys development first and prod last, unless deployAfter says otherwise', () => {
  const order = (more) =>
    deployOrder(
      load({
        'prod.ts': settings(),
        'staging.ts': settings(),
        'test.ts': settings({ profile: 'development' }),
        'dr.ts': settings(more),
      }).entries.map(({ environment }) => environment),
    ).map(({ name }) => name);
  expect(order({})).toEqual(['test', 'dr', 'staging', 'prod']);
  expect(order({ deployAfter: 'prod' })).toEqual(['test', 'staging', 'prod', 'dr']);
});

test('an extension can import everything that the package exports', () => {
  const extension = `
    import * as library from 'cdktf-gke-cloudsql';
    import { TerraformOutput } from 'cdktf';
    export default {
      network(stack) {
        new TerraformOutput(stack, 'exports', { value: Object.keys(library).filter((name) => name !== 'default') });
      },
    };`;
  const stacks = library.synthesizeStacks(folderWith({ 'prod.ts': settings(), 'prod.extend.ts': extension }));
  expect(stacks['prod-network'].output.exports.value.sort()).toEqual(Object.keys(library).sort());
});
