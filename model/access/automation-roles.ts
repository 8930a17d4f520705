/** A project role of the deployer or the planner, and the resource types that it is there for. */
export interface AutomationRole {
  readonly role: string;
  /** A trailing `*` stands for any ending. */
  readonly types: readonly string[];
  readonly also?: string;
}

const role = (name: string, types: string[], also?: string): AutomationRole => ({ role: `roles/${name}`, types, also });

const NETWORKING = [
  'network',
  'subnetwork',
  'router',
  'router_nat',
  'address',
  'global_address',
  'forwarding_rule',
].map((type) => `google_compute_${type}`);

// Both lists cover every feature, so that switching one on never needs a project owner again.

export const DEPLOYER_ROLES: readonly AutomationRole[] = [
  role('serviceusage.serviceUsageAdmin', ['google_project_service']),
  role('resourcemanager.projectIamAdmin', [
    'google_project_iam_member',
    'google_project_iam_audit_config',
    'google_project',
  ]),
  role('iam.serviceAccountAdmin', ['google_service_account', 'google_service_account_iam_member']),
  role('iam.serviceAccountUser', [], 'starting nodes, services, builds and schedules as their accounts'),
  role('workloadidentity.admin', ['google_workload_identity_service_agent']),
  role('compute.networkAdmin', [
    ...NETWORKING,
    'google_compute_subnetwork_iam_member',
    'google_service_networking_connection',
    'google_compute_backend_service',
    'google_compute_url_map',
    'google_compute_target_*',
    'google_compute_global_forwarding_rule',
    'google_compute_ssl_policy',
  ]),
  role('compute.securityAdmin', ['google_compute_firewall', 'google_compute_security_policy']),
  role('compute.instanceAdmin.v1', ['google_compute_instance', 'google_compute_region_network_endpoint_group']),
  role('certificatemanager.owner', ['google_certificate_manager_*']),
  role('dns.admin', ['google_dns_managed_zone', 'google_dns_record_set']),
  role('container.admin', ['google_container_cluster', 'google_container_node_pool', 'kubernetes_*']),
  role('cloudsql.admin', ['google_sql_*']),
  role('cloudkms.admin', ['google_kms_*']),
  role('privateca.admin', ['google_privateca_*']),
  role('secretmanager.admin', ['google_secret_manager_*']),
  role('storage.admin', ['google_storage_*'], 'the state'),
  role('run.admin', ['google_cloud_run_v2_*']),
  role('cloudfunctions.developer', ['google_cloudfunctions2_function']),
  role('cloudscheduler.admin', ['google_cloud_scheduler_job']),
  role('artifactregistry.reader', [], "Cloud Run's check that whoever deploys an image can read it"),
  role('artifactregistry.admin', ['google_artifact_registry_*']),
  role('iam.workloadIdentityPoolAdmin', ['google_iam_workload_identity_pool*']),
  role('monitoring.alertPolicyEditor', ['google_monitoring_alert_policy']),
  role('monitoring.uptimeCheckConfigEditor', ['google_monitoring_uptime_check_config']),
  role('logging.configWriter', [], 'the notification rule behind each alert on logs'),
];

/**
 * The rest of the planner's rights are in a custom role. This one holds only reads of pools, and is kept because Google spells
 * those permissions in two ways, and a custom role might not read back as it was written.
 */
export const PLANNER_ROLES: readonly AutomationRole[] = [
  role('iam.workloadIdentityPoolViewer', ['google_iam_workload_identity_pool*']),
];

/** What the network layer grants to Google's agents on a Shared VPC's host project. */
export const HOST_GRANTS = { gke: 'roles/container.hostServiceAgentUser', run: 'roles/compute.networkViewer' };
