export type Json = Record<string, unknown>;

export const isObject = (value: unknown): value is Json =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** Every value at a dotted path. Terraform's JSON allows a block to be an object or a list of them, so lists are opened. */
export function valuesAt(root: unknown, path: string): unknown[] {
  const open = (value: unknown): unknown[] => {
    if (Array.isArray(value)) return value.flatMap(open);
    return value == null ? [] : [value];
  };
  const child = (node: unknown, key: string): unknown[] => {
    if (!isObject(node)) return [];
    return [
      ...open(node[key]),
      ...(key === 'dynamic' || !node.dynamic ? [] : valuesAt(node.dynamic, `${key}.content`)),
    ];
  };
  return path.split('.').reduce((nodes, key) => nodes.flatMap((node) => child(node, key)), open(root));
}

/** The first value at a path, as text. */
export const textAt = (root: unknown, path: string): string | undefined => valuesAt(root, path).map(String)[0];

export const has = (root: unknown, path: string): boolean => valuesAt(root, path).length > 0;

/** Terraform takes a boolean as a string too. An expression is neither true nor false. */
export const is = (root: unknown, path: string, wanted: boolean | string): boolean =>
  valuesAt(root, path).some((value) => String(value) === String(wanted));

export interface Block {
  readonly mode: 'resource' | 'data';
  readonly type: string;
  readonly address: string;
  readonly body: Json;
}

const members = (node: unknown): [string, unknown][] =>
  [node].flat().flatMap((each) => (isObject(each) ? Object.entries(each) : []));

/** The resources and data sources of a synthesized stack. */
export function blocksOf(stack: unknown): Block[] {
  return (['resource', 'data'] as const).flatMap((mode) =>
    members(isObject(stack) ? stack[mode] : undefined).flatMap(([type, named]) =>
      members(named).flatMap(([name, body]) =>
        [body]
          .flat()
          .filter(isObject)
          .map((each) => ({ mode, type, address: `${mode === 'data' ? 'data.' : ''}${type}.${name}`, body: each })),
      ),
    ),
  );
}
