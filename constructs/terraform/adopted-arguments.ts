// The names of the arguments of each type that can be adopted, by the path of their block. They are those of the pinned Google
// provider, and a test holds these tables to its schema.

export type Blocks = Readonly<Record<string, readonly string[] | undefined>>;

/** The blocks of which a file can state a part. Each of their other arguments is kept. */
// prettier-ignore
export const KEPT_ARGUMENTS: Readonly<Record<string, Blocks | undefined>> = {
  google_sql_database_instance: {
    '': [
      'database_version', 'deletion_protection', 'encryption_key_name', 'enforce_new_sql_network_architecture',
      'instance_type', 'maintenance_version', 'master_instance_name', 'name', 'node_count', 'project', 'region',
      'replica_configuration', 'replica_names', 'replication_cluster', 'settings',
    ],
    settings: [
      'activation_policy', 'active_directory_config', 'advanced_machine_features', 'auto_upgrade_enabled',
      'availability_type', 'backup_configuration', 'collation', 'connection_pool_config', 'connector_enforcement',
      'data_api_access', 'data_cache_config', 'data_disk_provisioned_iops', 'data_disk_provisioned_throughput',
      'database_flags', 'deletion_protection_enabled', 'deny_maintenance_period', 'disk_autoresize',
      'disk_autoresize_limit', 'disk_size', 'disk_type', 'edition', 'enable_dataplex_integration',
      'enable_google_ml_integration', 'entraid_config', 'final_backup_config', 'insights_config', 'ip_configuration',
      'location_preference', 'maintenance_window', 'password_validation_policy', 'pricing_plan',
      'read_pool_auto_scale_config', 'retain_backups_on_delete', 'sql_server_audit_config', 'tier', 'time_zone',
      'user_labels',
    ],
    'settings.backup_configuration': [
      'backup_retention_settings', 'binary_log_enabled', 'enabled', 'location', 'point_in_time_recovery_enabled',
      'start_time', 'transaction_log_retention_days',
    ],
    'settings.backup_configuration.backup_retention_settings': ['retained_backups', 'retention_unit'],
    'settings.insights_config': [
      'enhanced_query_insights_enabled', 'query_insights_enabled', 'query_plans_per_minute', 'query_string_length',
      'record_application_tags', 'record_client_address',
    ],
    'settings.ip_configuration': [
      'allocated_ip_range', 'authorized_networks', 'custom_subject_alternative_names',
      'enable_private_path_for_google_cloud_services', 'ipv4_enabled', 'private_network', 'psc_config',
      'server_ca_mode', 'server_ca_pool', 'server_certificate_rotation_mode', 'ssl_mode',
    ],
    'settings.maintenance_window': ['day', 'hour', 'update_track'],
  },
  google_container_cluster: {
    '': [
      'addons_config', 'allow_net_admin', 'anonymous_authentication_config', 'authenticator_groups_config',
      'autopilot_cluster_policy_config', 'autopilot_privileged_admission', 'binary_authorization',
      'cluster_autoscaling', 'cluster_ipv4_cidr', 'confidential_nodes', 'control_plane_endpoints_config',
      'cost_management_config', 'database_encryption', 'datapath_provider', 'dataplane_optimization_mode',
      'default_max_pods_per_node', 'default_snat_status', 'deletion_protection', 'description',
      'desired_emulated_version', 'disable_l4_lb_firewall_reconciliation', 'dns_config', 'enable_autopilot',
      'enable_cilium_clusterwide_network_policy', 'enable_fqdn_network_policy', 'enable_intranode_visibility',
      'enable_k8s_beta_apis', 'enable_kubernetes_alpha', 'enable_l4_ilb_subsetting', 'enable_legacy_abac',
      'enable_multi_networking', 'enable_shielded_nodes', 'enable_tpu', 'enterprise_config', 'fleet',
      'gateway_api_config', 'gke_auto_upgrade_config', 'identity_service_config', 'ignore_node_count_changes',
      'in_transit_encryption_config', 'initial_node_count', 'ip_allocation_policy', 'location', 'logging_config',
      'logging_service', 'maintenance_policy', 'master_auth', 'master_authorized_networks_config', 'mesh_certificates',
      'min_master_version', 'monitoring_config', 'monitoring_service', 'name', 'network', 'network_performance_config',
      'network_policy', 'networking_mode', 'node_config', 'node_creation_config', 'node_locations', 'node_pool',
      'node_pool_auto_config', 'node_pool_defaults', 'node_version', 'notification_config', 'pod_autoscaling',
      'private_cluster_config', 'private_ipv6_google_access', 'project', 'rbac_binding_config', 'release_channel',
      'remove_default_node_pool', 'resource_labels', 'resource_usage_export_config', 'rollback_safe_upgrade',
      'secret_manager_config', 'secret_sync_config', 'security_posture_config', 'service_external_ips_config',
      'skip_node_pool_refresh', 'subnetwork', 'user_managed_keys_config', 'vertical_pod_autoscaling',
      'workload_identity_config',
    ],
    control_plane_endpoints_config: ['dns_endpoint_config', 'ip_endpoints_config'],
    'control_plane_endpoints_config.dns_endpoint_config': [
      'allow_external_traffic', 'enable_k8s_certs_via_dns', 'enable_k8s_tokens_via_dns', 'endpoint',
    ],
    'control_plane_endpoints_config.ip_endpoints_config': ['enabled'],
    database_encryption: ['key_name', 'state'],
    gateway_api_config: ['channel'],
    maintenance_policy: [
      'daily_maintenance_window', 'disruption_budget', 'maintenance_exclusion', 'recurring_maintenance_window',
      'recurring_window',
    ],
    master_authorized_networks_config: [
      'cidr_blocks', 'gcp_public_cidrs_access_enabled', 'private_endpoint_enforcement_enabled',
    ],
    private_cluster_config: [
      'enable_private_endpoint', 'enable_private_nodes', 'master_global_access_config', 'master_ipv4_cidr_block',
      'private_endpoint_subnetwork',
    ],
    release_channel: ['channel'],
    workload_identity_config: ['workload_pool'],
  },
  google_container_node_pool: {
    '': [
      'autoscaling', 'cluster', 'ignore_node_count_changes', 'initial_node_count', 'location', 'maintenance_policy',
      'management', 'max_pods_per_node', 'name', 'name_prefix', 'network_config', 'node_config', 'node_count',
      'node_drain_config', 'node_locations', 'placement_policy', 'project', 'queued_provisioning', 'upgrade_settings',
      'version',
    ],
    autoscaling: [
      'location_policy', 'max_node_count', 'min_node_count', 'total_max_node_count', 'total_min_node_count',
    ],
    node_config: [
      'advanced_machine_features', 'boot_disk', 'boot_disk_kms_key', 'confidential_nodes', 'containerd_config',
      'disk_size_gb', 'disk_type', 'enable_confidential_storage', 'ephemeral_storage_local_ssd_config', 'fast_socket',
      'flex_start', 'gcfs_config', 'gpudirect_strategy', 'guest_accelerator', 'gvnic', 'host_maintenance_policy',
      'image_type', 'kubelet_config', 'labels', 'linux_node_config', 'local_nvme_ssd_block_config', 'local_ssd_count',
      'local_ssd_encryption_mode', 'logging_variant', 'machine_type', 'max_run_duration', 'metadata',
      'min_cpu_platform', 'node_group', 'node_image_config', 'oauth_scopes', 'preemptible', 'reservation_affinity',
      'resource_labels', 'resource_manager_tags', 'sandbox_config', 'secondary_boot_disks', 'service_account',
      'shielded_instance_config', 'sole_tenant_config', 'spot', 'storage_pools', 'tags', 'taint', 'taint_config',
      'windows_node_config', 'workload_metadata_config',
    ],
  },
};

