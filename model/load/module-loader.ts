import { Console } from 'node:console';
import { existsSync, statSync } from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
import { dirname, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { compileFunction } from 'node:vm';
import { createJiti } from 'jiti';
import { defineEnvironment } from '../../environment';
import { nearest, show } from '../wording';
import { compile, IMPORT_META, type RepeatedKey } from './compile';
import { exportsName, type ImportedName, importedNames } from './imported-names';
import { LoadError, locate } from './load-error';
import { readSource } from './read-source';

/** Packages that a user's file gets from this process rather than from disk, so that it loads from any folder. */
export type Provided = (specifier: string) => unknown;

/** TypeScript's own choice for a relative import, which comes before a compiled file of the same name. */
function typeScriptFile(specifier: string, from: string): string | undefined {
  if (!/^\.{0,2}\//.test(specifier)) return undefined;
  const base = resolve(dirname(from), specifier);
  return [base, `${base}.ts`, base.replace(/\.js$/, '.ts')].find(
    (file) => file.endsWith('.ts') && existsSync(file) && statSync(file).isFile(),
  );
}

/** It finds what a file imports as a bundler would, by the aliases in tsconfig.json too, and loads packages of either kind. */
function importerFor(file: string) {
  const options = { fsCache: false, interopDefault: false };
  try {
    return createJiti(file, { ...options, tsconfigPaths: true });
  } catch {
    // A tsconfig.json that cannot be read matters only to a file that uses an alias, and that import then fails.
    return createJiti(file, options);
  }
}

const resolveFrom = (file: string, specifier: string): string =>
  isBuiltin(specifier) ? specifier : (typeScriptFile(specifier, file) ?? importerFor(file).resolve(specifier));

/** Native code cannot be loaded twice, and a second CDKTF would not know the first one's tokens. */
const LOADED_ONCE = /\.node$|\/node_modules\/(cdktf|@cdktf|constructs|jiti)\//;

/** Drops what `run` loads from Node's cache, so that `import 'dotenv/config'` does its work for the next file too. */
function forgettingModules<T>(run: () => T): T {
  const { cache } = createRequire(__filename);
  const known = new Set(Object.keys(cache));
  try {
    return run();
  } finally {
    for (const file of Object.keys(cache)) if (!known.has(file) && !LOADED_ONCE.test(file)) delete cache[file];
  }
}

const isOwnFile = (file: string): boolean => /\.([cm]?[jt]s|json)$/.test(file) && !file.includes('/node_modules/');

/** A user's file may neither end the command, nor write into its output. */
const CONFINED = {
  console: new Console(process.stderr),
  process: new Proxy(process, {
    get(real, key) {
      if (key === 'stdout') return real.stderr;
      return key === 'exit' ? refuseExit : Reflect.get(real, key);
    },
  }),
};

function refuseExit(): never {
  throw new Error('The file calls process.exit, which would end the command unfinished. Throw an error instead.');
}

function notExported(file: string, { specifier, name, line }: ImportedName, loaded: unknown): LoadError {
  const others = Object.keys(Object(loaded)).filter((each) => each !== name);
  const guess = nearest(name, others);
  const what = name === 'default' ? 'has no default export' : `does not export ${show(name)}`;
  return new LoadError(
    `${show(specifier)} ${what}.${guess?.close ? ` Did you mean '${guess.name}'?` : ''}`,
    file,
    line,
  );
}

export interface LoadOptions {
  readonly provided?: Provided;
  /** Hears of each key that is written twice in one object. */
  readonly onRepeat?: (repeat: RepeatedKey & { file: string }) => void;
}

/**
 * Runs a TypeScript file and what it imports, without checking types. The user's own files are run here and not by jiti, which
 * reads only UTF-8 and shares JSON and CommonJS modules: with a cache for each call, one environment cannot change a helper
 * under another.
 */
export function loadModule(entry: string, { provided, onRepeat }: LoadOptions = {}): Record<string, unknown> {
  const modules = new Map<string, { exports: Record<string, unknown> }>();
  // An environment file needs nothing else from the package's root, which would load cdktf.
  const partOfRoot = { defineEnvironment };
  /** Exports that are not all there: that part, and those of the files that are still running. */
  const partial = new Set<unknown>([partOfRoot]);
  /** For a file's exports, the names that it passes on from a module which lacks them. */
  const hollow = new Map<unknown, Set<string>>();

  const lacks = (loaded: unknown, name: string): boolean =>
    !partial.has(loaded) && (!exportsName(loaded, name) || !!hollow.get(loaded)?.has(name));

  function importFrom(file: string, specifier: string): unknown {
    if (specifier === 'cdktf-gke-cloudsql/environment') return { defineEnvironment };
    if (specifier === 'cdktf-gke-cloudsql' && !provided) return partOfRoot;
    if (/^(node:)?process$/.test(specifier)) return CONFINED.process;
    const ready = isBuiltin(specifier) ? createRequire(file)(specifier) : provided?.(specifier);
    if (ready) return ready;
    const found = resolveFrom(file, specifier);
    return isOwnFile(found) ? load(found) : importerFor(file)(found);
  }

  function load(file: string): Record<string, unknown> {
    const cached = modules.get(file);
    if (cached) return cached.exports;
    const module = { exports: {} };
    modules.set(file, module);
    const { exports } = module;
    const hollowNames = new Set<string>();
    hollow.set(exports, hollowNames);
    partial.add(exports);
    try {
      const source = readSource(file);
      const { code, repeatedKeys } = compile(source, file);
      for (const repeat of repeatedKeys) onRepeat?.({ ...repeat, file });
      const { used, passedOn } = importedNames(source, file);
      const require = (specifier: string) => {
        const loaded = importFrom(file, specifier);
        const isMissing = (each: ImportedName) => each.specifier === specifier && lacks(loaded, each.name);
        const missing = used.find(isMissing);
        if (missing) throw notExported(file, missing, loaded);
        for (const [name, origin] of passedOn) if (isMissing(origin)) hollowNames.add(name);
        return loaded;
      };
      require.resolve = (specifier: string) => resolveFrom(file, specifier);
      const meta = { url: pathToFileURL(file).href, filename: file, dirname: dirname(file) };
      const scope = {
        module,
        exports,
        require,
        __filename: file,
        __dirname: meta.dirname,
        [IMPORT_META]: meta,
      };
      // `defineEnvironment` is in scope without an import too. A file may declare any of these names for itself.
      const run = compileFunction(code, [], {
        filename: file,
        contextExtensions: [{ defineEnvironment, ...CONFINED, ...scope }],
      });
      run.call(exports);
      partial.delete(exports);
    } catch (error) {
      throw locate(error, [file, ...modules.keys()]);
    }
    return module.exports;
  }

  return forgettingModules(() => load(resolve(entry)));
}
