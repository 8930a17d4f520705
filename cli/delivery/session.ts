import { distinct } from '../../model/collections';
import type { Instance } from '../../model/database/instances';
import { idInStem } from '../../model/database/switching';
import { type Environment, needsTunnel, postgresInstances, successorOf } from '../../model/environment/environment';
import { addressName, type Layer, LAYERS, stackName } from '../../model/names';
import { listOf } from '../../model/wording';
import type { LayerEdit, Move, RefusedEdit } from '../../policy/review/layer-edit';
import type { DeployedResource, Plan } from '../../policy/review/plan';
import { afterMoves, movesIn, renamedKeys } from '../../policy/review/renames';
import { type Former, formerIn } from '../../policy/review/switches';
import { blocksOf, is, isObject, type Json, valuesAt } from '../../policy/terraform-json';
import type { SynthesizedStack } from '../../stacks/synthesize';
import { wrongUsage } from '../errors';
import { Kubectl } from '../kubernetes/kubectl';
import { Project } from '../tools/cloud-sql';
import { actingAs, type Caller } from '../tools/gcloud';
import type { ProcessVariables } from '../tools/processes';
import { scratchKubeconfig } from '../tunnel/kubeconfig';
import { withChosenPorts } from '../tunnel/ports';
import { SharedTunnel } from '../tunnel/shared-tunnel';
import { requireGcloudForSsh } from '../tunnel/ssh';
import { terraformLogin } from '../tunnel/terraform-login';
import type { OutputOptions } from '../write-stacks';
import { Cdktf } from '../terraform/cdktf';
import { withBlocks } from '../terraform/extra-blocks';
import { installProviders } from '../terraform/providers';
import { readOutputs, States } from '../terraform/state';
import { adoptedDatabases } from './adopted-databases';
import { existingLogins } from './existing-logins';
import { existingRoles } from './existing-roles';
import { leftBehind } from './left-behind';
import { prepare } from './prepare';
import { withoutPostponedAlerts } from './postponed-alerts';
import { withPublicRights } from './public-rights';
import { Records } from './records';
import { sharedAmong } from './shared-resources';
import { switchImports, switchRefusals } from './switching';
import type { Target } from './target';

export interface DeliveryOptions extends OutputOptions {
  readonly layer?: Layer[];
  readonly changed?: boolean;
}

/** The layers whose addresses have the keys of instances and buckets in them. */
const KEYED_LAYERS: readonly Layer[] = ['database', 'access'];

/** One environment's stacks, worked on as the deployer or the planner. */
export class Session {
  readonly records: Records;
  /** The stacks that `--changed` leaves out. */
  unchanged: readonly SynthesizedStack[] = [];
  private readonly project: Project;
  private readonly tunnel: SharedTunnel;
  private providers?: Promise<ProcessVariables>;
  private renamed?: Promise<[string, string][]>;
  private cluster?: Promise<Kubectl>;

  private constructor(
    readonly environment: Environment,
    /** The other environments in its project. */
    private readonly neighbours: readonly Environment[],
    readonly allStacks: readonly SynthesizedStack[],
    private readonly runFolder: string,
    readonly who: 'deployer' | 'planner',
    readonly caller: Caller,
    private readonly states: States,
    private readonly options: DeliveryOptions,
  ) {
    this.tunnel = new SharedTunnel(environment, caller);
    this.project = new Project(environment, caller);
    this.records = new Records(environment, caller, this.states);
  }

  /** Runs `work`, and closes the tunnel however that ends. */
  static async run<T>(
    name: string,
    who: 'deployer' | 'planner',
    options: DeliveryOptions,
    work: (session: Session) => Promise<T>,
  ): Promise<T> {
    const { environment, neighbours, stacks, runFolder } = await prepare(name, options);
    const absent = options.layer?.filter((layer) => !stacks.some((stack) => stack.layer === layer)) ?? [];
    if (absent.length > 0)
      throw wrongUsage(
        `${name} has no ${listOf(absent, 'or')} layer.`,
        `It has ${listOf(stacks.map(({ layer }) => layer))}.`,
      );
    if (who === 'deployer' && needsTunnel(environment)) await requireGcloudForSsh();
    const caller = await actingAs(environment[who]);
    const states = new States(environment, caller);
    const deployable = await withoutPostponedAlerts(stacks, runFolder, () => states.resources('bootstrap'));
    const session = new Session(environment, neighbours, deployable, runFolder, who, caller, states, options);
    if (options.changed) {
      const changed = await session.records.changedAmong(session.stacks);
      session.unchanged = session.stacks.filter((stack) => !changed.includes(stack));
    }
    return work(session).finally(() => session.tunnel.close());
  }

