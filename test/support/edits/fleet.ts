import { describeChange } from '../../../cli/delivery/report';
import { isAbsence } from '../../../cli/terraform/diagnostics';
import { type Layer, LAYERS } from '../../../model/names';
import type { EnvironmentSettings } from '../../../model/settings';
import { needsSecondApply } from '../../../policy/review/effects';
import type { LayerEdit, RefusedEdit } from '../../../policy/review/layer-edit';
import { guardedChanges } from '../../../policy/review/guarded';
import { type Change, type DeployedResource, isDestructive, type Plan } from '../../../policy/review/plan';
import { refusedEdits } from '../../../policy/review/refusals/all';
import { beyondSettling, remainderOf } from '../../../policy/review/settling';
import { embeddedBinaries } from '../../../sql/sandbox/binaries';
import { withClient } from '../../../sql/client';
import { NEW_INSTANCE, newDatabase } from '../../../sql/sandbox/cloud-sql';
import { LocalServer } from '../../../sql/sandbox/local-server';
import { type Cloud, startCloud } from '../google/apis/cloud';
import type { Named } from '../google/apis/store';
import { type Kubernetes, type PodTemplate, startKubernetes } from '../kubernetes/api-server';
import type { Stacks } from '../terraform/formats';
import { Batch, type LoggedChange } from './batch';
import { asModule } from './module';
import { blocksIn } from './slice';

export interface FleetEnvironment {
  readonly name: string;
  readonly file: EnvironmentSettings;
  readonly stacks: Stacks;
  /** Which of its blocks to deploy. */
  readonly includes: (layer: Layer, address: string) => boolean;
  /** `false` says that none of those needs a PostgreSQL server. */
  readonly postgres?: boolean;
}

export type Deployed = { readonly [L in Layer]?: readonly DeployedResource[] };

export interface Review {
  readonly errors: readonly string[];
  readonly refusals: readonly RefusedEdit[];
  /** Whether it needs --allow for something other than a deletion or replacement, which the snapshots show. */
  readonly guarded: boolean;
}

export interface DeployResult {
  readonly changes: LoggedChange[];
  readonly errors: string[];
  /** What a plan still showed after one apply. */
  readonly pendingAfterOne: string[];
  /** Filled in once every layer has had its turn. */
  deployed?: Deployed;
}

/** A Deployment or a Job has the first, and a CronJob the second. */
interface PodOwner {
  readonly spec: { template: PodTemplate; jobTemplate: { spec: { template: PodTemplate } } };
}

const TEMPLATES: Record<string, { path: string; of: (owner: PodOwner) => PodTemplate }> = {
  kubernetes_deployment_v1: { path: 'apps/v1/namespaces/$/deployments', of: ({ spec }) => spec.template },
  kubernetes_job_v1: { path: 'batch/v1/namespaces/$/jobs', of: ({ spec }) => spec.template },
  kubernetes_cron_job_v1: { path: 'batch/v1/namespaces/$/cronjobs', of: ({ spec }) => spec.jobTemplate.spec.template },
};

const LOOKED_UP: readonly Layer[] = ['cluster', 'database'];

const unasked = (change: Change) => `A later apply would ${describeChange(change)}`;

const wantedBlocks = ({ stacks, includes }: FleetEnvironment, layer: Layer) =>
  blocksIn(stacks[layer]).filter(({ address }) => includes(layer, address));

/** Many environments in one stand-in for Google and one real Kubernetes API, deployed as `gkesql deploy` would. */
export class Fleet {
  declare cloud: Cloud;
  declare kubernetes: Kubernetes | undefined;
  batches = new Map<Layer, Batch>();
  /** By environment and layer, the resources as they were last read. */
  deployed = new Map<string, Deployed>();
  /** By environment, the reviewed plan of its database layer, if that has an instance whose update takes two applies. */
  upgrades = new Map<string, Plan>();

  static async start({ kubernetes }: { kubernetes: boolean }): Promise<Fleet> {
    const fleet = new Fleet();
    fleet.cloud = await startCloud();
    fleet.kubernetes = kubernetes ? await startKubernetes() : undefined;
    return fleet;
  }

  stop() {
    return Promise.all([this.cloud, this.kubernetes, ...this.cloud.servers.values()].map((each) => each?.stop()));
  }

  batch(layer: Layer): Batch {
    if (!this.batches.has(layer)) {
      const env = { ...this.cloud.env, GOGC: '400', PGOPTIONS: '-c role=cloudsqlsuperuser' };
      const google = { project: 'acme-default' };
      this.batches.set(layer, new Batch(env, { google, kubernetes: this.kubernetes?.provider }));
    }
    return this.batches.get(layer)!;
  }

  instancePath({ file, stacks }: FleetEnvironment, alias: string): string {
    return `projects/${file.project}/instances/${stacks.database!.resource!.google_sql_database_instance![alias]!.name}`;
  }

