// What breaks each policy, in terms of Terraform's JSON.
import type { RuleInfo } from '../model/finding';
import { isEverywhere } from '../model/network/cidr';
import { isBasicRole, POLICIES } from '../model/policies';
import { isPublicIngress, isPublicManifest, isPublicService } from './public-kubernetes';
import { storedSecrets } from './secrets';
import { type Block, has, is, type Json, valuesAt } from './terraform-json';

export interface Context {
  readonly production: boolean;
  /** The names of the stack's logins that belong to users and groups. */
  readonly people: ReadonlySet<unknown>;
  /** The addresses of resources that are public by design. */
  readonly publicByDesign: ReadonlySet<string>;
  /** The addresses of resources that exist already. */
  readonly imported: ReadonlySet<unknown>;
}

/** One way for a resource to break a policy. */
interface Condition {
  readonly types: RegExp;
  /** @default every resource of those types breaks it */
  readonly when?: (body: Json, context: Context) => boolean;
  readonly message: string | ((body: Json) => string);
  /** The arguments that decide it. If an imported resource keeps one as it is and has none off, only a plan can tell. */
  readonly reads?: readonly string[];
}

/** For a policy that one resource can break several times. */
interface Search {
  readonly types: RegExp;
  readonly messages: (block: Block) => Iterable<string>;
}

export type PolicyCheck = Condition | Search;

export interface StackPolicy extends RuleInfo {
  readonly fix: string;
  readonly checks: readonly PolicyCheck[];
}

const INSTANCE = /^google_sql_database_instance$/;
const CLUSTER = /^google_container_cluster$/;
const IAM = /_iam_(member|binding)$/;

const opens = (body: Json, path: string) => valuesAt(body, path).some(isEverywhere);

const namesSources = (firewall: Json) =>
  ['source_ranges', 'source_tags', 'source_service_accounts'].some((key) => has(firewall, key));

function isRecoverable(instance: Json): boolean {
  const on = (key: string) => is(instance, `settings.backup_configuration.${key}`, true);
  return on('enabled') && (on('point_in_time_recovery_enabled') || on('binary_log_enabled'));
}

const WRITING_ROLE = /(^|_)(writer|migrator|owner)(\.name\})?$|^cloudsqlsuperuser$|^pg_write_all_data$/;

