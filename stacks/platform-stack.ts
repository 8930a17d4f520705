import { GoogleProvider } from '@cdktf/provider-google/lib/provider';
import { GcsBackend, TerraformOutput, type TerraformResource, TerraformStack, Token } from 'cdktf';
import { Construct } from 'constructs';
import { type NetworkRef, networkRef } from '../constructs/network/network-ref';
import { refuseCollisions } from '../constructs/terraform/address';
import { resourcesIn } from '../constructs/terraform/dependencies';
import { pinProvider } from '../constructs/terraform/pins';
import { endpointPrefixOf, unswitched } from '../model/database/switching';
import type { Environment } from '../model/environment/environment';
import { type Layer, stackName, statePrefix } from '../model/names';
import { suggest } from '../model/wording';
import { variableNames } from '../model/workloads/variables';
import type { Block, Json } from '../policy/terraform-json';
import { editing } from './extensions/editable-blocks';
import { originalsOf, rerunChangedJobs } from './extensions/overrides';

/** A workload, as an extension sees it. */
export interface WorkloadRef {
  readonly runtime: 'gke' | 'cloudRun' | 'function';
  readonly namespace: string;
  /** The address of its service account, which the access layer creates. */
  readonly email: string;
  /** That account as an IAM member: `serviceAccount:<email>`. */
  readonly member: string;
  /** The names of the variables that it has before `wire` adds any. */
  readonly variables: readonly string[];
}

/** One layer of one environment, as an extension sees it. */
export interface LayerStack extends TerraformStack {
  /** The environment's name. */
  readonly environment: string;
  /** The names of the environment's workloads. */
  readonly workloads: readonly string[];
  /** The workload of that name. It throws if there is none. */
  workload(name: string): WorkloadRef;
  readonly project: string;
  readonly region: string;
  readonly labels: Readonly<Record<string, string>>;
  /** The environment's VPC, by name. */
  readonly network: NetworkRef;
  /** One of the stack's resources, by its class and its name in Terraform: `main` for `google_sql_database_instance.main`. */
  resource<T extends TerraformResource>(type: abstract new (...args: never[]) => T, name: string): T;
}

export class PlatformStack extends TerraformStack implements LayerStack {
  readonly environment: string;
  readonly workloads: readonly string[];
  private readonly workloadsByName: Environment['workloadsByName'];
  readonly project: string;
  readonly region: string;
  readonly labels: Readonly<Record<string, string>>;
  readonly network: NetworkRef;
  /** Whether another environment has made its certificates, buckets and generated secrets. */
  readonly takesOver: boolean;
  readonly endpointPrefix: string;
  private readonly instances: Environment['instances'];
  /** The props that nearly every construct takes. */
  readonly place: {
    project: string;
    region: string;
    labels: Readonly<Record<string, string>>;
    profile: 'production' | 'development';
  };

  /** Some of its resources as they were before an extension changed them. */
  originals: readonly Block[] = [];

  constructor(scope: Construct, environment: Environment, layer: Layer) {
    super(scope, stackName(environment.name, layer));
    const { project, region, labels } = environment;
    this.environment = environment.name;
    this.workloadsByName = environment.workloadsByName;
    this.workloads = [...environment.workloadsByName.keys()];
    this.takesOver = environment.takesOver !== undefined;
    this.endpointPrefix = endpointPrefixOf(environment);
    this.instances = environment.instances;
    this.project = project;
    this.region = region;
    this.labels = labels;
    this.place = { project, region, labels, profile: environment.production ? 'production' : 'development' };
    this.network = networkRef(environment.network, project);
    new GcsBackend(this, { bucket: environment.stateBucket, prefix: statePrefix(environment.name, layer) });
    new GoogleProvider(this, 'google', { project, region });
    pinProvider(this, 'google');
    refuseCollisions(this);
  }

  /** Runs an extension's function for this layer, so that nothing it changes is lost. */
  extend(change: (stack: LayerStack) => unknown): unknown {
    const resources = resourcesIn(this);
    this.originals = originalsOf(resources);
    return editing(resources, () => change(this));
  }

  override toTerraform(): Json {
    const json: Json = super.toTerraform();
    if (this.originals.length > 0) rerunChangedJobs(json, this.originals);
    return json;
  }

  /** A scope for constructs named by the user, so that a workload and an instance can share a name. */
  group(name: string): Construct {
    return this.node.tryFindChild(name) ?? new Construct(this, name);
  }

  output(name: string, description: string, value: unknown): void {
    // Given an object, CDKTF calls a function for which Node 22 and later print a warning. A token resolves to the same.
    new TerraformOutput(this, name, { description, value: Token.asString(value) });
  }

  workload(name: string): WorkloadRef {
    const found = this.workloadsByName.get(name);
    if (!found)
      throw new Error(`There is no workload '${name}'. ${suggest(name, this.workloads, 'Add it to the file.')}`);
    const { runtime, namespace, account } = found;
    return { runtime, namespace, email: account.email, member: account.member, variables: variableNames(found) };
  }

  resource<T extends TerraformResource>(type: abstract new (...args: never[]) => T, name: string): T {
    const candidates = resourcesIn(this).filter((resource) => resource instanceof type);
    const found = candidates.find(
      ({ friendlyUniqueId: own }) => own === name || unswitched(own, this.instances) === name,
    );
    if (found) return found as T;
    const fix = suggest(
      name,
      candidates.map((resource) => resource.friendlyUniqueId),
      'It has none of that type.',
    );
    throw new Error(`${this.node.id} has no ${type.name} called '${name}'. ${fix}`);
  }
}
