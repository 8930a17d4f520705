// The arguments of an adopted cluster: those that are stated, and the few that we cannot work without. The rest is kept.
import type { ContainerCluster, ContainerClusterConfig } from '@cdktf/provider-google/lib/container-cluster';
import type { Precondition } from 'cdktf';
import { unlessEmpty } from '../terraform/place';
import type { AdoptedClusterSettings, ClusterSettings } from '../../model/settings';
import { keepUnstated } from '../terraform/left-to-google';
import { expression, quoted, quotedList, requires } from '../terraform/live';
import { importInto, setDynamic } from '../terraform/pins';

export interface ClusterAdoption extends AdoptedClusterSettings {
  /** The address of its data source. */
  readonly live: string;
  /** The props that were given for it, with no default filled in. */
  readonly stated: ClusterSettings & { readonly tunnelRange?: string };
}

const liveIpEndpoints = ({ live }: ClusterAdoption) =>
  `try(${live}.control_plane_endpoints_config[0].ip_endpoints_config[0].enabled, true)`;

/** Opens the way in that `endpoint` names. Only `publicAddress: false` closes the others. */
function endpoints(adoption: ClusterAdoption): Partial<ContainerClusterConfig> {
  const { live, stated, publicAddress, publicNodes } = adoption;
  const dns = stated.endpoint !== 'private';
  const closesOthers = publicAddress === false;
  const ipEndpoints = !dns || publicAddress;
  // IP endpoints that were off must not come back with a public one.
  const unstated = expression<boolean>(
    `!${liveIpEndpoints(adoption)} || ${live}.private_cluster_config[0].enable_private_endpoint`,
  );
  const onlyPrivate = publicAddress === undefined ? unstated : !publicAddress;
  return {
    controlPlaneEndpointsConfig: {
      dnsEndpointConfig: dns || closesOthers ? { allowExternalTraffic: dns } : undefined,
      ipEndpointsConfig: ipEndpoints || closesOthers ? { enabled: !!ipEndpoints } : undefined,
    },
    privateClusterConfig: unlessEmpty({
      ...(ipEndpoints && { enablePrivateEndpoint: onlyPrivate }),
      ...(publicNodes !== undefined && { enablePrivateNodes: !publicNodes }),
    }),
  };
}

/** `usual` is what a new cluster would get from the same props. */
export function adoptedConfig(adoption: ClusterAdoption, usual: ContainerClusterConfig): ContainerClusterConfig {
  const { stated } = adoption;
  const { project, name, location, network, subnetwork, deletionProtection, dependsOn } = usual;
  return {
    project,
    name,
    location,
    network,
    subnetwork,
    deletionProtection,
    dependsOn,
    nodeLocations: stated.zones?.length ? usual.nodeLocations : undefined,
    workloadIdentityConfig: usual.workloadIdentityConfig,
    releaseChannel: stated.releaseChannel && usual.releaseChannel,
    maintenancePolicy: stated.maintenance && usual.maintenancePolicy,
    databaseEncryption: stated.secretsKey ? usual.databaseEncryption : undefined,
    gatewayApiConfig: usual.gatewayApiConfig,
    resourceLabels: usual.resourceLabels,
    ...endpoints(adoption),
    lifecycle: {
      preventDestroy: deletionProtection === true || undefined,
      precondition: requirements(adoption, usual),
    },
  };
}

/** Where one of these does not hold, Terraform would replace the cluster, or the pods would be sized for the other mode. */
function requirements({ live, name, stated }: ClusterAdoption, usual: ContainerClusterConfig): Precondition[] {
  const autopilot = stated.mode === 'autopilot';
  const isIn = (argument: 'network' | 'subnetwork', key: string) =>
    requires(
      `basename(${live}.${argument}) == basename(${quoted(usual[argument] ?? '')})`,
      `${name} is in \${${live}.${argument}}, and a cluster cannot move. Name that as ${key}.`,
    );
  return [
    isIn('network', 'network.existing.name'),
    isIn('subnetwork', 'network.existing.subnets.nodes'),
    requires(
      `${live}.enable_autopilot ${autopilot ? '==' : '!='} true`,
      `${name} is ${autopilot ? 'a Standard' : 'an Autopilot'} cluster. Set cluster.mode to '${autopilot ? 'standard' : 'autopilot'}'.`,
    ),
  ];
}

/** Lets the tunnel in. A cluster whose IP endpoints take every network stays so, unless a list is stated or the rest is closed. */
function authorizeTunnel(cluster: ContainerCluster, adoption: ClusterAdoption): void {
  const { live, stated, publicAddress } = adoption;
  const config = `${live}.master_authorized_networks_config`;
  const current = `{ for each in flatten(${config}[*].cidr_blocks) : each.cidr_block => each.display_name }`;
  const listed = quotedList([stated.tunnelRange ?? [], stated.authorizedNetworks ?? []].flat());
  const ranges = stated.authorizedNetworks ? `toset(${listed})` : `setunion(keys(${current}), ${listed})`;
  const always = stated.authorizedNetworks || publicAddress === false;
  setDynamic(cluster, 'master_authorized_networks_config', {
    for_each: expression(always ? '["on"]' : `length(${config}) > 0 || !${liveIpEndpoints(adoption)} ? ["on"] : []`),
    content: {
      ...(publicAddress === false && {
        gcp_public_cidrs_access_enabled: false,
        private_endpoint_enforcement_enabled: true,
      }),
      dynamic: {
        cidr_blocks: {
          for_each: expression(ranges),
          content: {
            cidr_block: expression('cidr_blocks.value'),
            display_name: expression(`lookup(${current}, cidr_blocks.value, null)`),
          },
        },
      },
    },
  });
}

/** Imports a cluster whose arguments came from `adoptedConfig`. */
export function adoptCluster(cluster: ContainerCluster, adoption: ClusterAdoption): void {
  const { name, location, stated } = adoption;
  importInto(cluster, `projects/${cluster.projectInput}/locations/${location}/clusters/${name}`);
  if (stated.endpoint === 'private') authorizeTunnel(cluster, adoption);
  keepUnstated(cluster, [
    // A policy has one window, so a stated one takes the place of any other.
    'maintenance_policy.daily_maintenance_window',
    'maintenance_policy.recurring_maintenance_window',
    // A zonal cluster that names only its own zone has no others.
    ...(stated.zones?.length ? ['node_locations'] : []),
  ]);
}
