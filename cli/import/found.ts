// What gcloud prints of a project's resources, as far as an import reads it. The names are those of Google's APIs.

type Flags = readonly { readonly name: string; readonly value?: string }[];

export interface FoundInstance {
  readonly name: string;
  readonly region: string;
  readonly state?: string;
  readonly databaseVersion: string;
  readonly instanceType?: string;
  /** A replica's primary, as `project:name`. */
  readonly masterInstanceName?: string;
  readonly ipAddresses?: readonly { readonly type: string; readonly ipAddress: string }[];
  readonly diskEncryptionConfiguration?: { readonly kmsKeyName?: string };
  readonly settings: {
    readonly tier: string;
    readonly edition?: string;
    readonly activationPolicy?: string;
    readonly availabilityType?: string;
    readonly dataDiskSizeGb?: string;
    readonly storageAutoResize?: boolean;
    readonly deletionProtectionEnabled?: boolean;
    readonly databaseFlags?: Flags;
    readonly maintenanceWindow?: { readonly day?: number; readonly hour?: number };
    readonly finalBackupConfig?: { readonly enabled?: boolean; readonly retentionDays?: number };
    readonly connectionPoolConfig?: { readonly connectionPoolingEnabled?: boolean; readonly flags?: Flags };
    readonly backupConfiguration?: {
      readonly enabled?: boolean;
      readonly backupTier?: string;
      readonly startTime?: string;
      readonly pointInTimeRecoveryEnabled?: boolean;
      readonly binaryLogEnabled?: boolean;
      readonly transactionLogRetentionDays?: number;
      readonly backupRetentionSettings?: { readonly retainedBackups?: number };
    };
    readonly ipConfiguration?: {
      readonly ipv4Enabled?: boolean;
      readonly privateNetwork?: string;
      readonly allocatedIpRange?: string;
      readonly authorizedNetworks?: readonly { readonly value: string }[];
      readonly pscConfig?: { readonly pscEnabled?: boolean };
      readonly serverCaMode?: string;
      readonly serverCaPool?: string;
    };
  };
}

/** A primary with what it holds. */
export interface FoundPrimary extends FoundInstance {
  readonly databases: readonly string[];
  readonly users: readonly string[];
  readonly replicas: readonly FoundInstance[];
}

export interface FoundPool {
  readonly name: string;
  readonly locations?: readonly string[];
  readonly autoscaling?: {
    readonly enabled?: boolean;
    readonly autoprovisioned?: boolean;
    readonly totalMinNodeCount?: number;
    readonly totalMaxNodeCount?: number;
  };
  readonly config?: {
    readonly machineType?: string;
    readonly diskSizeGb?: number;
    readonly diskType?: string;
    readonly spot?: boolean;
    readonly labels?: Readonly<Record<string, string>>;
    readonly taints?: readonly { readonly key: string }[];
    readonly workloadMetadataConfig?: { readonly mode?: string };
  };
}

export interface FoundCluster {
  readonly name: string;
  readonly location: string;
  readonly locations?: readonly string[];
  readonly autopilot?: { readonly enabled?: boolean };
  readonly releaseChannel?: { readonly channel?: string };
  readonly defaultMaxPodsConstraint?: { readonly maxPodsPerNode?: string };
  readonly databaseEncryption?: { readonly state?: string; readonly keyName?: string };
  readonly clusterIpv4Cidr?: string;
  readonly ipAllocationPolicy?: {
    readonly useIpAliases?: boolean;
    readonly clusterSecondaryRangeName?: string;
    readonly servicesSecondaryRangeName?: string;
  };
  readonly servicesIpv4Cidr?: string;
  readonly networkConfig: {
    readonly subnetwork: string;
    readonly datapathProvider?: string;
    readonly defaultEnablePrivateNodes?: boolean;
  };
  readonly privateClusterConfig?: { readonly masterIpv4CidrBlock?: string };
  readonly controlPlaneEndpointsConfig?: {
    readonly dnsEndpointConfig?: { readonly allowExternalTraffic?: boolean };
    readonly ipEndpointsConfig?: {
      readonly enabled?: boolean;
      readonly enablePublicEndpoint?: boolean;
      readonly privateEndpoint?: string;
    };
  };
  readonly nodePools?: readonly FoundPool[];
}

export interface FoundSubnet {
  readonly name: string;
  readonly selfLink: string;
  readonly network: string;
  readonly ipCidrRange: string;
  readonly privateIpGoogleAccess?: boolean;
  readonly secondaryIpRanges?: readonly { readonly rangeName: string; readonly ipCidrRange: string }[];
}

export interface FoundAddress {
  readonly name: string;
  readonly purpose?: string;
  readonly network?: string;
  readonly address: string;
  readonly prefixLength?: number;
}

export interface FoundRoute {
  readonly network: string;
  readonly destRange: string;
}

/** One VPC, with everything that takes up addresses in it. */
export interface FoundNetwork {
  /** `projects/P/global/networks/N`. */
  readonly path: string;
  readonly subnets: readonly FoundSubnet[];
  readonly addresses: readonly FoundAddress[];
  readonly routes: readonly FoundRoute[];
}

/** A link to a resource, from `projects/` on. */
export const pathOf = (link = ''): string => link.slice(Math.max(link.indexOf('projects/'), 0));

export const projectIn = (path: string): string => path.split('/')[1] ?? '';

export const nameIn = (path: string): string => path.split('/').at(-1) ?? '';

export const regionOf = ({ location }: FoundCluster): string => location.replace(/(?<=\d)-[a-z][a-z0-9]*$/, '');

export const hasPsc = ({ settings }: FoundInstance): boolean => !!settings.ipConfiguration?.pscConfig?.pscEnabled;

export const networkOf = ({ settings }: FoundInstance): string => pathOf(settings.ipConfiguration?.privateNetwork);
