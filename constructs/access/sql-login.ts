import { SqlUser } from '@cdktf/provider-google/lib/sql-user';
import { Fn, type ITerraformDependable, Token } from 'cdktf';
import type { Construct } from 'constructs';
import { databaseUsername } from '../../model/access/access';
import type { Engine } from '../../model/google/tiers';
import { add } from '../terraform/address';
import { setDatabaseRoles } from '../terraform/pins';
import { type Grantee, grantOnProject } from './iam';

/** An instance by its names, so that a stack that does not hold it can give access to it. */
export interface InstanceRef {
  readonly id: string;
  readonly project: string;
  readonly name: string;
  readonly engine: Engine;
  /** The primary and each replica. */
  readonly servers: readonly { readonly key: readonly string[]; readonly name: string }[];
}

/** A login that exists on an instance. */
export interface DatabaseLogin {
  /** Plain names that stand for it in resource addresses. */
  readonly key: readonly string[];
  /** Its name in PostgreSQL. */
  readonly username: string;
  /** The resource that creates it, if that is in the same stack. */
  readonly user?: SqlUser;
}

export interface LoginOptions {
  /** Roles that Cloud SQL gives the user. They are never read back, and a change revokes all its others. */
  readonly databaseRoles?: readonly string[];
  readonly dependsOn?: ITerraformDependable[];
}

const USER_TYPES = { user: 'CLOUD_IAM_USER', group: 'CLOUD_IAM_GROUP', serviceAccount: 'CLOUD_IAM_SERVICE_ACCOUNT' };

/** One grant for each server, so that adding a replica never takes the primary's away, even for a moment. */
export function grantOnInstance(
  scope: Construct,
  { project, servers }: InstanceRef,
  grantee: Grantee,
  role: 'client' | 'instanceUser',
): void {
  for (const { key, name } of servers) {
    const expression = `resource.name == 'projects/${project}/instances/${name}' && resource.service == 'sqladmin.googleapis.com'`;
    grantOnProject(scope, grantee, {
      project,
      role: `roles/cloudsql.${role}`,
      condition: { key, title: name, expression },
    });
  }
}

/** All that an IAM login takes: the right to connect, the right to log in, and the user. */
export function grantLogin(
  scope: Construct,
  instance: InstanceRef,
  grantee: Grantee,
  options: LoginOptions = {},
): Required<DatabaseLogin> {
  grantOnInstance(scope, instance, grantee, 'client');
  grantOnInstance(scope, instance, grantee, 'instanceUser');
  const { email, key } = grantee;
  const opaque = Token.isUnresolved(email) && email.endsWith('}');
  const username = opaque ? Fn.trimsuffix(email, '.gserviceaccount.com') : databaseUsername(grantee, 'postgres');
  const user = add(scope, SqlUser, [instance.id, ...key], {
    project: instance.project,
    instance: instance.name,
    // MySQL is given the whole address, and shortens it itself.
    name: instance.engine === 'postgres' ? username : email,
    type: USER_TYPES[grantee.kind],
    dependsOn: [...(grantee.dependsOn ?? []), ...(options.dependsOn ?? [])],
  });
  if (options.databaseRoles) setDatabaseRoles(user, options.databaseRoles);
  return { key, username, user };
}
