// Makes the copy itself. Each step looks before it acts, so a run can go on where another was interrupted.
import { type Instance, requiredFlags } from '../../model/database/instances';
import { Failure } from '../errors';
import { announce } from '../terminal/activity';
import { pause } from '../tools/interrupts';
import { type LiveInstance, type Operation, type Project, refuseFailed } from '../tools/cloud-sql';
import type { Source } from './sources';

const LONGEST_PAUSE_SECONDS = 30;

/** Calls `look` at growing intervals until it returns something. */
async function waitFor<T>(copy: string, doing: string, look: () => Promise<T | undefined>): Promise<T> {
  const start = Date.now();
  for (let seconds = 1; ; seconds = Math.min(2 * seconds, LONGEST_PAUSE_SECONDS)) {
    const found = await look();
    if (found) return found;
    announce(copy, `${doing}, for ${Math.round((Date.now() - start) / 1000)} s so far`);
    await pause(seconds * 1000);
  }
}

async function finish(project: Project, copy: string, doing: string, { name }: Operation): Promise<Operation> {
  return waitFor(copy, doing, async () => {
    const operation = await project.read<Operation>(['sql', 'operations', 'describe', name]);
    return operation.status === 'DONE' ? operation : undefined;
  });
}

const COPYING = 'Cloud SQL is copying the data';

/** An instance is there, and may even be running, before its data is. */
async function whenCopied(project: Project, { copy }: Source): Promise<LiveInstance> {
  const again = `Throw it away with gkesql restore ${project.environment.name} --discard ${copy}, and try again.`;
  const operations = await waitFor(copy, COPYING, async () => {
    const all = await project.read<Operation[]>(['sql', 'operations', 'list', `--instance=${copy}`]);
    return all.every(({ status }) => status === 'DONE') ? all : undefined;
  });
  for (const operation of operations.filter(({ operationType }) => /^(CLONE|CREATE|RESTORE)/.test(operationType)))
    refuseFailed(operation, `Cloud SQL could not make ${copy}`, again);
  const live = await project.instance(copy);
  if (live?.state === 'RUNNABLE') return live;
  throw new Failure(`${copy} is ${live?.state ?? 'gone'}, and not running.`, live && again);
}

/** A backup has no flags, and without these nobody could log in. The deploy that switches to the copy sets the rest. */
async function allowLogins(project: Project, instance: Instance, { name, settings }: LiveInstance): Promise<void> {
  const has = Object.fromEntries((settings.databaseFlags ?? []).map((flag) => [flag.name, flag.value]));
  const needs = requiredFlags(instance.engine);
  if (Object.entries(needs).every(([flag, value]) => has[flag] === value)) return;
  // The first characters tell gcloud what separates the flags, since a value may have commas.
  const flags = Object.entries({ ...has, ...needs }).map((pair) => pair.join('='));
  const patch = ['sql', 'instances', 'patch', name, `--database-flags=^~~^${flags.join('~~')}`, '--async'];
  const operation = await finish(project, name, 'turning on IAM logins', await project.read(patch));
  refuseFailed(operation, `IAM logins could not be turned on for ${name}`, 'Run the same command again.');
}

/** `exists` keeps a backup from ever being restored over an instance. */
export async function makeCopy(project: Project, instance: Instance, source: Source, exists: boolean) {
  if (!exists) {
    const operation = await finish(project, source.copy, COPYING, await project.read([...source.start, '--async']));
    refuseFailed(operation, `Cloud SQL could not make ${source.copy}`, 'Run the same command again.');
  }
  const live = await whenCopied(project, source);
  await allowLogins(project, instance, live);
  return live;
}
