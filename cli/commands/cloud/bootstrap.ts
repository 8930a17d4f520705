import { randomUUID } from 'node:crypto';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DEFAULT_BRANCH, providerName } from '../../../model/access/federation';
import { hostProjectCommands } from '../../../model/access/host-grants';
import { BOOTSTRAP_APIS } from '../../../model/environment/apis';
import type { Environment } from '../../../model/environment/environment';
import { LAYERS, stackName, statePrefix } from '../../../model/names';
import { blocksOf, textAt } from '../../../policy/terraform-json';
import type { SynthesizedStack } from '../../../stacks/synthesize';
import { type ApplyOptions, patiently, planAndDeploy } from '../../delivery/apply';
import { Failure } from '../../errors';
import { Cdktf } from '../../terraform/cdktf';
import { leftBehind, restorePools } from '../../delivery/left-behind';
import { waitForAccounts } from '../../delivery/propagation';
import { prepare } from '../../delivery/prepare';
import { Records } from '../../delivery/records';
import { withBlocks } from '../../terraform/extra-blocks';
import { sideBySide } from '../../delivery/side-by-side';
import { STATE_FILE, States } from '../../terraform/state';
import { ANOTHER_ROLE_ID } from '../../terraform/diagnostics';
import { recordProject, refuseAnotherProject } from '../../terraform/known-projects';
import { note, print, textTable } from '../../terminal/output';
import { actingAs, type Caller, describe, gcloud, toolFailure, tryGcloud } from '../../tools/gcloud';
import { scratchFolder } from '../../tunnel/kubeconfig';
import type { OutputOptions } from '../../write-stacks';

const STATE_BUCKET = 'google_storage_bucket.state';

/** The bucket comes first, and is then imported. So there is never a local state to lose, and each step can be repeated. */
async function ensureBucket(environment: Environment, location: string, caller: Caller): Promise<void> {
  const { stateBucket, project } = environment;
  // Asked of the project, because a bucket of that name could be a stranger's.
  const own = await describe<{ name: string; location?: string }[]>(['storage', 'buckets', 'list'], environment);
  const url = `gs://${stateBucket}`;
  const found = own.find(({ name }) => name === stateBucket);
  if (found?.location && found.location.toUpperCase() !== location.toUpperCase()) {
    throw new Failure(
      `${url} is in ${found.location}, and cannot move to ${location}.`,
      `Set stateLocation to '${found.location}', or copy the state to a new stateBucket, as docs/lost-region.md shows.`,
    );
  }
  if (found) {
    // This fails for a state that has gone missing, which must not be seeded as an empty one.
    const states = new States(environment, caller);
    await Promise.all(LAYERS.map((layer) => states.version(layer)));
  } else {
    note(`Creating ${url}.`);
    const flags = [
      `--project=${project}`,
      `--location=${location}`,
      '--uniform-bucket-level-access',
      '--public-access-prevention',
    ];
    const { ok, output } = await tryGcloud(['storage', 'buckets', 'create', url, ...flags]);
    if (!ok)
      throw toolFailure(
        `${url} could not be created.`,
        output,
        'If the name is taken, set stateBucket in the file. The project also needs a billing account.',
      );
  }
  await gcloud(['storage', 'buckets', 'update', url, '--versioning']);
}

/** Terraform writes an empty state the first time that it opens a layer, which the read-only planner cannot do. */
async function seedStates({ name, stateBucket }: Environment): Promise<void> {
  const folder = scratchFolder();
  for (const layer of LAYERS) {
    const state = {
      version: 4,
      terraform_version: '1.11.0',
      serial: 0,
      lineage: randomUUID(),
      outputs: {},
      resources: [],
    };
    mkdirSync(join(folder, statePrefix(name, layer)), { recursive: true });
    writeFileSync(join(folder, statePrefix(name, layer), STATE_FILE), JSON.stringify(state));
  }
  await gcloud(['storage', 'cp', '--recursive', '--no-clobber', join(folder, name), `gs://${stateBucket}/`]);
}

/** A state that was copied to a new bucket still has the old one, in whose place the new one is imported. */
async function forgetFormerBucket(environment: Environment, cdktf: Cdktf, caller: Caller): Promise<void> {
  const deployed = await new States(environment, caller).resources('bootstrap');
  const former = deployed.find(({ type, name }) => `${type}.${name}` === STATE_BUCKET)?.attributes.name;
  if (former === undefined || former === environment.stateBucket) return;
  await cdktf.forget([STATE_BUCKET]);
  note(`The state is no longer in gs://${former}. Delete that bucket, so that an old commit cannot deploy from it.`);
}

