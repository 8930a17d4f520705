/** Keys of an environment file. One whose value is undefined is not written. */
export type Keys = Record<string, unknown>;

/** A part of the file, and what there is to say about the things that it leaves out. */
export interface Draft {
  readonly keys: Keys;
  readonly notes: readonly string[];
}

export const unlessDefault = <T>(value: T | undefined, usual: T): T | undefined =>
  value === usual ? undefined : value;

/** A list or an object, or nothing if it has no value in it. */
export function ifAny<T extends object>(collection: T): T | undefined {
  return Object.values(collection).some((value) => value !== undefined) ? collection : undefined;
}

/** A key in another project takes a grant from that project's owners, and an adopted resource keeps its key unnamed. */
export const isOwnKey = (key: string | undefined, project: string): key is string =>
  !!key?.startsWith(`projects/${project}/`);
