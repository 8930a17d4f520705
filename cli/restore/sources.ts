// What a copy is made from: a point in time, or a backup.
import type { Instance } from '../../model/database/instances';
import { copyName, timeOfCopy } from '../../model/database/switching';
import { show } from '../../model/wording';
import { Failure, wrongUsage } from '../errors';
import { textTable } from '../terminal/output';
import type { LiveInstance, Project } from '../tools/cloud-sql';
import { readTime, spell } from './time';

export interface Source {
  /** The copy's name. */
  readonly copy: string;
  /** The rest of "as it was ...". */
  readonly when: string;
  /** The flags that ask for this very copy. */
  readonly flags: string;
  /** The gcloud command that starts to make it. */
  readonly start: readonly string[];
}

export interface Request {
  readonly project: Project;
  readonly instance: Instance;
  /** Every instance in the project. */
  readonly existing: readonly LiveInstance[];
  readonly isFinished: (copy: string) => boolean;
}

const restoreCommand = ({ project, instance }: Request) => `gkesql restore ${project.environment.name} ${instance.id}`;

async function recoveryRange({ project }: Request, live: LiveInstance, now: Date) {
  const { earliestRecoveryTime, latestRecoveryTime } = await project.read<Record<string, string | undefined>>([
    'sql',
    'instances',
    'get-latest-recovery-time',
    live.name,
  ]);
  // An older gcloud leaves the first of those out.
  const days = live.settings.backupConfiguration?.transactionLogRetentionDays ?? 7;
  const kept = Math.max(now.getTime() - days * 86_400_000, Date.parse(live.createTime ?? '') || 0);
  const earliest = earliestRecoveryTime ? Date.parse(earliestRecoveryTime) : kept;
  return { earliest: new Date(Math.ceil(earliest / 1000) * 1000), latest: new Date(latestRecoveryTime ?? now) };
}

/** The instance, if it can be restored to a point in time. */
function withLogs(request: Request): LiveInstance {
  const { name } = request.instance.primary;
  const live = request.existing.find((each) => each.name === name);
  const fromBackup = `Restore its last backup instead: ${restoreCommand(request)} --backup latest`;
  if (!live) throw new Failure(`Cloud SQL has no instance ${name}.`, fromBackup);
  const { pointInTimeRecoveryEnabled, binaryLogEnabled } = live.settings.backupConfiguration ?? {};
  if (pointInTimeRecoveryEnabled || binaryLogEnabled) return live;
  throw new Failure(`${name} has no point-in-time recovery.`, fromBackup);
}

const SAME_REQUEST_MS = 5 * 60_000;

/** "20 minutes ago" has moved on since an interrupted run, whose copy is of a time that long before it was started. */
function interruptedTime({ instance, existing, isFinished }: Request, secondsAgo: number): Date | undefined {
  const times = existing.flatMap(({ name, createTime = '' }) => {
    const at = timeOfCopy(instance, name);
    const lateBy = at && Date.parse(createTime) - at.getTime() - secondsAgo * 1000;
    return at && Math.abs(Number(lateBy)) < SAME_REQUEST_MS && !isFinished(name) ? [at] : [];
  });
  return times.toSorted((a, b) => b.getTime() - a.getTime())[0];
}

function pointInTimeSource({ instance }: Request, at: Date): Source {
  const copy = copyName(instance, 'at', at);
  return {
    copy,
    when: `at ${spell(at)}, which is ${at.toString()}`,
    flags: `--at ${spell(at)}`,
    start: ['sql', 'instances', 'clone', instance.primary.name, copy, `--point-in-time=${spell(at)}`],
  };
}

export async function pointInTime(request: Request, typed: string, now = new Date()): Promise<Source> {
  const time = readTime(typed, now);
  const resumed = 'at' in time && time.secondsAgo !== undefined && interruptedTime(request, time.secondsAgo);
  const source = 'at' in time ? pointInTimeSource(request, resumed || time.at) : undefined;
  if (source && request.existing.some(({ name }) => name === source.copy)) return source;

  const { earliest, latest } = await recoveryRange(request, withLogs(request), now);
  const range = `${request.instance.primary.name} can be restored to any time from ${spell(earliest)} to ${spell(latest)}.`;
  if (!source || !('at' in time)) {
    const example = `--at '${spell(latest).slice(0, 16).replace('T', ' ')}Z'`;
    throw wrongUsage(
      `${show(typed)} ${'problem' in time && time.problem}. ${range}`,
      `Write it like ${example}, with an offset such as +01:00 in place of the Z, or as --at '20 minutes ago'.`,
    );
  }
  if (time.at < earliest) {
    const fix = `A backup may reach further back. To list them: ${restoreCommand(request)} --backup list`;
    throw new Failure(`${spell(time.at)} is too early. ${range}`, fix);
  }
  if (time.at > latest) {
    const fix =
      'Google stores the logs within about five minutes. Run it again then with that time, or take an earlier one.';
    throw new Failure(`${spell(time.at)} is too recent. ${range}`, fix);
  }
  return source;
}

interface Backup {
  readonly name: string;
  readonly instance: string;
  readonly type: string;
  readonly state: string;
  readonly backupInterval: { readonly startTime: string };
}

const idOf = ({ name }: Backup): string => name.slice(name.lastIndexOf('/') + 1);
const takenAt = ({ backupInterval }: Backup): Date => new Date(backupInterval.startTime);

/** Newest first. Asked of the project, which also has those of a deleted instance. */
export async function backupsOf({ project, instance }: Request): Promise<Backup[]> {
  const { name } = instance.primary;
  const all = await project.read<Backup[]>(['sql', 'backups', 'list', `--filter=instance:${name}`]);
  const usable = all.filter((backup) => backup.instance === name && backup.state === 'SUCCESSFUL');
  if (usable.length > 0) return usable.toSorted((a, b) => takenAt(b).getTime() - takenAt(a).getTime());
  throw new Failure(`${name} has no backup.`, "If it was deleted in the last few days, Google's support may have one.");
}

export const backupTable = (backups: readonly Backup[]): string =>
  textTable([['Backup', 'Taken', 'Type'], ...backups.map((each) => [idOf(each), spell(takenAt(each)), each.type])]);

export async function backup(request: Request, wanted: string): Promise<Source> {
  const backups = await backupsOf(request);
  const chosen = backups.find(
    (each) => wanted === 'latest' || [idOf(each), each.name].includes(wanted) || each.type === wanted.toUpperCase(),
  );
  if (!chosen)
    throw wrongUsage(`There is no backup ${show(wanted)}.`, `Take 'latest', or one of these:\n${backupTable(backups)}`);
  const copy = copyName(request.instance, 'backup', takenAt(chosen));
  return {
    copy,
    when: `in its ${chosen.type.toLowerCase().replace('_', '-')} backup of ${spell(takenAt(chosen))}`,
    flags: `--backup ${idOf(chosen)}`,
    // The new instance takes its settings from the backup.
    start: ['sql', 'backups', 'restore', chosen.name, `--restore-instance=${copy}`],
  };
}
