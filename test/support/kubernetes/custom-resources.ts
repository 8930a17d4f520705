import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { describeUnless } from '../jest/tools';

export interface CustomResourceDefinition {
  readonly metadata: { readonly name: string };
  readonly spec: { readonly group: string; readonly versions: readonly { readonly name: string }[] };
}

/** A folder with the upstream definitions that docs/verification.md lists. */
const FOLDER = process.env.GKESQL_TEST_CRDS;

export const hasDefinitions = !!FOLDER && existsSync(FOLDER);

/** GKE's SecretSync has upstream's fields in a group of its own, and its definition is not published. */
function asGkeHasIt(definition: CustomResourceDefinition): CustomResourceDefinition {
  if (definition.spec.group !== 'secret-sync.x-k8s.io') return definition;
  const versions = [{ ...definition.spec.versions[0], name: 'v1' }];
  const spec = { ...definition.spec, group: 'secret-sync.gke.io', versions };
  return { ...definition, metadata: { name: 'secretsyncs.secret-sync.gke.io' }, spec };
}

export function customResourceDefinitions(): CustomResourceDefinition[] {
  const files = hasDefinitions ? readdirSync(FOLDER!).filter((file) => file.endsWith('.yaml')) : [];
  return files.map((file) => asGkeHasIt(parse(readFileSync(join(FOLDER!, file), 'utf8'))));
}

export const LACKING_DEFINITIONS = hasDefinitions ? [] : ['GKESQL_TEST_CRDS, as docs/verification.md describes'];

/** `describe`, for tests that need those definitions. Without them the tests are reported as skipped, loudly. */
export function describeWithDefinitions(title: string, body: () => void): void {
  describeUnless(LACKING_DEFINITIONS, title, body);
}
