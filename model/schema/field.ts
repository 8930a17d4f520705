import * as z from 'zod/mini';
import type { Replaces } from './parts';

/** A field's outline. The reference page, the editor's types and the hints for unknown keys all come from it. */
export type Shape =
  | { readonly kind: 'value'; readonly type: string }
  | { readonly kind: 'list'; readonly of: Shape }
  | { readonly kind: 'map'; readonly key: string; readonly of: Shape }
  | ObjectShape;

export interface ObjectShape {
  readonly kind: 'object';
  readonly name: string;
  readonly keys: Readonly<Record<string, Key>>;
  /** Whether `true` and `false` may stand for the object. */
  readonly switchable?: boolean;
}

export interface Field<T = unknown> {
  readonly schema: z.ZodMiniType<T>;
  readonly shape: Shape;
}

/** Some of the workloads. The rule `workload-key` says which each stands for. */
export type Scope =
  | 'gke'
  | 'containers'
  | 'functions'
  | 'serverless'
  | 'jobs'
  | 'services'
  | 'timed'
  | 'withDomains'
  | 'withSchedule'
  | 'withProxy'
  | 'withPassword';

interface KeyNotes {
  /** For a workload's key that means nothing to some: what a workload has to be, all at once, to use it. */
  readonly only?: readonly Scope[];
  /** What happens when the key is left out. */
  readonly default?: string;
  /** What setting, changing or removing the key can replace or delete. The edit tests hold it to that. */
  readonly replaces?: Replaces;
  /** When an edit of a deployed environment is refused: the rest of "It is refused ...". */
  readonly refused?: string;
}

export interface Key<T = unknown, Required extends boolean = boolean> extends Field<T>, KeyNotes {
  readonly doc: string;
  readonly required: Required;
}

export type Value<F> = F extends Field<infer T> ? T : never;

type Values<K extends Record<string, Key>> = {
  readonly [N in keyof K as K[N]['required'] extends true ? N : never]: Value<K[N]>;
} & {
  readonly [N in keyof K as K[N]['required'] extends true ? never : N]?: Value<K[N]>;
};

export class Refusal {
  constructor(
    readonly message: string,
    readonly fix: string,
  ) {}
}

/** A single value. `read` gives its clean form, or says why it has none. */
export function value<T>(type: string, read: (input: unknown) => T | Refusal): Field<T> {
  const schema = z.transform((input: unknown, context) => {
    const result = read(input);
    if (!(result instanceof Refusal)) return result;
    context.issues.push({ code: 'custom', input, message: result.message, params: { fix: result.fix } });
    return z.NEVER;
  });
  return { schema, shape: { kind: 'value', type } };
}

export function list<T>(item: Field<T>): Field<T[]> {
  return { schema: z.array(item.schema), shape: { kind: 'list', of: item.shape } };
}

/** A collection keyed by name. Keys are kept as written, so that findings can quote them. */
export function map<T>(key: string, item: Field<T>): Field<Record<string, T>> {
  return { schema: z.record(z.string(), item.schema), shape: { kind: 'map', key, of: item.shape } };
}

export function object<K extends Record<string, Key>>(
  name: string,
  keys: K,
): { readonly schema: z.ZodMiniType<Values<K>>; readonly shape: ObjectShape } {
  const schemas = Object.entries(keys).map(([n, key]) => [n, key.required ? key.schema : z.optional(key.schema)]);
  const schema = z.strictObject(Object.fromEntries(schemas)) as z.ZodMiniType as z.ZodMiniType<Values<K>>;
  return { schema, shape: { kind: 'object', name, keys } };
}

/** An object that `true` turns on with its defaults. `false` turns it off, and reads as null. */
export function switchable<T>(field: { schema: z.ZodMiniType<T>; shape: ObjectShape }): Field<T | null> {
  const expand = (input: unknown): unknown => {
    if (input === true) return {};
    if (input === false) return null;
    // A written null becomes text, so that it is refused instead of being read as false.
    return input ?? 'null';
  };
  return { schema: z.pipe(z.transform(expand), z.nullable(field.schema)), shape: { ...field.shape, switchable: true } };
}

export function optional<T>(field: Field<T>, doc: string, notes: KeyNotes = {}): Key<T, false> {
  return { ...field, ...notes, doc, required: false };
}

export function required<T>(field: Field<T>, doc: string, notes: KeyNotes = {}): Key<T, true> {
  return { ...field, ...notes, doc, required: true };
}
