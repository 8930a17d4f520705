import { Aspects, type TerraformResource } from 'cdktf';
import { KEPT_ARGUMENTS } from './adopted-arguments';

type Body = Record<string, unknown> & { dynamic?: Record<string, { content?: unknown } | undefined> };

/** A block can be written as an object, as a list of them, or as a dynamic one. */
function isSet(value: unknown, path: readonly string[]): boolean {
  if (value === undefined || value === null) return false;
  if (Array.isArray(value)) return value.some((item) => isSet(item, path));
  const [key, ...rest] = path;
  if (key === undefined) return true;
  const body = value as Body;
  return isSet(body[key], rest) || isSet(body.dynamic?.[key]?.content, rest);
}

/** Ignores the paths that `choose` gives, once any extension has had its turn. A path is dotted, as in `node_config.gvnic`. */
function ignoreLate(resource: TerraformResource, choose: (has: (path: string) => boolean) => string[]): void {
  Aspects.of(resource).add({
    visit(node) {
      const ignored = resource.lifecycle?.ignoreChanges ?? [];
      if (node !== resource || ignored === 'all') return;
      const body = resource.toTerraform().resource[resource.terraformResourceType][resource.friendlyUniqueId];
      const chosen = choose((path) => isSet(body, path.split('.'))).map((path) => path.replaceAll('.', '[0].'));
      resource.lifecycle = { ...resource.lifecycle, ignoreChanges: [...new Set([...ignored, ...chosen])] };
    },
  });
}

/**
 * For arguments that Google may fill in, although the provider expects them to stay as they were sent. The provider would undo
 * each on every deploy, mostly by replacing the resource. So they are ignored, unless an extension has set them.
 */
export function leaveToGoogle(resource: TerraformResource, paths: readonly string[]): void {
  ignoreLate(resource, (has) => paths.filter((path) => !has(path)));
}

/** Has an adopted resource keep every argument that is not set. `emptied` are those whose absence is meant. */
export function keepUnstated(resource: TerraformResource, emptied: readonly string[] = []): void {
  const blocks = KEPT_ARGUMENTS[resource.terraformResourceType] ?? {};
  const unstatedIn = (block: string, has: (path: string) => boolean): string[] =>
    (blocks[block] ?? [])
      .map((name) => (block ? `${block}.${name}` : name))
      .flatMap((path) => {
        if (has(path)) return unstatedIn(path, has);
        return emptied.includes(path) ? [] : [path];
      });
  ignoreLate(resource, (has) => unstatedIn('', has));
}
