import { checkFolder } from '../../../model/check';
import type { Instance } from '../../../model/database/instances';
import type { Environment } from '../../../model/environment/environment';
import { listOf, show, suggest } from '../../../model/wording';
import { wrongUsage } from '../../errors';
import { type FolderOptions, loadEnvironment } from '../../load';
import { Project } from '../../tools/cloud-sql';
import { makeCopy } from '../../restore/copy';
import { discard } from '../../restore/discard';
import { changeGrant, grantsIn, missingGrants, readGrants } from '../../restore/grants';
import { addRoute } from '../../restore/route';
import { backup, backupsOf, backupTable, pointInTime } from '../../restore/sources';
import { announce, showing } from '../../terminal/activity';
import { note, print } from '../../terminal/output';
import { States } from '../../terraform/state';
import { actingAs } from '../../tools/gcloud';

interface RestoreOptions extends FolderOptions {
  /** Its words, so that it needs no quotes. */
  readonly at?: string[];
  readonly backup?: string;
  readonly discard?: string;
  readonly confirm?: string;
}

/** By its key, its name in Cloud SQL, or the name of one of its databases. */
function chosenInstance({ name, instances, homes }: Environment, given: string | undefined): Instance {
  const ids = instances.map(({ id }) => id);
  const [only] = instances;
  if (!only) throw wrongUsage(`${name} has no instance.`);
  if (given === undefined && instances.length === 1) return only;
  if (given === undefined) throw wrongUsage('Which instance?', `Name ${listOf(ids, 'or')} after the environment.`);
  const found = instances.find(({ id, primary }) => id === given || primary.name === given) ?? homes.get(given);
  if (!found) throw wrongUsage(`${name} has no instance ${show(given)}.`, suggest(given, ids));
  return found;
}

function nextSteps({ name }: Environment, { id, databases, primary }: Instance, copy: string): string {
  const connect = ['gkesql connect', name, ...databases.slice(0, 1).map((each) => each.name), '--copy', copy];
  return [
    `${copy} is ready, and ${primary.name} is as it was. A new grant can take a few minutes to work.`,
    '',
    `To read it, or to fetch a table:  ${connect.join(' ')}`,
    `To run on it:                     add switchedTo: '${copy}' to instances.${id}, and deploy`,
    `To throw it away:                 gkesql restore ${name} --discard ${copy}`,
  ].join('\n');
}

export async function restore(name: string, id: string | undefined, options: RestoreOptions): Promise<void> {
  const checked = checkFolder(options.environments);
  const environment = loadEnvironment(name, options, checked);
  if ([options.at, options.backup, options.discard].filter((each) => each !== undefined).length !== 1) {
    throw wrongUsage(
      'Give exactly one of --at, --backup and --discard.',
      `For example: gkesql restore ${name} --at '20 minutes ago'`,
    );
  }
  const project = new Project(environment, await actingAs(environment.deployer));
  const states = new States(environment, project.caller);
  const state = (await Promise.all([states.resources('database'), states.resources('access')])).flat();
  if (options.discard !== undefined) {
    const environments = checked.entries.flatMap((entry) =>
      entry.environment?.project === environment.project ? [entry.environment] : [],
    );
    return discard(options.discard, { project, environments, state, confirmed: options.confirm });
  }

  const instance = chosenInstance(environment, id);
  const [existing, live] = await Promise.all([project.instances(), readGrants(project)]);
  const grantsToAdd = (copy: string) => missingGrants(project, instance, copy, { deployed: grantsIn(state), live });
  // The grants are the last step.
  const request = { project, instance, existing, isFinished: (copy: string) => grantsToAdd(copy).length === 0 };
  if (options.backup === 'list') return print(backupTable(await backupsOf(request)));
  const source = await (options.at ? pointInTime(request, options.at.join(' ')) : backup(request, `${options.backup}`));
  const { copy } = source;
  const exists = existing.some((each) => each.name === copy);
  note(`${exists ? 'Going on with' : 'Making'} ${copy}, a copy of ${instance.primary.name} as it was ${source.when}.`);
  note(
    `If this is interrupted, Cloud SQL goes on. To finish, run: gkesql restore ${name} ${instance.id} ${source.flags}`,
  );

  await showing(copy, async () => {
    const made = await makeCopy(project, instance, source, exists);
    announce(copy, 'adding its endpoint');
    await addRoute(project, instance, state, made);
    announce(copy, 'letting people connect');
    for (const grant of grantsToAdd(copy)) await changeGrant(project, 'add', grant);
  });
  print(nextSteps(environment, instance, copy));
}
