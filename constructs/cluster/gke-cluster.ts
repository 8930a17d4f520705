import { ContainerCluster, type ContainerClusterConfig } from '@cdktf/provider-google/lib/container-cluster';
import type { ContainerNodePool } from '@cdktf/provider-google/lib/container-node-pool';
import { Construct } from 'constructs';
import {
  clusterDefaults,
  DEFAULT_ENDPOINT,
  DEFAULT_PODS_PER_NODE,
  DEFAULT_RELEASE_CHANNEL,
  FIRST_POOL,
  maintenanceWindow,
  type MaintenanceWindow,
  windowHours,
  zoneCount,
} from '../../model/cluster/cluster';
import { entries } from '../../model/collections';
import type { ClusterSettings } from '../../model/settings';
import { ServiceIdentity } from '../access/service-identity';
import { keepFormerKeyGrant, usableKey } from '../database/encryption-key';
import type { NetworkRef } from '../network/network-ref';
import { add } from '../terraform/address';
import { leaveToGoogle } from '../terraform/left-to-google';
import { lookUp } from '../terraform/live';
import { setSecretSync } from '../terraform/pins';
import { need, type ProfileProps, projectOf, type RegionalProps, regionOf, unlessEmpty } from '../terraform/place';
import { adoptCluster, adoptedConfig } from './adopted-cluster';
import { addNodePool, adoptNodePool, hardenedNodes, OAUTH_SCOPES } from './node-pool';

export interface GkeClusterProps extends RegionalProps, ProfileProps, Omit<ClusterSettings, 'existingNamespaces'> {
  readonly network: NetworkRef;
  /** @default the construct's id */
  readonly name?: string;
  /** @default the region; in development, one zone */
  readonly location?: string;
  /** A /28 for the private endpoint. */
  readonly controlPlaneRange?: string;
  /** The range of the tunnel's far end. It may reach the private endpoint, whatever `authorizedNetworks` says. */
  readonly tunnelRange?: string;
  /** @default `<name>-nodes` */
  readonly nodeAccountId?: string;
  /**
   * Whether to turn on the copying of secrets from Secret Manager, which needs GKE 1.33.
   * @default it is left as it is
   */
  readonly secretSync?: boolean;
  /**
   * Whether to turn on the Gateway API.
   * @default it is left as it is
   */
  readonly gateways?: boolean;
}

function recurringWindow(window: MaintenanceWindow) {
  // Only the times of day and the length count; the date just has to be in the past.
  const start = new Date(`2024-01-01T${window.start}:00Z`);
  const end = new Date(start.getTime() + Math.round(windowHours(window) * 60) * 60_000);
  const timestamp = (time: Date) => time.toISOString().replace('.000', '');
  return {
    startTime: timestamp(start),
    endTime: timestamp(end),
    recurrence: `FREQ=WEEKLY;BYDAY=${window.days.map((day) => day.slice(0, 2).toUpperCase()).join(',')}`,
  };
}

function endpointConfig({
  endpoint = DEFAULT_ENDPOINT,
  authorizedNetworks = [],
  controlPlaneRange,
  tunnelRange,
}: GkeClusterProps): Partial<ContainerClusterConfig> {
  const dns = endpoint === 'dns';
  return {
    controlPlaneEndpointsConfig: {
      dnsEndpointConfig: { allowExternalTraffic: dns },
      ipEndpointsConfig: { enabled: !dns },
    },
    privateClusterConfig: {
      enablePrivateNodes: true,
      enablePrivateEndpoint: true,
      masterIpv4CidrBlock: dns ? undefined : controlPlaneRange,
    },
    // Without this block, even an empty one, the endpoint is open to the whole VPC.
    masterAuthorizedNetworksConfig: dns
      ? undefined
      : {
          cidrBlocks: [tunnelRange ?? [], authorizedNetworks].flat().map((cidrBlock) => ({ cidrBlock })),
          gcpPublicCidrsAccessEnabled: false,
          privateEndpointEnforcementEnabled: true,
        },
  };
}

/** A private GKE cluster with Workload Identity, Dataplane V2 and a node account of its own. */
export class GkeCluster extends Construct {
  readonly cluster: ContainerCluster;
  readonly nodePools: Record<string, ContainerNodePool> = {};
  readonly nodeIdentity: ServiceIdentity;

