import { groupBy } from '../model/collections';
import { type Finding, type RuleInfo, toFinding } from '../model/finding';
import { block, isCidr } from '../model/network/cidr';
import { isBasicRole, POLICIES } from '../model/policies';
import { secretArguments, storedSecrets } from './secrets';
import { type Block, blocksOf, has, is, type Json, valuesAt } from './terraform-json';

interface Context {
  readonly production: boolean;
  /** The names of the stack's logins that belong to users and groups. */
  readonly people: ReadonlySet<unknown>;
}

interface StackPolicy extends RuleInfo {
  readonly fix: string;
  /** For each resource type or pattern of types: what is wrong with one, if anything. */
  readonly checks: [
    type: RegExp,
    check: (body: Json, context: Context, block: Block) => string | false | Iterable<string>,
  ][];
}

const INSTANCE = /^google_sql_database_instance$/;
const CLUSTER = /^google_container_cluster$/;
const IAM = /_iam_(member|binding)$/;

// Two /1 ranges are as open as one /0.
const isEverywhere = (range: unknown) =>
  range === '::/0' || (typeof range === 'string' && isCidr(range) && block(range).prefix < 2);
const opens = (body: Json, path: string) => valuesAt(body, path).some(isEverywhere);

const WRITING_ROLE = /(^|_)(writer|migrator|owner)(\.name\})?$|^cloudsqlsuperuser$|^pg_write_all_data$/;

const STACK_POLICIES: StackPolicy[] = [
  {
    ...POLICIES.publicAddress,
    fix: 'Keep it private, and reach it through the tunnel',
    checks: [
      // Cloud SQL gives an instance a public address unless told not to.
      [INSTANCE, (b) => !is(b, 'settings.ip_configuration.ipv4_enabled', false) && 'ipv4_enabled is not false.'],
      [
        /^google_compute_(region_)?instance(_template|_from_template)?$/,
        (b) =>
          (has(b, 'network_interface.access_config') || has(b, 'network_interface.ipv6_access_config')) &&
          'An access_config gives it a public address.',
      ],
      [/^google_compute_(global_)?address$/, (b) => !is(b, 'address_type', 'INTERNAL') && 'The address is external.'],
      [
        /^google_compute_(global_)?forwarding_rule$/,
        (b) =>
          !valuesAt(b, 'load_balancing_scheme').some((scheme) => /^(INTERNAL.*)?$/.test(String(scheme))) &&
          'The forwarding rule is external.',
      ],
      [
        CLUSTER,
        (b) => !is(b, 'private_cluster_config.enable_private_nodes', true) && 'Its nodes have public addresses.',
      ],
      [
        CLUSTER,
        (b) =>
          !is(b, 'private_cluster_config.enable_private_endpoint', true) &&
          !is(b, 'control_plane_endpoints_config.ip_endpoints_config.enabled', false) &&
          'Its control plane has a public address.',
      ],
      [
        /^google_container_node_pool$/,
        (b) => is(b, 'network_config.enable_private_nodes', false) && 'Its nodes have public addresses.',
      ],
      [
        /^kubernetes_service(_v1)?$/,
        (b) =>
          is(b, 'spec.type', 'LoadBalancer') &&
          !/load-balancer-type":"internal/i.test(JSON.stringify(b.metadata)) &&
          'It creates a public load balancer.',
      ],
    ],
  },
  {
    ...POLICIES.openFirewall,
    fix: 'Name the ranges that need to get in',
    checks: [
      [
        /^google_compute_firewall$/,
        (b) =>
          has(b, 'allow') &&
          !is(b, 'direction', 'EGRESS') &&
          (opens(b, 'source_ranges') ||
            !['ranges', 'tags', 'service_accounts'].some((source) => has(b, `source_${source}`))) &&
          'It allows ingress from anywhere.',
      ],
      [
        /firewall_policy_rule$/,
        (b) =>
          is(b, 'action', 'allow') &&
          is(b, 'direction', 'INGRESS') &&
          opens(b, 'match.src_ip_ranges') &&
          'It allows ingress from anywhere.',
      ],
      [
        INSTANCE,
        (b) => opens(b, 'settings.ip_configuration.authorized_networks.value') && 'It authorizes every network.',
      ],
      [
        CLUSTER,
        (b) => opens(b, 'master_authorized_networks_config.cidr_blocks.cidr_block') && 'It authorizes every network.',
      ],
    ],
  },
  {
    ...POLICIES.publicAccess,
    fix: 'Grant it to a group or a service account',
    checks: [
      [
        IAM,
        (b) =>
          !is(b, 'role', 'roles/run.invoker') &&
          ['member', 'members'].some((key) => is(b, key, 'allUsers') || is(b, key, 'allAuthenticatedUsers')) &&
          'It gives a role to everyone.',
      ],
    ],
  },
  {
    ...POLICIES.basicRole,
    fix: 'Use a predefined role',
    checks: [[IAM, (b) => isBasicRole(String(b.role)) && `${b.role} is a basic role.`]],
  },
  {
    ...POLICIES.authoritativeIam,
    fix: 'Use an _iam_member',
    checks: [[/_iam_(binding|policy)$/, () => 'It removes the members that it does not list.']],
  },
  {
    ...POLICIES.serviceAccountKey,
    fix: 'Use Workload Identity or impersonation',
    checks: [[/^google_(service_account|storage_hmac)_key$/, () => 'It creates a long-lived key.']],
  },
  {
    ...POLICIES.secretInState,
    fix: 'Use a write-only argument, or refer to Secret Manager',
    checks: [[/./, (_body, _context, whole) => storedSecrets(whole)]],
  },
  {
    ...POLICIES.passwordUser,
    fix: 'Use an IAM login',
    checks: [
      [/^google_sql_user$/, (b) => !String(b.type).startsWith('CLOUD_IAM') && 'It logs in with a password.'],
      [/^postgresql_role$/, (b) => is(b, 'login', true) && 'It logs in with a password.'],
    ],
  },
  {
    ...POLICIES.productionBackups,
    fix: 'Turn them on',
    checks: [
      [
        INSTANCE,
        (b, { production }) => {
          const on = (key: string) => is(b, `settings.backup_configuration.${key}`, true);
          return (
            production &&
            !has(b, 'master_instance_name') &&
            !(on('enabled') && (on('point_in_time_recovery_enabled') || on('binary_log_enabled'))) &&
            'It lacks backups or point-in-time recovery.'
          );
        },
      ],
    ],
  },
  {
    ...POLICIES.productionDeletionProtection,
    fix: 'Turn it on',
    checks: [
      [
        INSTANCE,
        (b, { production }) =>
          production &&
          (is(b, 'deletion_protection', false) || !is(b, 'settings.deletion_protection_enabled', true)) &&
          'One of its two deletion guards is off.',
      ],
      [
        CLUSTER,
        (b, { production }) => production && is(b, 'deletion_protection', false) && 'Deletion protection is off.',
      ],
    ],
  },
  {
    ...POLICIES.standingWriteAccess,
    fix: 'Use escalate or administers',
    checks: [
      [
        /^postgresql_grant_role$/,
        (b, c) =>
          c.production &&
          c.people.has(b.role) &&
          WRITING_ROLE.test(String(b.grant_role)) &&
          `${b.role} could always write.`,
      ],
      [
        /^postgresql_grant$/,
        (b, c) =>
          c.production &&
          c.people.has(b.role) &&
          valuesAt(b, 'privileges').some((each) => !/^(SELECT|USAGE|CONNECT)$/.test(String(each))) &&
          `${b.role} could always write.`,
      ],
      [
        /^google_sql_user$/,
        (b, c) =>
          c.production &&
          c.people.has(b.name) &&
          valuesAt(b, 'database_roles').some((role) => WRITING_ROLE.test(String(role))) &&
          `${b.name} could always write.`,
      ],
    ],
  },
];

