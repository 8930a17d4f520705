// Clusters that were made without this project, as the GKE API describes them.
// Source of the settings: the responses that GoogleCloudPlatform/k8s-config-connector records for its ContainerCluster tests,
// August 2026. Names, regions and networks are ours. `VARIED_CLUSTERS` adds what those lack.
import { merged } from '../apis/store';

const scopes = (...names: string[]) => names.map((name) => `https://www.googleapis.com/auth/${name}`);

const USUAL_SCOPES = scopes('devstorage.read_only', 'logging.write', 'monitoring', 'servicecontrol', 'trace.append');
const MANAGEMENT = { autoRepair: true, autoUpgrade: true };

const pool = (name: string, more: object = {}) =>
  merged(
    {
      name,
      initialNodeCount: 1,
      management: MANAGEMENT,
      maxPodsConstraint: { maxPodsPerNode: '110' },
      upgradeSettings: { maxSurge: 1 },
      config: {
        diskSizeGb: 100,
        diskType: 'pd-balanced',
        imageType: 'COS_CONTAINERD',
        machineType: 'e2-medium',
        metadata: { 'disable-legacy-endpoints': 'true' },
        oauthScopes: USUAL_SCOPES,
        serviceAccount: 'default',
        shieldedInstanceConfig: { enableIntegrityMonitoring: true },
      },
    },
    more,
  );

/** What GKE fills in when it is asked for nothing but a name. Its Services have Google's own range. */
const PLAIN = {
  location: 'us-central1-a',
  addonsConfig: {
    gcePersistentDiskCsiDriverConfig: { enabled: true },
    kubernetesDashboard: { disabled: true },
    networkPolicyConfig: { disabled: true },
  },
  anonymousAuthenticationConfig: { mode: 'ENABLED' },
  autoscaling: {
    autoprovisioningNodePoolDefaults: {
      imageType: 'COS_CONTAINERD',
      management: MANAGEMENT,
      oauthScopes: USUAL_SCOPES,
      serviceAccount: 'default',
    },
  },
  currentNodeVersion: '1.34.4-gke.1000',
  clusterIpv4Cidr: '10.112.0.0/14',
  servicesIpv4Cidr: '34.118.224.0/20',
  controlPlaneEndpointsConfig: {
    dnsEndpointConfig: { allowExternalTraffic: false },
    ipEndpointsConfig: {
      authorizedNetworksConfig: { gcpPublicCidrsAccessEnabled: true },
      enablePublicEndpoint: true,
      enabled: true,
    },
  },
  ipAllocationPolicy: {
    clusterIpv4CidrBlock: '10.112.0.0/14',
    clusterSecondaryRangeName: 'gke-pods-688a7161',
    servicesIpv4CidrBlock: '34.118.224.0/20',
    useIpAliases: true,
  },
  loggingConfig: { componentConfig: { enableComponents: ['SYSTEM_COMPONENTS', 'WORKLOADS'] } },
  loggingService: 'logging.googleapis.com/kubernetes',
  monitoringConfig: {
    componentConfig: { enableComponents: ['SYSTEM_COMPONENTS', 'STORAGE', 'HPA', 'POD', 'CADVISOR', 'KUBELET'] },
    managedPrometheusConfig: { enabled: true },
  },
  monitoringService: 'monitoring.googleapis.com/kubernetes',
  networkConfig: {},
  releaseChannel: { channel: 'REGULAR' },
  resourceLabels: { 'cnrm-test': 'true', 'managed-by-cnrm': 'true' },
  nodePools: [pool('default-pool')],
};

const running = (more: object = {}) => merged(PLAIN, more);

export type RunningCluster = ReturnType<typeof running>;

const privateOnly = (allowExternalTraffic: boolean, ipEndpointsConfig: object = {}) => ({
  networkConfig: { defaultEnablePrivateNodes: true },
  controlPlaneEndpointsConfig: {
    dnsEndpointConfig: { allowExternalTraffic },
    ipEndpointsConfig: {
      authorizedNetworksConfig: { enabled: true, gcpPublicCidrsAccessEnabled: false },
      enablePublicEndpoint: false,
      ...ipEndpointsConfig,
    },
  },
});

