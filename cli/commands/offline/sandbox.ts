import type { Instance } from '../../../model/database/instances';
import type { Environment } from '../../../model/environment/environment';
import { majorVersion } from '../../../model/google/tiers';
import { listOf, show, suggest } from '../../../model/wording';
import { embeddedBinaries } from '../../../sql/sandbox/binaries';
import { tryPort } from '../../../sql/sandbox/free-port';
import { LocalServer } from '../../../sql/sandbox/local-server';
import { allowScratchDatabases, applyAccess, createInstance } from '../../../sql/sandbox/sandbox';
import { Failure, wrongUsage } from '../../errors';
import { type FolderOptions, loadEnvironment, postgresOnly } from '../../load';
import { note, print, textTable } from '../../terminal/output';
import { sandboxIdentities, type SandboxIdentity } from './sandbox-identities';
import { commandVariables, type Servers, variablesFor, withFiles } from './sandbox-settings';
import { interruption, pause, watchInterrupts } from '../../tools/interrupts';
import { runInForeground, withoutPostgresVariables } from '../../tools/processes';

interface SandboxOptions extends FolderOptions {
  readonly as?: string;
  readonly database?: string;
  readonly port?: number;
  readonly before?: string[];
  readonly createdb?: boolean;
}

/** A command, and who runs it. */
interface Step {
  readonly identity: SandboxIdentity;
  readonly command: string[];
}

function choose(
  environment: Environment,
  identities: SandboxIdentity[],
  { as = '', database }: Pick<SandboxOptions, 'as' | 'database'>,
): SandboxIdentity {
  const typed = as.trim().toLowerCase();
  const identity = identities.find(({ name }) =>
    [name, name.replace(/^\w+:/, '')].some((form) => form.toLowerCase() === typed),
  );
  if (!identity) {
    const names = identities.map(({ name }) => name);
    throw wrongUsage(
      `${show(as)} has no standing access to a PostgreSQL database in ${environment.name}.`,
      suggest(as, names),
    );
  }
  const databases = identity.connections.map((connection) => connection.database);
  if (database !== undefined && !databases.includes(database))
    throw wrongUsage(`${identity.name} has no access to ${show(database)}.`, suggest(database, databases));
  return identity;
}

function stepBefore(environment: Environment, identities: SandboxIdentity[], text: string): Step {
  const [, as, line] = /^([^=]+)=(.+)$/s.exec(text) ?? [];
  if (!as || !line)
    throw wrongUsage(`${show(text)} is not <identity>=<command>.`, "Write it like: --before 'migrate=npm run migrate'");
  return { identity: choose(environment, identities, { as }), command: ['sh', '-c', line] };
}

async function start(
  environment: Environment,
  instance: Instance,
  server: LocalServer,
  createdb?: boolean,
): Promise<void> {
  await server.start();
  await createInstance(server, environment, instance);
  const missing = await applyAccess(server, environment, instance);
  if (createdb) await allowScratchDatabases(server, environment, instance);
  if (missing.length > 0) note(`The sandbox does not have ${listOf(missing)}, so ${instance.id} runs without.`);
}

export async function sandbox(name: string, command: string[], options: SandboxOptions): Promise<number> {
  if ((options.as === undefined) !== (command.length === 0)) {
    throw wrongUsage(
      '--as and a command go together.',
      `Write: gkesql sandbox ${name} --as <workload or person> -- <command>`,
    );
  }
  const environment = loadEnvironment(name, options);
  const { instances, skipped } = postgresOnly(environment, 'sandbox');
  const identities = sandboxIdentities(environment, instances);
  const identity = options.as === undefined ? undefined : choose(environment, identities, options);
  const steps = [
    ...(options.before ?? []).map((text) => stepBefore(environment, identities, text)),
    ...(identity ? [{ identity, command }] : []),
  ];
  const needed = steps.flatMap((step) => step.identity.connections.map(({ instance }) => instance));
  const binaries = embeddedBinaries();
  skipped.forEach(note);

  watchInterrupts();
  const servers: Servers = new Map();
  try {
    for (const [index, instance] of instances.entries()) {
      if (identity && !needed.includes(instance)) continue;
      const port = options.port === undefined ? undefined : options.port + index;
      if (port !== undefined && !(await tryPort(port)))
        throw new Failure(`Port ${port} is taken.`, 'Choose another, or leave out --port.');
      if (majorVersion(instance.version) !== binaries.major)
        note(`${instance.id} is ${instance.version}, but the sandbox runs PostgreSQL ${binaries.major}.`);
      servers.set(
        instance,
        new LocalServer({ binaries, port, maxConnections: Math.min(instance.primary.maxConnections ?? 100, 1000) }),
      );
    }
    const started = await Promise.allSettled(
      [...servers].map(([instance, server]) => start(environment, instance, server, options.createdb)),
    );
    interruption.throwIfAborted();
    for (const each of started) if (each.status === 'rejected') throw each.reason;
    for (const step of steps) {
      // --database is for the identity of --as. An earlier step must not pass on variables that it is not deployed with.
      const asked = identity && step.command !== command ? undefined : options.database;
      const database = step.identity.connections.find((each) => each.database === asked)?.database;
      const variables = commandVariables(step.identity, servers, database);
      const exitCode = await withFiles(step.identity, variables, (all) =>
        runInForeground(step.command, { ...withoutPostgresVariables(), ...all }),
      );
      if (exitCode !== 0 || step.command === command) return exitCode;
    }

    const rows = identities.flatMap((each) =>
      each.connections
        .filter(({ prefix }) => !prefix.endsWith('REPLICA_'))
        .map((connection) => [
          each.name,
          connection.roles.join(', '),
          variablesFor(each, { ...connection, prefix: '' }, servers).DATABASE_URL ?? '',
        ]),
    );
    print(textTable([['Identity', 'Roles', 'URL'], ...rows]));
    note('Ready. Ctrl-C stops the sandbox and deletes its data.');
    await pause().catch(() => {});
    return 0;
  } finally {
    await Promise.all([...servers.values()].map((server) => server.stop()));
  }
}