  constructor(scope: Construct, id: string, props: GkeClusterProps) {
    super(scope, id);
    const project = projectOf(this, props);
    const region = regionOf(this, props);
    const { adopt, labels, network } = props;
    const {
      nodePools,
      deletionProtection,
      location: usualLocation,
    } = clusterDefaults(props, region, props.profile !== 'development');
    const autopilot = props.mode === 'autopilot';
    const name = adopt?.name ?? props.name ?? id;
    const location = adopt?.location ?? props.location ?? usualLocation;
    const nodes = need(this, network.nodes, 'network.nodes');
    const maxPodsPerNode = props.maxPodsPerNode ?? DEFAULT_PODS_PER_NODE;

    this.nodeIdentity = new ServiceIdentity(this, 'nodes', {
      project,
      accountId: props.nodeAccountId ?? `${name}-nodes`,
      key: [id, 'nodes'],
      description: `Nodes of the cluster ${name}`,
    });
    const nodeRoles = ['roles/container.defaultNodeServiceAccount', 'roles/artifactregistry.reader'].map((role) =>
      this.nodeIdentity.grantRole(role),
    );
    const serviceAccount = this.nodeIdentity.email;
    const key = props.secretsKey
      ? usableKey(this, props.secretsKey, { key: [id], name: `${name}-cluster`, project, region, labels }, 'gke')
      : undefined;

    const otherZones = (props.zones ?? []).filter((zone) => zone !== location);
    if (!key) keepFormerKeyGrant(this, [id], 'gke');

    // GKE starts with a default pool, which would otherwise run as the project's all-powerful Compute account.
    const temporaryPool = {
      removeDefaultNodePool: true,
      initialNodeCount: 1,
      nodeConfig: { ...hardenedNodes(serviceAccount), ...FIRST_POOL },
    };
    const mode: Partial<ContainerClusterConfig> = autopilot
      ? {
          enableAutopilot: true,
          clusterAutoscaling: { autoProvisioningDefaults: { serviceAccount, oauthScopes: OAUTH_SCOPES } },
        }
      : { ...temporaryPool, enableShieldedNodes: true, defaultMaxPodsPerNode: maxPodsPerNode };

    const usual: ContainerClusterConfig = {
      project,
      name,
      location,
      // Left out, the provider keeps the zones that it has. A regional cluster cannot be given none, so there GKE chooses.
      nodeLocations: location === region ? unlessEmpty(otherZones) : otherZones,
      network: network.id,
      subnetwork: nodes.subnet,
      networkingMode: 'VPC_NATIVE',
      ipAllocationPolicy: {
        clusterSecondaryRangeName: nodes.podRange,
        servicesSecondaryRangeName: nodes.serviceRange || undefined,
      },
      datapathProvider: 'ADVANCED_DATAPATH',
      workloadIdentityConfig: { workloadPool: `${project}.svc.id.goog` },
      releaseChannel: { channel: (props.releaseChannel ?? DEFAULT_RELEASE_CHANNEL).toUpperCase() },
      maintenancePolicy: { recurringWindow: recurringWindow(maintenanceWindow(props.maintenance)) },
      // Left out, the provider keeps whatever key the cluster has.
      databaseEncryption: key ? { state: 'ENCRYPTED', keyName: key.name } : { state: 'DECRYPTED' },
      // Autopilot always has it.
      gatewayApiConfig: props.gateways && !autopilot ? { channel: 'CHANNEL_STANDARD' } : undefined,
      resourceLabels: unlessEmpty(labels),
      deletionProtection,
      ...endpointConfig(props),
      ...mode,
      dependsOn: [...nodeRoles, ...(key ? [key.grant] : [])],
      lifecycle: {
        ignoreChanges: [
          'node_config',
          'initial_node_count',
          // Fixed at creation, and not sent with the DNS endpoint: switching endpoints must not replace the cluster.
          'private_cluster_config[0].master_ipv4_cidr_block',
          // With IP endpoints off this is never sent, and what is read back can differ for ever.
          ...(props.endpoint === 'private' ? [] : ['private_cluster_config[0].enable_private_endpoint']),
          // The objects that use it are in a later layer, and could not be removed once it was off.
          ...(props.secretSync ? [] : ['secret_sync_config']),
        ],
      },
    };
    const adoption = adopt && {
      ...adopt,
      stated: props,
      live: lookUp(this, ContainerCluster.tfResourceType, [id], { project, name, location }),
    };
    this.cluster = add(this, ContainerCluster, [id], adoption ? adoptedConfig(adoption, usual) : usual);
    if (adoption) adoptCluster(this.cluster, adoption);
    else
      leaveToGoogle(this.cluster, [
        'dataplane_optimization_mode',
        'private_cluster_config.private_endpoint_subnetwork',
      ]);
    // Without rotation, new pods would never get a secret's new version.
    const rotation = { enabled: true, rotation_interval: '120s' } as const;
    if (props.secretSync) setSecretSync(this.cluster, { enabled: true, rotation_config: rotation });

    for (const [pool, settings] of entries(nodePools)) {
      if (adopt?.nodePools?.includes(pool)) {
        this.nodePools[pool] = adoptNodePool(this, this.cluster, pool, settings, props.nodePools?.[pool] ?? {});
        continue;
      }
      this.nodePools[pool] = addNodePool(this, this.cluster, pool, settings, {
        serviceAccount,
        maxPodsPerNode,
        zoneCount: zoneCount({ zones: props.zones ?? [], location }, region),
        labels,
      });
    }
  }
}
