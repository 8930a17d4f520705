import { distinct } from '../collections';
import type { Place } from '../names';

/**
 * The permissions with which Terraform reads each resource type, which is all that a plan does. Google's viewer roles hold far
 * more: logs, serial consoles, the names of objects, and the right to export a database.
 */
export const PLANNER_READS: Readonly<Record<string, readonly string[]>> = {
  google_project: ['resourcemanager.projects.get'],
  google_project_service: ['resourcemanager.projects.get', 'serviceusage.services.list'],
  google_project_iam_member: ['resourcemanager.projects.getIamPolicy'],
  google_project_iam_audit_config: ['resourcemanager.projects.getIamPolicy'],
  google_project_iam_custom_role: ['iam.roles.get'],
  google_service_account: ['iam.serviceAccounts.get'],
  google_service_account_iam_member: ['iam.serviceAccounts.getIamPolicy'],

  google_compute_network: ['compute.networks.get'],
  google_compute_subnetwork: ['compute.subnetworks.get'],
  google_compute_subnetwork_iam_member: ['compute.subnetworks.getIamPolicy'],
  google_compute_router: ['compute.routers.get'],
  google_compute_router_nat: ['compute.routers.get'],
  google_compute_address: ['compute.addresses.get'],
  google_compute_global_address: ['compute.globalAddresses.get'],
  google_compute_forwarding_rule: ['compute.forwardingRules.get'],
  google_compute_firewall: ['compute.firewalls.get'],
  google_compute_instance: ['compute.instances.get', 'compute.disks.get'],
  google_service_networking_connection: ['resourcemanager.projects.get', 'servicenetworking.services.get'],
  google_dns_managed_zone: ['dns.managedZones.get'],
  google_dns_record_set: ['dns.resourceRecordSets.list'],

  google_compute_region_network_endpoint_group: ['compute.regionNetworkEndpointGroups.get'],
  google_compute_backend_service: ['compute.backendServices.get'],
  google_compute_url_map: ['compute.urlMaps.get'],
  google_compute_target_http_proxy: ['compute.targetHttpProxies.get'],
  google_compute_target_https_proxy: ['compute.targetHttpsProxies.get'],
  google_compute_global_forwarding_rule: ['compute.globalForwardingRules.get'],
  google_compute_ssl_policy: ['compute.sslPolicies.get'],
  google_compute_security_policy: ['compute.securityPolicies.get'],
  google_certificate_manager_dns_authorization: ['certificatemanager.dnsauthorizations.get'],
  google_certificate_manager_certificate: ['certificatemanager.certs.get'],
  google_certificate_manager_certificate_map: ['certificatemanager.certmaps.get'],
  google_certificate_manager_certificate_map_entry: ['certificatemanager.certmapentries.get'],

  google_container_cluster: ['container.clusters.get', 'container.clusters.connect'],
  google_container_node_pool: [
    'container.clusters.get',
    'compute.instanceGroupManagers.get',
    'compute.instanceGroupManagers.list',
  ],
  kubernetes_namespace_v1: ['container.namespaces.get'],
  kubernetes_service_account_v1: ['container.serviceAccounts.get'],
  kubernetes_config_map_v1: ['container.configMaps.get'],
  kubernetes_deployment_v1: ['container.deployments.get'],
  kubernetes_job_v1: ['container.jobs.get'],
  kubernetes_cron_job_v1: ['container.cronJobs.get'],
  kubernetes_service_v1: ['container.services.get'],
  kubernetes_network_policy_v1: ['container.networkPolicies.get'],
  kubernetes_horizontal_pod_autoscaler_v2: ['container.horizontalPodAutoscalers.get'],
  kubernetes_pod_disruption_budget_v1: ['container.podDisruptionBudgets.get'],
  kubernetes_resource: ['container.jobs.get', 'container.customResourceDefinitions.list'],
  kubernetes_manifest: ['container.thirdPartyObjects.get', 'container.customResourceDefinitions.list'],

  google_sql_database_instance: ['cloudsql.instances.get'],
  google_sql_database: ['cloudsql.databases.get'],
  google_sql_user: ['cloudsql.users.list', 'cloudsql.instances.get'],
  google_kms_key_ring: ['cloudkms.keyRings.get'],
  google_kms_crypto_key: ['cloudkms.cryptoKeys.get'],
  google_kms_crypto_key_iam_member: ['cloudkms.cryptoKeys.getIamPolicy'],
  google_privateca_ca_pool: ['privateca.caPools.get'],
  google_privateca_ca_pool_iam_member: ['privateca.caPools.getIamPolicy'],
  google_privateca_certificate_authority: ['privateca.certificateAuthorities.get'],
  google_storage_bucket: ['storage.buckets.get'],
  google_storage_bucket_iam_member: ['storage.buckets.getIamPolicy'],
  // The second is not Terraform's. With it, `diff` reads the ages and tags of images, and not what is in them.
  google_artifact_registry_repository: ['artifactregistry.repositories.get', 'artifactregistry.versions.list'],
  google_artifact_registry_repository_iam_member: ['artifactregistry.repositories.getIamPolicy'],
  google_monitoring_alert_policy: ['monitoring.alertPolicies.get'],
  google_monitoring_uptime_check_config: ['monitoring.uptimeCheckConfigs.get'],

  google_secret_manager_secret: ['secretmanager.secrets.get'],
  google_secret_manager_secret_version: ['secretmanager.versions.get'],
  google_secret_manager_secret_iam_member: ['secretmanager.secrets.getIamPolicy'],
  google_cloud_run_v2_service: ['run.services.get'],
  google_cloud_run_v2_service_iam_member: ['run.services.getIamPolicy'],
  google_cloud_run_v2_job: ['run.jobs.get'],
  google_cloud_run_v2_job_iam_member: ['run.jobs.getIamPolicy'],
  google_cloudfunctions2_function: ['cloudfunctions.functions.get'],
  google_cloud_scheduler_job: ['cloudscheduler.jobs.get', 'cloudscheduler.jobs.fullView'],
};

export const permissionsToRead = (types = Object.keys(PLANNER_READS)): string[] =>
  distinct(types.flatMap((type) => PLANNER_READS[type] ?? [])).sort();

/** Google blocks a deleted role's id for up to 44 days, so the id never changes and the role is never deleted. */
export const plannerRoleId = ({ name }: Pick<Place, 'name'>): string => `gkesql_${name.replaceAll('-', '_')}_planner`;
