import { defaultExport } from '../model/load/sources';
import { type Layer, LAYERS } from '../model/names';
import { show, suggest } from '../model/wording';
import type { LayerStack } from './platform-stack';

/** For each layer, a function that adds to its stack or changes what is in it. Policy is checked afterwards. */
export type Extension = { readonly [layer in Layer]?: (stack: LayerStack) => void };

/** Gives an `environments/<name>.extend.ts` its types. */
export function defineExtension(extension: Extension): Extension {
  return extension;
}

const SHARED_PACKAGES = /^(cdktf|constructs|cdktf-gke-cloudsql|@cdktf\/provider-(google|kubernetes|postgresql))(\/|$)/;

/** `library` is what the extension gets when it imports this package. */
export function loadExtension(file: string, library: object): Extension {
  // Two copies of cdktf would not know each other's tokens, so an extension gets the ones that built its stacks.
  function provided(specifier: string): unknown {
    if (specifier === 'cdktf-gke-cloudsql') return library;
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- the user's file names the module
    return SHARED_PACKAGES.test(specifier) ? require(specifier) : undefined;
  }

  const extension = defaultExport(file, 'defineExtension({ ... })', provided);
  if (typeof extension !== 'object' || extension === null)
    throw new Error('The default export must be defineExtension({ ... }).');
  for (const [layer, extend] of Object.entries(extension)) {
    if (!LAYERS.includes(layer as Layer))
      throw new Error(`There is no layer ${show(layer)}. ${suggest(layer, LAYERS)}`);
    if (typeof extend !== 'function') throw new Error(`${layer} must be a function that takes the stack.`);
  }
  return extension;
}
