import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildProgram } from '../../../cli/program';
import { gkesql, STACK_TRACE } from '../../support/project/cli';
import { FIXTURES, settings, withInstance } from '../../support/environments/settings';
import { folderWith, writeFiles } from '../../support/files';

test('check reports every environment in one run, as JSON, and loads neither cdktf nor a provider', async () => {
  const folder = folderWith({
    'a.ts': 'export default {',
    'b.ts': withInstance({ tier: 'db-n1-standard-1' }),
    '_hook.js': "process.on('exit', () => console.error(Object.keys(require.cache).join('\\n')))",
  });
  const { exitCode, stdout, stderr } = await gkesql(['check', '--json', '--environments', folder], {
    env: { NODE_OPTIONS: `-r ${join(folder, '_hook.js')}` },
  });
  expect(exitCode).toBe(1);
  expect(JSON.parse(stdout)).toEqual({
    findings: [
      expect.objectContaining({ environment: 'a', rule: 'file-load' }),
      {
        environment: 'b',
        rule: 'tier',
        severity: 'error',
        path: 'instances.main.tier',
        message: 'db-n1-standard-1 is for MySQL only.',
        fix: "Use 'db-custom-1-3840'.",
      },
    ],
  });
  expect(stderr).toContain('test-cli/main.js');
  expect(stderr).not.toMatch(/node_modules\/(@cdktf|cdktf|constructs|pg)\//);
});

test('synth writes nothing on an error, copies in a kept lock file, and says when a stack is gone', async () => {
  const folder = folderWith({ 'prod.ts': settings({ regoin: 1 }), 'locks/prod-network.hcl': '# locked' });
  const out = join(folderWith(), 'out');
  const synth = () => gkesql(['--environments', folder, 'synth', '--out', out]);
  expect(await synth()).toMatchObject({
    exitCode: 1,
    stdout: expect.stringContaining(
      `${join(folder, 'prod.ts')}  regoin  [unknown-key]\n  Unknown key 'regoin'.\n  Fix: Did you mean 'region'?`,
    ),
  });
  expect(existsSync(out)).toBe(false);

  writeFiles(folder, { 'prod.ts': settings() });
  await synth();
  expect(readFileSync(join(out, 'stacks/prod-network/.terraform.lock.hcl'), 'utf8')).toBe('# locked');
  writeFiles(folder, { 'prod.ts': settings({ cluster: false }) });
  expect((await synth()).stderr).toContain('prod-cluster is no longer produced');
  expect(existsSync(join(out, 'stacks/prod-cluster/cdk.tf.json'))).toBe(false);
});

test('explain shows how each workload runs', async () => {
  const { stdout } = await gkesql(['explain', 'open', '--format=markdown', '--environments', FIXTURES]);
  expect(stdout).toContain(
    '| login | 1, never 2 | 8080, 7800, health 9000 | start 900 s, stop 300 s, timeout 3600 s | 443, 587 | writes /; files /etc/login/package.json, /etc/login/plain.ini, /etc/login/secret.ini; templates PEPPER |',
  );
  expect(stdout).toContain('| report | 1 |  | stop 60 s, timeout 1800 s | no |  |');
});

test('explain shows access with its route, the ranges, the budget and a diagram, in each format', async () => {
  const [text, markdown, json] = await Promise.all([
    gkesql(['explain', 'prod']),
    gkesql(['explain', 'prod', '--format', 'markdown']),
    gkesql(['explain', 'prod', '--json']),
  ]);
  expect(text.stdout).toMatch(
    /^orders +group:oncall@example.com +writer +tunnel, impersonating prod-as-orders-writer$/m,
  );
  expect(text.stdout).not.toContain('\x1b');
  expect(text.stdout).not.toContain('flowchart');
  expect(markdown.stdout).toMatch(
    /\| pods \| 10.26.0.0\/15 \| 512 nodes \| 15 \| 497 \|.*```mermaid\nflowchart LR\n.*-\.->\|writer\|/s,
  );
  for (const { stdout } of [text, markdown])
    expect(stdout).toMatch(/Who can run commands.*the deployer.*pods\.create/s);
  expect(JSON.parse(json.stdout).run[0].holders).toContainEqual({ who: 'the deployer', route: expect.any(String) });
  expect(JSON.parse(json.stdout).connections).toMatchObject([
    { instance: 'main', maxConnections: 400, total: 121, people: 14, reserved: 10 },
  ]);
});

test("policy checks someone else's stacks, with waivers", async () => {
  const folder = folderWith({ 'stacks/web/cdk.tf.json': { resource: { google_compute_address: { web: {} } } } });
  const [plain, waived] = await Promise.all([
    gkesql(['policy', folder]),
    gkesql(['policy', folder, '--waive', 'public-address=It is a website.']),
  ]);
  expect(plain).toMatchObject({
    exitCode: 1,
    stdout: expect.stringContaining('google_compute_address.web  [public-address]'),
  });
  expect(waived).toMatchObject({ exitCode: 0, stdout: 'Checked 1 stack: 0 errors, 0 warnings.' });
});

test.each([
  { args: ['--version'], exitCode: 0, output: /^\d+\.\d+\.\d+$/ },
  { args: ['list'], exitCode: 0, output: /dev .*\nstaging .*\nprod / },
  { args: ['sql', 'prod', 'orders'], exitCode: 0, output: /\\connect "orders"\nBEGIN;/ },
  { args: ['chek'], exitCode: 2, output: /Did you mean check\?/ },
  { args: ['plan', 'dev'], exitCode: 2, output: /Did you mean 'diff'\?/ },
  { args: ['diff', '--layer', 'network', 'dev'], exitCode: 1, output: /terraform was not found/ },
  { args: ['explain', 'prd'], exitCode: 2, output: /Did you mean 'prod'\?/ },
  { args: ['connect', 'prod'], exitCode: 2, output: /Name billing or orders/ },
  {
    args: ['connect', 'prod', 'billing', '--as', 'writer'],
    exitCode: 2,
    output: /Add escalate: \{ billing: 'writer' \}/,
  },
  { args: ['check', '--environments', 'nowhere'], exitCode: 1, output: /does not exist/ },
  { args: ['policy', 'package.json'], exitCode: 1, output: /not a stack.*no block called 'name'/ },
  { args: ['policy', folderWith({ 'plan.tf.json': { format_version: '1.2' } })], exitCode: 1, output: /it is a plan/ },
  { args: ['diff', 'dev'], exitCode: 1, output: /terraform was not found.\nFix: Install Terraform/ },
  { args: ['verify', 'dev'], exitCode: 1, output: /gcloud was not found.\nFix: Install/ },
])('gkesql $args exits $exitCode', async ({ args, exitCode, output }) => {
  const result = await gkesql(args, { env: { PATH: '' } });
  expect(result).toMatchObject({ exitCode, all: expect.stringMatching(output) });
  expect(result.all).not.toMatch(STACK_TRACE);
});

test("each command's help has an example, whose flags exist", () => {
  for (const command of buildProgram([], () => {}).commands) {
    let help = '';
    command.configureOutput({ writeOut: (text) => (help += text) }).outputHelp();
    const [, flags] = new RegExp(`Example:\\n  gkesql ${command.name()}(.*?)( -- .*)?$`, 'm').exec(help);
    for (const flag of flags.match(/--[\w-]+/g) ?? []) expect(command.options.map(({ long }) => long)).toContain(flag);
  }
});
