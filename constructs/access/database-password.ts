import { SecretManagerSecret } from '@cdktf/provider-google/lib/secret-manager-secret';
import { SecretManagerSecretVersion } from '@cdktf/provider-google/lib/secret-manager-secret-version';
import { SqlUser } from '@cdktf/provider-google/lib/sql-user';
import { Role } from '@cdktf/provider-postgresql/lib/role';
import { type ITerraformDependable, Token } from 'cdktf';
import { Construct } from 'constructs';
import { addressName } from '../../model/names';
import { add, addressOf } from '../terraform/address';
import { ephemeral, setDatabaseRoles, setRolePassword } from '../terraform/pins';
import { unlessEmpty } from '../terraform/place';
import type { PostgresAccess } from './postgres-access';
import type { InstanceRef } from './sql-login';

interface DatabasePasswordProps {
  readonly key: readonly string[];
  readonly project: string;
  readonly region: string;
  readonly secretId: string;
  readonly version: number;
  readonly labels: Readonly<Record<string, string>>;
}

/**
 * A generated password that is in Secret Manager and nowhere else. Users get it from the stored version, not from the
 * generator, which gives a new value on every run.
 *
 * A rotation deletes the users, replaces the version and creates the users again, in that order. So wherever an apply stops,
 * no user is left with another password than the secret's. Changing them in place could: when that fails, the providers
 * record the new version all the same, and never try again.
 */
export class DatabasePassword extends Construct {
  readonly secret: SecretManagerSecret;
  private readonly stored: SecretManagerSecretVersion;
  private readonly password: string;
  private readonly key: readonly string[];

  constructor(
    scope: Construct,
    id: string,
    { key, project, region, secretId, version, labels }: DatabasePasswordProps,
  ) {
    super(scope, id);
    const name = addressName(key);
    this.key = key;
    this.secret = add(this, SecretManagerSecret, key, {
      project,
      secretId,
      labels: unlessEmpty(labels),
      replication: { userManaged: { replicas: [{ location: region }] } },
    });
    this.stored = add(this, SecretManagerSecretVersion, key, {
      secret: this.secret.id,
      secretDataWo: ephemeral(this, ['random_password', name, 'result'], { length: 40, special: false }),
      secretDataWoVersion: version,
    });
    this.password = ephemeral(this, ['google_secret_manager_secret_version', name, 'secret_data'], {
      project,
      secret: secretId,
      // timestamp() is unknown in a plan, so a plan never reads the secret, and the planner needs no right to.
      version: `${this.stored.version}\${substr(timestamp(), 0, 0)}`,
    });
  }

  private get lifecycle() {
    return { replaceTriggeredBy: [addressOf(this.stored)] };
  }

  /** A plain role. One made through the Admin API would be given CREATEROLE and CREATEDB. */
  addPostgresUser(access: PostgresAccess, name: string, roles: string[]): void {
    const config = {
      provider: access.provider,
      name,
      login: true,
      roles,
      skipReassignOwned: true,
      lifecycle: this.lifecycle,
    };
    setRolePassword(
      add(this, Role, [access.node.id, 'password', ...this.key], config),
      this.password,
      this.stored.version,
    );
  }

  addMysqlUser(instance: InstanceRef, name: string, roles: string[], dependsOn: ITerraformDependable[]): void {
    const user = add(this, SqlUser, [instance.id, 'password', ...this.key], {
      project: instance.project,
      instance: instance.name,
      name,
      host: '%',
      passwordWo: this.password,
      passwordWoVersion: Token.asNumber(this.stored.getNumberAttribute('version')),
      dependsOn,
      lifecycle: this.lifecycle,
    });
    setDatabaseRoles(user, roles);
  }
}
