import { databaseUsername } from '../access/access';
import type { WorkloadRole } from '../access/keys';
import { distinctBy, entries } from '../collections';
import type { Instance, Server } from '../database/instances';
import { variableName } from '../names';
import type { Outline, Workload } from './workloads';

export type ConnectionMode = 'proxy' | 'connector' | 'direct';

/** One pool of one workload: to a database, on its primary or on a replica. */
export interface Connection {
  /** What its variables' names start with. */
  readonly prefix: string;
  readonly database: string;
  readonly roles: readonly WorkloadRole[];
  readonly instance: Instance;
  readonly server: Server;
  readonly username: string;
}

export function resolveConnections(
  { account, written }: Outline,
  homes: ReadonlyMap<string, Instance>,
  { iam }: { iam: boolean },
): Connection[] {
  const access = entries(written.access);
  const readFrom = new Map(entries(written.readFrom));
  return access.flatMap(([database, roles]) => {
    const instance = homes.get(database);
    if (!instance) return [];
    const prefix = access.length > 1 ? `${variableName(database)}_` : '';
    const username = iam ? databaseUsername(account, instance.engine) : account.id;
    const main = { prefix, database, roles, instance, server: instance.primary, username };
    const replica = instance.replicas.find(({ key }) => key[1] === readFrom.get(database));
    if (!replica) return [main];
    if (roles.every((role) => role === 'reader' || role === 'monitor')) return [{ ...main, server: replica }];
    const onReplica = roles.includes('owner') ? 'owner' : 'reader';
    return [main, { ...main, prefix: `${prefix}REPLICA_`, roles: [onReplica], server: replica }];
  });
}

/** Whether it can become the database's owner, which it does through a start-up option. */
export const mayBecomeOwner = ({ roles }: Connection): boolean => roles.includes('migrator') || roles.includes('owner');

/** The first connection to each server, in a fixed order. */
export const byServer = (connections: readonly Connection[]): Connection[] =>
  distinctBy(connections, (connection) => connection.server.name);

/** Whether any workload logs in to the instance without a proxy or connector. */
export function hasDirectClients(workloads: readonly Workload[], instance: Instance): boolean {
  return workloads.some(
    ({ connection, connections }) => connection === 'direct' && connections.some((each) => each.instance === instance),
  );
}
