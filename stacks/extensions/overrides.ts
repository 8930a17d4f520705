// What an extension has changed in our resources, as far as Terraform would not act on it by itself.
import { isDeepStrictEqual } from 'node:util';
import { DefaultTokenResolver, StringConcat, type TerraformResource, Tokenization } from 'cdktf';
import type { Problem } from '../../model/finding';
import { digest } from '../../model/names';
import { type Block, blocksOf, type Json, valuesAt } from '../../policy/terraform-json';

const JOB = 'kubernetes_job_v1';

const plain = (value: unknown): unknown => JSON.parse(JSON.stringify(value));

/** Those of some resources that the functions below look at, as they are before an extension runs. */
export function originalsOf(resources: readonly TerraformResource[]): Block[] {
  const resolver = new DefaultTokenResolver(new StringConcat());
  return resources
    .filter(({ lifecycle, terraformResourceType }) => terraformResourceType === JOB || lifecycle?.ignoreChanges)
    .flatMap((resource) =>
      blocksOf(plain(Tokenization.resolve(resource.toTerraform(), { scope: resource, resolver }))),
    );
}

const bodiesOf = (stack: Json): Map<string, Json> =>
  new Map(blocksOf(stack).map(({ address, body }) => [address, body]));

/** A Job's pods cannot be changed, so whatever has changed in them has to reach the resource that replaces the Job. */
export function rerunChangedJobs(stack: Json, originals: readonly Block[]): void {
  const bodies = bodiesOf(stack);
  for (const { address, body } of originals.filter(({ type }) => type === JOB)) {
    const trigger = bodies.get(address.replace(JOB, 'terraform_data'));
    const template = plain(valuesAt(bodies.get(address), 'spec.template'));
    if (!trigger || isDeepStrictEqual(template, valuesAt(body, 'spec.template'))) continue;
    // The iterator of a dynamic block means nothing outside it.
    const text = JSON.stringify(template);
    const extension = text.includes('"dynamic":') ? digest(text) : template;
    trigger.triggers_replace = { ours: trigger.triggers_replace, extension };
  }
}

/** The values at a path as `ignore_changes` spells it, such as `spec[0].labels["a.b"]`. */
function ignoredValues(body: Json, path: string): unknown {
  const [, dotted = path, key] = /^(.*)\["(.*)"\]$/.exec(path) ?? [];
  const values = valuesAt(body, dotted.replace(/\[\d+\]/g, ''));
  return plain(key === undefined ? values : values.flatMap((map) => (map as Json)[key] ?? []));
}

/** Changes to arguments that are under our `ignore_changes`. */
export function* ignoredOverrides(name: string, stack: Json, originals: readonly Block[]): Generator<Problem> {
  if (originals.length === 0) return;
  const bodies = bodiesOf(stack);
  const ignoredIn = (body: Json) => valuesAt(body, 'lifecycle.ignore_changes').map(String);
  for (const { address, body: original } of originals) {
    const body = bodies.get(address) ?? {};
    for (const path of ignoredIn(body).filter((each) => ignoredIn(original).includes(each))) {
      if (isDeepStrictEqual(ignoredValues(body, path), ignoredValues(original, path))) continue;
      yield {
        path: [`${name}: ${address}`],
        message: `The extension changes ${path}, which Terraform ignores once the resource exists, since something else may change it too.`,
        fix: "Remove the override, or take that path out of the resource's lifecycle.ignoreChanges.",
      };
    }
  }
}
