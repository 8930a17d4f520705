import type { Json } from '../../../policy/terraform-json';
import type { Body, GoogleProvider, Import, PostgresProvider, Sections, Stack } from '../terraform/formats';
import { blocksIn } from './slice';

interface Module extends Sections {
  terraform?: Stack['terraform'];
  provider?: { postgresql: PostgresProvider[] };
  removed?: Stack['removed'];
}

/** Terraform takes imports only in the root, so they are kept beside their module. */
export interface StagedModule {
  readonly module: Module;
  readonly imports: readonly Import[];
}

interface ModuleOptions {
  readonly wanted: (address: string) => boolean;
  readonly portOf: (alias: string) => number | undefined;
  /** Who logs in to PostgreSQL. */
  readonly username: string;
}

/** Changes that let a resource be applied where nothing runs, or on the embedded PostgreSQL. */
const ADAPTATIONS: Record<string, (body: Body, provider: GoogleProvider) => Json> = {
  kubernetes_deployment_v1: () => ({ wait_for_rollout: false }),
  kubernetes_job_v1: () => ({ wait_for_completion: false }),
  // The recipe leaves these to its stack's provider, which a module does not bring along.
  google_redis_instance: (_, { project, region }) => ({ project, region }),
  time_sleep: () => ({ create_duration: '0s' }),
  // It has no pgaudit, so another extension takes its place.
  postgresql_extension: ({ name }) => ({ name: name === 'pgaudit' ? 'unaccent' : name }),
};

/**
 * A stack as a Terraform module, so that one run can hold many. It keeps the blocks that `wanted` accepts, gets its Google and
 * Kubernetes providers from the root, and reaches each PostgreSQL instance that `portOf` knows.
 */
export function asModule(stack: Stack, { wanted, portOf, username }: ModuleOptions): StagedModule {
  // Only the cluster's own layer needs its description. The layer of the workloads reads it to configure a provider.
  const isForProvider = (address: string) =>
    address === 'data.google_container_cluster.gke' && !stack.resource?.google_container_cluster;
  const blocks = blocksIn(stack).filter(({ address }) => wanted(address) && !isForProvider(address));
  const servers = (stack.provider.postgresql ?? []).filter(({ alias }) => portOf(alias));
  const isUsed = ([name]: [string, unknown]) =>
    blocks.some(({ type }) => type.startsWith(`${name}_`)) || (name === 'postgresql' && servers.length > 0);
  const providers = Object.entries(stack.terraform.required_providers).filter(isUsed);
  const module: Module = { terraform: { required_providers: Object.fromEntries(providers) }, removed: stack.removed };
  const addresses = new Set(blocks.map(({ address }) => address));
  for (const { section, type, name, body } of blocks) {
    const dependsOn = body.depends_on?.filter((address) => addresses.has(address));
    module[section] ??= {};
    module[section][type] ??= {};
    const adapted = ADAPTATIONS[type]?.(body, stack.provider.google[0]);
    module[section][type][name] = { ...body, ...adapted, depends_on: dependsOn };
  }
  if (servers.length > 0) {
    module.provider = { postgresql: servers.map((server) => ({ ...server, username, port: portOf(server.alias) })) };
  }
  return { module, imports: (stack.import ?? []).filter(({ to }) => addresses.has(to)) };
}
