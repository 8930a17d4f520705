// The settings that the file has no key for, by their names in Google's APIs.
import { isDeepStrictEqual } from 'node:util';
import { listOf } from '../../model/wording';
import { isObject, valuesAt } from '../../policy/terraform-json';
import type { FoundCluster, FoundInstance } from './found';

/** Whether a value says anything. Google spells out what is off, and marks each object with its `kind`. */
function isSet(value: unknown): boolean {
  if (isObject(value)) return Object.entries(value).some(([key, inner]) => key !== 'kind' && isSet(inner));
  if (Array.isArray(value)) return value.length > 0;
  return !!value && value !== '0' && !String(value).endsWith('UNSPECIFIED');
}

const setAmong = (root: unknown, paths: readonly string[]) => paths.filter((path) => valuesAt(root, path).some(isSet));

/** Those that the file states, that only report something, or that every instance has. */
// prettier-ignore
const NOT_WORTH_A_NOTE = [
  'activationPolicy', 'availabilityType', 'connectionPoolConfig', 'dataDiskSizeGb', 'databaseFlags', 'deletionProtectionEnabled',
  'edition', 'finalBackupConfig', 'kind', 'locationPreference', 'maintenanceWindow', 'pricingPlan', 'replicationType',
  'settingsVersion', 'storageAutoResize', 'tier', 'backupConfiguration', 'ipConfiguration',
];

/** Those that Terraform's provider reads and sends back, and so keeps. */
// prettier-ignore
const KEPT = [
  'advancedMachineFeatures', 'autoUpgradeEnabled', 'backupConfiguration.location', 'collation', 'connectorEnforcement',
  'dataApiAccess', 'dataCacheConfig', 'dataDiskProvisionedIops', 'dataDiskProvisionedThroughput', 'dataDiskType',
  'denyMaintenancePeriods', 'enableDataplexIntegration', 'enableGoogleMlIntegration', 'insightsConfig',
  'ipConfiguration.customSubjectAlternativeNames', 'ipConfiguration.enablePrivatePathForGoogleCloudServices',
  'ipConfiguration.pscConfig', 'ipConfiguration.sslMode', 'locationPreference.secondaryZone', 'passwordValidationPolicy',
  'readPoolAutoScaleConfig', 'retainBackupsOnDelete', 'storageAutoResizeLimit', 'timeZone', 'userLabels',
];

/** Google's own defaults among the values that are not blank. */
const USUAL: Record<string, unknown> = {
  connectorEnforcement: 'NOT_REQUIRED',
  dataApiAccess: 'DISALLOW_DATA_API',
  dataDiskType: 'PD_SSD',
  'ipConfiguration.sslMode': 'ALLOW_UNENCRYPTED_AND_ENCRYPTED',
  insightsConfig: { queryStringLength: 1024, queryPlansPerMinute: 5 },
  replicationLagMaxSeconds: 31_536_000,
};

export function keptInstanceSettings({ name, settings }: FoundInstance): string[] {
  const unusual = (paths: readonly string[]) =>
    setAmong(settings, paths).filter((path) => !isDeepStrictEqual(valuesAt(settings, path)[0], USUAL[path]));
  const kept = unusual(KEPT);
  const unknown = unusual(Object.keys(settings).filter((key) => ![...KEPT, ...NOT_WORTH_A_NOTE].includes(key)));
  return [
    ...(kept.length > 0 ? [`${name} keeps its ${listOf(kept)}.`] : []),
    ...(unknown.length > 0
      ? [
          `${name} has ${listOf(unknown)}, which Terraform's provider does not know and may reset. Check after the first deploy.`,
        ]
      : []),
  ];
}

/** Those that someone has chosen, and would miss. A cluster keeps all the others too. */
// prettier-ignore
const KEPT_BY_CLUSTER = [
  'authenticatorGroupsConfig', 'autoscaling.enableNodeAutoprovisioning', 'binaryAuthorization', 'confidentialNodes',
  'controlPlaneEndpointsConfig.ipEndpointsConfig.authorizedNetworksConfig.cidrBlocks', 'costManagementConfig', 'fleet',
  'ipAllocationPolicy.additionalIpRangesConfigs', 'ipAllocationPolicy.additionalPodRangesConfig', 'maintenancePolicy.window',
  'networkConfig.dnsConfig', 'networkConfig.gatewayApiConfig', 'networkPolicy', 'notificationConfig', 'resourceLabels',
  'resourceUsageExportConfig', 'secretManagerConfig', 'verticalPodAutoscaling',
];

export function keptClusterSettings(cluster: FoundCluster): string {
  const [addons = {}] = valuesAt(cluster, 'addonsConfig');
  const enabled = Object.keys(addons as object).filter((name) => valuesAt(addons, `${name}.enabled`).includes(true));
  const kept = [...setAmong(cluster, KEPT_BY_CLUSTER), ...enabled.map((name) => `addonsConfig.${name}`)];
  return `${cluster.name} keeps ${kept.length > 0 ? `its ${kept.join(', ')}, and ` : ''}every other setting that the file does not state.`;
}