function peopleIn(blocks: readonly Block[]): Set<unknown> {
  const users = blocks.filter(
    ({ type, body }) => type === 'google_sql_user' && /^CLOUD_IAM_(USER|GROUP)$/.test(String(body.type)),
  );
  return new Set(users.flatMap(({ address, body }) => [body.name, `\${${address}.name}`]));
}

export interface PolicyOptions {
  /**
   * Whether the rules for production apply too.
   * @default true
   */
  readonly production?: boolean;
  /** What to put in each finding's `environment`. */
  readonly environment?: string;
}

/** Checks one synthesized stack, given as JSON text or parsed. A finding's `path` is the resource's address. */
export function checkPolicy(
  stack: string | object,
  { production = true, environment = '' }: PolicyOptions = {},
): Finding[] {
  const json: unknown = typeof stack === 'string' ? JSON.parse(stack) : stack;
  const blocks = blocksOf(json);
  const context = { production, people: peopleIn(blocks) };
  const findings: Finding[] = [];
  const report = (policy: RuleInfo, fix: string, address: string, message: string) =>
    findings.push(
      toFinding(environment, policy, {
        path: [address],
        message,
        fix: `${fix}, or waive '${policy.id}' with a reason.`,
      }),
    );
  for (const [, alike] of groupBy(blocks, ({ mode, type }) => `${mode} ${type}`)) {
    const [{ mode, type }] = alike;
    const policies = STACK_POLICIES.filter(({ id }) => mode === 'resource' || id === POLICIES.secretInState.id);
    for (const { policy, check } of policies.flatMap((policy) =>
      policy.checks.filter(([types]) => types.test(type)).map(([, check]) => ({ policy, check })),
    )) {
      for (const each of alike) {
        const result = check(each.body, context, each);
        for (const message of typeof result === 'string' ? [result] : result || [])
          report(policy, policy.fix, each.address, message);
      }
    }
  }
  for (const section of ['provider', 'terraform']) {
    for (const argument of secretArguments(valuesAt(json, section))) {
      report(
        POLICIES.secretInState,
        'Let the provider find its own credentials',
        section,
        `${argument} holds a secret.`,
      );
    }
  }
  return findings;
}
