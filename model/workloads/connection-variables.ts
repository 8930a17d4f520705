// The documented variables that lead a client to one database.
import { roleName } from '../access/privileges';
import { type Connection, type ConnectionMode, mayBecomeOwner } from './connections';
import type { Workload } from './workloads';

export type Variables = Record<string, string>;

/** How a client gets to one database. */
export interface Route {
  readonly mode: ConnectionMode;
  /** A host name, an address or a socket's path. A connector finds the server by itself. */
  readonly host?: string;
  readonly port?: number;
  readonly pooled?: boolean;
  readonly tls?: { readonly verifyName: boolean; readonly certificate: string; readonly file?: string };
}

const CONNECT_TIMEOUT_SECONDS = 10;

/** The start-up option that makes a session act as `role`. */
export const roleOption = (role: string): string => `-c role=${role}`;

// Not URLSearchParams: it writes a space as `+`, which libpq reads as a plus.
function query(parameters: Record<string, string | number | false | undefined>): string {
  const given = Object.entries(parameters).filter((entry): entry is [string, string | number] => !!entry[1]);
  return given.map(([name, value], i) => `${i ? '&' : '?'}${name}=${encodeURIComponent(value)}`).join('');
}

function addressOf({ host, port }: Route) {
  const socket = host?.startsWith('/') ? host : undefined;
  return { socket, authority: host && !socket ? `${host}:${port}` : '' };
}

function connectorParameters({ instance, server }: Connection, route: Route, iam: boolean) {
  if (route.mode !== 'connector') return {};
  return {
    socketFactory: `com.google.cloud.sql.${instance.engine}.SocketFactory`,
    cloudSqlInstance: server.connectionName,
    ipTypes: instance.connectivity === 'psc' ? 'PSC' : 'PRIVATE',
    enableIamAuth: iam && 'true',
  };
}

/** How much of the server's certificate a client checks. */
function verification({ tls }: Route): 'none' | 'ca' | 'name' {
  if (!tls) return 'none';
  return tls.verifyName ? 'name' : 'ca';
}

const POSTGRES_SSL_MODES = { none: 'disable', ca: 'verify-ca', name: 'verify-full' };
const MYSQL_SSL_MODES = { none: 'DISABLED', ca: 'VERIFY_CA', name: 'VERIFY_IDENTITY' };

function postgresVariables(connection: Connection, route: Route, client: Client) {
  const { database, username, roles } = connection;
  const { socket, authority } = addressOf(route);
  const sslmode = POSTGRES_SSL_MODES[verification(route)];
  const tls = { sslmode, sslrootcert: route.tls?.file };
  // A migrator that also reads or writes runs without the owner's rights, and gets a second URL for its migrations.
  const asOwner = mayBecomeOwner(connection) ? roleOption(roleName(database, 'owner')) : undefined;
  const options = roles.length === 1 || roles.includes('owner') ? asOwner : undefined;
  // A socket's URL has nothing before the path: strict parsers refuse a user with no host, and some drivers would use a made-up one.
  const url = (startup?: string) =>
    socket
      ? `postgresql:///${database}${query({ host: socket, user: username, ...tls, options: startup })}`
      : `postgresql://${encodeURIComponent(username)}@${authority}/${database}${query({ ...tls, options: startup })}`;
  const jdbc = query({ user: username, ...connectorParameters(connection, route, client.iam), ...tls, options });
  return {
    PGHOST: route.host,
    PGPORT: route.port,
    PGDATABASE: database,
    PGUSER: username,
    PGSSLMODE: sslmode,
    PGSSLROOTCERT: route.tls?.file,
    PGCONNECT_TIMEOUT: CONNECT_TIMEOUT_SECONDS,
    PGAPPNAME: client.name,
    PGOPTIONS: options,
    DATABASE_URL: url(options),
    MIGRATION_DATABASE_URL: asOwner && url(asOwner),
    JDBC_URL: socket ? undefined : `jdbc:postgresql://${authority}/${database}${jdbc}`,
  };
}

function mysqlVariables(connection: Connection, route: Route, client: Client) {
  const { database, username } = connection;
  const { socket, authority } = addressOf(route);
  const sslMode = MYSQL_SSL_MODES[verification(route)];
  const jdbc = query({ user: username, ...connectorParameters(connection, route, client.iam), sslMode });
  return {
    MYSQL_HOST: socket ? undefined : route.host,
    MYSQL_TCP_PORT: socket ? undefined : route.port,
    MYSQL_UNIX_PORT: socket,
    MYSQL_DATABASE: database,
    MYSQL_USER: username,
    MYSQL_SSL_MODE: sslMode,
    MYSQL_SSL_CA: route.tls?.file,
    DATABASE_URL: `mysql://${encodeURIComponent(username)}@${socket ? 'localhost' : authority}/${database}${query({ socket })}`,
    JDBC_URL: socket ? undefined : `jdbc:mysql://${authority}/${database}${jdbc}`,
  };
}

export interface Client {
  readonly name: string;
  readonly poolSize: number;
  readonly iam: boolean;
}

export const clientOf = ({ name, poolSize, password }: Workload): Client => ({ name, poolSize, iam: !password });

/** The documented set of variables for one connection. */
export function connectionVariables(connection: Connection, route: Route, client: Client): Variables {
  const { instance, server, prefix } = connection;
  const engineVariables = instance.engine === 'postgres' ? postgresVariables : mysqlVariables;
  const all = {
    ...engineVariables(connection, route, client),
    DB_CONNECTION_MODE: route.mode,
    DB_INSTANCE_CONNECTION_NAME: server.connectionName,
    DB_IP_TYPE: instance.connectivity === 'psc' ? 'PSC' : 'PRIVATE',
    DB_IAM_AUTH: client.iam,
    DB_SERVER_CA: route.tls?.certificate,
    DB_POOL_MODE: instance.pooling && route.pooled ? instance.pooling.mode : undefined,
    DB_POOL_SIZE: client.poolSize,
    DB_CONNECT_TIMEOUT_SECONDS: CONNECT_TIMEOUT_SECONDS,
    DB_IDLE_TIMEOUT_SECONDS: 300,
    // Well under the hour that an IAM token lasts.
    DB_MAX_LIFETIME_SECONDS: 1800,
  };
  const given = Object.entries(all).filter(([, value]) => value !== undefined);
  return Object.fromEntries(given.map(([name, value]) => [prefix + name, String(value)]));
}
