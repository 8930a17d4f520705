// A workload's variables. All but the few values that only Google knows come from its description.
import { distinct, entries } from '../collections';
import type { Server } from '../database/instances';
import { variableName } from '../names';
import { DEFAULT_PORTS, PROXY_ADMIN_PORT } from './auth-proxy';
import { clientOf, connectionVariables, type Route, type Variables } from './connection-variables';
import { byServer, type Connection, mayBecomeOwner } from './connections';
import { aliased, type OwnVariables } from './env';
import { HTTPS_PORT } from './ports';
import { secretNames } from './secret-templates';
import { secretVersionName } from './secrets';
import { fill, type Join, type Template } from './template';
import type { Outline, Workload } from './workloads';

/** How templates are filled in. */
export interface Filling {
  /** @default the pieces are put side by side */
  readonly join?: Join;
  /** Gives a value for a name that has none here, such as one from an extension. */
  readonly unknown?: (name: string) => string | undefined;
}

/** What only Google knows. A stack answers with references; anything else with stand-ins. */
export interface Lookups extends Filling {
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

function hostOf(callee: Outline, lookups: Lookups): string {
  if (callee.runtime === 'gke') return `${callee.name}.${callee.namespace}.svc.cluster.local`;
  // Worked out rather than read from the service, so that two services can call each other.
  return `${callee.cloudName}-${lookups.projectNumber()}.${callee.region}.run.app`;
}

/** Its URL and, for a workload that names them, its host and port. Given unasked, those two could clash with the file's own. */
function calleeVariables({ borrowedNames }: Workload, callee: Outline, lookups: Lookups): Variables {
  const name = variableName(callee.name);
  const host = hostOf(callee, lookups);
  const isInCluster = callee.runtime === 'gke';
  const parts = { [`${name}_HOST`]: host, [`${name}_PORT`]: `${isInCluster ? callee.port : HTTPS_PORT}` };
  return {
    [`${name}_URL`]: isInCluster ? `http://${host}:${callee.port}` : `https://${host}`,
    ...Object.fromEntries(entries(parts).filter(([part]) => borrowedNames.includes(part))),
  };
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
    yield { key: ['calls'], variables: calleeVariables(workload, callee, lookups) };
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

/** The value of each template that can be filled in. In its own template, a name stands for the variable of ours that it replaces. */
function filledTemplates(env: OwnVariables, variables: Variables, { join, unknown }: Filling): Variables {
  const templates = new Map(entries(env.templates));
  const plain = new Map(entries(variables));
  const filled = new Map<string, string | undefined>();

  function valueOf(name: string, within?: string): string | undefined {
    const template = name === within ? undefined : templates.get(name);
    if (!template) return plain.get(name) ?? unknown?.(name);
    if (!filled.has(name)) {
      // A circle ends here, with no value.
      filled.set(name, undefined);
      filled.set(
        name,
        fill(template, (other) => valueOf(other, name), join),
      );
    }
    return filled.get(name);
  }

  const values = [...templates.keys()].map((name) => [name, valueOf(name)]);
  return Object.fromEntries(values.filter(([, text]) => text !== undefined));
}

/** Some groups of the platform's variables, with a workload's own text, aliases and templates over them. */
export function withOwnVariables(env: OwnVariables, groups: readonly Variables[], filling: Filling = {}): Variables {
  const given = Object.assign({}, ...groups, env.text);
  const variables = { ...given, ...aliased(env, given, filling.unknown) };
  return Object.fromEntries(entries<string>({ ...variables, ...filledTemplates(env, variables, filling) }));
}

/** Every variable of a workload, except the secrets and the templates that have one in them. */
export function variablesOf(workload: Workload, lookups: Lookups): Variables {
  const groups = [...platformVariables(workload, lookups)].map(({ variables }) => variables);
  const secret = secretNames(workload);
  const unknown = (name: string) => (secret.has(name) ? undefined : lookups.unknown?.(name));
  return withOwnVariables(workload.env, groups, { join: lookups.join, unknown });
}

/** Returns the function that fills in a template of a workload's, which has no secret in it. */
export function fillerOf(variables: Variables, { join, unknown }: Filling): (text: string | Template) => string {
  const values = new Map(entries(variables));
  // A name that has no value is a finding.
  const valueOf = (name: string) => values.get(name) ?? unknown?.(name);
  return (text) => (typeof text === 'string' ? text : (fill(text, valueOf, join) ?? ''));
}

/** The names of all its variables. */
export function variableNames(workload: Workload): string[] {
  const { text, aliases, templates } = workload.env;
  const groups = [...platformVariables(workload, NO_LOOKUPS)].map(({ variables }) => variables);
  return distinct([...[...groups, text, aliases, templates].flatMap(Object.keys), ...secretNames(workload)]);
}

/** For callers that need the names alone. */
export const NO_LOOKUPS: Lookups = { host: () => 'host', certificate: () => 'certificate', projectNumber: () => '0' };
