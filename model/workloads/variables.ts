// A workload's variables. All but the few values that only Google knows come from its description.
import { entries } from '../collections';
import type { Server } from '../database/instances';
import { variableName } from '../names';
import { DEFAULT_PORTS, PROXY_ADMIN_PORT } from './auth-proxy';
import { clientOf, connectionVariables, type Route, type Variables } from './connection-variables';
import { byServer, type Connection, mayBecomeOwner } from './connections';
import { aliased, type OwnVariables } from './env';
import { secretVersionName } from './secrets';
import type { Outline, Workload } from './workloads';

/** What only Google knows. A stack answers with references; anything else with stand-ins. */
export interface Lookups {
  host(connection: Connection): string;
  certificate(connection: Connection): string;
  projectNumber(): string;
}

export const CERTIFICATE_DIRECTORY = '/etc/cloudsql';
export const SECRET_DIRECTORY = '/secrets';

const certificateFile = (server: Server): string => `${server.name}.pem`;

const POOLED_PORT = 6432;

/**
 * Whether a connection goes through a pooler in front of the server. Only a direct migrator can go round PostgreSQL's.
 * MySQL's pool is one of threads inside the server, which clients do not notice.
 */
export function isPooled(workload: Workload, connection: Connection): boolean {
  const { instance } = connection;
  if (!instance.pooling || instance.engine !== 'postgres') return false;
  return !(workload.connection === 'direct' && mayBecomeOwner(connection));
}

/** The port on the instance itself that a workload's packets go to. */
export function serverPort(workload: Workload, connection: Connection): number {
  if (workload.connection !== 'direct') return 3307;
  return isPooled(workload, connection) ? POOLED_PORT : DEFAULT_PORTS[connection.instance.engine];
}

const mountsCertificates = ({ connection, runtime, deployed }: Workload): boolean =>
  connection === 'direct' && runtime === 'gke' && deployed;

/** The files in its certificates' folder, by name. */
export function certificatesOf(workload: Workload, lookups: Lookups): Record<string, string> {
  const servers = mountsCertificates(workload) ? byServer(workload.connections) : [];
  return Object.fromEntries(servers.map((each) => [certificateFile(each.server), lookups.certificate(each)]));
}

function routeOf(workload: Workload, connection: Connection, lookups: Lookups): Route {
  const mode = workload.connection;
  const pooled = isPooled(workload, connection);
  if (mode === 'connector') return { mode, pooled };
  if (mode === 'proxy') {
    const listener = workload.container.proxy?.listeners.find(
      (each) => each.connectionName === connection.server.connectionName,
    );
    return { mode, pooled, host: listener?.socket ?? '127.0.0.1', port: listener?.port };
  }
  const tls = {
    // A CA that signs for other instances too proves nothing until the name is checked.
    verifyName: connection.instance.serverCa !== 'perInstance',
    certificate: lookups.certificate(connection),
    file: mountsCertificates(workload) ? `${CERTIFICATE_DIRECTORY}/${certificateFile(connection.server)}` : undefined,
  };
  return { mode, pooled, host: lookups.host(connection), port: serverPort(workload, connection), tls };
}

function urlOf(callee: Outline, lookups: Lookups): string {
  if (callee.runtime === 'gke') return `http://${callee.name}.${callee.namespace}.svc.cluster.local:${callee.port}`;
  // Worked out rather than read from the service, so that two services can call each other.
  return `https://${callee.cloudName}-${lookups.projectNumber()}.${callee.region}.run.app`;
}

/** Each group of variables that the platform sets for a workload, with the key in the file that asks for it. */
export function* platformVariables(workload: Workload, lookups: Lookups) {
  for (const connection of workload.connections) {
    const route = routeOf(workload, connection, lookups);
    yield {
      key: ['access', connection.database],
      variables: connectionVariables(connection, route, clientOf(workload)),
    };
  }
  for (const callee of workload.traffic.callees) {
    yield { key: ['calls'], variables: { [`${variableName(callee.name)}_URL`]: urlOf(callee, lookups) } };
  }
  for (const { bucket } of workload.buckets) {
    yield { key: ['buckets', bucket.id], variables: { [`${variableName(bucket.id)}_BUCKET`]: bucket.name } };
  }
  if (workload.password) {
    // It changes with each rotation, which restarts whatever holds the old password.
    yield { key: ['auth'], variables: { DB_PASSWORD_VERSION: String(workload.password.version) } };
  }
  if (workload.runtime === 'cloudRun' && workload.kind === 'job' && workload.container.proxy) {
    yield {
      key: ['connection'],
      variables: { DB_PROXY_QUIT_URL: `http://127.0.0.1:${PROXY_ADMIN_PORT}/quitquitquit` },
    };
  }
  if (workload.runtime !== 'gke') return;
  for (const secret of workload.secrets.handed) {
    const file = workload.deployed && { [`${secret.variable}_FILE`]: `${SECRET_DIRECTORY}/${secret.variable}` };
    yield {
      key: ['secrets', secret.variable],
      variables: { [`${secret.variable}_SECRET`]: secretVersionName(secret), ...file },
    };
  }
}

/** Some groups of the platform's variables, with a workload's own text and aliases over them. */
export function withOwnVariables(env: OwnVariables, groups: readonly Variables[]): Variables {
  const variables = Object.assign({}, ...groups, env.text);
  return Object.fromEntries(entries<string>({ ...variables, ...aliased(env, variables) }));
}

/** Every variable of a workload, except the values of its secrets. */
export function variablesOf(workload: Workload, lookups: Lookups): Variables {
  const groups = [...platformVariables(workload, lookups)].map(({ variables }) => variables);
  return withOwnVariables(workload.env, groups);
}

/** For callers that need the names alone. */
export const NO_LOOKUPS: Lookups = { host: () => 'host', certificate: () => 'certificate', projectNumber: () => '0' };
