import execa from 'execa';
import { ROOT } from '../../support/files';
import { describeWith } from '../../support/tools';

describeWith(['actionlint'], 'the workflows', () => {
  test('pass actionlint', async () => {
    expect(await execa('actionlint', { cwd: ROOT, reject: false, all: true })).toMatchObject({ all: '', exitCode: 0 });
  });
});
