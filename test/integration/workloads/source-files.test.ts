// gcloud's patterns are nearly git's, so the real one is asked what it would upload.
import { sourceFiles } from '../../../model/workloads/source-files';
import { folderWith } from '../../support/files';
import { realGcloud } from '../../support/google/real-gcloud';
import { describeWith } from '../../support/jest/tools';

const FILES = [
  'index.js',
  'notes.md',
  'config/local.json',
  'config/shared.json',
  'lib/main.js',
  'lib/notes.md',
  'lib/config/local.json',
  'lib/test/data/rows.csv',
  'test/data/rows.csv',
];

describeWith(['gcloud'], 'the real gcloud', () => {
  test.each([
    { list: '.gitignore', lines: ['*.md', '!/notes.md', '/config/', '**/data'] },
    { list: '.gitignore', lines: ['config/local.json', 'test/data/'] },
    { list: '.gcloudignore', lines: ['*.json', '!config/local.json', '*/notes.md'] },
    { list: '.gcloudignore', lines: ['*', '!index.js', '!lib/'] },
    { list: '.gcloudignore', lines: ['*', '!lib/**', 'lib/**/*.csv'] },
    { list: '.gcloudignore', lines: ['config/**', '!config/shared.json'] },
  ])('uploads the same files under a $list of $lines', async ({ list, lines }) => {
    const folder = folderWith({ ...Object.fromEntries(FILES.map((file) => [file, ''])), [list]: lines.join('\n') });
    const { exitCode, stdout } = await realGcloud(['meta', 'list-files-for-upload', folder]);
    expect(exitCode).toBe(0);
    const unhidden = stdout.split('\n').filter((file) => !file.startsWith('.'));
    expect(sourceFiles(folder)).toEqual(unhidden.sort());
  });
});
