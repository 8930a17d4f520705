import { distinct, entries } from '../collections';
import type { Instance } from '../database/instances';
import type { EnvironmentFile } from '../environment/keys';
import { defaultZone } from '../google/regions';
import { type Place, slotFor } from '../names';
import { bastionAddress, carve, DEFAULT_BLOCK, type RangeName, replicaRange, servicesForGke } from './address-plan';

type NetworkFile = NonNullable<EnvironmentFile['network']>;

type LayoutProps = Pick<NetworkFile, 'cidr' | 'ranges' | 'replicaRanges' | 'existing'>;

export const BASTION_DISK_GB = 10;
export const DEFAULT_BASTION_MACHINE = 'e2-micro';

export interface Subnet {
  readonly name: string;
  readonly region: string;
  readonly cidr: string;
  /** Whether it is someone else's, and only referred to. */
  readonly existing: boolean;
}

/** Every name and range in a VPC. Later stacks refer to the network by these, never by its state. */
export interface NetworkLayout {
  readonly name: string;
  /** The VPC's own project, which on a Shared VPC is the host. */
  readonly project: string;
  readonly existing: boolean;
  readonly ranges: Readonly<Record<RangeName, string>>;
  readonly subnets: Readonly<Record<'nodes' | 'endpoints' | 'serverless', Subnet>>;
  readonly replicaSubnets: readonly Subnet[];
  readonly podRangeName: string;
  /** Empty where Services use Google's own range. */
  readonly serviceRangeName: string;
  readonly privateServicesRangeName: string;
  /** The private zone for PSC names, by region. A VPC that others use too gets a zone for each instance instead. */
  readonly sqlZones: Readonly<Record<string, string>>;
}

export interface NetworkPlan extends NetworkLayout {
  readonly cidr: string;
  readonly shared: boolean;
  readonly privateServices: boolean;
  /** Whether these subnets are there. A VPC of our own always has them, so that no other edit has to delete one. */
  readonly uses: { readonly nodes: boolean; readonly serverless: boolean };
  readonly nat: boolean;
  readonly bastion: {
    readonly name: string;
    readonly zone: string;
    readonly machineType: string;
    readonly address: string;
  };
  /** Where the tunnel's SOCKS proxy listens on the caller's machine. */
  readonly socksPort: number;
  readonly outboundAddresses: NetworkFile['outboundAddresses'];
  /** What `networkLayout` makes this layout from. The `Network` construct takes the same. */
  readonly layoutProps: LayoutProps;
  readonly written: NetworkFile;
}

export function networkLayout(
  { name, project, region }: Omit<Place, 'production'>,
  written: LayoutProps,
  replicaRegions: readonly string[],
): NetworkLayout {
  const cidr = written.cidr ?? DEFAULT_BLOCK;
  const ranges = carve(cidr, written.ranges);
  const { existing } = written;
  const subnet = (use: keyof NetworkLayout['subnets']): Subnet => {
    const given = existing?.subnets?.[use];
    return { name: given ?? `${name}-${use}`, region, cidr: ranges[use], existing: !!given };
  };
  const remote = distinct(replicaRegions).filter((other) => other !== region);
  const overrides = new Map(entries(written.replicaRanges));
  return {
    name: existing?.name ?? name,
    project: existing?.hostProject ?? project,
    existing: !!existing,
    ranges,
    subnets: { nodes: subnet('nodes'), endpoints: subnet('endpoints'), serverless: subnet('serverless') },
    replicaSubnets: remote.map((other) => ({
      name: `${name}-endpoints-${other}`,
      region: other,
      cidr: overrides.get(other) ?? replicaRange(cidr, other),
      existing: false,
    })),
    podRangeName: existing?.subnets?.podRange ?? 'pods',
    serviceRangeName: existing?.subnets?.serviceRange ?? (existing?.subnets?.nodes ? '' : 'services'),
    privateServicesRangeName: existing?.privateServicesRange ?? `${name}-private-services`,
    sqlZones: Object.fromEntries(existing ? [] : [region, ...remote].map((each) => [each, `${name}-sql-${each}`])),
  };
}

export function resolveNetwork(place: Place, file: EnvironmentFile, instances: readonly Instance[]): NetworkPlan {
  const written = file.network ?? {};
  const serverless = Object.values(file.workloads ?? {}).some(({ runtime = 'gke' }) => runtime !== 'gke');
  const replicas = instances.flatMap((instance) => (instance.connectivity === 'psc' ? instance.replicas : []));
  // With no cluster the larger range works, and may be deployed.
  const services =
    written.ranges?.services ?? (file.cluster === null ? undefined : servicesForGke(written.cidr ?? DEFAULT_BLOCK));
  const layout = networkLayout(
    place,
    { ...written, ranges: { ...written.ranges, services } },
    replicas.map((replica) => replica.region),
  );
  return {
    ...layout,
    cidr: written.cidr ?? DEFAULT_BLOCK,
    shared: layout.project !== place.project,
    privateServices: instances.some((instance) => instance.connectivity === 'privateIp'),
    uses: { nodes: !layout.existing || file.cluster !== null, serverless: !layout.existing || serverless },
    nat: written.nat ?? !layout.existing,
    bastion: {
      name: `${place.name}-bastion`,
      zone: written.bastion?.zone ?? defaultZone(place.region),
      machineType: written.bastion?.machineType ?? DEFAULT_BASTION_MACHINE,
      address: bastionAddress(layout.ranges.endpoints),
    },
    socksPort: 18000 + slotFor(place.name, 2000),
    outboundAddresses: written.outboundAddresses,
    layoutProps: {
      cidr: written.cidr,
      ranges: layout.ranges,
      replicaRanges: written.replicaRanges,
      existing: written.existing,
    },
    written,
  };
}
