import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import execa from 'execa';
import { folderWith, ROOT } from '../../support/files';
import { gkesql } from '../../support/project/cli';

const stackFiles = (out) =>
  Object.fromEntries(
    readdirSync(join(out, 'stacks')).map((name) => [
      name,
      readFileSync(join(out, 'stacks', name, 'cdk.tf.json'), 'utf8'),
    ]),
  );

test('gkesql synth, with no Terraform on the PATH, and cdktf synth write the same bytes', async () => {
  const ours = folderWith();
  const theirs = folderWith();
  await Promise.all([
    gkesql(['synth', '--out', ours], { env: { PATH: '', TZ: 'Asia/Tokyo' }, reject: true }),
    execa('cdktf', ['synth', '--output', theirs], {
      cwd: ROOT,
      preferLocal: true,
      env: { ...process.env, CI: 'true' },
    }),
  ]);
  expect(Object.keys(stackFiles(ours))).toHaveLength(18);
  expect(stackFiles(ours)).toEqual(stackFiles(theirs));
  expect(JSON.parse(readFileSync(join(ours, 'manifest.json'), 'utf8')).stacks['prod-workloads'].dependencies).toEqual([
    'prod-cluster',
    'prod-access',
  ]);
});
