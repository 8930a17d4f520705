import { databaseUsername, type Login } from '../../../model/access/access';
import type { Role } from '../../../model/access/keys';
import { groupBy } from '../../../model/collections';
import type { Instance } from '../../../model/database/instances';
import type { Environment } from '../../../model/environment/environment';
import type { Connection } from '../../../model/workloads/connections';
import type { OwnVariables } from '../../../model/workloads/env';
import type { MountedFile } from '../../../model/workloads/files';
import { type Client, clientOf } from '../../../model/workloads/connection-variables';
import { sandboxUsername } from '../../../sql/sandbox/sandbox';

/** Someone whom `gkesql sandbox --as` can be. */
export interface SandboxIdentity {
  readonly name: string;
  readonly client: Client;
  readonly connections: readonly Connection[];
  /** A workload's own variables. */
  readonly env?: OwnVariables;
  readonly files?: readonly MountedFile[];
}

const connection = (instance: Instance, username: string, database: string, roles: Role[] = []): Connection => ({
  prefix: '',
  database,
  roles,
  instance,
  username,
  server: instance.primary,
});

function nameOf({ kind, key, principal }: Login): string {
  if (kind === 'person') return principal.member;
  return kind === 'admin' ? `admin@${key[1]}` : `${key[2]}@${key[1]}`;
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
      .flatMap((instance) => {
        if (login.kind === 'admin') return everywhere(instance, login.username);
        const byDatabase = groupBy(login.grants, (grant) => grant.database);
        return [...byDatabase].map(([database, grants]) => {
          const roles = grants.map(({ role }) => role);
          return connection(instance, sandboxUsername(login), database, roles);
        });
      });

  const workloads = environment.workloads.map((workload) => ({
    name: workload.name,
    client: clientOf(workload),
    connections: workload.connections.filter(({ instance }) => instances.includes(instance)),
    env: workload.env,
    files: workload.files,
  }));
  const humanLogins = environment.logins.filter(({ kind }) => kind !== 'workload');
  const people = [...groupBy(humanLogins, nameOf)].map(([name, logins]) =>
    person(name, logins.flatMap(connectionsFor)),
  );
  const automation = (['deployer', 'planner'] as const).map((who) => {
    const username = databaseUsername(environment[who], 'postgres');
    const connections = instances.flatMap((instance) => everywhere(instance, username));
    return person(who, connections);
  });
  return [...workloads, ...people, ...automation].filter(({ connections }) => connections.length > 0);
}