  /** Starts a PostgreSQL for each instance whose roles are to be deployed, and creates what the file takes as given. */
  async prepare(environment: FleetEnvironment): Promise<void> {
    const { store, servers } = this.cloud;
    this.cloud.addExisting(environment.file);
    const providers = environment.postgres === false ? [] : (environment.stacks.access?.provider.postgresql ?? []);
    for (const { alias } of providers) {
      const path = this.instancePath(environment, alias);
      if (servers.has(path)) continue;
      const server = new LocalServer({ binaries: embeddedBinaries() });
      const api = (sql: string) => withClient(server.superuser(), (client) => client.query(sql));
      servers.set(path, Object.assign(server, { api }));
      await server.start();
      await api(NEW_INSTANCE);
      for (const { name } of store.matching<Named>(`${path}/databases/.+`)) await api(newDatabase(name));
    }
  }

  /** Puts an environment's layer into its batch, and returns a function that takes it out again. */
  stage(environment: FleetEnvironment, layer: Layer): () => void {
    const { name, file, stacks, includes } = environment;
    const { modules } = this.batch(layer);
    const previous = modules.get(name);
    const next = asModule(stacks[layer]!, {
      wanted: (address) => includes(layer, address),
      portOf: (alias) => this.cloud.servers.get(this.instancePath(environment, alias))?.port,
      username: `${name}-deployer@${file.project}.iam`,
    });
    modules.set(name, next);
    return () => modules.set(name, previous ?? { module: {}, imports: [] });
  }

  /** Those of `environments` that have anything to do in a layer. */
  involved(environments: readonly FleetEnvironment[], layer: Layer): FleetEnvironment[] {
    const isStaged = ({ name }: FleetEnvironment) => this.batches.get(layer)?.modules.has(name);
    return environments.filter(
      (each) => each.stacks[layer] && (isStaged(each) || wantedBlocks(each, layer).length > 0),
    );
  }

  /** Plans every layer before any is applied, as `gkesql diff` does, and returns each environment's refusals and errors. */
  async review(environments: readonly FleetEnvironment[]): Promise<Map<string, Review>> {
    for (const environment of environments) await this.prepare(environment);
    const reviews = new Map<string, { edits: LayerEdit[]; errors: string[] }>(
      environments.map(({ name }) => [name, { edits: [], errors: [] }]),
    );
    for (const layer of LAYERS) {
      // The plans of the last two layers are worth making only if what they look up is changing, or for a generated secret,
      // which is all that a refusal reads there.
      const looksUpChanges = ({ name }: FleetEnvironment) =>
        reviews.get(name)!.edits.some((edit) => LOOKED_UP.includes(edit.layer) && edit.changes.length > 0);
      const isWorthPlanning = (environment: FleetEnvironment) =>
        looksUpChanges(environment) || !!environment.stacks[layer]?.resource?.google_secret_manager_secret;
      const isLate = layer === 'access' || layer === 'workloads';
      const involved = this.involved(isLate ? environments.filter(isWorthPlanning) : environments, layer);
      const undo = involved.map((environment) => this.stage(environment, layer));
      const planned =
        involved.length > 0
          ? await this.batch(layer).plan({ refresh: false, only: involved.map(({ name }) => name) })
          : undefined;
      const planOf = planned && planned.changes.size > 0 ? await this.batch(layer).lastPlan() : undefined;
      for (const each of undo) each();
      for (const { name, stacks } of environments) {
        const errors = planned?.errors.get(name) ?? [];
        const changes = planOf?.(name).changes ?? [];
        if (changes.some(needsSecondApply)) this.upgrades.set(name, planOf!(name));
        const review = reviews.get(name)!;
        review.edits.push({ layer, stack: stacks[layer], deployed: this.deployed.get(name)?.[layer] ?? [], changes });
        // A layer may have to wait for what an earlier one creates, but for nothing else.
        if (!isAbsence(errors)) review.errors.push(...errors);
      }
    }
    const isGuarded = ({ changes }: LayerEdit) =>
      guardedChanges({ changes, deployed: [], pending: true }).some((change) => !isDestructive(change));
    return new Map(
      [...reviews].map(([name, { edits, errors }]) => [
        name,
        { errors, refusals: refusedEdits(name, edits), guarded: edits.some(isGuarded) },
      ]),
    );
  }

