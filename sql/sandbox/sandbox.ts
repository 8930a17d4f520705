import { databaseUsername, type Login } from '../../model/access/access';
import { ADMIN_ROLE, roleName } from '../../model/access/privileges';
import type { Instance } from '../../model/database/instances';
import { type Environment, loginsOn } from '../../model/environment/environment';
import { fit } from '../../model/names';
import { onLoopback, withClient } from '../client';
import { NEW_INSTANCE, newDatabase, newGroupMember, newLogin } from './cloud-sql';
import type { LocalServer } from './local-server';
import { ownerLogins, startAsOwner } from '../owner-logins';
import { identifier } from '../quote';
import { createExtension, databaseSql, instanceSql } from '../postgres-roles';

/** The name to log in with. A group is tried through a made-up member. */
export const sandboxUsername = ({ username, principal }: Login): string =>
  principal.kind === 'group' ? fit(`member+${username}`, 63) : username;

/** What the database stack leaves: Cloud SQL's own roles, empty databases, and the deployer's and planner's logins. */
export async function createInstance(server: LocalServer, environment: Environment, instance: Instance): Promise<void> {
  await withClient(server.superuser(), async (client) => {
    await client.query(NEW_INSTANCE);
    await client.query(newLogin(databaseUsername(environment.deployer, 'postgres'), 'serviceAccount', [ADMIN_ROLE]));
    await client.query(newLogin(databaseUsername(environment.planner, 'postgres'), 'serviceAccount'));
    for (const { name } of instance.databases) await client.query(newDatabase(name));
  });
}

/** What the access stack adds. Returns the extensions that this PostgreSQL does not have. */
export async function applyAccess(
  server: LocalServer,
  environment: Environment,
  instance: Instance,
): Promise<string[]> {
  const logins = loginsOn(environment, instance).flatMap((login) => {
    const { username, principal, kind, password } = login;
    if (password) return [];
    const member = principal.kind === 'group' ? [newGroupMember(sandboxUsername(login), username)] : [];
    return [newLogin(username, principal.kind, kind === 'admin' ? [ADMIN_ROLE] : []), ...member];
  });
  // Migrations grant to these, and cannot create them.
  const unmanaged = instance.unmanaged.roles.map((role) => `CREATE ROLE ${identifier(role)};`);
  const available = await withClient(server.superuser(), async (client) => {
    await client.query(logins.join('\n'));
    return (await client.query<{ name: string }>('SELECT name FROM pg_available_extensions')).rows.map(
      (row) => row.name,
    );
  });
  const deploy = (database: string, sql: string) =>
    withClient(onLoopback(server.port, databaseUsername(environment.deployer, 'postgres'), database), (client) =>
      client.query(sql),
    );
  await deploy('postgres', [instanceSql(environment, instance), `SET ROLE ${ADMIN_ROLE};`, ...unmanaged].join('\n'));
  // Google says that Cloud SQL's admin role may change any user. From 16 on, stock PostgreSQL keeps that for a superuser.
  const owners = ownerLogins(environment, instance).map(startAsOwner);
  if (owners.length > 0) await withClient(server.superuser(), (client) => client.query(owners.join('\n')));
  for (const database of instance.databases) {
    await deploy(database.name, databaseSql({ ...database, extensions: [] }));
    // Cloud SQL lets its admin role create extensions that stock PostgreSQL keeps for a superuser.
    const extensions = database.extensions.filter((name) => available.includes(name)).map(createExtension);
    if (extensions.length > 0)
      await withClient(server.superuser(database.name), (client) => client.query(extensions.join('\n')));
  }
  return [...new Set(instance.databases.flatMap((database) => database.extensions))].filter(
    (name) => !available.includes(name),
  );
}

/** Lets every login create databases of its own, as some test runners do. Nobody's rights in the declared ones change. */
export async function allowScratchDatabases(
  server: LocalServer,
  environment: Environment,
  instance: Instance,
): Promise<void> {
  const roles = [
    ...loginsOn(environment, instance).map(sandboxUsername),
    ...instance.databases.map(({ name }) => roleName(name, 'owner')),
  ];
  const sql = roles.map((role) => `ALTER ROLE ${identifier(role)} CREATEDB;`).join('\n');
  await withClient(server.superuser(), (client) => client.query(sql));
}
