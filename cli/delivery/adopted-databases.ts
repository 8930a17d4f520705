// Reads the owners and PUBLIC's rights of the databases that an environment adopts.
import { DatabaseError } from 'pg';
import { databaseUsername } from '../../model/access/access';
import { ADMIN_ROLE } from '../../model/access/privileges';
import type { Instance } from '../../model/database/instances';
import { type Environment, loginsOn, postgresInstances } from '../../model/environment/environment';
import { AGENT_ROLES } from '../../model/google/cloud-sql-roles';
import { type Account, addressName } from '../../model/names';
import { listOf } from '../../model/wording';
import { onLoopback, withClient } from '../../sql/client';
import { type PublicRights, readDatabaseRights, readSchemaRights } from '../../sql/public-rights';
import type { Tunnel } from '../tunnel/tunnel';
import type { AdoptedDatabase } from './public-rights';
import type { Session } from './session';

const NOT_ALLOWED = '42501';

const adoptedOn = ({ databases, adopt }: Instance) => databases.filter(({ name }) => adopt?.databases?.includes(name));

/** Without Google's logins and the file's own, whose rights are what the file says. */
function ofOthers(environment: Environment, instance: Instance, rights: PublicRights): PublicRights {
  const automation = [environment.deployer, environment.planner].map((each) => databaseUsername(each, 'postgres'));
  const known = [
    ...automation,
    ...loginsOn(environment, instance).map(({ username }) => username),
    ...AGENT_ROLES,
    ADMIN_ROLE,
  ];
  return { ...rights, dependents: rights.dependents.filter(({ login }) => !known.includes(login)) };
}

export async function adoptedDatabases(
  environment: Environment,
  account: Account,
  tunnel: Tunnel,
): Promise<AdoptedDatabase[]> {
  const found: AdoptedDatabase[] = [];
  for (const instance of postgresInstances(environment)) {
    const [, port] = [...tunnel.ports].find(([{ id }]) => id === instance.id) ?? [];
    if (port === undefined) continue;
    const login = (database: string) => onLoopback(port, databaseUsername(account, 'postgres'), database);
    for (const { name, keepsPublicRights } of adoptedOn(instance)) {
      const database = await withClient(login('postgres'), (client) => readDatabaseRights(client, name));
      if (!database) continue;
      const schema = await withClient(login(name), readSchemaRights).catch((error) => {
        if (error instanceof DatabaseError && error.code === NOT_ALLOWED) return undefined;
        throw error;
      });
      found.push({
        instance: instance.id,
        name,
        keepsPublicRights,
        database: ofOthers(environment, instance, database),
        schema: schema && ofOthers(environment, instance, schema),
      });
    }
  }
  return found;
}

/** Until the database layer is deployed, there is no login with which to read them. */
export async function unreadDatabaseWarnings(session: Session): Promise<string[]> {
  const instances = postgresInstances(session.environment).filter((instance) => adoptedOn(instance).length > 0);
  if (instances.length === 0 || !session.covers('access')) return [];
  const deployed = (await session.state('database')).map(({ type, name }) => `${type}.${name}`);
  return instances
    .filter(({ id }) => !deployed.includes(`google_sql_database_instance.${addressName([id])}`))
    .map(
      (instance) =>
        `The owners and logins of ${listOf(adoptedOn(instance).map(({ name }) => name))} can be read only once the database layer is deployed. A deploy then stops before the access layer, and names any that would not keep working.`,
    );
}