  /** Deploys layer by layer, and returns for each environment what was changed, what failed and what one apply left pending. */
  async deploy(environments: readonly FleetEnvironment[]): Promise<Map<string, DeployResult>> {
    for (const environment of environments) await this.prepare(environment);
    const results = new Map<string, DeployResult>(
      environments.map(({ name }) => [name, { changes: [], errors: [], pendingAfterOne: [] }]),
    );
    for (const layer of LAYERS) {
      const healthy = environments.filter(({ name }) => results.get(name)!.errors.length === 0);
      const involved = this.involved(healthy, layer);
      if (involved.length > 0) await this.deployLayer(layer, involved, results);
    }
    for (const { name, file } of environments) {
      const result = results.get(name)!;
      result.deployed = this.deployed.get(name) ?? {};
      result.errors.push(...this.cloud.suspendedInstances(file.project).map((instance) => `${instance} is suspended`));
      result.errors.push(...(await this.podObjections(result.deployed.workloads ?? [])));
    }
    return results;
  }

  async deployLayer(
    layer: Layer,
    environments: readonly FleetEnvironment[],
    results: Map<string, DeployResult>,
  ): Promise<void> {
    const batch = this.batch(layer);
    for (const environment of environments) this.stage(environment, layer);
    const names = new Set(environments.map(({ name }) => name));

    /** Terraform applies no plan that has an error, so an environment that has failed is dropped. */
    async function drop(errors: Map<string, string[]>) {
      for (const [name, messages] of errors) {
        results.get(name)!.errors.push(...messages);
        names.delete(name);
      }
      if (errors.size > 0) await batch.forget([...errors.keys()]);
    }

    if (layer === 'database') await drop(await this.upgradeAlone(names, results));
    for (const round of [1, 2]) {
      // Nothing else changes Kubernetes objects here, and reading them all again is slow. The plan below still does.
      const refresh = layer !== 'workloads' || round === 2;
      let run = await batch.apply({ refresh });
      while (!run.applied) {
        await drop(run.errors);
        run = await batch.apply({ refresh });
      }
      for (const [name, changes] of run.changes) results.get(name)?.changes.push(...changes);
      await drop(run.errors);
      const planned = await batch.plan();
      await drop(planned.errors);
      const pending = [...planned.changes.keys()].filter((name) => names.has(name));
      if (pending.length === 0) break;
      const planOf = await batch.lastPlan();
      const pendingIn = (name: string) => planOf(name).changes.map((change) => describeChange(change));
      if (round === 2) await drop(new Map(pending.map((name) => [name, [`Never settles: ${pendingIn(name)}`]])));
      for (const name of round === 1 ? pending : []) {
        results.get(name)!.pendingAfterOne.push(...pendingIn(name));
        results.get(name)!.errors.push(...beyondSettling(planOf(name)).map(unasked));
      }
    }
    const resourcesOf = batch.state();
    for (const name of names) this.deployed.set(name, { ...this.deployed.get(name), [layer]: resourcesOf(name) });
  }

  /** Applies each new version or edition before anything else, as `gkesql deploy` does, and returns the errors. */
  async upgradeAlone(names: ReadonlySet<string>, results: Map<string, DeployResult>): Promise<Map<string, string[]>> {
    const upgrades = [...this.upgrades].filter(([name]) => names.has(name));
    if (upgrades.length === 0) return new Map();
    const batch = this.batch('database');
    const only = upgrades.flatMap(([name, { changes }]) =>
      changes.filter(needsSecondApply).map(({ address }) => `${name}.${address}`),
    );
    const run = await batch.apply({ refresh: true, only });
    await batch.plan({ only: upgrades.map(([name]) => name) });
    const planOf = await batch.lastPlan();
    for (const [name, reviewed] of upgrades) {
      const { changes, errors, pendingAfterOne } = results.get(name)!;
      const applied = { ...reviewed, changes: reviewed.changes.filter(needsSecondApply) };
      const isUpgraded = ({ address }: Change) => only.includes(`${name}.${address}`);
      changes.push(...(run.changes.get(name) ?? []));
      errors.push(...beyondSettling(planOf(name), remainderOf(reviewed, applied)).map(unasked));
      pendingAfterOne.push(
        ...planOf(name)
          .changes.filter(isUpgraded)
          .map((change) => describeChange(change)),
      );
    }
    return run.errors;
  }

  /** The requests that Google gets while every layer is planned as it stands. */
  async requestsOfPlan(): Promise<string[]> {
    const { requests } = this.cloud;
    requests.length = 0;
    for (const batch of this.batches.values()) await batch.plan();
    return [...requests];
  }

  /** What the API server has against a pod made from each template: its validation, and its Pod Security admission. */
  async podObjections(resources: readonly DeployedResource[]): Promise<string[]> {
    const objections = [];
    for (const { type, attributes } of resources.filter((resource) => resource.type in TEMPLATES)) {
      const [{ name, namespace }] = attributes.metadata as [{ name: string; namespace: string }];
      const { path, of } = TEMPLATES[type]!;
      const object = await this.kubernetes!.get<PodOwner>(`/apis/${path.replace('$', namespace)}/${name}`);
      objections.push(await this.kubernetes!.objectionTo(namespace, of(object)));
    }
    return objections.filter(Boolean) as string[];
  }
}
