import { lstatSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { distinct } from '../../../model/collections';
import { hasErrors } from '../../../model/finding';
import { engineOf } from '../../../model/google/tiers';
import { Failure, wrongUsage } from '../../errors';
import {
  canBeAdopted,
  chosenCluster,
  chosenInstance,
  clusterTable,
  commonRegion,
  instanceTable,
} from '../../import/choice';
import { clusterDraft } from '../../import/cluster';
import type { Draft } from '../../import/draft';
import { type FoundInstance, type FoundPrimary } from '../../import/found';
import { instanceDraft } from '../../import/instances';
import { networkDraft, readNetwork } from '../../import/network';
import { nextSteps } from '../../import/next-steps';
import { DisabledApi, Project } from '../../import/project';
import { findingsOf, prune } from '../../import/pruning';
import { environmentSource } from '../../import/source';
import type { FolderOptions } from '../../load';
import { shellWord } from '../../terminal/command-line';
import { note, print } from '../../terminal/output';
import { actingAs } from '../../tools/gcloud';
import { primaryOf } from '../../tools/cloud-sql';

interface ImportOptions extends FolderOptions {
  readonly project: string;
  readonly instance?: readonly string[];
  readonly cluster?: string;
}

/** The environment's name becomes a path, and the project's id an argument of gcloud. */
function refuseBadNames(name: string, project: string): void {
  const findings = findingsOf(name, { project, region: 'us-central1', instances: {}, cluster: false });
  const [finding] = findings.filter(({ path }) => path === '' || path === 'project');
  if (!finding || !hasErrors(findings)) return;
  throw wrongUsage(
    finding.message,
    finding.fix.replace(/^Rename the file to ([^.]+)\.ts,.*/, 'Call it $1.').replace('Rename the file to', 'Use'),
  );
}

/** One kind that cannot be read does not hide the other. */
async function showChoices(name: string, project: Project): Promise<number> {
  const failures: Failure[] = [];
  const orNone = (error: unknown) => {
    if (!(error instanceof Failure)) throw error;
    failures.push(error);
    return [];
  };
  const instances = await project.instances().catch(orNone);
  const clusters = await project.clusters().catch(orNone);
  for (const { message, fix } of failures) note(`${message}\nFix: ${fix}\n`);
  if (instances.length > 0) print(`${instanceTable(instances)}\n`);
  if (clusters.length > 0) print(`${clusterTable(clusters)}\n`);
  const [instance] = instances.filter(canBeAdopted);
  const choice = [instance && `--instance ${instance.name}`, clusters[0] && `--cluster ${clusters[0].name}`].filter(
    Boolean,
  );
  const unread = failures.some((failure) => !(failure instanceof DisabledApi));
  if (choice.length > 0)
    print(`Choose what to adopt, as in: gkesql import ${name} --project ${project.id} ${choice.join(' ')}`);
  else if (!unread)
    print(`No instance or cluster to adopt was found in ${project.id}. For a new environment, run: gkesql init`);
  return unread ? 1 : 0;
}

async function withContents(
  project: Project,
  primary: FoundInstance,
  all: readonly FoundInstance[],
): Promise<FoundPrimary> {
  const below = ({ name }: FoundInstance): FoundInstance[] =>
    all.filter((each) => primaryOf(each) === name).flatMap((replica) => [replica, ...below(replica)]);
  const [databases, users] = await Promise.all([
    project.databases(primary.name),
    engineOf(primary.databaseVersion) === 'postgres' ? project.users(primary.name) : [],
  ]);
  return { ...primary, databases, users, replicas: below(primary) };
}

async function draftOf(project: Project, caller: string, options: ImportOptions): Promise<Draft> {
  const all = options.instance ? await project.instances() : [];
  const chosen = distinct(options.instance).map((name) => chosenInstance(name, all, project.id));
  const cluster =
    options.cluster === undefined ? undefined : chosenCluster(options.cluster, await project.clusters(), project.id);
  const region = commonRegion(chosen, cluster);
  const vpc = await readNetwork(project, chosen, cluster);
  const primaries = await Promise.all(chosen.map((primary) => withContents(project, primary, all)));

  const network = vpc && networkDraft(vpc, project.id, chosen, cluster);
  const ofCluster = cluster && clusterDraft(cluster, project.id);
  const instances = primaries.map((primary) => ({
    key: primaries.length === 1 ? 'main' : primary.name,
    ...instanceDraft(primary, project.id, vpc?.path),
  }));
  const keys = {
    project: project.id,
    region,
    deployers: [`${caller.endsWith('.gserviceaccount.com') ? 'serviceAccount' : 'user'}:${caller}`],
    network: network?.keys,
    cluster: ofCluster?.keys ?? false,
    instances: Object.fromEntries(instances.map((instance) => [instance.key, instance.keys])),
  };
  const ofNetwork = network?.notes ?? [
    'Nothing here is tied to a VPC, so the environment gets one of its own. To use yours, set network.existing before the first deploy.',
  ];
  return { keys, notes: [...instances.flatMap(({ notes }) => notes), ...(ofCluster?.notes ?? []), ...ofNetwork] };
}

export async function importEnvironment(name: string, options: ImportOptions): Promise<number> {
  const { environments } = options;
  refuseBadNames(name, options.project);
  const file = join(environments, `${name}.ts`);
  const hasChosen = options.instance !== undefined || options.cluster !== undefined;
  if (hasChosen && lstatSync(file, { throwIfNoEntry: false }))
    throw new Failure(
      `${file} exists already, and import never overwrites a file.`,
      'Choose another name, or move that file away.',
    );
  const caller = await actingAs();
  const project = new Project(options.project.trim().toLowerCase(), caller);
  if (!hasChosen) return showChoices(name, project);

  const { keys, notes } = await draftOf(project, caller.email, options);
  const pruned = prune(name, keys);
  mkdirSync(environments, { recursive: true });
  writeFileSync(file, environmentSource(keys), { flag: 'wx' });
  print(`wrote  ${file}\n`);
  // On one line each, whatever is in a name.
  print(
    [
      'What the file does not say:',
      ...[...pruned, ...notes].map((each) => `- ${each.replaceAll('\n', '\\n')}`),
      '',
    ].join('\n'),
  );
  const flag = environments === 'environments' ? '' : ` --environments ${shellWord(environments)}`;
  print(nextSteps(name, findingsOf(name, keys), environments, flag));
  return 0;
}
