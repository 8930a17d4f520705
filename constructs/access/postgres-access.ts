import { DefaultPrivileges } from '@cdktf/provider-postgresql/lib/default-privileges';
import { Extension } from '@cdktf/provider-postgresql/lib/extension';
import { Grant } from '@cdktf/provider-postgresql/lib/grant';
import { GrantRole } from '@cdktf/provider-postgresql/lib/grant-role';
import { PostgresqlProvider } from '@cdktf/provider-postgresql/lib/provider';
import { Role } from '@cdktf/provider-postgresql/lib/role';
import { Schema } from '@cdktf/provider-postgresql/lib/schema';
import type { ITerraformDependable, TerraformResource } from 'cdktf';
import { Construct } from 'constructs';
import {
  ADMIN_ROLE,
  type DatabaseOptions,
  type DatabaseRole,
  type Holder,
  holders,
  objectPrivileges,
  PLANNER_ROLE,
  privilegesOnDatabase,
  privilegesOnPublicSchema,
  roleName,
  STATISTICS_ROLE,
  USUAL_PUBLIC_RIGHTS,
} from '../../model/access/privileges';
import { entries } from '../../model/collections';
import { addressName } from '../../model/names';
import { add } from '../terraform/address';
import { pinProvider } from '../terraform/pins';
import { need } from '../terraform/place';
import type { DatabaseLogin } from './sql-login';

export interface PostgresDatabaseProps extends DatabaseOptions {
  /** Schemas to create besides `public`. Terraform will not drop one that holds anything. */
  readonly schemas?: readonly string[];
  readonly extensions?: readonly string[];
  /**
   * For a database that existing logins use: whether PUBLIC keeps its rights on it and on its schema `public`. They are taken to
   * be PostgreSQL's defaults when the grants are created, and are left as they are from then on.
   * @default false
   */
  readonly keepsPublicRights?: boolean;
}

export interface PostgresAccessProps {
  /** The loopback port on which the Auth Proxy offers the instance. The login comes from `PGUSER`. */
  readonly port: number;
  readonly databases: Readonly<Record<string, PostgresDatabaseProps>>;
  /** What creates the databases and the admin login, if that is in the same stack. */
  readonly dependsOn?: ITerraformDependable[];
}

/** The owner, migrator, writer and reader roles of each database on one instance, and who holds them. */
export class PostgresAccess extends Construct {
  readonly provider: PostgresqlProvider;
  /** By database. */
  readonly roles: Record<string, Record<Exclude<DatabaseRole, 'monitor'>, Role> & { monitor?: Role }> = {};
  /** Lets a login connect to every database and do nothing there. Missing when there are no databases. */
  readonly plannerRole?: Role;

  constructor(scope: Construct, id: string, props: PostgresAccessProps) {
    super(scope, id);
    this.provider = new PostgresqlProvider(this, 'provider', {
      alias: addressName([id]),
      scheme: 'postgres',
      host: '127.0.0.1',
      port: props.port,
      database: 'postgres',
      // The Auth Proxy encrypts.
      sslmode: 'disable',
      superuser: false,
      databaseUsername: ADMIN_ROLE,
    });
    pinProvider(this, 'postgresql');
    const databases = entries(props.databases);
    if (databases.length === 0) return;
    const planner = this.role(['planner'], { name: PLANNER_ROLE, dependsOn: props.dependsOn });
    this.plannerRole = planner;
    for (const [name, database] of databases) this.database(name, database, planner, props.dependsOn);
  }

  /** Makes a login a member of one of a database's roles. */
  grant(login: DatabaseLogin, database: string, role: 'reader' | 'writer' | 'migrator' | 'monitor'): GrantRole {
    const roles = need(this, this.roles[database], `'${database}' among its databases`);
    return this.membership(login, [database, role], need(this, roles[role], `'${database}' to be monitored`));
  }

  /** Gives a login what `terraform plan` needs. */
  grantPlanning(login: DatabaseLogin): GrantRole {
    return this.membership(login, ['planner'], need(this, this.plannerRole, 'a database'));
  }

  private membership(login: DatabaseLogin, key: string[], role: Role): GrantRole {
    return add(this, GrantRole, [this.node.id, ...key, ...login.key], {
      provider: this.provider,
      role: login.username,
      grantRole: role.name,
      dependsOn: login.user && [login.user],
    });
  }

  private role(key: string[], config: ConstructorParameters<typeof Role>[2]): Role {
    return add(this, Role, [this.node.id, ...key], {
      provider: this.provider,
      login: false,
      skipReassignOwned: true,
      ...config,
    });
  }

  private database(
    database: string,
    props: PostgresDatabaseProps,
    planner: Role,
    dependsOn?: ITerraformDependable[],
  ): void {
    // These own or may use objects that Terraform does not know of, so a destroy leaves them.
    const kept = (role: DatabaseRole) =>
      this.role([database, role], { name: roleName(database, role), skipDropRole: true, dependsOn });
    const owner = kept('owner');
    const roles = {
      owner,
      reader: kept('reader'),
      writer: kept('writer'),
      // NOINHERIT, so a migration that forgets to become the owner fails instead of leaving tables that nobody can read.
      migrator: this.role([database, 'migrator'], {
        name: roleName(database, 'migrator'),
        inherit: false,
        roles: [owner.name],
      }),
      monitor: props.monitored
        ? this.role([database, 'monitor'], { name: roleName(database, 'monitor'), roles: [STATISTICS_ROLE], dependsOn })
        : undefined,
    };
    this.roles[database] = roles;
    const nameOf = (holder: Holder) => {
      if (holder === 'public') return 'public';
      return holder === 'planner' ? planner.name : need(this, roles[holder], holder).name;
    };

    // Concurrent GRANTs in one database fail with "tuple concurrently updated", so they run in a chain.
    let previous: TerraformResource = roles.migrator;
    const next = <T extends TerraformResource, C>(
      Type: new (scope: Construct, id: string, config: C) => T,
      key: string[],
      config: NoInfer<C>,
    ) => {
      previous = add(this, Type, [this.node.id, database, ...key], {
        ...config,
        provider: this.provider,
        dependsOn: [previous],
      });
    };
    const granted = (holder: Holder, privileges: readonly string[], usual: readonly string[]) =>
      holder === 'public' && props.keepsPublicRights
        ? { privileges: [...usual], lifecycle: { ignoreChanges: ['privileges'] } }
        : { privileges: [...privileges] };
    for (const [holder, privileges] of holders(privilegesOnDatabase(props))) {
      next(Grant, ['database', holder], {
        database,
        role: nameOf(holder),
        objectType: 'database',
        ...granted(holder, privileges, USUAL_PUBLIC_RIGHTS.database),
      });
    }
    for (const [holder, privileges] of holders(privilegesOnPublicSchema(props))) {
      next(Grant, ['schema', holder], {
        database,
        role: nameOf(holder),
        objectType: 'schema',
        schema: 'public',
        ...granted(holder, privileges, USUAL_PUBLIC_RIGHTS.schema),
      });
    }
    for (const [objectType, wanted] of objectPrivileges()) {
      for (const [holder, privileges] of holders(wanted)) {
        next(DefaultPrivileges, [objectType, holder], {
          database,
          owner: owner.name,
          role: nameOf(holder),
          objectType,
          privileges: [...privileges],
        });
      }
    }
    for (const name of props.schemas ?? []) next(Schema, [name], { database, name, owner: owner.name });
    for (const name of props.extensions ?? []) next(Extension, [name], { database, name, createCascade: true });
  }
}
