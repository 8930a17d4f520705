import type { Routes } from './server';

const OLD_POOL = { name: 'old', status: 'RUNNING', config: { machineType: 'n1-standard-2' } };

/** What the stacks' data sources and imports read. Everything asked for exists, with settings unlike the ones we create. */
export const LOOKUP_ROUTES: Routes = {
  'GET /resources/v1/projects/([^/]+)': ([projectId]) => [
    200,
    { projectId, projectNumber: '123456789012', lifecycleState: 'ACTIVE' },
  ],
  'GET /billing/v1/projects/[^/]+/billingInfo': () => [200, {}],
  'GET /compute/v1/projects/[^/]+/regions/[^/]+/addresses/(.+)': ([name]) => [200, { name, address: '10.16.48.2' }],
  'GET /compute/v1/projects/[^/]+/zones/[^/]+/instances/(.+)': ([name]) => [
    200,
    { name, id: '7', networkInterfaces: [], disks: [] },
  ],
  'GET /compute/v1/projects/[^/]+/regions/[^/]+/subnetworks/(.+)': ([name]) => [200, { name }],
  'GET /sql/v1beta4/projects/([^/]+)/instances/([^/]+)': ([project, name]) => [
    200,
    {
      project,
      name,
      region: 'europe-west8',
      databaseVersion: 'POSTGRES_16',
      instanceType: 'CLOUD_SQL_INSTANCE',
      masterInstanceName: /^(.+)-replica$/.exec(name)?.[1],
      dnsName: 'abc.def.europe-west8.sql.goog.',
      dnsNames: [
        { name: 'primary.abc.global.sql-psa.goog.', connectionType: 'PRIVATE_SERVICES_ACCESS', dnsScope: 'CLUSTER' },
        { name: 'abc.def.europe-west8.sql-psa.goog.', connectionType: 'PRIVATE_SERVICES_ACCESS', dnsScope: 'INSTANCE' },
      ],
      ipAddresses: [{ type: 'PRIVATE', ipAddress: '10.17.0.3' }],
      serverCaCert: { cert: '-----BEGIN CERTIFICATE-----' },
      diskEncryptionConfiguration: { kmsKeyName: 'projects/old/locations/europe-west8/keyRings/old/cryptoKeys/old' },
      settings: {
        tier: 'db-custom-2-7680',
        edition: 'ENTERPRISE',
        activationPolicy: 'ALWAYS',
        availabilityType: 'ZONAL',
        dataDiskSizeGb: '500',
        dataDiskType: 'PD_HDD',
        ipConfiguration: { ipv4Enabled: true, privateNetwork: 'projects/acme-host/global/networks/shared' },
      },
    },
  ],
  'GET /sql/v1beta4/projects/([^/]+)/instances/([^/]+)/databases/(.+)': ([project, instance, name]) => [
    200,
    { project, instance, name, charset: 'UTF8' },
  ],
  'GET /container/v1/projects/[^/]+/locations/[^/]+/clusters/[^/]+/nodePools': () => [200, { nodePools: [OLD_POOL] }],
  'GET /container/v1/projects/[^/]+/locations/[^/]+/clusters/[^/]+/nodePools/old': () => [200, OLD_POOL],
  'GET /container/v1/projects/[^/]+/locations/([^/]+)/clusters/([^/]+)': ([location, name]) => [
    200,
    {
      name,
      location,
      status: 'RUNNING',
      description: 'Made by hand',
      locations: ['europe-west8-a'],
      initialNodeCount: 3,
      networkConfig: {
        network: 'projects/acme-host/global/networks/shared',
        subnetwork: 'projects/acme-host/regions/europe-west8/subnetworks/gke',
        datapathProvider: 'LEGACY_DATAPATH',
        enableL4ilbSubsetting: true,
      },
      ipAllocationPolicy: {
        useIpAliases: true,
        clusterSecondaryRangeName: 'gke-pods',
        servicesSecondaryRangeName: 'gke-services',
      },
      defaultMaxPodsConstraint: { maxPodsPerNode: '64' },
      nodeConfig: { machineType: 'n1-standard-2', serviceAccount: 'default' },
      masterAuth: { clusterCaCertificate: '' },
      privateClusterConfig: { masterIpv4CidrBlock: '172.16.0.0/28' },
      // Port 9 on loopback: a plan of new objects must not need the cluster.
      controlPlaneEndpointsConfig: {
        dnsEndpointConfig: { endpoint: '127.0.0.1:9' },
        ipEndpointsConfig: { enabled: true, privateEndpoint: '127.0.0.1:9' },
      },
      legacyAbac: {},
    },
  ],
};