/** The planner's role outlives its stack, so it may be there to import. One that was deleted by hand is restored first. */
async function existingRole(environment: Environment, stack: SynthesizedStack | undefined) {
  const to = 'google_project_iam_custom_role.planner';
  const roleId = textAt(blocksOf(stack?.json).find(({ address }) => address === to)?.body, 'role_id');
  if (!roleId) return [];
  const id = `projects/${environment.project}/roles/${roleId}`;
  const roles = await describe<{ name: string; deleted?: boolean }[]>(
    ['iam', 'roles', 'list', '--show-deleted'],
    environment,
  );
  const role = roles.find(({ name }) => name === id);
  if (role?.deleted) {
    const { ok, output } = await tryGcloud(['iam', 'roles', 'undelete', roleId, `--project=${environment.project}`]);
    if (!ok) throw toolFailure(`The role ${roleId} was deleted, and cannot be restored.`, output, ANOTHER_ROLE_ID);
  }
  return role ? [{ to, id }] : [];
}

/** GitHub's pool keeps its id for 30 days after the `github` key is removed. */
async function existingPool(environment: Environment, stack: SynthesizedStack | undefined, caller: Caller) {
  if (!stack || !environment.github) return [];
  const deployed = await new States(environment, caller).resources('bootstrap');
  await restorePools(stack.json, deployed, caller);
  return leftBehind(stack.json, deployed, caller);
}

function nextSteps(environment: Environment, projectNumber: string): string[] {
  const { name, network, github, production, directory, deployers } = environment;
  const file = join(directory, `${name}.ts`);
  const protection = production ? 'with required reviewers, and limited' : 'limited';
  const steps: string[] = [];
  if (github) {
    if (`${github.projectNumber}` !== projectNumber) {
      steps.push(`In ${file}, add to github: projectNumber: ${projectNumber}`);
    }
    steps.push(
      `In ${github.repository}, create the environment '${name}', ${protection} to the branch ${github.branch ?? DEFAULT_BRANCH}. No secret is needed.`,
    );
  } else {
    steps.push(`To deploy from GitHub, add github to ${file} and run this again.`);
  }
  if (network.shared) {
    const commands = hostProjectCommands(network.project, environment);
    steps.push([`Have an owner of ${network.project} run:`, ...commands].join('\n   '));
  }
  if (deployers.length > 0) steps.push(`Run: gkesql deploy ${name}`);
  else steps.push('To deploy from a laptop too, list yourself under deployers and run this again.');
  return steps;
}

export async function bootstrap(name: string, options: OutputOptions & ApplyOptions): Promise<void> {
  const { environment, stacks, runFolder } = await prepare(name, options);
  refuseAnotherProject(environment, options.allow);
  const { project, stateBucket, deployer, planner, github } = environment;
  const caller = await actingAs();
  const owner = caller.email;
  note(`Bootstrapping ${project} as ${owner}, who must be an owner of it.`);
  const { projectNumber } = await describe<{ projectNumber: string }>(['projects', 'describe', project], environment);
  await gcloud(['services', 'enable', ...BOOTSTRAP_APIS, `--project=${project}`]);
  const stack = stacks.find(({ layer }) => layer === 'bootstrap');
  const bucket = blocksOf(stack?.json).find(({ address }) => address === STATE_BUCKET);
  await ensureBucket(environment, textAt(bucket?.body, 'location') ?? environment.stateLocation, caller);
  await seedStates(environment);
  recordProject(environment);

  const cdktf = new Cdktf({ ...options, runFolder, stack: stackName(name, 'bootstrap'), env: {}, providers: {} });
  await forgetFormerBucket(environment, cdktf, caller);
  const imports = [
    { to: STATE_BUCKET, id: `${project}/${stateBucket}` },
    ...(await existingRole(environment, stack)),
    ...(await existingPool(environment, stack, caller)),
  ];
  await sideBySide({
    stacks: stack ? [stack] : [],
    step: ({ name: own }) =>
      patiently(own, options, () =>
        withBlocks(cdktf, { imports }, () => planAndDeploy({ cdktf, stack: own }, options)),
      ),
  });
  if (stack) await new Records(environment, caller, new States(environment, caller)).succeeded(stack);
  await waitForAccounts(environment, owner, options.retryWait);
  const rows = [
    ['State', `gs://${stateBucket}/${name}`],
    ['Deployer', deployer.email],
    ['Planner', planner.email],
  ];
  if (github) rows.push(['Identity provider', providerName(environment, projectNumber)]);
  print(`\n${textTable(rows)}\n`);
  print(['Next:', ...nextSteps(environment, projectNumber).map((step, index) => `${index + 1}. ${step}`)].join('\n'));
}
