import { type PartId, PARTS, partsOf, type Replaces } from '../../../model/schema/parts';

// Patterns that several parts share, such as one grant and many.
const FIREWALL_RULE = /^google_compute_firewall\./;
const ENDPOINT = /^google_compute_(address|forwarding_rule)\.(?!bastion$|vpc__outbound)/;
const DNS = /^google_dns_/;
const LOAD_BALANCER =
  /^(google_compute_(?!firewall|security)|google_certificate_manager_|kubernetes_manifest).*__https/;
const NODE_POOL = /^google_container_node_pool\./;
const REPLICA = /^google_sql_database_instance\..*__/;
const REPOSITORY = /^google_artifact_registry_repository\./;
const ACCOUNT = /^google_service_account\./;
const GRANT = /_iam_member\.|^postgresql_(grant|grant_role|default_privileges)\./;
const LOGIN = /^google_sql_user\.|^postgresql_role\..*__password__/;
const ROLES = /^postgresql_role\.(?!.*__password__)|^google_sql_provision_script\./;
const GKE_JOB = /^kubernetes_job_v1\./;

/** The resources that each part stands for. */
export const ADDRESSES: Record<PartId, RegExp> = {
  vpc: /^google_compute_network\./,
  subnet: /^google_compute_subnetwork\./,
  privateServicesRange: /^(google_compute_global_address|google_service_networking_connection)\.vpc/,
  nat: /^google_compute_router(_nat)?\./,
  outboundAddresses: /^google_compute_address\.vpc__outbound/,
  firewallRule: FIREWALL_RULE,
  firewallRules: FIREWALL_RULE,
  bastion: /^google_compute_(instance|address)\.bastion$/,
  endpoint: ENDPOINT,
  endpoints: ENDPOINT,
  dnsRecord: DNS,
  dnsRecords: DNS,
  dnsZones: DNS,
  googleApiZones: DNS,
  cluster: /^google_container_cluster\./,
  nodePool: NODE_POOL,
  nodePools: NODE_POOL,
  adoptedPool: NODE_POOL,
  instance: /^google_sql_database_instance\.(?!.*__)/,
  replica: REPLICA,
  replicas: REPLICA,
  database: /^google_sql_database\./,
  extension: /^postgresql_extension\./,
  schema: /^postgresql_schema\./,
  createdKey: /^google_kms_(key_ring|crypto_key)\./,
  createdCaPool: /^google_privateca_(ca_pool|certificate_authority)\./,
  bucket: /^google_storage_bucket\./,
  alerts: /^google_monitoring_/,
  account: ACCOUNT,
  accounts: ACCOUNT,
  grant: GRANT,
  grants: GRANT,
  login: LOGIN,
  logins: LOGIN,
  roles: ROLES,
  monitorRoles: ROLES,
  password: /^google_secret_manager_secret(_version)?\.(?!generated__|.*__files__)/,
  auditConfiguration: /^google_project_iam_audit_config\./,
  identityPool: /^google_iam_workload_identity_pool/,
  whatRuns:
    /^(kubernetes_(deployment|job|cron_job)_v1|google_cloud_run_v2_(service|job)|google_cloudfunctions2_function)\./,
  gkeJob: GKE_JOB,
  retiredGkeJob: GKE_JOB,
  cronJob: /^kubernetes_cron_job_v1\./,
  schedulerJob: /^google_cloud_scheduler_job\./,
  kubernetesObjects: /^kubernetes_(?!namespace)/,
  namespace: /^kubernetes_namespace_v1\./,
  service: /^kubernetes_service_v1\./,
  autoscaler: /^kubernetes_horizontal_pod_autoscaler_v2\./,
  disruptionBudget: /^kubernetes_pod_disruption_budget_v1\./,
  networkPolicies: /^kubernetes_network_policy_v1\./,
  configMap: /^kubernetes_config_map_v1\./,
  generatedSecret: /^google_secret_manager_secret(_version)?\.generated__/,
  secretSync: /^kubernetes_manifest\..*__secrets__/,
  storedFiles: /^google_secret_manager_secret(_version)?\..*__files__/,
  sourceArchive: /^google_storage_bucket_object\./,
  repository: REPOSITORY,
  images: REPOSITORY,
  certificate: /^google_certificate_manager_(certificate|dns_authorization|certificate_map_entry)\./,
  loadBalancer: LOAD_BALANCER,
  loadBalancerAddress: LOAD_BALANCER,
  armorPolicy: /^google_compute_security_policy\./,
};

/** Entries in state whose going changes nothing in Google Cloud or Kubernetes. An API is left enabled. */
const BOOKKEEPING = /^(terraform_data|time_sleep|google_project_service|google_workload_identity_service_agent)\./;

interface Change {
  readonly action: string;
  readonly address: string;
}

export const destroyedBy = <C extends Change>(changes: readonly C[]): C[] =>
  changes.filter(({ action, address }) => ['replace', 'delete'].includes(action) && !BOOKKEEPING.test(address));

/** Where the parts that a key lists and the resources that went disagree, in either direction. */
export function disagreements(replaces: Replaces | undefined, addresses: readonly string[]): string[] {
  const named = replaces ? partsOf(replaces) : [];
  const unnamed = addresses.filter((address) => !named.some((id) => ADDRESSES[id].test(address)));
  const unseen = named.filter((id) => !addresses.some((address) => ADDRESSES[id].test(address)));
  return [
    ...new Set(unnamed.map((address) => `The reference does not mention ${address}.`)),
    ...unseen.map((id) => `The reference mentions ${PARTS[id].noun}, which no edit replaced or deleted.`),
  ];
}
