import { databaseUsername } from '../model/access/access';
import {
  ADMIN_ROLE,
  holderName,
  holders,
  objectPrivileges,
  PLANNER_ROLE,
  type Privileges,
  privilegesOnDatabase,
  privilegesOnPublicSchema,
  roleName,
  STATISTICS_ROLE,
} from '../model/access/privileges';
import type { Database, Instance } from '../model/database/instances';
import { type Environment, loginsOn } from '../model/environment/environment';
import { mayNotAlter, ownerLogins, startAsOwner } from './owner-logins';
import { doBlock, grantee, identifier, ifAllowed, literal } from './quote';

export interface Membership {
  readonly role: string;
  readonly member: string;
}

/** The roles that the access stack creates on an instance. */
export function managedRoles({ databases }: Instance): { key: string[]; name: string; inherit: boolean }[] {
  const roles = databases.flatMap(({ name, monitored }) =>
    (['owner', 'reader', 'writer', 'migrator', 'monitor'] as const)
      .filter((role) => monitored || role !== 'monitor')
      .map((role) => ({
        key: [name, role],
        name: roleName(name, role),
        inherit: role !== 'migrator',
      })),
  );
  return roles.length > 0 ? [{ key: ['planner'], name: PLANNER_ROLE, inherit: true }, ...roles] : [];
}

/** Every membership in those roles. */
export function memberships(environment: Environment, instance: Instance): Membership[] {
  if (instance.databases.length === 0) return [];
  return [
    ...instance.databases.map(({ name }) => ({ role: roleName(name, 'owner'), member: roleName(name, 'migrator') })),
    ...instance.databases
      .filter(({ monitored }) => monitored)
      .map(({ name }) => ({ role: STATISTICS_ROLE, member: roleName(name, 'monitor') })),
    { role: PLANNER_ROLE, member: databaseUsername(environment.planner, 'postgres') },
    ...loginsOn(environment, instance).flatMap(({ username, grants }) =>
      grants.map(({ database, role }) => ({ role: roleName(database, role), member: username })),
    ),
  ];
}

function createRole(name: string, attributes: string): string {
  const create = `CREATE ROLE ${identifier(name)} ${attributes} VALID UNTIL 'infinity';`;
  return doBlock(
    `BEGIN IF NOT EXISTS (SELECT FROM pg_roles WHERE rolname = ${literal(name)}) THEN ${create} END IF; END`,
  );
}

export const createManagedRole = ({ name, inherit }: { name: string; inherit: boolean }) =>
  createRole(name, `NOLOGIN ${inherit ? 'INHERIT' : 'NOINHERIT'}`);

export const grantRole = ({ role, member }: Membership): string =>
  `GRANT ${identifier(role)} TO ${identifier(member)};`;

/** Makes one role's privileges exactly these. `prefix` turns the statements into ones about default privileges. */
export function setPrivileges(target: string, role: string, privileges: readonly string[], prefix = ''): string[] {
  const revoke = `${prefix}REVOKE ALL ON ${target} FROM ${grantee(role)} CASCADE;`;
  return privileges.length > 0
    ? [revoke, `${prefix}GRANT ${privileges.join(', ')} ON ${target} TO ${grantee(role)};`]
    : [revoke];
}

const asAdmin = (statements: string[]): string =>
  ['BEGIN;', `SET LOCAL ROLE ${ADMIN_ROLE};`, ...statements, 'COMMIT;'].join('\n');

/** An instance's roles and memberships. The IAM logins must exist already; Cloud SQL creates those. */
export function instanceSql(environment: Environment, instance: Instance): string {
  const passwordUsers = loginsOn(environment, instance).filter((login) => login.password);
  return asAdmin([
    ...managedRoles(instance).map(createManagedRole),
    ...passwordUsers.map(({ username }) => createRole(username, 'LOGIN')),
    ...memberships(environment, instance).map(grantRole),
    ...ownerLogins(environment, instance).map((owner) => ifAllowed(startAsOwner(owner), mayNotAlter(owner))),
  ]);
}

/** One database's grants, default privileges, schemas and extensions. Run it in that database. */
export function databaseSql(database: Database): string {
  const { name, schemas, extensions } = database;
  const owner = identifier(roleName(name, 'owner'));
  const set = (target: string, wanted: Privileges, prefix?: string) =>
    holders(wanted).flatMap(([holder, privileges]) =>
      setPrivileges(target, holderName(name, holder), privileges, prefix),
    );
  return asAdmin([
    ...set(`DATABASE ${identifier(name)}`, privilegesOnDatabase(database)),
    ...set('SCHEMA public', privilegesOnPublicSchema(database)),
    `GRANT ${owner} TO ${ADMIN_ROLE};`,
    ...objectPrivileges().flatMap(([type, wanted]) =>
      set(`${type.toUpperCase()}S`, wanted, `ALTER DEFAULT PRIVILEGES FOR ROLE ${owner} `),
    ),
    ...schemas.map((schema) => `CREATE SCHEMA IF NOT EXISTS ${identifier(schema)} AUTHORIZATION ${owner};`),
    `REVOKE ${owner} FROM ${ADMIN_ROLE};`,
    ...extensions.map(createExtension),
  ]);
}

export const createExtension = (name: string): string => `CREATE EXTENSION IF NOT EXISTS ${identifier(name)} CASCADE;`;
