import type { ITerraformDependable } from 'cdktf';
import type { NetworkLayout, Subnet } from '../../model/network/network';

export interface EndpointPlace {
  /** `projects/P/regions/R/subnetworks/S`. */
  readonly subnet: string;
  /**
   * The name of a private zone for `<region>.sql.goog.`.
   * @default each instance gets a zone of its own
   */
  readonly dnsZone?: string;
}

/** What other constructs need to know about a VPC. A `Network` is one; for an existing VPC, write the parts you use. */
export interface NetworkRef {
  /** `projects/P/global/networks/N`. */
  readonly id: string;
  /** The host project, on a Shared VPC. */
  readonly hostProject?: string;
  /** For a cluster: a subnet, and the names of two of its secondary ranges. With an empty `serviceRange`, Services use Google's own. */
  readonly nodes?: { readonly subnet: string; readonly podRange: string; readonly serviceRange: string };
  /** For PSC endpoints and the bastion. */
  readonly endpoints?: EndpointPlace;
  /** For PSC endpoints of replicas, by region. */
  readonly replicaEndpoints?: Readonly<Record<string, EndpointPlace>>;
  /** For Cloud Run and functions. */
  readonly serverlessSubnet?: string;
  /** For private IP instances: the allocated range's name. */
  readonly privateServicesRange?: string;
  /** What a private IP instance has to wait for. */
  readonly privateServicesReady?: ITerraformDependable[];
}

export const subnetId = (project: string, { region, name }: Subnet): string =>
  `projects/${project}/regions/${region}/subnetworks/${name}`;

/** A VPC by its names alone, for a stack that does not hold it. */
export function networkRef(layout: NetworkLayout, project: string): NetworkRef {
  const { subnets, sqlZones } = layout;
  const place = (subnet: Subnet) => ({ subnet: subnetId(layout.project, subnet), dnsZone: sqlZones[subnet.region] });
  return {
    id: `projects/${layout.project}/global/networks/${layout.name}`,
    hostProject: layout.project === project ? undefined : layout.project,
    nodes: {
      subnet: subnetId(layout.project, subnets.nodes),
      podRange: layout.podRangeName,
      serviceRange: layout.serviceRangeName,
    },
    endpoints: place(subnets.endpoints),
    replicaEndpoints: Object.fromEntries(layout.replicaSubnets.map((subnet) => [subnet.region, place(subnet)])),
    serverlessSubnet: subnetId(layout.project, subnets.serverless),
    privateServicesRange: layout.privateServicesRangeName,
  };
}
