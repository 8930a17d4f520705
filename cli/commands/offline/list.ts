import { providerName } from '../../../model/access/federation';
import type { CheckedFolder } from '../../../model/check';
import { deployOrder } from '../../../model/environment/deploy-order';
import { postgresInstances, successorOf } from '../../../model/environment/environment';
import { hasErrors } from '../../../model/finding';
import { listOf } from '../../../model/wording';
import { Failure } from '../../errors';
import type { FolderOptions } from '../../load';
import { loadSynthesis } from '../../on-demand';
import { note, print, printJson, textTable, writeFindings } from '../../terminal/output';
import { checkAndSettle } from '../../uncaught-errors';

interface ListOptions extends FolderOptions {
  readonly json?: boolean;
  readonly skipBroken?: boolean;
}

/** The environments to leave out. Finding them takes a synthesis, since an error in an extension would fail its deploy too. */
async function brokenIn(
  checked: CheckedFolder,
  { environments: directory, skipBroken }: ListOptions,
): Promise<string[]> {
  const { findings, broken, hopeless } = skipBroken
    ? (await loadSynthesis()).synthesizeSound(checked, (synthesis) => synthesis)
    : { findings: checked.findings, broken: [], hopeless: hasErrors(checked.findings) };
  if (hasErrors(findings)) writeFindings(findings, directory, process.stderr);
  if (hopeless) throw new Failure('The environments cannot be listed until that is fixed.');
  if (broken.length > 0) note(`Left out for those errors: ${listOf(broken)}.`);
  return broken;
}

export async function list(options: ListOptions): Promise<void> {
  const checked = await checkAndSettle(options.environments);
  const broken = await brokenIn(checked, options);
  const sound = checked.entries.flatMap(({ name, environment }) => (broken.includes(name) ? [] : (environment ?? [])));
  const takenOver = sound.filter((environment) => successorOf(environment, sound));
  if (takenOver.length > 0) note(`Left out, as another has taken over: ${listOf(takenOver.map(({ name }) => name))}.`);
  const environments = deployOrder(sound.filter((each) => !takenOver.includes(each))).map((environment) => {
    const { name, project, region, production, deployer, planner, github } = environment;
    const { repositoryId = null, projectNumber, withoutReviewers = null } = github ?? {};
    const provider = projectNumber ? providerName(environment, projectNumber) : null;
    return {
      name,
      project,
      region,
      profile: production ? 'production' : 'development',
      deployer: deployer.email,
      planner: planner.email,
      postgres: postgresInstances(environment).length > 0,
      repositoryId,
      provider,
      withoutReviewers,
    };
  });
  if (options.json) return printJson({ environments, ...(options.skipBroken && { broken }) });
  const rows = environments.map(({ name, profile, project, region, provider }) => [
    name,
    profile,
    project,
    region,
    provider ? 'set up' : 'not set up',
  ]);
  print(textTable([['Environment', 'Profile', 'Project', 'Region', 'GitHub'], ...rows]));
}
