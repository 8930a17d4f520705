import { databaseUsername } from '../../../model/access/access';
import type { Role } from '../../../model/access/keys';
import { principal } from '../../../model/access/principal';
import type { Instance, Server } from '../../../model/database/instances';
import { isNamedAfter } from '../../../model/database/switching';
import type { Environment } from '../../../model/environment/environment';
import type { Account } from '../../../model/names';
import { listOf, messageOf, show, suggest } from '../../../model/wording';
import { connectionVariables } from '../../../model/workloads/connection-variables';
import { tryPort } from '../../../sql/sandbox/free-port';
import { Failure, wrongUsage } from '../../errors';
import { type FolderOptions, instanceOf, loadEnvironment } from '../../load';
import { note, print, textTable } from '../../terminal/output';
import { actingAs, type Caller } from '../../tools/gcloud';
import { interruption, pause } from '../../tools/interrupts';
import { runInForeground, type ProcessVariables, withoutPostgresVariables } from '../../tools/processes';
import { clusterKubeconfig, scratchKubeconfig } from '../../tunnel/kubeconfig';
import { terraformLogin } from '../../tunnel/terraform-login';
import type { Tunnel } from '../../tunnel/tunnel';
import { withTunnel } from '../../tunnel/tunnel';

type As = Role | 'admin' | 'deployer' | 'planner';

interface Target {
  readonly database: string;
  readonly instance: Instance;
}

interface ConnectOptions extends FolderOptions {
  readonly as?: As;
  readonly port?: number;
  readonly replica?: string;
  readonly copy?: string;
}

function copyOf(instance: Instance, name: string): Server {
  const { primary } = instance;
  if (!isNamedAfter(instance, name) || !/^[a-z0-9-]+$/.test(name))
    throw wrongUsage(`${show(name)} is not a copy of ${primary.ownName}.`, 'Use the name that gkesql restore printed.');
  return { ...primary, name, connectionName: primary.connectionName.replace(/[^:]+$/, name) };
}

/** The instance as the tunnel is to offer it: with the chosen replica or copy in its primary's place, and on the chosen port. */
function offered({ instance, database }: Target, options: ConnectOptions): Target {
  const { replica, copy, port = instance.localPort } = options;
  if (copy !== undefined)
    return { database, instance: { ...instance, primary: copyOf(instance, copy), localPort: port } };
  const names = instance.replicas.map(({ key }) => key[1] ?? '');
  const primary = replica === undefined ? instance.primary : instance.replicas[names.indexOf(replica)];
  if (!primary)
    throw wrongUsage(
      `${instance.id} has no replica ${show(replica)}.`,
      suggest(replica ?? '', names, 'Leave out --replica.'),
    );
  return { database, instance: { ...instance, primary, localPort: port } };
}

/** Tells a desktop client's user what to enter, and holds the tunnel open until they interrupt or it dies. */
async function stayOpen(
  tunnel: Tunnel,
  { instance, database }: Target,
  username: string,
  url?: string,
): Promise<number> {
  const rows = [
    ['Host', '127.0.0.1'],
    ['Port', `${tunnel.portOf(instance)}`],
    ['Database', database],
    ['User', username],
    ['Password', 'none; turn SSL off, as the tunnel is encrypted'],
    ['URL', url ?? ''],
  ];
  print(textTable(rows));
  note('Press Ctrl-C to close the tunnel.');
  while (!tunnel.failure && !interruption.aborted) await pause(500).catch(() => {});
  if (tunnel.failure) throw tunnel.failure;
  return 0;
}

function targetOf(environment: Environment, database: string | undefined, needed: boolean): Target | undefined {
  const names = [...environment.homes.keys()];
  const chosen = database ?? (names.length === 1 ? names[0] : undefined);
  if (chosen !== undefined) return { database: chosen, instance: instanceOf(environment, chosen) };
  if (!needed) return undefined;
  throw wrongUsage(
    'Which database?',
    names.length > 0
      ? `Name ${listOf(names, 'or')} after the environment.`
      : `${environment.name} has none; name a command after --.`,
  );
}