export const STACK_POLICIES: StackPolicy[] = [
  {
    ...POLICIES.publicAddress,
    fix: 'Keep it private, and reach it through the tunnel',
    checks: [
      {
        types: INSTANCE,
        // Cloud SQL gives an instance a public address unless told not to.
        when: (body) => !is(body, 'settings.ip_configuration.ipv4_enabled', false),
        message: 'ipv4_enabled is not false.',
        reads: ['settings.ip_configuration.ipv4_enabled'],
      },
      {
        types: /^google_compute_(region_)?instance(_template|_from_template)?$/,
        when: (body) =>
          has(body, 'network_interface.access_config') || has(body, 'network_interface.ipv6_access_config'),
        message: 'An access_config gives it a public address.',
      },
      {
        types: /^google_compute_(global_)?address$/,
        when: (body) => !is(body, 'address_type', 'INTERNAL'),
        message: 'The address is external.',
      },
      {
        types: /^google_compute_(global_)?forwarding_rule$/,
        when: (body) =>
          !valuesAt(body, 'load_balancing_scheme').some((scheme) => /^(INTERNAL.*)?$/.test(String(scheme))),
        message: 'The forwarding rule is external.',
      },
      {
        types: CLUSTER,
        when: (body) => !is(body, 'private_cluster_config.enable_private_nodes', true),
        message: 'Its nodes have public addresses.',
        reads: ['private_cluster_config.enable_private_nodes'],
      },
      {
        types: CLUSTER,
        when: (body) =>
          !is(body, 'private_cluster_config.enable_private_endpoint', true) &&
          !is(body, 'control_plane_endpoints_config.ip_endpoints_config.enabled', false),
        message: 'Its control plane has a public address.',
        reads: ['private_cluster_config.enable_private_endpoint'],
      },
      {
        types: /^google_container_node_pool$/,
        when: (body) => is(body, 'network_config.enable_private_nodes', false),
        message: 'Its nodes have public addresses.',
      },
      { types: /^kubernetes_service(_v1)?$/, when: isPublicService, message: 'It creates a public load balancer.' },
      { types: /^kubernetes_ingress(_v1)?$/, when: isPublicIngress, message: 'It creates a public load balancer.' },
      { types: /^kubernetes_manifest$/, when: isPublicManifest, message: 'It creates a public load balancer.' },
    ],
  },
  {
    ...POLICIES.openFirewall,
    fix: 'Name the ranges that need to get in',
    checks: [
      {
        types: /^google_compute_firewall$/,
        when: (body) =>
          has(body, 'allow') &&
          !is(body, 'direction', 'EGRESS') &&
          (opens(body, 'source_ranges') || !namesSources(body)),
        message: 'It allows ingress from anywhere.',
      },
      {
        types: /firewall_policy_rule$/,
        when: (body) =>
          is(body, 'action', 'allow') && is(body, 'direction', 'INGRESS') && opens(body, 'match.src_ip_ranges'),
        message: 'It allows ingress from anywhere.',
      },
      {
        types: INSTANCE,
        when: (body) => opens(body, 'settings.ip_configuration.authorized_networks.value'),
        message: 'It authorizes every network.',
      },
      {
        types: CLUSTER,
        when: (body) => opens(body, 'master_authorized_networks_config.cidr_blocks.cidr_block'),
        message: 'It authorizes every network.',
      },
    ],
  },
  {
    ...POLICIES.publicAccess,
    fix: 'Grant it to a group or a service account',
    checks: [
      {
        types: IAM,
        when: (body) =>
          !is(body, 'role', 'roles/run.invoker') &&
          ['member', 'members'].some((key) => is(body, key, 'allUsers') || is(body, key, 'allAuthenticatedUsers')),
        message: 'It gives a role to everyone.',
      },
    ],
  },
  {
    ...POLICIES.basicRole,
    fix: 'Use a predefined role',
    checks: [
      {
        types: IAM,
        when: (body) => isBasicRole(String(body.role)),
        message: (body) => `${body.role} is a basic role.`,
      },
    ],
  },
  {
    ...POLICIES.authoritativeIam,
    fix: 'Use an _iam_member',
    checks: [{ types: /_iam_(binding|policy)$/, message: 'It removes the members that it does not list.' }],
  },
  {
    ...POLICIES.serviceAccountKey,
    fix: 'Use Workload Identity or impersonation',
    checks: [{ types: /^google_(service_account|storage_hmac)_key$/, message: 'It creates a long-lived key.' }],
  },
  {
    ...POLICIES.secretInState,
    fix: 'Use a write-only argument, or refer to Secret Manager',
    checks: [{ types: /./, messages: storedSecrets }],
  },
  {
    ...POLICIES.passwordUser,
    fix: 'Use an IAM login',
    checks: [
      {
        types: /^google_sql_user$/,
        when: (body) => !String(body.type).startsWith('CLOUD_IAM'),
        message: 'It logs in with a password.',
      },
      {
        types: /^postgresql_role$/,
        when: (body) => is(body, 'login', true),
        message: 'It logs in with a password.',
      },
    ],
  },
  {
    ...POLICIES.productionBackups,
    fix: 'Turn them on',
    checks: [
      {
        types: INSTANCE,
        when: (body, { production }) => production && !has(body, 'master_instance_name') && !isRecoverable(body),
        message: 'It lacks backups or point-in-time recovery.',
        reads: [
          'settings.backup_configuration.point_in_time_recovery_enabled',
          'settings.backup_configuration.binary_log_enabled',
        ],
      },
    ],
  },
  {
    ...POLICIES.productionDeletionProtection,
    fix: 'Turn it on',
    checks: [
      {
        types: INSTANCE,
        when: (body, { production }) =>
          production &&
          (is(body, 'deletion_protection', false) || !is(body, 'settings.deletion_protection_enabled', true)),
        message: 'One of its two deletion guards is off.',
        reads: ['deletion_protection', 'settings.deletion_protection_enabled'],
      },
      {
        types: CLUSTER,
        when: (body, { production }) => production && is(body, 'deletion_protection', false),
        message: 'Deletion protection is off.',
      },
    ],
  },
  {
    ...POLICIES.standingWriteAccess,
    fix: 'Use escalate or administers',
    checks: [
      {
        types: /^postgresql_grant_role$/,
        when: (body, { production, people }) =>
          production && people.has(body.role) && WRITING_ROLE.test(String(body.grant_role)),
        message: (body) => `${body.role} could always write.`,
      },
      {
        types: /^postgresql_grant$/,
        when: (body, { production, people }) =>
          production &&
          people.has(body.role) &&
          valuesAt(body, 'privileges').some((each) => !/^(SELECT|USAGE|CONNECT)$/.test(String(each))),
        message: (body) => `${body.role} could always write.`,
      },
      {
        types: /^google_sql_user$/,
        when: (body, { production, people }) =>
          production &&
          people.has(body.name) &&
          valuesAt(body, 'database_roles').some((role) => WRITING_ROLE.test(String(role))),
        message: (body) => `${body.name} could always write.`,
      },
    ],
  },
];
