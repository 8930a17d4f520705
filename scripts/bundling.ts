import type { BuildOptions } from 'esbuild';
import { dependencies, peerDependencies } from '../package.json';

/** What every command loads. As some 300 separate modules, they would be most of the time that `check` takes. */
const INLINED = ['zod', 'sucrase', 'acorn', 'acorn-walk', 'commander', 'ignore', 'ipaddr.js', 'fastest-levenshtein'];

/** How the command becomes one file, for the package and for the tests. */
export const BUNDLING = {
  bundle: true,
  platform: 'node',
  target: 'node20',
  mainFields: ['module', 'main'],
  external: Object.keys({ ...dependencies, ...peerDependencies }).filter((name) => !INLINED.includes(name)),
} satisfies BuildOptions;