/** The account to impersonate for a role. There is none where people hold the role themselves, as in development. */
function accountFor(environment: Environment, as: Role | 'admin', { database, instance }: Target): Account | undefined {
  const matches = (grant?: { database: string; role: Role }) => grant?.database === database && grant.role === as;
  const account = environment.sharedAccounts.find((each) =>
    as === 'admin' ? !each.grant && each.instance === instance.id : matches(each.grant),
  );
  if (account || environment.people.some((person) => person.access.some(matches))) return account;
  const entry = as === 'admin' ? `administers: ['${instance.id}']` : `escalate: { ${database}: '${as}' }`;
  throw wrongUsage(
    `Nobody in ${environment.name} may become ${as} of ${database}.`,
    `Add ${entry} to a person or group, and deploy.`,
  );
}

async function kubeconfigFor(environment: Environment, caller: Caller, socksPort: number): Promise<ProcessVariables> {
  const { cluster } = environment;
  if (!cluster) return {};
  const KUBECONFIG = await clusterKubeconfig(environment, cluster, caller, socksPort).catch((error) => {
    interruption.throwIfAborted();
    note(`kubectl will not work here: ${messageOf(error).split('\n').at(-1)}`);
    // Never the user's own, whose current context may be another environment.
    return scratchKubeconfig();
  });
  return { KUBECONFIG };
}

export async function connect(
  name: string,
  database: string | undefined,
  command: string[],
  options: ConnectOptions,
): Promise<number> {
  const environment = loadEnvironment(name, options);
  const { as } = options;
  const automation = as === 'deployer' || as === 'planner' ? as : undefined;
  const role = as === 'deployer' || as === 'planner' ? undefined : as;
  const chooses = (options.port ?? options.replica ?? options.copy) !== undefined;
  if (automation && chooses)
    throw wrongUsage(
      `The ${automation}'s tunnel is the one that the stacks expect.`,
      'Leave out --port, --replica and --copy.',
    );
  const named = targetOf(environment, database, command.length === 0 || role !== undefined || chooses);
  const target = named && (chooses ? offered(named, options) : named);
  if (options.port !== undefined && !(await tryPort(options.port)))
    throw new Failure(`Port ${options.port} is taken.`, 'Choose another with --port.');
  const shared = role && target && accountFor(environment, role, target);
  const caller = await actingAs(automation && environment[automation]);
  const login = shared ? await actingAs(shared) : caller;
  if (shared)
    note(
      `Acting as ${shared.email}. ${environment.auditLogs ? "Google's audit log records this." : 'auditLogs is off, so this may not be recorded.'}`,
    );
  const instances = target && !automation ? [target.instance] : environment.instances;

  return withTunnel({ environment, caller, login, instances, forPlainCdktf: !!automation }, async (tunnel) => {
    const env: ProcessVariables = { ...withoutPostgresVariables(), ...caller.env };
    const username = databaseUsername(principal('user', login.email), target?.instance.engine ?? 'postgres');
    if (target) {
      const connection = {
        ...target,
        prefix: '',
        roles: role === 'migrator' ? [role] : [],
        server: target.instance.primary,
        username,
      };
      const route = { mode: 'proxy', host: '127.0.0.1', port: tunnel.portOf(target.instance) } as const;
      Object.assign(env, connectionVariables(connection, route, { name: 'gkesql', poolSize: 2, iam: true }));
    }
    if (target && options.port !== undefined && command.length === 0)
      return stayOpen(tunnel, target, username, env.DATABASE_URL);
    if (automation) Object.assign(env, await terraformLogin(environment, automation, tunnel));
    if (command.length > 0) Object.assign(env, await kubeconfigFor(environment, caller, tunnel.socksPort));
    const client =
      target?.instance.engine === 'mysql' ? ['mysql', `--user=${username}`, `--database=${target.database}`] : ['psql'];
    const exitCode = await runInForeground(command.length > 0 ? command : client, env);
    if (exitCode !== 0 && tunnel.complaints) note(`The Auth Proxy said:\n${tunnel.complaints}`);
    return exitCode;
  });
}
