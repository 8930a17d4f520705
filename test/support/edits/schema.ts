import { environmentFile } from '../../../model/environment/keys';

/** Every key of the environment file, by its path. A map's entry or a list's item is `*`. */
export function keysOf(shape = environmentFile.shape, path = []) {
  if (shape.kind === 'value') return [];
  if (shape.kind !== 'object') return keysOf(shape.of, [...path, '*']);
  return Object.entries(shape.keys).flatMap(([name, key]) => [
    { ...key, path: [...path, name] },
    ...keysOf(key.shape, [...path, name]),
  ]);
}

const leadsTo = (pattern, path) =>
  pattern.every((step, index) => index < path.length && [path[index], '*'].includes(step));

/** The key at a path in a file, such as `instances.main.tier`. */
export const keyAt = (path) => keysOf().findLast((key) => leadsTo(key.path, path));
