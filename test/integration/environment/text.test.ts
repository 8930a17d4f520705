import { App, TerraformOutput, TerraformStack, Testing } from 'cdktf';
import fc from 'fast-check';
import { escapeAll } from '../../../stacks/escaping';
import { withWorkload } from '../../support/environments/settings';
import { folderWith } from '../../support/files';
import { stacksOf } from '../../support/environments/stacks';
import { terraformIn } from '../../support/terraform/terraform';
import { describeWith } from '../../support/jest/tools';

const TEXTS = [
  '${HOME}',
  '%{ if x }',
  '$${a}',
  '$$${a}',
  '%%{a}',
  '${',
  '$',
  '"quoted"',
  "it's",
  'back\\slash\\n',
  'two\nlines\r\n',
  '\t',
  '${TfToken[TOKEN.1]}',
  '#{TfToken[TOKEN.1]}',
  '&{TfToken[TOKEN.1]}',
  '-1.8881545897087626e+289',
  'naïve ☃ 😀',
  '\ufeffmarked',
];

describeWith(['terraform'], "a user's text, evaluated by real Terraform", () => {
  async function evaluated(value) {
    const terraform = terraformIn(folderWith());
    terraform.write({ terraform: {}, output: { it: { value } } });
    await terraform.apply();
    return JSON.parse(await terraform.run(['output', '-json', 'it']));
  }

  test("reaches a workload's settings unchanged", async () => {
    const env = Object.fromEntries(TEXTS.map((text, index) => [`TEXT_${index}`, text]));
    expect(
      await evaluated(stacksOf(withWorkload({ env })).workloads.resource.kubernetes_config_map_v1.api__settings.data),
    ).toEqual(env);
  });

  test('stays text where a template puts two values side by side', async () => {
    const pieces = [...TEXTS, '{a}', '%', '$$', ''];
    const pairs = pieces.flatMap((_, left) => pieces.map((__, right) => [left, right]));
    const env = Object.fromEntries([
      ...pieces.map((text, index) => [`P${index}`, text]),
      ...pairs.map(([left, right]) => [`T${left}_${right}`, { template: `\${P${left}}\${P${right}}{b}` }]),
    ]);
    const { data } = stacksOf(withWorkload({ env })).workloads.resource.kubernetes_config_map_v1.api__settings;
    expect(await evaluated(data)).toMatchObject(
      Object.fromEntries(pairs.map(([left, right]) => [`T${left}_${right}`, `${pieces[left]}${pieces[right]}{b}`])),
    );
  });

  // No key in a file may hold such text, so keys are put through the same escaping directly.
  test('comes through unchanged in keys as in values, in any combination', async () => {
    const mixtures = fc
      .sample(fc.array(fc.constantFrom(...TEXTS, '{', '}', '%', 'Tf', 'e'), { minLength: 1, maxLength: 5 }), {
        seed: 1,
        numRuns: 500,
      })
      .map((parts) => parts.join(''));
    const map = Object.fromEntries([...TEXTS, ...mixtures].map((text) => [text, text]));
    const stack = new TerraformStack(new App({ outdir: folderWith() }), 'text');
    new TerraformOutput(stack, 'it', { value: escapeAll(map) });
    expect(await evaluated(JSON.parse(Testing.synth(stack)).output.it.value)).toEqual(map);
  });
});
