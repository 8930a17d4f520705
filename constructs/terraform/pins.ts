// CDKTF's bindings froze at google 6.50 and kubernetes 2.38, and drop any property that they do not know. This file holds
// the provider versions that we run instead, and the only overrides: one helper for each field newer than the bindings.
import { type ITerraformDependable, TerraformElement, TerraformResource, TerraformStack } from 'cdktf';
import type { Construct } from 'constructs';

export const PROVIDERS = {
  google: { source: 'hashicorp/google', version: '7.45.0' },
  kubernetes: { source: 'hashicorp/kubernetes', version: '3.2.1' },
  postgresql: { source: 'cyrilgdn/postgresql', version: '1.26.0' },
  random: { source: 'hashicorp/random', version: '3.7.2' },
  time: { source: 'hashicorp/time', version: '0.13.1' },
};

/** Write-only arguments and ephemeral resources need 1.11. */
const TERRAFORM_VERSION = '>= 1.11.0';

const pinned = new WeakMap<TerraformStack, Set<string>>();

/** Pins the provider of a resource type, or of that name, in the stack that `scope` is in. */
export function pinProvider(scope: Construct, type: string): void {
  const name = type.split('_')[0] as keyof typeof PROVIDERS;
  const stack = TerraformStack.of(scope);
  const known = pinned.get(stack) ?? new Set();
  if (known.has(name)) return;
  known.add(name);
  pinned.set(stack, known);
  stack.addOverride('terraform.required_version', TERRAFORM_VERSION);
  if (name in PROVIDERS) stack.addOverride(`terraform.required_providers.${name}`, PROVIDERS[name]);
}

const setter =
  <T>(path: string) =>
  (resource: TerraformResource, value: T): void =>
    resource.addOverride(path, value);

export const setDatabaseRoles = setter<readonly string[]>('database_roles');
export const setDeletionPolicy = setter<'ABANDON'>('deletion_policy');
export const setFinalBackup = setter<{ enabled: true; retention_days: number }>('settings.final_backup_config');
export const setUpgradeWithReplicas = setter<true>('include_replicas_for_major_version_upgrade');
export const setDataApiAccess = setter<'ALLOW_DATA_API'>('settings.data_api_access');
export const setCertificateRotation = setter<string>('settings.ip_configuration.server_certificate_rotation_mode');
export const setSecretSync = setter<{ enabled: true; rotation_config: { enabled: true; rotation_interval: string } }>(
  'secret_sync_config',
);
export const setFunctionNetwork = setter<[{ network: string; subnetwork: string }]>(
  'service_config.direct_vpc_network_interface',
);
export const setFunctionEgress = setter<'VPC_EGRESS_ALL_TRAFFIC' | 'VPC_EGRESS_PRIVATE_RANGES_ONLY'>(
  'service_config.direct_vpc_egress',
);

export interface DynamicBlock {
  readonly for_each: string;
  readonly content: object;
}

/** Repeats a block for each element of an expression, beside any that are written out. Its arguments have Terraform's spelling. */
export function setDynamic(resource: TerraformResource, path: string, block: DynamicBlock): void {
  resource.addOverride(path.replace(/\w+$/, 'dynamic.$&'), block);
}

export function setRolePassword(role: TerraformResource, password: string, version: string): void {
  role.addOverride('password_wo', password);
  role.addOverride('password_wo_version', version);
}

/** Makes an init container a native sidecar. */
export function setSidecar(
  resource: TerraformResource,
  template: 'spec' | 'spec.job_template.spec',
  index: number,
): void {
  resource.addOverride(`${template}.template.spec.init_container.${index}.restart_policy`, 'Always');
}

interface Dependent {
  readonly dependsOn?: ITerraformDependable[];
}

/** A class for a resource type that has no binding. Its arguments are spelt as Terraform spells them. */
function unbound<Arguments extends object>(type: string) {
  return class extends TerraformResource {
    private readonly values: object;

    constructor(scope: Construct, id: string, { dependsOn, ...values }: Arguments & Dependent) {
      super(scope, id, { terraformResourceType: type, dependsOn });
      this.values = values;
    }

    protected override synthesizeAttributes() {
      return { ...this.values };
    }
  } as new (scope: Construct, id: string, config: Arguments & Dependent) => TerraformResource;
}

export const TerraformData = unbound<{ triggers_replace?: object; input?: object }>('terraform_data');
export const TimeSleep = unbound<{ create_duration: string; triggers: Record<string, string> }>('time_sleep');
export const ServiceAgent = unbound<{ parent: string }>('google_workload_identity_service_agent');
export const SqlProvisionScript = unbound<{ project: string; instance: string; description: string; script: string }>(
  'google_sql_provision_script',
);

/** A top-level block that CDKTF either lacks or will only write after running a Terraform binary. */
class Block extends TerraformElement {
  constructor(
    scope: Construct,
    id: string,
    private readonly content: object,
  ) {
    super(scope, id);
  }

  override toTerraform(): object {
    return this.content;
  }
}

export function importInto(resource: TerraformResource, id: string): void {
  new Block(resource, 'import', {
    import: [{ to: `${resource.terraformResourceType}.${resource.friendlyUniqueId}`, id }],
  });
}

/** Has Terraform forget the resource at an address, if it is in state, instead of deleting it. */
export function forget(scope: Construct, address: string): void {
  new Block(scope, `removed.${address}`, { removed: [{ from: address, lifecycle: { destroy: false } }] });
}

interface EphemeralTypes {
  random_password: { length: number; special: boolean; upper?: boolean; lower?: boolean; override_special?: string };
  google_secret_manager_secret_version: { project: string; secret: string; version: string };
}

/** Declares an ephemeral resource, and returns a reference to one of its attributes. */
export function ephemeral<T extends keyof EphemeralTypes>(
  scope: Construct,
  [type, name, attribute]: [T, string, string],
  values: EphemeralTypes[T],
): string {
  pinProvider(scope, type);
  new Block(scope, `${type}.${name}`, {
    ephemeral: { [type]: { [name]: values } },
  });
  return `\${ephemeral.${type}.${name}.${attribute}}`;
}
