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
  ]),
  role('compute.securityAdmin', ['google_compute_firewall']),
  role('compute.instanceAdmin.v1', ['google_compute_instance']),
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
  role('monitoring.alertPolicyEditor', ['google_monitoring_alert_policy']),
];

export const PLANNER_ROLES: readonly AutomationRole[] = [
  role('serviceusage.serviceUsageViewer', ['google_project_service']),
  role('iam.securityReviewer', ['*_iam_member', 'google_project_iam_audit_config']),
  role('iam.serviceAccountViewer', ['google_service_account', 'google_project']),
  role('iam.workloadIdentityPoolViewer', ['google_iam_workload_identity_pool*']),
  role('compute.networkViewer', [...NETWORKING, 'google_service_networking_connection']),
  role('compute.viewer', ['google_compute_firewall', 'google_compute_instance']),
  role('dns.reader', ['google_dns_managed_zone', 'google_dns_record_set']),
  role('container.viewer', ['google_container_cluster', 'google_container_node_pool', 'kubernetes_*']),
  role('cloudsql.viewer', ['google_sql_*']),
  role('cloudkms.viewer', ['google_kms_key_ring', 'google_kms_crypto_key']),
  role('privateca.auditor', ['google_privateca_ca_pool', 'google_privateca_certificate_authority']),
  role('secretmanager.viewer', ['google_secret_manager_secret', 'google_secret_manager_secret_version']),
  role('storage.bucketViewer', ['google_storage_bucket']),
  role('run.viewer', ['google_cloud_run_v2_service', 'google_cloud_run_v2_job']),
  role('cloudfunctions.viewer', ['google_cloudfunctions2_function']),
  role('cloudscheduler.viewer', ['google_cloud_scheduler_job']),
  role('monitoring.alertPolicyViewer', ['google_monitoring_alert_policy']),
];

/** What the owners of a Shared VPC's host project have to grant there. */
export const HOST_PROJECT_ROLES = {
  deployer: [
    'roles/compute.networkAdmin',
    'roles/compute.securityAdmin',
    'roles/compute.networkUser',
    'roles/dns.admin',
    'roles/resourcemanager.projectIamAdmin',
  ],
  planner: ['roles/compute.networkViewer', 'roles/compute.viewer', 'roles/iam.securityReviewer'],
};
