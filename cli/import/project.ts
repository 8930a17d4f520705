// Reads a project with gcloud, as the caller. Every command here is a list, whose pages gcloud follows.
import { Failure } from '../errors';
import { likelyCause } from '../tools/causes';
import { type Caller, tryGcloud } from '../tools/gcloud';
import { tail } from '../tools/processes';
import type { FoundAddress, FoundCluster, FoundInstance, FoundRoute, FoundSubnet } from './found';

interface Service {
  readonly api: string;
  /** The narrowest predefined role that can list it. */
  readonly role: string;
}

const SQL = { api: 'sqladmin.googleapis.com', role: 'roles/cloudsql.viewer' };
const GKE = { api: 'container.googleapis.com', role: 'roles/container.clusterViewer' };
const COMPUTE = { api: 'compute.googleapis.com', role: 'roles/compute.networkViewer' };

const DISABLED = /SERVICE_DISABLED|accessNotConfigured|API has not been used in project|not enabled on project/;
const NOT_ALLOWED = /PERMISSION_DENIED|\b403\b|not authorized|does not have permission|Required .* permission/;
const NO_PROJECT = /[Pp]roject .*(not found|is invalid|has been deleted)|'projects\/[^/']+' was not found/;
/** gcloud says these and succeeds, with a list that may lack something. */
const INCOMPLETE = /Some requests did not succeed|zones did not respond/;

/** A project that does not use an API has nothing of it to import. */
export class DisabledApi extends Failure {}

export class Project {
  constructor(
    readonly id: string,
    private readonly caller: Caller,
  ) {}

  instances(): Promise<FoundInstance[]> {
    return this.list('Cloud SQL instances', SQL, ['sql', 'instances', 'list']);
  }

  databases(instance: string): Promise<string[]> {
    return this.names(`databases of ${instance}`, ['sql', 'databases', 'list', `--instance=${instance}`]);
  }

  users(instance: string): Promise<string[]> {
    return this.names(`users of ${instance}`, ['sql', 'users', 'list', `--instance=${instance}`]);
  }

  clusters(): Promise<FoundCluster[]> {
    return this.list('GKE clusters', GKE, ['container', 'clusters', 'list']);
  }

  subnets(): Promise<FoundSubnet[]> {
    return this.list('subnets', COMPUTE, ['compute', 'networks', 'subnets', 'list']);
  }

  addresses(): Promise<FoundAddress[]> {
    return this.list('allocated ranges', COMPUTE, ['compute', 'addresses', 'list', '--global']);
  }

  routes(): Promise<FoundRoute[]> {
    return this.list('routes', COMPUTE, ['compute', 'routes', 'list']);
  }

  /** Such as a Shared VPC's host. */
  other(id: string): Project {
    return new Project(id, this.caller);
  }

  private async names(what: string, command: readonly string[]): Promise<string[]> {
    return (await this.list<{ name: string }>(what, SQL, command)).map(({ name }) => name);
  }

  private async list<T>(what: string, service: Service, command: readonly string[]): Promise<T[]> {
    // gcloud would otherwise offer to enable an API, which is a change to the project.
    const env = { ...this.caller.env, CLOUDSDK_CORE_SHOULD_PROMPT_TO_ENABLE_API: 'false' };
    const args = [...command, `--project=${this.id}`, '--format=json'];
    const { ok, stdout, output } = await tryGcloud(args, { ...this.caller, env });
    if (ok && !INCOMPLETE.test(output)) return JSON.parse(stdout || '[]');
    throw this.failure(what, service, ok ? output.replace(stdout, '') : output);
  }

  private failure(what: string, { api, role }: Service, output: string): Failure {
    const { id, caller } = this;
    const unread = `The ${what} in ${id} cannot be read`;
    if (DISABLED.test(output))
      return new DisabledApi(`${unread}: ${api} is not enabled.`, `Run: gcloud services enable ${api} --project=${id}`);
    const message = `${unread}.\n${tail(output)}`;
    if (NO_PROJECT.test(output)) return new Failure(message, 'Check --project. gcloud projects list shows yours.');
    if (NOT_ALLOWED.test(output) && !/VPC Service Controls/.test(output))
      return new Failure(message, `Check the project's id, and that ${caller.email} has ${role} there.`);
    return new Failure(message, likelyCause(output) ?? 'Run it again.');
  }
}
