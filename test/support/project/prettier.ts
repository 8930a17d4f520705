import execa from 'execa';
import { ROOT } from '../files';

/** TypeScript as this repository's Prettier lays it out. Its API needs ES modules, which jest lacks. */
export async function format(source: string): Promise<string> {
  const options = { cwd: ROOT, input: source, preferLocal: true, stripFinalNewline: false };
  return (await execa('prettier', ['--stdin-filepath=environments/prod.ts'], options)).stdout;
}
