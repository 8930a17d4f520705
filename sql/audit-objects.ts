import {
  ADMIN_ROLE,
  DATABASE_PRIVILEGES,
  holderName,
  holders,
  OBJECT_PRIVILEGES,
  objectPrivileges,
  PUBLIC_SCHEMA_PRIVILEGES,
  roleName,
} from '../model/access/privileges';
import { distinct, groupBy } from '../model/collections';
import type { Database } from '../model/database/instances';
import type { AclEntry, CatalogObject, DatabaseCatalog } from './catalog';
import type { Drift } from './drift';
import { identifier } from './quote';
import { setPrivileges } from './render';

type Privileges = typeof DATABASE_PRIVILEGES;

/** Cloud SQL's own agents, which import and export data, and may be given rights by Google. */
const isAgent = (role: string): boolean => /^cloudsql(?!superuser$|iam)/.test(role);

/** For each role whose privileges are not the wanted ones: what it lacks and what it should not have. */
function* differences(database: string, acl: readonly AclEntry[], wanted: Privileges) {
  const expected = new Map(holders(wanted).map(([holder, privileges]) => [holderName(database, holder), privileges]));
  const held = groupBy(acl, (entry) => entry.grantee);
  for (const role of distinct([...expected.keys(), ...held.keys()]).filter((each) => !isAgent(each))) {
    const privileges = expected.get(role) ?? [];
    const has = held.get(role) ?? [];
    const missing = privileges.filter(
      (privilege) => !has.some((entry) => entry.privilege === privilege && !entry.column),
    );
    const extra = has
      .filter(({ privilege, grantable }) => grantable || !privileges.includes(privilege))
      .map(
        ({ privilege, column, grantable }) =>
          `${privilege}${column ? ` (${column})` : ''}${grantable ? ' WITH GRANT OPTION' : ''}`,
      );
    if (missing.length + extra.length > 0) yield { role, privileges, missing, extra: distinct(extra) };
  }
}

/** What an object's grants should be, and the word that GRANT knows it by. */
function wantedOn(
  { kind, name, plainNames, securityDefiner, acl }: CatalogObject,
  database: Database,
): { target: string; wanted: Privileges } | undefined {
  if (kind === 'TYPE' || kind === 'DOMAIN') return undefined;
  if (kind === 'DATABASE') return { target: kind, wanted: DATABASE_PRIVILEGES };
  if (kind === 'SCHEMA') {
    return { target: kind, wanted: name === 'public' ? PUBLIC_SCHEMA_PRIVILEGES : OBJECT_PRIVILEGES.schema };
  }
  if (kind === 'SEQUENCE') return { target: kind, wanted: OBJECT_PRIVILEGES.sequence };
  if (kind === 'ROUTINE') {
    // A migration may let readers call a function that a view needs, as long as it runs with the caller's own rights.
    const shared = !securityDefiner && acl.some((entry) => entry.grantee === roleName(database.name, 'reader'));
    return { target: kind, wanted: { ...OBJECT_PRIVILEGES.function, ...(shared && { reader: ['EXECUTE'] }) } };
  }
  const hidden = plainNames.some((each) => database.hiddenTables.includes(each));
  return { target: 'TABLE', wanted: { ...OBJECT_PRIVILEGES.table, ...(hidden && { reader: [] }) } };
}

function* objectDrift(object: CatalogObject, database: Database): Generator<Drift> {
  const { kind, name, owner } = object;
  const base = { database: database.name, object: `${kind.toLowerCase()} ${name}` };
  const cloudSqls = kind === 'DATABASE' || (kind === 'SCHEMA' && name === 'public');
  const rightful = cloudSqls ? ADMIN_ROLE : roleName(database.name, 'owner');
  if (owner !== rightful && !(cloudSqls && (owner === 'pg_database_owner' || isAgent(owner)))) {
    const sql = object.followsTable ? [] : [`ALTER ${kind} ${name} OWNER TO ${identifier(rightful)};`];
    yield { ...base, kind: 'wrong-owner', message: `It is owned by ${owner}, not ${rightful}.`, sql, needs: owner };
  }
  const grants = wantedOn(object, database);
  if (!grants) return;
  const { target, wanted } = grants;
  // A change of owner hands the old owner's privileges to the new one.
  const acl = object.acl.filter(({ grantee }) => grantee !== owner && grantee !== rightful);
  for (const { role, privileges, missing, extra } of differences(database.name, acl, wanted)) {
    const sql = setPrivileges(`${target} ${name}`, role, privileges);
    if (extra.length > 0) {
      const everyone = role === 'public';
      yield {
        ...base,
        kind: everyone ? 'public-grant' : 'extra-grant',
        message: `${everyone ? 'PUBLIC' : role} has ${extra.join(', ')}.`,
        sql,
      };
    }
    if (missing.length > 0) {
      yield {
        ...base,
        kind: 'missing-grant',
        message: `${role} lacks ${missing.join(', ')}.`,
        sql: extra.length > 0 ? [] : sql.slice(1),
      };
    }
  }
}

function* defaultDrift({ defaults }: DatabaseCatalog, { name: database }: Database): Generator<Drift> {
  const rightful = roleName(database, 'owner');
  const wantedBy = new Map<string, Privileges>(objectPrivileges());
  const isOurs = (row: (typeof defaults)[number]) => row.owner === rightful && row.schema === null;
  // With no row, PostgreSQL's built-in defaults apply, and those let everyone call a function.
  const builtIn = objectPrivileges()
    .filter(([type]) => !defaults.some((row) => isOurs(row) && row.type === type))
    .map(([type]) => ({
      owner: rightful,
      schema: null,
      type,
      acl: type === 'function' ? [{ grantee: 'public', privilege: 'EXECUTE', grantable: false }] : [],
    }));
  for (const row of [...defaults, ...builtIn]) {
    const { owner, schema, type } = row;
    const harmless = ({ grantee }: AclEntry) =>
      grantee === owner || (grantee === 'public' && (type === 'type' || (type === 'function' && owner !== rightful)));
    const acl = row.acl.filter((entry) => !harmless(entry));
    const prefix = `ALTER DEFAULT PRIVILEGES FOR ROLE ${identifier(owner)} ${schema === null ? '' : `IN SCHEMA ${identifier(schema)} `}`;
    const wanted = (isOurs(row) && wantedBy.get(type)) || {};
    for (const { role, privileges, missing, extra } of differences(database, acl, wanted)) {
      yield {
        kind: 'default-privileges',
        database,
        object: `new ${type}s of ${owner}${schema === null ? '' : ` in ${schema}`}`,
        message:
          extra.length > 0 ? `${role} would get ${extra.join(', ')}.` : `${role} would lack ${missing.join(', ')}.`,
        sql: setPrivileges(`${type.toUpperCase()}S`, role, privileges, prefix),
        needs: owner,
      };
    }
  }
}

/** How one database's objects differ from the model, in an order in which they can be mended. */
export function databaseDrift(catalog: DatabaseCatalog, database: Database): Drift[] {
  return [
    ...catalog.objects.flatMap((object) => [...objectDrift(object, database)]),
    ...defaultDrift(catalog, database),
  ];
}
