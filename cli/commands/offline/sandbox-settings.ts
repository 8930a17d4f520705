// The variables and files that a command gets in the sandbox.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import type { Instance } from '../../../model/database/instances';
import { listOf } from '../../../model/wording';
import { connectionVariables, type Variables } from '../../../model/workloads/connection-variables';
import type { Connection } from '../../../model/workloads/connections';
import { bytesOf, type MountedFile } from '../../../model/workloads/files';
import { fill } from '../../../model/workloads/template';
import { type Filling, withOwnVariables } from '../../../model/workloads/variables';
import type { LocalServer } from '../../../sql/sandbox/local-server';
import { note } from '../../terminal/output';
import type { SandboxIdentity } from './sandbox-identities';

export type Servers = Map<Instance, LocalServer>;

export function variablesFor({ client }: SandboxIdentity, connection: Connection, servers: Servers): Variables {
  return connectionVariables(
    connection,
    { mode: 'proxy', host: '127.0.0.1', port: servers.get(connection.instance)?.port },
    client,
  );
}

/** The sandbox has no secrets, callees, buckets or extension, so the caller's own variables stand in for theirs. */
const FROM_CALLER: Filling = { unknown: (name) => process.env[name] };

const NOT_IN_SANDBOX = 'A template names a variable that the sandbox does not have; set that yourself to fill it in.';

/** The variables that it gets when deployed. Plain ones beside prefixed ones could make a test pass only here, so they are given only on request. */
export function commandVariables(identity: SandboxIdentity, servers: Servers, database: string | undefined): Variables {
  const { connections, name, env } = identity;
  const prefixed = connections.filter(({ prefix }) => prefix);
  const plain = connections.find((each) => (database === undefined ? !each.prefix : each.database === database));
  if (plain?.prefix)
    note(`When deployed, ${name} gets only prefixed variables. Here the plain ones lead to ${database} too.`);
  if (!plain) note(`${name} gets only prefixed variables, as when deployed. For plain ones too, add --database.`);
  const all = plain ? [...prefixed, { ...plain, prefix: '' }] : prefixed;
  const groups = all.map((each) => variablesFor(identity, each, servers));
  if (!env) return Object.assign({}, ...groups);
  const variables = withOwnVariables(env, groups, FROM_CALLER);
  const unfilled = Object.keys(env.templates).filter((each) => !(each in variables));
  if (unfilled.length > 0) note(`${name} runs without ${listOf(unfilled)}. ${NOT_IN_SANDBOX}`);
  return variables;
}

function contentOf(file: MountedFile, variables: Variables): Buffer | string | undefined {
  if ('template' in file) return fill(file, (name) => variables[name] ?? FROM_CALLER.unknown?.(name));
  return 'unreadable' in file ? undefined : bytesOf(file);
}

/** Runs `work` with a workload's files in a scratch folder, since they cannot have their own paths on this machine. */
export async function withFiles<T>(
  { name, files = [] }: SandboxIdentity,
  variables: Variables,
  work: (variables: Variables) => Promise<T>,
): Promise<T> {
  if (files.length === 0) return work(variables);
  const root = mkdtempSync(join(tmpdir(), 'gkesql-files-'));
  try {
    for (const file of files) {
      const content = contentOf(file, variables);
      mkdirSync(dirname(join(root, file.path)), { recursive: true });
      if (content === undefined) note(`${name} runs without ${file.path}. ${NOT_IN_SANDBOX}`);
      else writeFileSync(join(root, file.path), content, { mode: 0o444 });
    }
    note(`The files of ${name} are under $GKESQL_FILES, as in $GKESQL_FILES${files[0]?.path}.`);
    return await work({ ...variables, GKESQL_FILES: root });
  } finally {
    rmSync(root, { recursive: true, force: true });
  }
}
