// A view, a rule or a SECURITY DEFINER routine lends its owner's rights to whoever uses it or sets it off. So a change of owner,
// of one of those or of anything that it reaches, can let a reader or writer do more although their own grants stay the same.
import { groupBy } from '../../model/collections';
import type { CatalogObject, DatabaseCatalog } from './database-catalog';

const CONTAINERS = ['DATABASE', 'SCHEMA'];

const wordsOf = (text: string): string[] => text.toLowerCase().match(/[\p{L}\d_]+/gu) ?? [''];

/** What lends its rights to the `limited` roles, and whatever those may reach. It errs towards more. */
export function lentObjects(
  { objects, relations, hooks, calledRoutines }: DatabaseCatalog,
  limited: (role: string) => boolean,
): Set<CatalogObject> {
  const byName = groupBy(objects, ({ name }) => name);
  const byFirstWord = groupBy(objects, ({ plainName }) => wordsOf(plainName)[0]);
  const schemas = groupBy(
    objects.filter(({ kind }) => kind === 'SCHEMA'),
    ({ plainName }) => plainName,
  );
  const sources = groupBy(relations, ({ through }) => through);

  const hooksOn = groupBy(hooks, ({ table }) => table);
  const named = (name: string | null) => byName.get(name ?? '') ?? [];

  /** PostgreSQL does not record what a routine's text uses, and a statement that it builds may use anything. */
  function mentionedIn(body: string | null): readonly CatalogObject[] {
    if (!body) return [];
    const words = new Set(wordsOf(body));
    if (words.has('execute')) return objects.filter(({ kind }) => kind !== 'DATABASE');
    const mentioned = [...words].flatMap((word) => byFirstWord.get(word) ?? []);
    return [...mentioned, ...mentioned.flatMap(({ schema }) => schemas.get(schema) ?? [])];
  }

  const reachedFrom = ({ name, body }: CatalogObject): readonly CatalogObject[] => [
    ...mentionedIn(body),
    ...(sources.get(name) ?? []).flatMap(({ source }) => named(source)),
    ...(hooksOn.get(name) ?? []).flatMap((hook) => [...named(hook.routine), ...mentionedIn(hook.body)]),
  ];

  const granted = objects.filter(
    ({ kind, acl }) => !CONTAINERS.includes(kind) && acl.some(({ grantee }) => limited(grantee)),
  );
  // A write can get to any table through cascades, partitions and other triggers, so one grant is taken to be enough.
  const setOff = [
    ...calledRoutines.flatMap(({ name }) => named(name)).filter(({ securityDefiner }) => securityDefiner),
    ...hooks.filter(({ asOwner }) => asOwner).flatMap(({ table }) => named(table)),
  ];
  const used = granted.filter(({ kind, securityDefiner }) => kind === 'VIEW' || securityDefiner);
  const lent = new Set(granted.length > 0 ? [...used, ...setOff] : []);
  for (const object of lent) {
    if (lent.size >= objects.length - 1) break;
    for (const reached of reachedFrom(object)) lent.add(reached);
  }
  return lent;
}
