// In CDKTF, `list.get(0)` is a throw-away object for reading, yet it has setters. What an extension sets on it would be lost, as
// would a property that the bindings do not know. Here the first is written back, and the second refused.
import { ComplexList, ComplexObject, type TerraformResource, Tokenization } from 'cdktf';
import { addressOf } from '../../constructs/terraform/address';
import { nearest } from '../../model/wording';

/** What the bindings' lists of blocks have besides what `ComplexList` declares. */
type BlockList = ComplexList & { internalValue?: unknown; get(index: number): Block };
type Block = ComplexObject & { internalValue?: unknown };

/** Makes a change to a block, and sees to it that the change reaches the resource. */
type Edit = (change: () => void) => void;

const inPlace: Edit = (change) => change();

/** CDKTF keeps its own state in such members. */
const isPrivate = (key: string): boolean => key.startsWith('_');

const isPlain = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && Object.getPrototypeOf(value)?.constructor?.name === 'Object';

/** The bindings drop a block that has only undefined values, but keep an empty one. */
function withoutUndefined(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withoutUndefined);
  if (!isPlain(value) || Tokenization.isResolvable(value)) return value;
  const defined = Object.entries(value).filter(([, each]) => each !== undefined);
  return Object.fromEntries(defined.map(([key, each]) => [key, withoutUndefined(each)]));
}

/** The bindings have a getter `<name>Input` for each argument that can be set. */
function argumentsOf(holder: object): string[] {
  const names = Object.getOwnPropertyNames(Object.getPrototypeOf(holder));
  return names.filter((name) => name.endsWith('Input')).map((name) => name.slice(0, -'Input'.length));
}

function unknownProperty(holder: object, path: string, key: string): Error {
  const guess = nearest(key, argumentsOf(holder));
  const fix = guess?.close ? `Did you mean '${guess.name}'?` : 'If it is newer than the bindings, use addOverride.';
  return new Error(`${path} has no property '${key}', so its value would be lost. ${fix}`);
}

/** Throws if `value`, which is meant for a block or a list of them, has a key that they would drop. */
function refuseUnknown(target: unknown, value: unknown, path: string): void {
  if (target instanceof ComplexList && Array.isArray(value)) {
    value.forEach((item, index) => refuseUnknown((target as BlockList).get(index), item, `${path}[${index}]`));
  }
  if (!(target instanceof ComplexObject) || !isPlain(value) || Tokenization.isResolvable(value)) return;
  for (const [key, each] of Object.entries(value)) {
    if (each === undefined) continue;
    if (!(key in target)) throw unknownProperty(target, path, key);
    if (typeof each === 'object') refuseUnknown(Reflect.get(target, key), each, `${path}.${key}`);
  }
}

/** A member of a resource or block, as an extension gets it. */
function member(holder: object, key: string, value: unknown, path: string, edit: Edit): unknown {
  if (value instanceof ComplexObject) return editableBlock(value, `${path}.${key}`, edit);
  if (value instanceof ComplexList) return editableList(value as BlockList, `${path}.${key}`, edit);
  if (typeof value === 'function' && /^(put|reset)[A-Z]/.test(key)) {
    const name = key.replace(/^(?:put|reset)(.)/, (_, first: string) => first.toLowerCase());
    return (given: unknown) => {
      if (given !== undefined) refuseUnknown(Reflect.get(holder, name), given, `${path}.${name}`);
      edit(() => value.call(holder, given));
    };
  }
  // A list or map of values reads as a reference to it, so `args.push(...)` would change nothing. Frozen, it throws.
  const isReference = `${key}Input` in holder && (Array.isArray(value) || isPlain(value));
  return isReference ? Object.freeze(value) : value;
}

function editableBlock(block: Block, path: string, edit: Edit): Block {
  return new Proxy(block, {
    get(_, key) {
      const value = Reflect.get(block, key);
      return typeof key === 'string' ? member(block, key, value, path, edit) : value;
    },
    set(_, key, value) {
      const name = String(key);
      if (isPrivate(name)) return Reflect.set(block, key, value);
      if (!(key in block)) throw unknownProperty(block, path, name);
      if (name === 'internalValue') refuseUnknown(block, value, path);
      edit(() => {
        if (Reflect.set(block, key, value)) return;
        throw new Error(`${path}.${name} cannot be assigned. If it is a block, pass the value to its put method.`);
      });
      return true;
    },
  });
}

function editableItem(list: BlockList, index: number, path: string, edit: Edit): unknown {
  const item = list.get(index);
  if (!(item instanceof ComplexObject)) return item;
  const items = (): unknown[] => (Array.isArray(list.internalValue) ? list.internalValue : []);
  if (items()[index] !== undefined) {
    // The list gets a copy of its own, since its items may be shared with other resources.
    list.internalValue = withoutUndefined(items());
    item.internalValue = items()[index];
  }
  return editableBlock(item, `${path}[${index}]`, (change) =>
    edit(() => {
      if (items()[index] === undefined)
        throw new Error(`${path} has no item ${index} to change. To add one, pass the whole list to its put method.`);
      item.internalValue = withoutUndefined(items()[index]);
      change();
      list.internalValue = items().with(index, item.internalValue ?? {});
    }),
  );
}

function editableList(list: BlockList, path: string, edit: Edit): BlockList {
  return new Proxy(list, {
    get: (_, key) =>
      key === 'get' ? (index: number) => editableItem(list, index, path, edit) : Reflect.get(list, key),
    set(_, key, value) {
      if (key !== 'internalValue') return Reflect.set(list, key, value);
      refuseUnknown(list, value, path);
      edit(() => Reflect.set(list, key, value));
      return true;
    },
  });
}

function makeEditable(resource: TerraformResource): void {
  const path = addressOf(resource);
  const inherited: object = Object.getPrototypeOf(resource);
  for (const name of argumentsOf(resource)) {
    for (const key of [name, `put${name.charAt(0).toUpperCase()}${name.slice(1)}`].filter((each) => each in resource)) {
      const set = Object.getOwnPropertyDescriptor(inherited, key)?.set;
      const get = () => member(resource, key, Reflect.get(inherited, key, resource), path, inPlace);
      Object.defineProperty(resource, key, { get, set, configurable: true });
    }
  }
}

/**
 * Runs an extension's function on some resources. Their public accessors are wrapped, rather than the resources themselves,
 * since an extension can also find those in the construct tree or through an aspect.
 */
export function editing<T>(resources: readonly TerraformResource[], run: () => T): T {
  const known = new Map(resources.map((resource) => [resource, new Set(Object.keys(resource))]));
  resources.forEach(makeEditable);
  const result = run();
  for (const [resource, keys] of known) {
    const added = Object.keys(resource).find((key) => !keys.has(key) && !isPrivate(key));
    if (added) throw unknownProperty(resource, addressOf(resource), added);
  }
  return result;
}
