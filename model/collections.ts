// Code-unit order, because localeCompare would make the output depend on the machine's locale.
function compare(a: string, b: string): number {
  if (a < b) return -1;
  return a > b ? 1 : 0;
}

export function sortedBy<T>(items: Iterable<T>, key: (item: T) => string): T[] {
  return [...items].sort((a, b) => compare(key(a), key(b)));
}

/** A map's entries in name order, so that the order in the file never matters. */
export function entries<T>(map: Readonly<Record<string, T>> | undefined): [string, T][] {
  return sortedBy(Object.entries(map ?? {}), ([name]) => name);
}

export function distinct<T extends string>(items: Iterable<T> | undefined): T[] {
  return [...new Set(items)].sort(compare);
}

export function groupBy<T, K>(items: Iterable<T>, key: (item: T) => K): Map<K, [T, ...T[]]> {
  const groups = new Map<K, [T, ...T[]]>();
  for (const item of items) {
    const group = groups.get(key(item));
    if (group) group.push(item);
    else groups.set(key(item), [item]);
  }
  return groups;
}

/** The first item of each key, in key order. */
export function distinctBy<T>(items: Iterable<T>, key: (item: T) => string): T[] {
  return sortedBy(groupBy(items, key), ([name]) => name).map(([, [first]]) => first);
}

/** Each item whose key was already taken, with the item that took it. */
export function* repeats<T>(items: Iterable<T>, key: (item: T) => string): Generator<[repeat: T, first: T]> {
  for (const [first, ...rest] of groupBy(items, key).values()) {
    for (const item of rest) yield [item, first];
  }
}

export const sum = (numbers: readonly number[]): number => numbers.reduce((total, n) => total + n, 0);
