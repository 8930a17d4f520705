// Who owns an existing database and its schema `public`, what PUBLIC may do there, and which logins depend on that.
import type { Client } from 'pg';
import { ADMIN_ROLE } from '../model/access/privileges';
import { readOnly } from './audit/database-catalog';
import { identifier, literal } from './quote';

export interface PublicRights {
  /** Its owner, if the admin role cannot act for that one, and so cannot grant anything on it. */
  readonly foreignOwner: string | null;
  readonly privileges: readonly string[];
  /** Each login that has one of those privileges only through PUBLIC. */
  readonly dependents: readonly { readonly login: string; readonly privileges: readonly string[] }[];
}

/** `object` is a query for its `owner` and its `acl`. In a database, `pg_database_owner` is that database's owner. */
const rightsOn = (object: string) => `
WITH object AS (${object}), granted AS (SELECT x.* FROM object, aclexplode(acl) x), dependents AS (
  SELECT rolname AS login, array_agg(DISTINCT open.privilege_type) AS privileges
  FROM pg_roles r, granted open
  WHERE rolcanlogin AND NOT rolsuper AND open.grantee = 0 AND NOT EXISTS (
    SELECT FROM granted own
    WHERE own.privilege_type = open.privilege_type AND CASE own.grantee WHEN 0 THEN false ELSE pg_has_role(r.oid, own.grantee, 'USAGE') END)
  GROUP BY 1 ORDER BY 1
)
SELECT
  CASE WHEN pg_get_userbyid(owner) <> 'pg_database_owner' AND NOT pg_has_role(${literal(ADMIN_ROLE)}, owner, 'USAGE')
    THEN pg_get_userbyid(owner)::text END AS "foreignOwner",
  ARRAY(SELECT DISTINCT privilege_type FROM granted WHERE grantee = 0 ORDER BY 1) AS privileges,
  (SELECT coalesce(jsonb_agg(dependents), '[]') FROM dependents) AS dependents
FROM object`;

const first = (client: Client, object: string) =>
  readOnly(client, async (rows) => (await rows<PublicRights>(rightsOn(object)))[0]);

/** It can be read from any database. Missing if there is none of that name. */
export const readDatabaseRights = (client: Client, database: string): Promise<PublicRights | undefined> =>
  first(
    client,
    `SELECT datdba AS owner, coalesce(datacl, acldefault('d', datdba)) AS acl FROM pg_database WHERE datname = ${literal(database)}`,
  );

/** Of the database that the client is connected to. Missing if its schema `public` was dropped. */
export const readSchemaRights = (client: Client): Promise<PublicRights | undefined> =>
  first(
    client,
    `SELECT nspowner AS owner, coalesce(nspacl, acldefault('n', nspowner)) AS acl FROM pg_namespace WHERE nspname = 'public'`,
  );

/** Hands a database or its schema `public` to the admin role. The old owners keep their objects, and all that they could do there. */
export function handOverSql(database: string, databaseOwner: string | null, schemaOwner: string | null): string {
  const name = identifier(database);
  const owners = [...new Set([databaseOwner, schemaOwner])].filter((owner) => owner !== null);
  return [
    'BEGIN;',
    ...(databaseOwner ? [`ALTER DATABASE ${name} OWNER TO ${ADMIN_ROLE};`] : []),
    ...(databaseOwner ? [`GRANT ALL ON DATABASE ${name} TO ${identifier(databaseOwner)};`] : []),
    ...(schemaOwner ? [`ALTER SCHEMA public OWNER TO ${ADMIN_ROLE};`] : []),
    `GRANT ALL ON SCHEMA public TO ${owners.map(identifier).join(', ')};`,
    'COMMIT;',
  ].join(' ');
}