export const RECORDED_CLUSTERS = {
  minimal: running({ location: 'us-central1' }),
  addons: running({
    addonsConfig: {
      cloudRunConfig: { disabled: true, loadBalancerType: 'LOAD_BALANCER_TYPE_INTERNAL' },
      configConnectorConfig: { enabled: true },
      dnsCacheConfig: { enabled: true },
      gcpFilestoreCsiDriverConfig: { enabled: true },
      gcsFuseCsiDriverConfig: { enabled: true },
      gkeBackupAgentConfig: { enabled: true },
      networkPolicyConfig: { disabled: false },
      parallelstoreCsiDriverConfig: { enabled: true },
    },
    releaseChannel: { channel: 'RAPID' },
    workloadIdentityConfig: { workloadPool: '$project.svc.id.goog' },
  }),
  provisioned: running({
    autoscaling: {
      enableNodeAutoprovisioning: true,
      resourceLimits: [
        { resourceType: 'cpu', minimum: '1', maximum: '10' },
        { resourceType: 'memory', minimum: '1', maximum: '100' },
      ],
      autoprovisioningNodePoolDefaults: {
        diskSizeGb: 100,
        imageType: 'UBUNTU_CONTAINERD',
        oauthScopes: scopes('cloud-platform', 'devstorage.read_only'),
        shieldedInstanceConfig: { enableIntegrityMonitoring: true, enableSecureBoot: true },
        upgradeSettings: {
          strategy: 'BLUE_GREEN',
          blueGreenSettings: {
            nodePoolSoakDuration: '4800s',
            standardRolloutPolicy: { batchNodeCount: 1, batchSoakDuration: '1200s' },
          },
        },
      },
    },
  }),
  holidays: running({
    location: 'us-central1',
    maintenancePolicy: {
      window: {
        dailyMaintenanceWindow: { duration: 'PT4H0M0S', startTime: '04:00' },
        maintenanceExclusions: {
          'no-maintenance-for-holidays': {
            startTime: '2025-12-23T00:00:00Z',
            endTime: '2026-01-05T00:00:00Z',
            maintenanceExclusionOptions: { scope: 'NO_MINOR_UPGRADES' },
          },
        },
      },
    },
  }),
  quiet: running({
    loggingService: 'none',
    monitoringService: 'none',
    monitoringConfig: { componentConfig: { enableComponents: ['SYSTEM_COMPONENTS', 'APISERVER'] } },
    notificationConfig: { pubsub: { enabled: true, topic: 'projects/$project/topics/upgrades' } },
  }),
  confidential: running({ confidentialNodes: { confidentialInstanceType: 'SEV', enabled: true } }),
  dataplane: running({
    addonsConfig: { dnsCacheConfig: { enabled: true } },
    networkConfig: {
      datapathProvider: 'ADVANCED_DATAPATH',
      inTransitEncryptionConfig: 'IN_TRANSIT_ENCRYPTION_DISABLED',
    },
  }),
  'dns-and-ip': running(privateOnly(true)),
  'dns-only': running(
    privateOnly(true, { enabled: false, authorizedNetworksConfig: null, enablePublicEndpoint: null }),
  ),
  'own-range': running({
    ...privateOnly(false, { globalAccess: true }),
    privateClusterConfig: { masterIpv4CidrBlock: '172.16.2.32/28' },
  }),
};

export const VARIED_CLUSTERS = {
  fleet: running({
    location: 'us-central1',
    controlPlaneEndpointsConfig: {
      ipEndpointsConfig: {
        authorizedNetworksConfig: {
          enabled: true,
          cidrBlocks: [{ cidrBlock: '203.0.113.0/24', displayName: 'office' }],
        },
      },
    },
    fleet: { project: '$project' },
    networkConfig: { dnsConfig: { clusterDns: 'CLOUD_DNS', clusterDnsScope: 'CLUSTER_SCOPE' } },
    releaseChannel: { channel: 'STABLE' },
    nodePools: [
      pool('web', { autoscaling: { enabled: true, totalMinNodeCount: 2, totalMaxNodeCount: 9 } }),
      pool('batch', {
        autoscaling: { enabled: true, minNodeCount: 0, maxNodeCount: 3 },
        locations: ['us-central1-b'],
        config: {
          machineType: 'n2-highmem-8',
          spot: true,
          labels: { team: 'data' },
          taints: [{ key: 'batch', value: 'true', effect: 'NO_SCHEDULE' }],
        },
      }),
    ],
  }),
  autopilot: running({
    location: 'us-central1',
    autopilot: { enabled: true },
    networkConfig: { datapathProvider: 'ADVANCED_DATAPATH' },
    workloadIdentityConfig: { workloadPool: '$project.svc.id.goog' },
  }),
};