/**
 * The blocks that are written whole. Terraform cannot keep a part of a set, so the constructs copy what a file does not state
 * from the live resource. An argument that is added here has to be copied there too.
 */
// prettier-ignore
export const WHOLE_BLOCKS: Readonly<Record<string, Blocks | undefined>> = {
  google_sql_database_instance: {
    'settings.connection_pool_config': ['connection_pooling_enabled', 'flags'],
    'settings.connection_pool_config.flags': ['name', 'value'],
    'settings.database_flags': ['name', 'value'],
    'settings.deny_maintenance_period': ['end_date', 'start_date', 'time'],
    'settings.final_backup_config': ['enabled', 'retention_days'],
    'settings.ip_configuration.authorized_networks': ['expiration_time', 'name', 'value'],
    'settings.ip_configuration.psc_config': [
      'allowed_consumer_projects', 'network_attachment_uri', 'psc_auto_connection_policy_enabled',
      'psc_auto_connections', 'psc_auto_dns_enabled', 'psc_enabled', 'psc_write_endpoint_dns_enabled',
    ],
    'settings.ip_configuration.psc_config.psc_auto_connections': ['consumer_network', 'consumer_service_project_id'],
  },
  google_container_cluster: {
    'maintenance_policy.recurring_window': ['end_time', 'recurrence', 'start_time'],
    'master_authorized_networks_config.cidr_blocks': ['cidr_block', 'display_name'],
    secret_sync_config: ['enabled', 'rotation_config'],
    'secret_sync_config.rotation_config': ['enabled', 'rotation_interval'],
  },
  google_container_node_pool: {
    'node_config.taint': ['effect', 'key', 'value'],
  },
};

/** Terraform's own arguments, and those that ask for an action or that Google never reports. There is nothing in them to keep. */
// prettier-ignore
export const NEVER_READ = [
  'id', 'timeouts', 'deletion_policy', 'backupdr_backup', 'clone', 'final_backup_description',
  'include_replicas_for_major_version_upgrade', 'point_in_time_restore_context', 'restore_backup_context',
  'root_password', 'root_password_wo', 'root_password_wo_version', 'switch_transaction_logs_to_cloud_storage_enabled',
];