  /** The stacks to work on, in order. Only a project owner can apply bootstrap. */
  get stacks(): SynthesizedStack[] {
    return this.allStacks.filter((stack) => this.covers(stack.layer) && !this.unchanged.includes(stack));
  }

  covers(layer: Layer): boolean {
    return (this.options.layer?.includes(layer) ?? true) && (this.who === 'planner' || layer !== 'bootstrap');
  }

  /** What a layer has deployed, under the keys that the file has now. */
  async state(layer: Layer): Promise<DeployedResource[]> {
    return afterMoves(await this.states.resources(layer), await this.moves(layer));
  }

  /** The addresses that a layer's next apply changes, because a key was renamed or a replica has become the primary. */
  async moves(layer: Layer): Promise<Move[]> {
    if (!KEYED_LAYERS.includes(layer)) return [];
    const stored = async (each: Layer) => ({ stack: this.jsonOf(each), deployed: await this.states.resources(each) });
    this.renamed ??= Promise.all(KEYED_LAYERS.map(stored)).then((layers) => layers.flatMap(renamedKeys));
    return [...movesIn(await stored(layer), await this.renamed), ...(await this.former(layer)).moves];
  }

  /** What a layer still has for instances that the file has switched away from. */
  async former(layer: Layer): Promise<Former> {
    const stored = KEYED_LAYERS.includes(layer) ? await this.states.resources(layer) : [];
    return formerIn(this.environment.instances, this.jsonOf(layer), stored);
  }

  async switchRefusals(): Promise<RefusedEdit[]> {
    return switchRefusals(this.project, await this.states.resources('database'), await this.former('database'));
  }

  /** The environment that has taken over from this one. */
  get successor(): Environment | undefined {
    return successorOf(this.environment, this.neighbours);
  }

  outputs(layer: Layer): Promise<Json> {
    return readOutputs(this.environment, layer, this.caller);
  }

  /** Forgets a layer's state after changing it. */
  changed(layer: Layer): void {
    this.states.forget(layer);
    if (layer === 'database') this.tunnel.instancesChanged();
  }

  /** Every layer as it is deployed and as the file has it, with what the given plans have found out. */
  edits(plans: ReadonlyMap<string, Plan> = new Map()): Promise<LayerEdit[]> {
    return Promise.all(LAYERS.map((layer) => this.edit(layer, plans.get(stackName(this.environment.name, layer)))));
  }

  async edit(layer: Layer, plan?: Plan): Promise<LayerEdit> {
    return {
      layer,
      stack: this.jsonOf(layer),
      moves: await this.moves(layer),
      deployed: plan?.deployed ?? (await this.state(layer)),
      changes: plan?.changes ?? [],
    };
  }

  /** The addresses in a layer's state of what others need too, and must outlive this environment's use of it. */
  async sharedResources(layer: Layer, staying: ReadonlySet<unknown> = new Set()): Promise<string[]> {
    const leaving = (await this.state(layer)).filter(({ type, name }) => !staying.has(`${type}.${name}`));
    return sharedAmong(this.project, this.neighbours, leaving);
  }

