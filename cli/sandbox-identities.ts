import { databaseUsername, type Login } from '../model/access/access';
import type { Role } from '../model/access/keys';
import { groupBy } from '../model/collections';
import type { Instance } from '../model/database/instances';
import type { Environment } from '../model/environment/environment';
import { type Connection, connectionsOf } from '../model/workloads/connections';
import { type Client, clientOf } from '../model/workloads/variables';
import { sandboxUsername } from '../sql/sandbox';

/** Someone whom `gkesql sandbox --as` can be. */
export interface SandboxIdentity {
  readonly name: string;
  readonly client: Client;
  readonly connections: readonly Connection[];
  /** A workload's own variables. */
  readonly env?: Readonly<Record<string, string>>;
}

const connection = (instance: Instance, username: string, database: string, roles: Role[] = []): Connection => ({
  ...{ prefix: '', database, roles, instance, username },
  server: instance.primary,
});

function nameOf({ kind, key, principal }: Login): string {
  return kind === 'person' ? principal.member : kind === 'admin' ? `admin@${key[1]}` : `${key[2]}@${key[1]}`;
}

export function sandboxIdentities(environment: Environment, instances: readonly Instance[]): SandboxIdentity[] {
  const person = (name: string, connections: Connection[]) => ({
    name,
    connections,
    client: { name: 'gkesql', poolSize: 2, iam: true },
  });
  const everywhere = (instance: Instance, username: string) =>
    instance.databases.map(({ name }) => connection(instance, username, name));
  const connectionsFor = (login: Login) =>
    instances
      .filter(({ id }) => id === login.instance)
      .flatMap((instance) =>
        login.kind === 'admin'
          ? everywhere(instance, login.username)
          : [...groupBy(login.grants, (grant) => grant.database)].map(([database, grants]) =>
              connection(
                instance,
                sandboxUsername(login),
                database,
                grants.map(({ role }) => role),
              ),
            ),
      );
  return [
    ...environment.workloads.map((workload) => ({
      name: workload.name,
      client: clientOf(workload),
      connections: connectionsOf(environment, workload).filter(({ instance }) => instances.includes(instance)),
      env: workload.written.env,
    })),
    ...[
      ...groupBy(
        environment.logins.filter(({ kind }) => kind !== 'workload'),
        nameOf,
      ),
    ].map(([name, logins]) => person(name, logins.flatMap(connectionsFor))),
    ...(['deployer', 'planner'] as const).map((who) =>
      person(
        who,
        instances.flatMap((each) => everywhere(each, databaseUsername(environment[who], 'postgres'))),
      ),
    ),
  ].filter(({ connections }) => connections.length > 0);
}
