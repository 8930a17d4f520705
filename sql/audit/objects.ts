import { lentObjects } from './lent-objects';
import { LIMITED_ROLES, type Right, spellRights } from '../../model/access/declarations';
import { ADMIN_ROLE, roleName } from '../../model/access/privileges';
import { distinct, groupBy } from '../../model/collections';
import type { Database } from '../../model/database/instances';
import type { AclEntry, CatalogObject, DatabaseCatalog } from './database-catalog';
import type { Drift } from './drift';
import type { ExpectedRights } from './expected-rights';
import { includes, isTable } from './expected-rights';
import { grantee, identifier } from '../quote';

/** One database as it is, and as it should be. */
export interface AuditedDatabase {
  readonly catalog: DatabaseCatalog;
  readonly database: Database;
  readonly expected: ExpectedRights;
  /** Whether a role is Google's, or one that the file says is someone else's. */
  isLeftAlone(role: string): boolean;
}

const rightOf = ({ privilege, column }: AclEntry): Right => ({ privilege, column: column ?? undefined });

/** The word that GRANT knows a kind of object by. */
const targetOf = (object: CatalogObject): string => `${isTable(object) ? 'TABLE' : object.kind} ${object.name}`;

/** Takes away what a role should not have, and gives it nothing that it did not have. */
function revocations(
  object: CatalogObject,
  role: string,
  held: readonly AclEntry[],
  wanted: readonly Right[],
): string[] {
  const from = `ON ${targetOf(object)} FROM ${grantee(role)} CASCADE;`;
  const extra = held.map(rightOf).filter((right) => !includes(wanted, right));
  const passable = held
    .filter(({ grantable }) => grantable)
    .map(rightOf)
    .filter((right) => includes(wanted, right));
  // Revoking a privilege on a table revokes it on each column too, also on those that the role may keep.
  const lost = wanted.filter((right) => right.column !== undefined && includes(extra, right));
  return [
    ...(extra.length > 0 ? [`REVOKE ${spellRights(extra, identifier)} ${from}`] : []),
    ...(passable.length > 0 ? [`REVOKE GRANT OPTION FOR ${spellRights(passable, identifier)} ${from}`] : []),
    ...(lost.length > 0 ? [grant(object, role, lost)] : []),
  ];
}

const grant = (object: CatalogObject, role: string, rights: readonly Right[]): string =>
  `GRANT ${spellRights(rights, identifier)} ON ${targetOf(object)} TO ${grantee(role)};`;

const describe = ({ privilege, column, grantable }: AclEntry): string =>
  `${privilege}${column ? ` (${column})` : ''}${grantable ? ' WITH GRANT OPTION' : ''}`;

const isLimited = ({ name }: Database, role: string): boolean =>
  LIMITED_ROLES.some((each) => roleName(name, each) === role);

const WIDEN_OR_DECLARE = 'If a migration meant that, declare it under privileges. Otherwise --sql --widen grants it.';

const REVOKE_BY_KEY = 'Old logins may depend on that. Once none does, set adopt.revokePublic to true, and deploy.';

const isCloudSqls = ({ kind, name }: CatalogObject): boolean =>
  kind === 'DATABASE' || (kind === 'SCHEMA' && name === 'public');

function* grantDrift(object: CatalogObject, owners: string[], audited: AuditedDatabase): Generator<Drift> {
  const { database, isLeftAlone } = audited;
  const base = { database: database.name, object: `${object.kind.toLowerCase()} ${object.name}` };
  const expected = audited.expected.on(object);
  // A change of owner hands the old owner's privileges to the new one.
  const acl = groupBy(
    object.acl.filter((entry) => !owners.includes(entry.grantee)),
    (entry) => entry.grantee,
  );
  for (const role of distinct([...expected.keys(), ...acl.keys()]).filter((each) => !isLeftAlone(each))) {
    const { rights = [], because, moot } = expected.get(role) ?? {};
    const wanted = rights.filter(({ column }) => column === undefined || object.columns?.includes(column));
    const held = acl.get(role) ?? [];
    const extra = distinct(held.filter((entry) => entry.grantable || !includes(wanted, rightOf(entry))).map(describe));
    const has = `${role === 'public' ? 'PUBLIC' : role} has ${extra.join(', ')}`;
    if (extra.length > 0 && role === 'public' && database.keepsPublicRights && isCloudSqls(object)) {
      yield { ...base, kind: 'public-grant', message: `${has}.`, sql: [], fix: REVOKE_BY_KEY };
    } else if (extra.length > 0) {
      const sql = revocations(object, role, held, wanted);
      const fix = 'If that is meant, declare this one under privileges too.';
      yield because
        ? { ...base, kind: 'exposed-rows', message: `${has}, and so gets round its limits on ${because}.`, sql, fix }
        : { ...base, kind: role === 'public' ? 'public-grant' : 'extra-grant', message: `${has}.`, sql };
    }
    const missing = moot ? [] : wanted.filter((right) => !includes(held.map(rightOf), right));
    if (missing.length === 0) continue;
    const lacks = { ...base, kind: 'missing-grant', message: `${role} lacks ${spellRights(missing)}.` } as const;
    // All of them, as a revocation above may have taken some that it held through another role's grant option.
    const sql = [grant(object, role, wanted)];
    yield isLimited(database, role) ? { ...lacks, sql: [], widening: sql, fix: WIDEN_OR_DECLARE } : { ...lacks, sql };
  }
}

/** How the owners and grants of schemas, tables, sequences, types and routines differ from what they should be. */
export function* objectDrift(audited: AuditedDatabase): Generator<Drift> {
  const { catalog, database, isLeftAlone } = audited;
  const lent = lentObjects(catalog, (role) => isLimited(database, role));
  const schemas = catalog.objects.filter(({ kind, plainName }) => kind === 'SCHEMA' && plainName !== 'public');
  const schemasByName = new Map(schemas.map((schema) => [schema.plainName, schema]));
  for (const object of catalog.objects) {
    const { kind, name, owner } = object;
    const schema = schemasByName.get(object.schema);
    // Even to name an object takes a right on its schema.
    const needs = [owner, schema?.owner ?? owner].filter((role) => role !== 'pg_database_owner' && !isLeftAlone(role));
    const cloudSqls = isCloudSqls(object);
    if (!cloudSqls && isLeftAlone(owner)) continue;
    const rightful = cloudSqls ? ADMIN_ROLE : roleName(database.name, 'owner');
    if (owner !== rightful && !(cloudSqls && (owner === 'pg_database_owner' || isLeftAlone(owner)))) {
      const sql = object.followsTable ? [] : [`ALTER ${kind} ${name} OWNER TO ${identifier(rightful)};`];
      // Nothing can be given to a role that may not create it, so an object waits for its schema.
      const waits = !!schema && schema.owner !== rightful && lent.has(schema);
      yield {
        kind: 'wrong-owner',
        database: database.name,
        object: `${kind.toLowerCase()} ${name}`,
        message: `It is owned by ${owner}, not ${rightful}.`,
        needs,
        ...(lent.has(object) || waits ? { sql: [], widening: sql } : { sql }),
      };
    }
    if (kind === 'TYPE' || kind === 'DOMAIN') continue;
    for (const drift of grantDrift(object, [owner, rightful], audited)) yield { ...drift, needs };
  }
}
