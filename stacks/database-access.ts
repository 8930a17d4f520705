import type { TerraformResource } from 'cdktf';
import type { DatabasePassword } from '../constructs/access/database-password';
import type { Grantee } from '../constructs/access/iam';
import { PostgresAccess } from '../constructs/access/postgres-access';
import { grantLogin, grantOnInstance, type InstanceRef } from '../constructs/access/sql-login';
import { add } from '../constructs/terraform/address';
import { SqlProvisionScript, TerraformData } from '../constructs/terraform/pins';
import { databaseUsername, type Login } from '../model/access/access';
import { ADMIN_ROLE, roleName } from '../model/access/privileges';
import { type Instance, serversOf } from '../model/database/instances';
import { type Environment, loginsOn } from '../model/environment/environment';
import { mysqlRolesSql } from '../sql/mysql-roles';
import type { PlatformStack } from './platform-stack';

/** The constructs that stand for a login's identity in this stack. */
export type IdentityOf = (login: Login) => { grantee: Grantee; password?: DatabasePassword };

type Admit = (login: Login, identity: ReturnType<IdentityOf>) => void;

function postgres(stack: PlatformStack, environment: Environment, instance: Instance, ref: InstanceRef): Admit {
  const databases = Object.fromEntries(instance.databases.map((database) => [database.name, database]));
  const access = new PostgresAccess(stack.group('instances'), instance.id, { port: instance.localPort, databases });
  if (access.plannerRole)
    access.grantPlanning({ key: ['planner'], username: databaseUsername(environment.planner, 'postgres') });
  return ({ key, username, grants }, { grantee, password }) => {
    // No provider can set an IAM login's default role. This records it, for a plan's report and for the deploy that sets it.
    for (const { database } of grants.filter(({ asOwner }) => asOwner))
      add(access, TerraformData, [instance.id, database, ...key, 'as-owner'], { input: { login: username, database } });
    if (password)
      return password.addPostgresUser(
        access,
        username,
        grants.flatMap(({ database, role }) => access.roles[database]?.[role]?.name ?? []),
      );
    const login = grantLogin(access, ref, grantee);
    for (const { database, role } of grants) access.grant(login, database, role);
  };
}

function mysql(stack: PlatformStack, instance: Instance, ref: InstanceRef): Admit {
  const scripts = new Map<string, TerraformResource>();
  for (const { name } of instance.databases) {
    const script = {
      project: ref.project,
      instance: ref.name,
      description: `Roles of ${name}`,
      script: mysqlRolesSql(name),
    };
    scripts.set(name, add(stack, SqlProvisionScript, [instance.id, name], script));
  }
  return ({ username, grants }, { grantee, password }) => {
    const databaseRoles = grants.map(({ database, role }) => roleName(database, role));
    const dependsOn = [...new Set(grants.flatMap(({ database }) => scripts.get(database) ?? []))];
    if (password) password.addMysqlUser(ref, username, databaseRoles, dependsOn);
    else grantLogin(stack, ref, grantee, { databaseRoles, dependsOn });
  };
}

/** One instance's roles, logins and memberships. */
export function databaseAccess(
  stack: PlatformStack,
  environment: Environment,
  instance: Instance,
  identityOf: IdentityOf,
): void {
  const { engine, primary } = instance;
  const servers = serversOf(instance).map(({ address, name }) => ({ key: address, name }));
  const ref = { id: primary.address.join(), engine, project: environment.project, name: primary.name, servers };
  const admit = engine === 'postgres' ? postgres(stack, environment, instance, ref) : mysql(stack, instance, ref);
  for (const login of loginsOn(environment, instance)) {
    const identity = identityOf(login);
    if (login.password) grantOnInstance(stack, ref, identity.grantee, 'client');
    if (login.kind === 'admin') grantLogin(stack, ref, identity.grantee, { databaseRoles: [ADMIN_ROLE] });
    else admit(login, identity);
  }
}
