// Throws away a copy, or the instance that an environment has switched away from.
import { type Instance, serversOf } from '../../model/database/instances';
import { isNamedAfter } from '../../model/database/switching';
import type { Environment } from '../../model/environment/environment';
import { listOf, show, suggest } from '../../model/wording';
import type { DeployedResource } from '../../policy/review/plan';
import { Failure, wrongUsage } from '../errors';
import { confirm } from '../terminal/confirm';
import { note, print } from '../terminal/output';
import { type LiveInstance, primaryOf, type Project } from '../tools/cloud-sql';
import { changeGrant, grantsIn, isOn, readGrants } from './grants';
import { removeRoute } from './route';

interface Discarding {
  readonly project: Project;
  /** Every environment of the folder that is in the project. */
  readonly environments: readonly Environment[];
  /** That of the database and access layers. */
  readonly state: readonly DeployedResource[];
  readonly confirmed?: string;
}

function refuseIfUsed(name: string, { project, environments, state }: Discarding): void {
  const user = environments.find(({ instances }) => instances.flatMap(serversOf).some((each) => each.name === name));
  if (user) throw new Failure(`${name} is one of the instances of ${user.name}, so nothing was deleted.`);
  const isDeployed =
    state.some(({ type, attributes }) => type === 'google_sql_database_instance' && attributes.name === name) ||
    grantsIn(state).some((grant) => isOn(grant, name));
  if (!isDeployed) return;
  throw new Failure(
    `${name} has left the file, but what is deployed may still use it, so nothing was deleted.`,
    `Run gkesql deploy ${project.environment.name} first.`,
  );
}

async function remove(project: Project, { name, settings }: LiveInstance): Promise<void> {
  note(`Deleting ${name}.`);
  if (settings.deletionProtectionEnabled)
    await project.change(['sql', 'instances', 'patch', name, '--no-deletion-protection']);
  await project.change(['sql', 'instances', 'delete', name]);
}

export async function discard(name: string, discarding: Discarding): Promise<void> {
  const { project, state, confirmed } = discarding;
  const { instances } = project.environment;
  const originOf = (candidate: string): Instance | undefined => instances.find((each) => isNamedAfter(each, candidate));
  const existing = await project.instances();
  const ours = existing.filter((each) => originOf(each.name) && !each.masterInstanceName);
  const live = ours.find((each) => each.name === name);
  const instance = originOf(name);
  if (!live || !instance) {
    const unused = ours
      .map((each) => each.name)
      .filter((each) => !instances.some(({ primary }) => primary.name === each));
    throw wrongUsage(`${project.environment.name} has no copy ${show(name)}.`, suggest(name, unused, 'It has none.'));
  }
  const doomed = [...existing.filter((each) => primaryOf(each) === name), live];
  for (const each of doomed) refuseIfUsed(each.name, discarding);
  await confirm(name, `deletes ${listOf(doomed.map((each) => each.name))}, with all the data`, confirmed);

  // The instance goes last, since a second run finds the rest by it.
  const grants = (await readGrants(project)).filter((grant) => isOn(grant, name));
  for (const grant of grants) await changeGrant(project, 'remove', grant);
  await removeRoute(project, instance, state, live);
  for (const each of doomed) await remove(project, each);
  print(`${name} is deleted.`);
}