  /** Runs `work` on a stack, with the tunnel open if the stack needs it and there is anything to reach yet. */
  async withStack<T>(stack: SynthesizedStack, work: (target: Target) => Promise<T>): Promise<T> {
    const { environment, who } = this;
    const uses = (provider: string) => isObject(stack.json.provider) && provider in stack.json.provider;
    const instances = uses('postgresql') ? await this.deployedInstances() : [];
    const socks = uses('kubernetes') && environment.cluster?.endpoint === 'private';
    const bastion = instances.length > 0 || socks ? await this.deployedBastion() : undefined;
    const blocks = await this.extraBlocks(stack);
    if (!bastion) {
      const target = await this.targetFor(stack);
      return withBlocks(target.cdktf, blocks, () => work(target));
    }
    const tunnel = await this.tunnel.through(bastion, instances);
    const throughTunnel = async () => {
      const login = instances.length > 0 ? await terraformLogin(environment, who, tunnel) : {};
      const databases = stack.layer === 'access' ? await adoptedDatabases(environment, environment[who], tunnel) : [];
      const target = { ...(await this.targetFor(stack, login)), tunnel, databases };
      target.cdktf.rewrite(withPublicRights(withChosenPorts(stack.json), databases));
      const roles =
        stack.layer === 'access' ? await existingRoles(environment[who], tunnel, await this.state('access')) : [];
      return withBlocks(target.cdktf, { ...blocks, imports: [...blocks.imports, ...roles] }, () => work(target));
    };
    return tunnel.explaining(throughTunnel());
  }

  /** kubectl on the cluster, through the tunnel if its endpoint is private. */
  kubectl(): Promise<Kubectl> {
    const connect = async ({ cluster }: Environment) => {
      if (!cluster) throw new Error('There is no cluster.');
      const bastion = cluster.endpoint === 'private' ? await this.deployedBastion() : undefined;
      const tunnel = bastion && (await this.tunnel.through(bastion, []));
      return Kubectl.of(this.environment, cluster, this.caller, tunnel?.socksPort);
    };
    this.cluster ??= connect(this.environment);
    // A passing fault must not blind the whole run.
    this.cluster.catch(() => (this.cluster = undefined));
    return this.cluster;
  }

  private jsonOf(layer: Layer): Json | undefined {
    return this.allStacks.find((stack) => stack.layer === layer)?.json;
  }

  private async targetFor({ name, json }: SynthesizedStack, login: ProcessVariables = {}): Promise<Target> {
    const { options, runFolder } = this;
    this.providers ??= installProviders(options.out, runFolder, this.stacks);
    const cdktf = new Cdktf({
      ...options,
      runFolder,
      readOnly: this.who === 'planner',
      stack: name,
      env: { ...this.caller.env, KUBECONFIG: scratchKubeconfig(), ...login },
      providers: await this.providers,
    });
    const instances = blocksOf(json)
      .map(({ address }) => address)
      .filter((address) => address.startsWith('google_sql_database_instance.'));
    return { cdktf, stack: name, deployer: this.environment.deployer.email, instances };
  }

  private async extraBlocks({ layer, json }: SynthesizedStack) {
    const wanted = new Set(blocksOf(json).map(({ address }) => address));
    const deployed = await this.state(layer);
    const forgotten = [...(await this.sharedResources(layer, wanted)), ...(await this.former(layer)).forgotten];
    return {
      imports: [
        ...(await leftBehind(json, deployed, this.caller)),
        ...(await existingLogins(this.environment, json, deployed, this.caller)),
        ...(layer === 'database' ? await switchImports(this.project, json, deployed) : []),
      ],
      forgotten: distinct(forgotten).filter((address) => !valuesAt(json, 'removed.from').includes(address)),
      moved: await this.moves(layer),
    };
  }

  private async deployedBastion(): Promise<DeployedResource | undefined> {
    return (await this.state('network')).find(
      ({ type, name }) => type === 'google_compute_instance' && name === 'bastion',
    );
  }

  private async deployedInstances(): Promise<Instance[]> {
    const state = await this.state('database');
    return postgresInstances(this.environment).flatMap((instance) => {
      // A copy can be reached in the same way as the instance that it is about to take the place of.
      const live = state.find(
        ({ type, name }) =>
          type === 'google_sql_database_instance' &&
          !name.includes('__') &&
          idInStem(name) === addressName([instance.id]),
      );
      const psc = is(live?.attributes, 'settings.ip_configuration.psc_config.psc_enabled', true);
      return live ? [{ ...instance, connectivity: psc ? 'psc' : 'privateIp' } as const] : [];
    });
  }
}
