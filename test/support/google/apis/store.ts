import { createHash } from 'node:crypto';
import type { Json } from '../../../../policy/terraform-json';
import type { Answer, Routes } from '../server';

export interface Named {
  name: string;
}

/** A number that depends on `text` alone, so that two stand-ins hand out the same addresses and ids. */
export const numberFor = (text: string, limit: number): number =>
  parseInt(createHash('sha256').update(text).digest('hex').slice(0, 10), 16) % limit;

export const projectNumberOf = (project: string): string => `${100_000_000_000 + numberFor(project, 1e11)}`;

export const ok = <Body>(body: Body): Answer<Body> => [200, body];

export const refusal = (code: number, message: string): Answer => [
  code,
  { error: { code, message, errors: [{ message }] } },
];

const PAGE_SIZE = 2;

/** One page of a list. Google may send fewer items than were asked for, and here it always does. */
export function page(field: string, items: readonly object[], query: URLSearchParams): Json {
  const start = Number(query.get('pageToken') ?? 0);
  const end = start + PAGE_SIZE;
  return { [field]: items.slice(start, end), nextPageToken: end < items.length ? `${end}` : undefined };
}

const isMap = (value: unknown): value is Json => typeof value === 'object' && value !== null && !Array.isArray(value);

/** A PATCH with no mask: objects are merged, lists are replaced, and null removes. */
export function merged<Current extends object, Patch extends object>(current: Current, patch: Patch): Current & Patch {
  const result = { ...current } as Json;
  for (const [key, value] of Object.entries(patch)) {
    if (value === null) delete result[key];
    else result[key] = isMap(value) && isMap(result[key]) ? merged(result[key], value) : value;
  }
  return result as Current & Patch;
}

/** A PATCH with a mask: each named field is replaced whole, or removed if the request lacks it. */
export function masked<T extends object>(current: T, patch: object, mask: string): T {
  const result = structuredClone(current);
  for (const path of mask.split(',')) {
    const keys = path.replace(/_(\w)/g, (_, letter) => letter.toUpperCase()).split('.');
    const value = keys.reduce<unknown>((node, key) => (node as Json | undefined)?.[key], patch);
    const parent = keys.slice(0, -1).reduce((node, key) => (node[key] ??= {}) as Json, result as Json);
    parent[keys.at(-1)!] = value;
  }
  return result;
}

/** Everything that has been created, by its path in its API. A reader names the type that it expects at a path. */
export class Store extends Map<string, object> {
  declare get: <T = Json>(path: string) => T | undefined;

  /** Whether Cloud SQL creates even the instances that it should refuse. */
  lenient = false;

  /** The objects whose path matches. */
  matching<T = Json>(pattern: string): T[] {
    return [...this].filter(([path]) => new RegExp(`^${pattern}$`).test(path)).map(([, object]) => object as T);
  }

  /** The route that reads one object. */
  read = ([path]: readonly [string, ...string[]]): Answer | false => this.has(path) && ok(this.get(path));

  /** Removes an object and whatever lies within it. */
  remove(path: string): void {
    for (const key of this.keys()) {
      if (key === path || key.startsWith(`${path}/`)) this.delete(key);
    }
  }
}

export interface CollectionOptions<T = Json> {
  /** The last part of a new object's path. */
  readonly idOf: (object: T, query: URLSearchParams) => string | number | null;
  /** Fills in what Google does, and throws to refuse. */
  readonly complete?: (object: T, path: string, previous?: T) => object;
  /** Wraps the result in an operation, in APIs that have them. */
  readonly answer?: (object: object, path: string) => object;
  /** Throws to refuse. */
  readonly beforeDelete?: (object: T, path: string) => void;
}

/** The routes of one ordinary collection, such as `projects/[^/]+/secrets`. */
export function collection<T extends object = Json>(
  store: Store,
  api: string,
  pattern: string,
  { idOf, complete = (object) => object, answer = (object) => object, beforeDelete }: CollectionOptions<T>,
): Routes {
  const item = `/${api}/(${pattern}/[^/:]+)`;
  const save = (path: string, object: T, previous?: T) => {
    store.set(path, complete(object, path, previous));
    return ok(answer(store.get<T>(path)!, path));
  };
  return {
    [`POST /${api}/(${pattern})`]: ([parent], { json, query }) => {
      const path = `${parent}/${idOf(json(), query)}`;
      return store.has(path) ? refusal(409, `${path} already exists`) : save(path, json());
    },
    [`GET ${item}`]: store.read,
    [`PATCH ${item}`]: ([path], { json, query }) => {
      const current = store.get<T>(path);
      const mask = query.get('updateMask');
      return current && save(path, mask ? masked(current, json(), mask) : merged(current, json()), current);
    },
    [`DELETE ${item}`]: ([path]) => {
      const current = store.get<T>(path);
      if (!current) return undefined;
      beforeDelete?.(current, path);
      store.remove(path);
      return ok(answer({}, path));
    },
  };
}
