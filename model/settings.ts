// Generated from the keys in model/ by `npm run generate`. Do not edit.

export interface EnvironmentSettings {
  /**
   * The id of the Google Cloud project that holds this environment, such as `acme-prod`. A change replaces nothing.
   * It is refused once it is deployed.
   */
  readonly project: string;
  /**
   * The Google Cloud region, such as `europe-west8`, in which everything runs unless a replica or a bucket names
   * another. A change replaces nothing. It is refused once it is deployed.
   */
  readonly region: string;
  /**
   * Which defaults apply. `production` is regional and protected from deletion, and lets people only read.
   * `development` is zonal, cheap and easy to destroy. A change replaces or deletes the cluster, with its node
   * pools; and the audit configuration, when it is no longer the default. It is refused while the cluster has
   * deletion protection.
   * @default `production`
   */
  readonly profile?: 'production' | 'development';
  /**
   * The GitHub repository whose workflows plan and deploy this environment. A change replaces or deletes the
   * identity pool, with its grants, when it is removed.
   */
  readonly github?: GitHubSettings;
  /**
   * The users, groups and service accounts that may run `diff` and `deploy` outside GitHub, by impersonating the
   * planner and the deployer. A change replaces or deletes a removed principal's grants.
   */
  readonly deployers?: readonly string[];
  /**
   * The environment that CI deploys before this one. A change replaces nothing.
   * @default development profiles go first, and names starting with `prod` last
   */
  readonly deployAfter?: string;
  /**
   * The name of the bucket for Terraform's state. A change replaces or deletes the bucket, with its grant. Copy the
   * state first.
   * @default `<project>-<environment>-tfstate`
   */
  readonly stateBucket?: string;
  /**
   * Where the bucket for Terraform's state is. With a multi-region such as `EU`, the state outlives the loss of the
   * environment's region. A change replaces nothing. It is refused once it is bootstrapped, unless `stateBucket`
   * changes too.
   * @default the environment's region
   */
  readonly stateLocation?: string;
  /**
   * More regions that keep a copy of each generated secret, so that those outlive the loss of the environment's
   * region. A change replaces nothing. It is refused while a generated secret is stored in other regions.
   */
  readonly secretRegions?: readonly string[];
  /**
   * An environment in the same project whose region is lost. This one serves its domains, and uses its generated
   * secrets, certificates and buckets instead of making its own. A change replaces nothing. It is refused while it
   * has a generated secret.
   */
  readonly takesOver?: string;
  /**
   * The VPC that everything runs in, and the address ranges that it uses. Each of its keys says what a change
   * replaces.
   */
  readonly network?: NetworkSettings;
  /**
   * The private GKE cluster that workloads run on. `false` leaves it out. Each of its keys says what a change
   * replaces. It is refused to turn it off before its layer is destroyed.
   * @default a Standard cluster
   */
  readonly cluster?: ClusterSettings | boolean;
  /**
   * The Cloud SQL instances, each under a short name of your choice. A change replaces or deletes a removed
   * instance, with its endpoint, DNS record, logins and grants. It is refused to remove one together with what it
   * holds.
   */
  readonly instances: { readonly [name: string]: InstanceSettings };
  /**
   * The database access of each person, group or outside account, keyed by `user:`, `group:` or `serviceAccount:`
   * and an address. A change replaces or deletes a removed person's logins and grants, the accounts that only they
   * could impersonate, and monitor roles that nobody holds any more.
   */
  readonly people?: { readonly [principal: string]: PersonSettings };
  /**
   * Your services, jobs and functions. Each gets a service account of its own, and is deployed if it has an image
   * or a source. A change replaces or deletes what runs for a removed workload, with its account, grants, logins
   * and Kubernetes objects; a namespace that it leaves empty; monitor roles that nobody holds any more; and the DNS
   * zones for Google's APIs after the last workload on GKE. Each of the workload's own keys says what else goes
   * with it. It is refused to remove the last one before its layer is destroyed.
   */
  readonly workloads?: { readonly [name: string]: WorkloadSettings };
  /**
   * For each domain, the existing Cloud DNS zone that gets the records of workloads' `domains` under it, or
   * `'manual'`. A change replaces or deletes the DNS records of a domain that leaves its zone.
   * @default you add the records yourself
   */
  readonly dnsZones?: { readonly [domain: string]: string };
  /**
   * Private Cloud Storage buckets to create. A workload asks for access under its own `buckets`. A change replaces
   * or deletes a removed bucket.
   */
  readonly buckets?: { readonly [name: string]: BucketSettings };
  /**
   * An Artifact Registry repository for the environment's images. `true` creates one. A change replaces or deletes
   * the repository, with its images, grants and identity pool, when it is removed.
   * @default none
   */
  readonly registry?: RegistrySettings | boolean;
  /**
   * Other projects whose owners have let this environment pull their images, so that `check` need not warn. A
   * change replaces nothing.
   */
  readonly imagesFrom?: readonly string[];
  /**
   * Cloud Monitoring alerts for a domain or an instance that is down, a failed backup or scheduled job, a crashing
   * workload, and load. `false` says that something else watches. A change replaces or deletes the alerts, when it
   * is removed.
   */
  readonly alerts?: AlertSettings | boolean;
  /**
   * Whether to turn on the project's Data Access logs for database logins and impersonation. A change replaces or
   * deletes the project's audit configuration, when it is turned off.
   * @default `true`; in development, only with pgaudit
   */
  readonly auditLogs?: boolean;
  /**
   * Google Cloud labels to put on every resource that takes them, such as for billing reports. A change replaces or
   * deletes a GKE Job, which then runs again.
   */
  readonly labels?: { readonly [label: string]: string };
  /**
   * More Terraform resource types that `gkesql deploy` refuses to delete or replace without `--allow`. A change
   * replaces nothing.
   */
  readonly protect?: readonly string[];
  /**
   * Policy rules to set aside. Give each `{ reason, resources }`, or only a reason to set it aside for the whole
   * environment. A change replaces nothing.
   */
  readonly waive?: {
    readonly [rule: string]: string | { readonly reason: string; readonly resources: readonly string[] };
  };
}

export interface GitHubSettings {
  /** The repository's name on GitHub, written as `owner/name`. A change replaces nothing. */
  readonly repository: string;
  /** The repository's numeric id, which `gh api repos/OWNER/NAME --jq .id` prints. A change replaces nothing. */
  readonly repositoryId: number;
  /**
   * The numeric id of the repository's owner, which `gh api repos/OWNER/NAME --jq .owner.id` prints. A change
   * replaces nothing.
   */
  readonly ownerId: number;
  /**
   * The Google project's number, which `gkesql bootstrap` prints. A change replaces nothing.
   * @default none: the workflows' cloud jobs skip
   */
  readonly projectNumber?: number;
  /**
   * The only branch whose workflows may deploy this environment. A change replaces nothing.
   * @default `main`
   */
  readonly branch?: string;
  /**
   * The reason why this production environment deploys with no required reviewer, such as a GitHub plan that lacks
   * them. A change replaces nothing.
   * @default the deploy workflow stops unless the GitHub environment has required reviewers
   */
  readonly withoutReviewers?: string;
}

export interface NetworkSettings {
  /**
   * The private address block, from /8 to /20, out of which every range is carved at a fixed place. A change
   * replaces or deletes every subnet, and the bastion, with its firewall rules and grants. It is refused while
   * anything from a later layer is in the network.
   * @default `10.16.0.0/14`
   */
  readonly cidr?: string;
  /**
   * Address ranges of your own choice, each in place of the one that would be carved from `cidr`. A change replaces
   * or deletes a subnet whose range moves.
   */
  readonly ranges?: RangeSettings;
  /**
   * For each other region that has a replica, the address range of the subnet that holds its PSC endpoints. A
   * change replaces nothing. It is refused to move the range under a replica; it can grow.
   * @default a fixed slot for each region
   */
  readonly replicaRanges?: { readonly [region: string]: string };
  /**
   * Address ranges that are in use elsewhere, such as in offices or peered networks. `check` refuses any range here
   * that overlaps one. A change replaces nothing.
   */
  readonly reserved?: readonly string[];
  /**
   * An existing VPC or Shared VPC to use instead of creating one. A change replaces or deletes the environment's
   * own VPC, with its Cloud NAT and DNS zones; every subnet; and the bastion, with its firewall rules and grants.
   * It is refused while anything from a later layer is in the network.
   */
  readonly existing?: ExistingNetworkSettings;
  /**
   * Whether to create Cloud NAT, through which private nodes and workloads reach the internet. A change replaces or
   * deletes Cloud NAT, when it is turned off.
   * @default `true`, or `false` on an existing VPC
   */
  readonly nat?: boolean;
  /**
   * How many fixed public addresses the workloads reach the internet from, for a partner's allowlist. A change
   * replaces or deletes the outbound addresses that it no longer counts.
   * @default Google chooses addresses, and may change them
   */
  readonly outboundAddresses?: number;
  /**
   * The small private VM through which `deploy`, `connect` and `audit` reach the databases. Each of its keys says
   * what a change replaces.
   */
  readonly bastion?: BastionSettings;
}

export interface RangeSettings {
  /**
   * The address range of the subnet that the cluster's nodes are in. A change replaces or deletes the subnet,
   * unless it only grows. It is refused to move it under a cluster.
   * @default 10.16.0.0/20 of the default block
   */
  readonly nodes?: string;
  /**
   * The address range from which each node gets a block for its pods. A change replaces nothing. It is refused
   * while there is a cluster.
   * @default 10.18.0.0/15 of the default block
   */
  readonly pods?: string;
  /**
   * The address range from which Kubernetes Services get their cluster IPs. A change replaces nothing. It is
   * refused while there is a cluster.
   * @default 10.16.16.0/20 of the default block
   */
  readonly services?: string;
  /**
   * The /28 that holds the cluster's private endpoint. GKE reads it only when it creates the cluster. A change
   * replaces nothing. It is refused for a cluster that was created with the private endpoint.
   * @default 10.16.52.0/28 of the default block
   */
  readonly controlPlane?: string;
  /**
   * The address range that is set aside for Google's services, from which private IP instances take a /24 in each
   * region. A change replaces nothing. It is refused while there is a private IP instance.
   * @default 10.17.0.0/16 of the default block
   */
  readonly privateServices?: string;
  /**
   * The address range of the subnet that holds the instances' PSC endpoints and the bastion. A change replaces or
   * deletes the subnet, unless it only grows; and the bastion, with its firewall rules and grants. It is refused to
   * move it under a PSC instance.
   * @default 10.16.48.0/22 of the default block
   */
  readonly endpoints?: string;
  /**
   * The address range of the subnet through which Cloud Run and functions enter the VPC. A change replaces or
   * deletes the subnet, unless it only grows. It is refused to move it under a workload.
   * @default 10.16.32.0/20 of the default block
   */
  readonly serverless?: string;
}

export interface ExistingNetworkSettings {
  /**
   * The name of the existing VPC, without its project or path. A change replaces or deletes every subnet, and the
   * bastion, with its firewall rules and grants. It is refused while anything from a later layer is in the network.
   */
  readonly name: string;
  /**
   * For a Shared VPC, the id of the host project that owns it. A change replaces or deletes every subnet, and the
   * bastion, with its firewall rules and grants. It is refused while anything from a later layer is in the network.
   * @default the environment's project
   */
  readonly hostProject?: string;
  /**
   * Existing subnets to use as they are, instead of creating ours. Give their CIDRs in `network.ranges`. Each of
   * its keys says what a change replaces.
   */
  readonly subnets?: ExistingSubnetSettings;
  /**
   * The name of the allocated address range, if the VPC already has private services access. A change replaces
   * nothing. It is refused while there is a private IP instance.
   * @default a range is allocated and connected
   */
  readonly privateServicesRange?: string;
}

export interface ExistingSubnetSettings {
  /**
   * The name of the existing subnet for the cluster's nodes. It needs `podRange` too, unless the cluster is
   * adopted. A change replaces or deletes the cluster, with its node pools. It is refused to give up a created
   * subnet that is in use.
   * @default one is created
   */
  readonly nodes?: string;
  /**
   * The name of the secondary range, in the nodes' subnet, that pods use. A change replaces or deletes the cluster,
   * with its node pools. It is refused to give up a created subnet that is in use.
   */
  readonly podRange?: string;
  /**
   * The name of the secondary range, in the nodes' subnet, that Kubernetes Services use. A change replaces or
   * deletes the cluster, with its node pools. It is refused to give up a created subnet that is in use.
   * @default with `nodes`, Google's own range `34.118.224.0/20`
   */
  readonly serviceRange?: string;
  /**
   * The name of the existing subnet for PSC endpoints and the bastion, which takes its fourth-last address. A
   * change replaces or deletes the endpoints, and the bastion, with its firewall rules and grants. It is refused to
   * give up a created subnet that is in use.
   * @default one is created
   */
  readonly endpoints?: string;
  /**
   * The name of the existing subnet through which Cloud Run and functions enter the VPC. A change replaces nothing.
   * It is refused to give up a created subnet that is in use.
   * @default one is created
   */
  readonly serverless?: string;
}

export interface BastionSettings {
  /**
   * The zone, within the environment's region, in which the bastion runs. A change replaces or deletes the bastion,
   * and the grants that name it by its id.
   * @default zone `b` of the region
   */
  readonly zone?: string;
  /**
   * The Compute Engine machine type of the bastion. A change replaces nothing.
   * @default `e2-micro`
   */
  readonly machineType?: string;
}

export interface ClusterSettings {
  /**
   * Whether you choose the node pools (`standard`), or Google manages the nodes and bills for each pod
   * (`autopilot`). A change replaces or deletes the cluster, with its node pools. It is refused while it has
   * deletion protection.
   * @default `standard`
   */
  readonly mode?: 'standard' | 'autopilot';
  /**
   * How the control plane is reached: at a DNS name that IAM guards (`dns`), or only through the bastion
   * (`private`). A change replaces or deletes the firewall rule for the control plane, when leaving `private`.
   * @default `dns`
   */
  readonly endpoint?: 'dns' | 'private';
  /**
   * The private address ranges, besides the bastion's, that may reach the cluster's private endpoint. A change
   * replaces nothing.
   */
  readonly authorizedNetworks?: readonly string[];
  /**
   * The zones in which nodes run. A development cluster has its control plane in the first of them by name. A
   * change replaces or deletes a development cluster, with its node pools, if its own zone changes. It is refused
   * to remove it from a regional cluster with one or two zones.
   * @default GKE's choice; zone `b` in development
   */
  readonly zones?: readonly string[];
  /**
   * The most pods that one node may run. A lower number lets the pod range hold more nodes. A change replaces or
   * deletes the cluster, with its node pools.
   * @default 110
   */
  readonly maxPodsPerNode?: number;
  /**
   * The cluster's node pools, each under a short name. GKE scales each between its `minNodes` and `maxNodes`. A
   * change replaces or deletes a removed node pool.
   * @default one pool, `main`
   */
  readonly nodePools?: { readonly [name: string]: NodePoolSettings };
  /**
   * The GKE release channel, which decides how soon the cluster gets new Kubernetes versions. A change replaces
   * nothing.
   * @default `regular`
   */
  readonly releaseChannel?: 'rapid' | 'regular' | 'stable' | 'extended';
  /** The weekly window in which GKE may upgrade the cluster. Each of its keys says what a change replaces. */
  readonly maintenance?: ClusterMaintenanceSettings;
  /**
   * The full name of a Cloud KMS key that encrypts Kubernetes Secrets, or `'create'` to have one made. A change
   * replaces or deletes the grant on the key before, and a created key. A created key leaves the state but stays in
   * Cloud KMS.
   * @default Google's encryption
   */
  readonly secretsKey?: string;
  /**
   * Whether Terraform refuses to delete the cluster. A change replaces nothing.
   * @default `true`; `false` in development, unless adopted
   */
  readonly deletionProtection?: boolean;
  /**
   * Namespaces that someone else has created, and that workloads may run in. Like `default`, they are not created,
   * labelled or deleted, and others' pods in them get no network policy. A change replaces nothing.
   */
  readonly existingNamespaces?: readonly string[];
  /**
   * An existing cluster to import. It keeps every setting and node pool that the file does not state, whatever the
   * default. Each of its keys says what a change replaces. It is refused once a cluster is deployed.
   */
  readonly adopt?: AdoptedClusterSettings;
}

export interface NodePoolSettings {
  /**
   * The Compute Engine machine type of each node. A change recreates the nodes one by one. A change replaces
   * nothing. It is refused to one that comes with more or fewer Local SSDs.
   * @default `e2-standard-4`; `e2-standard-2` in development
   */
  readonly machineType?: string;
  /**
   * The fewest nodes that the pool shrinks to, counted over all its zones. A change replaces nothing.
   * @default 3; 0 in development
   */
  readonly minNodes?: number;
  /**
   * The most nodes that the pool grows to, counted over all its zones. A change replaces nothing.
   * @default 6; 3 in development
   */
  readonly maxNodes?: number;
  /**
   * Whether the nodes are Spot VMs, which cost less but which Google can stop at any time. A change replaces or
   * deletes the node pool.
   * @default `false`; `true` in development
   */
  readonly spot?: boolean;
  /**
   * The size of each node's boot disk, in GB. A change replaces nothing.
   * @default 100; 50 in development
   */
  readonly diskSizeGb?: number;
  /**
   * The type of each node's boot disk. A change recreates the nodes one by one. A change replaces nothing.
   * @default `pd-balanced`, or `hyperdisk-balanced` for a machine type that takes no other
   */
  readonly diskType?: 'pd-standard' | 'pd-balanced' | 'pd-ssd' | 'hyperdisk-balanced';
  /**
   * The zones in which this pool's nodes run, such as those that offer its machine type. A change replaces nothing.
   * It is refused to remove it while it differs from the cluster's zones.
   * @default the cluster's zones
   */
  readonly zones?: readonly string[];
  /** The Kubernetes labels to put on each node of the pool. A change replaces nothing. */
  readonly labels?: { readonly [label: string]: string };
  /**
   * The Kubernetes taints to put on each node, which keep off the pods that do not name this pool. Renaming an
   * entry replaces it.
   */
  readonly taints?: { readonly [key: string]: TaintSettings };
}

export interface TaintSettings {
  /**
   * The value that goes with the taint's key, as in `dedicated=batch`. A change replaces nothing.
   * @default `true`
   */
  readonly value?: string;
  /**
   * What the taint does to pods that do not tolerate it: keep them off, discourage them, or also evict them. A
   * change replaces nothing.
   * @default `NoSchedule`
   */
  readonly effect?: 'NoSchedule' | 'PreferNoSchedule' | 'NoExecute';
}

export interface ClusterMaintenanceSettings {
  /**
   * The days of the week on which the maintenance window opens. A change replaces nothing.
   * @default Saturday and Sunday
   */
  readonly days?: readonly ('monday' | 'tuesday' | 'wednesday' | 'thursday' | 'friday' | 'saturday' | 'sunday')[];
  /**
   * The time at which the window opens, as `HH:MM` in UTC. It needs `end` too. A change replaces nothing.
   * @default `02:00`
   */
  readonly start?: string;
  /**
   * The time at which the window closes, as `HH:MM` in UTC. It needs `start` too. A change replaces nothing.
   * @default `08:00`
   */
  readonly end?: string;
}

export interface AdoptedClusterSettings {
  /** The name that the existing cluster has in GKE. A change replaces nothing. It is refused once it is adopted. */
  readonly name: string;
  /**
   * The region of the existing cluster, or its zone if it is zonal. A change replaces nothing. It is refused once
   * it is adopted.
   */
  readonly location: string;
  /**
   * Those of the cluster's `nodePools` that already exist, and are imported instead of created. One that is removed
   * from the file goes on running. A change replaces or deletes a removed pool, which leaves the state but goes on
   * running.
   */
  readonly nodePools?: readonly string[];
  /**
   * Whether the control plane has a public address. `true` needs a waiver. `false` leaves only the way in that
   * `endpoint` names, which needs `--allow`. A change replaces nothing.
   * @default as it is
   */
  readonly publicAddress?: boolean;
  /**
   * Whether Autopilot's nodes, and new pools that are not in the file, get public addresses. `true` needs a waiver.
   * `false` needs `--allow`, and Cloud NAT for pods that call the internet. A change replaces nothing.
   * @default as it is
   */
  readonly publicNodes?: boolean;
}

export interface InstanceSettings {
  /**
   * The database engine and its version: `POSTGRES_15` or later, `MYSQL_8_0` or `MYSQL_8_4`. Raising it upgrades
   * the instance in place, which cannot be undone, so a new major version needs `--allow`. A change replaces
   * nothing. It is refused to lower it, to change the engine, or to raise MySQL's minor version ahead of its
   * replicas.
   * @default `POSTGRES_17`
   */
  readonly version?: string;
  /**
   * The Cloud SQL machine type, such as `db-custom-2-7680` for 2 vCPUs and 7,680 MiB. A change restarts the
   * instance. A change replaces nothing. It is refused to leave Enterprise Plus for a shared core, or while it has
   * pooling or over 7 days of logs.
   * @default `db-custom-2-7680`; `db-custom-1-3840` in development; `db-perf-optimized-N-2` on Enterprise Plus
   */
  readonly tier?: string;
  /**
   * The Cloud SQL edition, which decides the tiers and features that the instance can have. A change replaces
   * nothing. It is refused to leave Enterprise Plus while it has pooling or over 7 days of logs.
   * @default the tier's
   */
  readonly edition?: 'ENTERPRISE' | 'ENTERPRISE_PLUS';
  /**
   * How the instance is reached: at a Private Service Connect endpoint in your VPC (`psc`), or over VPC peering
   * (`privateIp`). A change replaces or deletes the instance, when leaving `privateIp`; and the private services
   * range, when its last user leaves `privateIp`. It is refused to leave `psc`.
   * @default `psc`
   */
  readonly connectivity?: 'psc' | 'privateIp';
  /**
   * The databases to create on this instance. No two instances of an environment may have one of the same name. A
   * change replaces or deletes a removed database's roles and grants, and the database itself, which leaves the
   * state but keeps its data.
   */
  readonly databases?: readonly string[];
  /**
   * Database flags, by their names in Cloud SQL. A number is in the flag's own unit, and `true` and `false` become
   * its words for on and off. A change replaces nothing. It is refused when it changes MySQL's
   * `lower_case_table_names`.
   */
  readonly flags?: { readonly [flag: string]: string | number | boolean };
  /**
   * The size of the instance's disk, in GB. With `diskAutoresize` it is the least size: a disk that is larger stays
   * so. A change replaces or deletes the instance, with its endpoint and DNS record, if it shrinks without
   * `diskAutoresize`.
   * @default 20
   */
  readonly diskSizeGb?: number;
  /**
   * Whether Cloud SQL grows the disk when it is nearly full. A change replaces nothing.
   * @default `true`
   */
  readonly diskAutoresize?: boolean;
  /**
   * Whether the instance has a standby in another zone that takes over if it fails, which doubles its cost. A
   * change replaces nothing.
   * @default `true`; `false` in development
   */
  readonly highAvailability?: boolean;
  /**
   * Whether Terraform and Google refuse to delete the instance and its replicas. A change replaces nothing.
   * @default `true`; `false` in development, unless adopted
   */
  readonly deletionProtection?: boolean;
  /**
   * The instance's daily backups and point-in-time recovery. `false` turns both off. Each of its keys says what a
   * change replaces.
   * @default on
   */
  readonly backups?: BackupSettings | boolean;
  /**
   * The weekly hour in which Google may restart the instance for maintenance. Each of its keys says what a change
   * replaces.
   */
  readonly maintenance?: InstanceMaintenanceSettings;
  /**
   * Read-only copies of the instance, each under a short name, in its region or in another. A change replaces or
   * deletes a removed replica, with its endpoint, DNS record and grants. It is refused to remove the last PSC one
   * in a region, until the database layer is deployed alone.
   */
  readonly replicas?: { readonly [name: string]: ReplicaSettings };
  /**
   * Which certificate authority signs the server's certificate. There is no way back to `perInstance`. A change
   * replaces or deletes a created CA pool, with its grant, when leaving `customer`. It is refused to return to
   * `perInstance`.
   * @default `perInstance`
   */
  readonly serverCa?: 'perInstance' | 'shared' | 'customer';
  /**
   * With `serverCa: 'customer'`, the full name of the CA pool that signs the server's certificate. A change
   * replaces or deletes a created CA pool, and the grant on the pool before.
   * @default one is created
   */
  readonly serverCaPool?: string;
  /**
   * The full name of a Cloud KMS key that encrypts the disk and backups, or `'create'` to have one made. A change
   * replaces or deletes the instance and replicas, with their endpoints and DNS records; and a created key, with
   * its grant. It is refused to remove it.
   * @default Google's encryption
   */
  readonly encryptionKey?: string;
  /**
   * Cloud SQL's managed connection pooling, which needs Enterprise Plus. A change restarts the instance. Each of
   * its keys says what a change replaces.
   * @default off
   */
  readonly pooling?: PoolingSettings | boolean;
  /**
   * The kinds of statement that pgaudit logs. Turning it on restarts the instance. A change replaces or deletes the
   * extension, when it is removed; and the audit configuration, if only the removed extension called for it.
   */
  readonly pgaudit?: readonly ('read' | 'write' | 'function' | 'role' | 'ddl' | 'misc' | 'misc_set' | 'all')[];
  /** For each database, the PostgreSQL extensions to create in it. A change replaces or deletes a removed extension. */
  readonly extensions?: { readonly [database: string]: readonly string[] };
  /**
   * For each database, the PostgreSQL schemas to create in it besides `public`. A change replaces or deletes a
   * removed schema.
   */
  readonly schemas?: { readonly [database: string]: readonly string[] };
  /**
   * Tables and views (`table` or `schema.table`) that readers must not see. `gkesql audit` holds them to it. A
   * change replaces nothing.
   */
  readonly hiddenTables?: { readonly [database: string]: readonly string[] };
  /**
   * Where a database's readers and writers may do less, or a little more, than usual. Migrations make these grants,
   * and `gkesql audit` holds them to it. Renaming an entry replaces it.
   */
  readonly privileges?: { readonly [database: string]: DatabasePrivileges };
  /**
   * Roles and databases on the instance that belong to the application or another system, and that the audit leaves
   * alone. Each of its keys says what a change replaces.
   */
  readonly unmanaged?: UnmanagedSettings;
  /**
   * The name of a restored copy or a promoted replica to run on from now on. The instance before it is kept, with
   * its replicas, and is no longer managed. A change replaces or deletes the old instance's endpoint, DNS record
   * and grants, once the workloads have moved; and a GKE Job, which then runs again. It is refused to remove it. To
   * go back, name the first instance.
   */
  readonly switchedTo?: string;
  /**
   * An existing Cloud SQL instance to import and manage, instead of creating one. It keeps every setting that the
   * file does not state, whatever the default. Each of its keys says what a change replaces. It is refused once an
   * instance is deployed under this key.
   */
  readonly adopt?: AdoptedInstanceSettings;
}

export interface BackupSettings {
  /**
   * The time from which the daily backup may start, as `HH:MM` in UTC. A change replaces nothing.
   * @default `01:00`
   */
  readonly startTime?: string;
  /**
   * How many daily backups are kept. A change replaces nothing.
   * @default 30; 7 in development
   */
  readonly retainedCount?: number;
  /**
   * Whether to keep transaction logs (on MySQL, the binary log). A change replaces nothing.
   * @default `true`; in development, only where replicas or high availability need it
   */
  readonly pointInTimeRecovery?: boolean;
  /**
   * How many days back point-in-time recovery can go. Over 7 needs Enterprise Plus. A change replaces nothing.
   * @default 7, or fewer if fewer backups are kept
   */
  readonly logRetentionDays?: number;
  /**
   * For how many days a last backup is kept after the instance is deleted. With 0, none is taken. A change replaces
   * nothing.
   * @default 30; 0 in development
   */
  readonly finalBackupDays?: number;
}

export interface InstanceMaintenanceSettings {
  /**
   * The day of the week on which the one-hour maintenance window opens. A change replaces nothing.
   * @default Sunday
   */
  readonly day?: 'monday' | 'tuesday' | 'wednesday' | 'thursday' | 'friday' | 'saturday' | 'sunday';
  /**
   * The hour at which the maintenance window opens, from 0 to 23 in UTC. A change replaces nothing.
   * @default 3
   */
  readonly hour?: number;
  /**
   * A period in which Google does no maintenance at all, such as your busiest season. Each of its keys says what a
   * change replaces.
   */
  readonly deny?: DenyPeriodSettings;
}

export interface DenyPeriodSettings {
  /** The first day without maintenance, as `YYYY-MM-DD`. A change replaces nothing. */
  readonly start: string;
  /** The day on which the period ends, as `YYYY-MM-DD`, at most 90 days after `start`. A change replaces nothing. */
  readonly end: string;
}

export interface ReplicaSettings {
  /**
   * The Google Cloud region in which the replica runs. A change replaces or deletes the replica, with its endpoint
   * and DNS record. It is refused to take the last PSC one out of a region, until it is removed by itself.
   * @default the environment's
   */
  readonly region?: string;
  /**
   * The Cloud SQL machine type of the replica. A change replaces nothing.
   * @default the primary's
   */
  readonly tier?: string;
  /**
   * Whether the replica has a standby in another zone, which doubles its cost. A change replaces nothing.
   * @default `false`
   */
  readonly highAvailability?: boolean;
  /**
   * Database flags to set on the replica, on top of those that it takes from its primary. A change replaces
   * nothing.
   */
  readonly flags?: { readonly [flag: string]: string | number | boolean };
  /**
   * The Cloud KMS key for a replica in another region than its encrypted primary. The key must be in the replica's
   * region. A change replaces or deletes the replica, with its endpoint and DNS record; and a created key, with its
   * grant.
   * @default `'create'` if the primary's is
   */
  readonly encryptionKey?: string;
  /**
   * The CA pool for a replica in another region than its primary, with `serverCa: 'customer'`. The pool must be in
   * the replica's region. A change replaces or deletes a created CA pool, and the grant on the pool before.
   * @default created if the primary's is
   */
  readonly serverCaPool?: string;
  /**
   * An existing replica to import, instead of creating one. It keeps every setting that its own keys do not state.
   * Each of its keys says what a change replaces. It is refused once a replica is deployed under this key.
   */
  readonly adopt?: AdoptedReplicaSettings;
}

export interface AdoptedReplicaSettings {
  /**
   * The name that the existing replica has in Cloud SQL. A change replaces nothing. It is refused once it is
   * adopted.
   */
  readonly name: string;
  /**
   * Whether the replica has a public address. `true` needs a waiver, and taking the address away needs `--allow`. A
   * change replaces nothing.
   * @default as it is
   */
  readonly publicAddress?: boolean;
  /**
   * All the addresses and ranges that may connect to the replica without a proxy or connector. Taking one away
   * needs `--allow`. A change replaces nothing.
   * @default as they are
   */
  readonly authorizedNetworks?: readonly string[];
}

export interface PoolingSettings {
  /**
   * On PostgreSQL, whether a client keeps a server connection for one transaction or for its whole session. A
   * change replaces nothing.
   * @default `transaction`
   */
  readonly mode?: 'transaction' | 'session';
  /**
   * On PostgreSQL, the server connections for each database, login and pooler. On MySQL, how many requests run at
   * once. A change replaces nothing.
   * @default 50
   */
  readonly maxPoolSize?: number;
}

export interface DatabasePrivileges {
  /**
   * The schemas that readers or writers may not use, each with an empty list for that role. Renaming an entry
   * replaces it.
   */
  readonly schemas?: { readonly [schema: string]: SchemaPrivileges };
  /**
   * What each role may do with tables and views, named as `table`, `schema.table` or `schema.*`. A privilege may
   * name columns, as in `'SELECT (id, email)'`. Renaming an entry replaces it.
   */
  readonly tables?: { readonly [table: string]: TablePrivileges };
  /**
   * Which roles may call functions and procedures, named as `name`, `schema.name` or `schema.*`. A name covers all
   * its overloads. Renaming an entry replaces it.
   */
  readonly functions?: { readonly [name: string]: FunctionPrivileges };
  /**
   * The roles that may create temporary tables. A change replaces nothing.
   * @default neither
   */
  readonly temporaryTables?: readonly ('reader' | 'writer')[];
}

export interface SchemaPrivileges {
  /**
   * Everything that readers may do with the schema, chosen from USAGE. With an empty list, they may do nothing. A
   * change replaces nothing.
   * @default USAGE
   */
  readonly reader?: readonly string[];
  /**
   * Everything that writers may do with the schema, chosen from USAGE. With an empty list, they may do nothing. A
   * change replaces nothing.
   * @default USAGE
   */
  readonly writer?: readonly string[];
}

export interface TablePrivileges {
  /**
   * Everything that readers may do with the table or view, chosen from SELECT. With an empty list, they may do
   * nothing. A change replaces nothing.
   * @default SELECT
   */
  readonly reader?: readonly string[];
  /**
   * Everything that writers may do with the table or view, chosen from SELECT, INSERT, UPDATE, DELETE, TRUNCATE and
   * MAINTAIN. With an empty list, they may do nothing. A change replaces nothing.
   * @default SELECT, INSERT, UPDATE and DELETE
   */
  readonly writer?: readonly string[];
}

export interface FunctionPrivileges {
  /**
   * Everything that readers may do with the function, chosen from EXECUTE. With an empty list, they may do nothing.
   * A change replaces nothing.
   * @default nothing
   */
  readonly reader?: readonly string[];
  /**
   * Everything that writers may do with the function, chosen from EXECUTE. With an empty list, they may do nothing.
   * A change replaces nothing.
   * @default EXECUTE
   */
  readonly writer?: readonly string[];
}

export interface UnmanagedSettings {
  /**
   * Roles and logins that belong to the application or to another system. The audit leaves them, their rights and
   * their objects alone. A change replaces nothing.
   */
  readonly roles?: readonly string[];
  /**
   * Databases on the instance that are not ours to manage, so that the audit does not report them. A change
   * replaces nothing.
   */
  readonly databases?: readonly string[];
}

export interface AdoptedInstanceSettings {
  /**
   * The name that the existing instance has in Cloud SQL. A change replaces nothing. It is refused once it is
   * adopted.
   */
  readonly name: string;
  /**
   * Whether the instance has a public address. `true` needs a waiver, and taking the address away needs `--allow`.
   * A change replaces nothing.
   * @default as it is
   */
  readonly publicAddress?: boolean;
  /**
   * All the addresses and ranges that may connect to the instance without a proxy or connector. Taking one away
   * needs `--allow`. A change replaces nothing.
   * @default as they are
   */
  readonly authorizedNetworks?: readonly string[];
  /**
   * Those of the instance's `databases` that already exist, and are imported instead of created. A change replaces
   * nothing.
   */
  readonly databases?: readonly string[];
  /**
   * Which connections the instance and its adopted replicas take: `any`, only `encrypted` ones, or only those
   * through the Auth Proxy and `connectors`. A `direct` workload, or a PSC replica, turns `connectors` into
   * `encrypted`. A change replaces nothing.
   * @default as it is
   */
  readonly accepts?: 'any' | 'encrypted' | 'connectors';
  /**
   * On PostgreSQL, whether PUBLIC loses its rights on the adopted databases and their schema `public`, as on a new
   * database. If a login depends on them, that needs `--allow`. A change replaces nothing.
   * @default `false`
   */
  readonly revokePublic?: boolean;
  /**
   * Whether a key that is left out has its usual default from now on, as on an instance that was created here. That
   * includes no public address, `accepts: 'connectors'`, `revokePublic`, and no flags or labels but the file's. A
   * change replaces nothing.
   * @default `false`
   */
  readonly useDefaults?: boolean;
}

export interface PersonSettings {
  /**
   * The role or roles that their own login always has on each database. In production, people may only read. A
   * change replaces or deletes the grants that they lose, their login once they have none, and monitor roles that
   * nobody holds any more.
   */
  readonly access?: {
    readonly [database: string]:
      'reader' | 'writer' | 'migrator' | 'monitor' | readonly ('reader' | 'writer' | 'migrator' | 'monitor')[];
  };
  /**
   * The role or roles on each database that they can take when they need to, by impersonating a service account,
   * which is logged. A change replaces or deletes the grants that they lose; an account that nobody may impersonate
   * any more, with its login; and monitor roles that nobody holds any more.
   */
  readonly escalate?: {
    readonly [database: string]:
      'reader' | 'writer' | 'migrator' | 'monitor' | readonly ('reader' | 'writer' | 'migrator' | 'monitor')[];
  };
  /**
   * The instances that they may administer, by impersonating each one's admin account. A change replaces or deletes
   * the grants that they lose, and an account that nobody may impersonate any more, with its login.
   */
  readonly administers?: readonly string[];
  /**
   * The day, in UTC, from whose start Google refuses all their access, with no deploy. A change replaces or deletes
   * their IAM grants.
   * @default never
   */
  readonly expires?: string;
}

export interface WorkloadSettings {
  /**
   * Whether the workload runs on the GKE cluster, on Cloud Run, or as a Cloud Run function. A change replaces or
   * deletes what runs; its Kubernetes objects, with their grant; and the DNS zones for Google's APIs after the last
   * workload on GKE.
   * @default `gke`
   */
  readonly runtime?: 'gke' | 'cloudRun' | 'function';
  /**
   * Whether the workload is a `service`, which keeps running, or a `job`, which finishes. A change replaces or
   * deletes what runs, with its autoscaler and disruption budget.
   * @default `service`
   */
  readonly kind?: 'service' | 'job';
  /**
   * On GKE, the Kubernetes namespace that the workload runs in. A change replaces or deletes its Kubernetes
   * objects, with their grant; and a namespace that no workload names any more.
   * @default the environment's name
   */
  readonly namespace?: string;
  /**
   * The container image to run, with a tag or a digest. One that changes with each release is better kept in
   * `<environment>.images.json`. A change replaces or deletes a GKE Job, which then runs again; what runs, with its
   * Service, autoscaler, disruption budget and network policies, when the image is removed; and the DNS zones for
   * Google's APIs after the last workload on GKE, when the image is removed.
   * @default none: it gets its identity and settings only
   */
  readonly image?: string;
  /**
   * The program to run, with its first arguments, in place of the image's entry point. A change replaces or deletes
   * a GKE Job, which then runs again.
   */
  readonly command?: readonly string[];
  /**
   * The arguments to pass in place of those that the image has. Each is text or a `{ template }`. A change replaces
   * or deletes a GKE Job, which then runs again.
   */
  readonly args?: readonly (string | { readonly template: string })[];
  /**
   * The folder that holds a function's source code, relative to the environment file. A change replaces or deletes
   * the source archive; what runs, when the source is removed; and the bucket, account and grants that build
   * functions, when the last function's source is removed.
   */
  readonly source?: string;
  /**
   * The name under which a function's source code registers its HTTP handler. A change replaces nothing.
   * @default `handler`
   */
  readonly entryPoint?: string;
  /**
   * The language and version that a function runs on, such as `nodejs22` or `python312`. A change replaces nothing.
   * @default `nodejs22`
   */
  readonly language?: string;
  /**
   * Environment variables. Each is text, which reaches the container unchanged; or `{ from }`, one of our variables
   * under another name; or `{ secret }`, a Secret Manager secret; or `{ generate }`, a random secret that is made
   * once; or `{ template }`, text in which `${NAME}` stands for another variable. A change replaces or deletes a
   * generated secret that nothing names any more; the grants that it loses; its secret sync, when it has no secret
   * left; and a GKE Job, which then runs again.
   */
  readonly env?: {
    readonly [variable: string]:
      | string
      | { readonly from: string }
      | { readonly secret: string }
      | { readonly generate: string }
      | { readonly template: string };
  };
  /**
   * Read-only files, by their path in the container. Each is text, a `{ template }`, or `{ source }`, the path of a
   * file beside the environment's. A change restarts the workload. A change replaces or deletes their ConfigMap,
   * when the last one is removed; the stored copies of Cloud Run's files that change, with their grant; and a GKE
   * Job, which then runs again.
   */
  readonly files?: { readonly [path: string]: string | { readonly template: string } | { readonly source: string } };
  /**
   * Secret Manager secrets that it may read, by name or as `name/versions/3`. On GKE each arrives as a file; for a
   * plain variable, use `env`. A change replaces or deletes the grants that it loses, and a GKE Job, which then
   * runs again.
   */
  readonly secrets?: { readonly [variable: string]: string };
  /**
   * A job's cron schedule, which is read in its `timeZone`. A change replaces or deletes a GKE Job, when it gains a
   * schedule; its CronJob, when a job on GKE loses its schedule; and its Scheduler job and grant, when a job on
   * Cloud Run loses its schedule.
   */
  readonly schedule?: string;
  /**
   * The time zone of a job's schedule, by its name in the tz database. A change replaces nothing.
   * @default UTC
   */
  readonly timeZone?: string;
  /**
   * How many seconds a job or a request may take before it is stopped. On GKE, that is a request through `domains`.
   * A change replaces nothing.
   * @default 1800 for a job; for a request, 30 on GKE and otherwise 60
   */
  readonly timeoutSeconds?: number;
  /**
   * The fewest copies of a service that are kept running. A change replaces or deletes its autoscaler, when it
   * reaches `maxInstances`.
   * @default on GKE 2, or 1 in development; otherwise 0
   */
  readonly minInstances?: number;
  /**
   * The most copies that a service scales to or, for a job, how many tasks run at once. A change replaces or
   * deletes its autoscaler and disruption budget, when it no longer needs them; and a GKE Job, which then runs
   * again.
   * @default 2; 1 for a job
   */
  readonly maxInstances?: number;
  /**
   * Whether the service is one copy and never two, as a scheduler must be. The old copy has stopped before the new
   * one starts. A change replaces or deletes its autoscaler, and its disruption budget.
   * @default `false`
   */
  readonly singleton?: boolean;
  /**
   * How many vCPUs each copy of the workload gets, such as 0.5. A change replaces or deletes a GKE Job, which then
   * runs again.
   * @default 0.25 on GKE; otherwise 1
   */
  readonly cpu?: number;
  /**
   * How much memory each copy of the workload gets, in MiB. A change replaces or deletes a GKE Job, which then runs
   * again.
   * @default 512
   */
  readonly memoryMb?: number;
  /**
   * The port that the application listens on. On GKE, giving one creates a Service. A change replaces or deletes
   * its Service, when it is removed.
   * @default 8080
   */
  readonly port?: number;
  /**
   * On GKE, more TCP ports, which are open to its callers and among its own pods. Those find each other under the
   * name `<name>-pods`. A change replaces or deletes the Service that lists its pods, when it is removed.
   */
  readonly ports?: readonly number[];
  /**
   * The HTTP path, such as `/health`, that probes and load balancers request to see whether the application is
   * well. A change replaces nothing.
   * @default a TCP probe, if it has a port
   */
  readonly healthPath?: string;
  /**
   * The port on which `healthPath` answers, if the application has a second one for that. A change replaces
   * nothing.
   * @default its `port`
   */
  readonly healthPort?: number;
  /**
   * How many seconds a new copy may take to pass its health check before it is stopped. A change replaces nothing.
   * @default 180 on GKE; 240 on Cloud Run
   */
  readonly startSeconds?: number;
  /**
   * How many seconds a copy has to finish its work after SIGTERM. A change replaces or deletes a GKE Job, which
   * then runs again.
   * @default on GKE 60, or 90 with `domains`; on Cloud Run 10, which is also the most
   */
  readonly stopSeconds?: number;
  /**
   * Public host names on which this GKE or Cloud Run service answers, over HTTPS. With a path, as in
   * `example.com/api`, it gets only the requests under that path, and other workloads may share the host. A change
   * replaces or deletes a removed name's certificate and DNS records; and the load balancer, with its address,
   * firewall rule and Service, when the last name is removed.
   */
  readonly domains?: readonly string[];
  /**
   * The only address ranges that may connect to its `domains`. A change replaces or deletes the Cloud Armor policy,
   * when it is removed.
   * @default anyone may
   */
  readonly sourceRanges?: readonly string[];
  /**
   * The role or roles that the workload's login has on each database. `owner` is for an application that migrates
   * as it starts: every connection acts as the owner. A change replaces or deletes the grants and logins that it
   * loses, monitor roles that nobody holds any more, and a GKE Job, which then runs again.
   */
  readonly access?: {
    readonly [database: string]:
      | 'reader'
      | 'writer'
      | 'migrator'
      | 'monitor'
      | 'owner'
      | readonly ('reader' | 'writer' | 'migrator' | 'monitor' | 'owner')[];
  };
  /**
   * For each database, the name of the replica that the workload reads it from. A change replaces or deletes a GKE
   * Job, which then runs again.
   */
  readonly readFrom?: { readonly [database: string]: string };
  /**
   * How the workload reaches its databases: through an Auth Proxy beside it, with Google's connector library, or
   * directly over TLS. A change replaces or deletes the ConfigMap of a `direct` client, and a GKE Job, which then
   * runs again.
   * @default `proxy`; `connector` for a function
   */
  readonly connection?: 'proxy' | 'connector' | 'direct';
  /**
   * Whether the proxy listens on a Unix socket instead of loopback TCP. A change replaces or deletes a GKE Job,
   * which then runs again.
   * @default `false`
   */
  readonly socket?: boolean;
  /**
   * How many connections each copy may hold to each database. The workload gets it as `DB_POOL_SIZE`. A change
   * replaces or deletes a GKE Job, which then runs again.
   * @default 5
   */
  readonly poolSize?: number;
  /**
   * Whether the workload logs in to its databases by IAM or with a generated password, which needs the
   * `password-user` waiver. A change replaces or deletes its login, password and grants; and a GKE Job, which then
   * runs again.
   * @default `iam`
   */
  readonly auth?: 'iam' | 'password';
  /**
   * A counter for the workload's generated password. Raise it to have the next deploy make a new one. A change
   * replaces or deletes the password, with its login; and a GKE Job, which then runs again.
   * @default 1
   */
  readonly passwordVersion?: number;
  /**
   * Other workloads that it calls. It gets the right, the route and `<NAME>_URL`. A change replaces or deletes the
   * grants that it loses, a callee's Service that has no other cause, and a GKE Job, which then runs again.
   */
  readonly calls?: readonly string[];
  /**
   * Whether the workload may read or also write each bucket that the top-level `buckets` creates. A change replaces
   * or deletes the grants that it loses, and a GKE Job, which then runs again.
   */
  readonly buckets?: { readonly [bucket: string]: 'reader' | 'writer' };
  /**
   * More IAM roles that the workload's service account gets on the whole project. A change replaces or deletes the
   * grants that it loses.
   */
  readonly roles?: readonly string[];
  /**
   * From where a Cloud Run service or a function accepts requests. A change replaces nothing.
   * @default `internal`; `loadBalancer` with `domains`
   */
  readonly ingress?: 'internal' | 'loadBalancer' | 'all';
  /**
   * Whether a Cloud Run service or a function answers callers that send no identity token. A change replaces or
   * deletes a function's grant to everyone, when it is turned off.
   * @default `false`; `true` with `domains`
   */
  readonly anonymous?: boolean;
  /** On GKE, more destinations that the workload's network policy lets it connect to. A change replaces nothing. */
  readonly egress?: readonly EgressSettings[];
  /**
   * On GKE, the TCP ports of any public address that the workload may connect to, such as `[443, 587]`. `true` is
   * `[443]`. A change replaces nothing.
   * @default `false`
   */
  readonly internet?: boolean | readonly number[];
  /**
   * On GKE, the namespaces and address ranges that may reach the workload's port, besides the workloads that list
   * it under `calls`. A change replaces or deletes its Service, if nothing else calls for one.
   */
  readonly allowFrom?: readonly string[];
  /**
   * On GKE, the name of the node pool to run on. The workload then tolerates that pool's taints. A change replaces
   * or deletes a GKE Job, which then runs again.
   */
  readonly nodePool?: string;
  /**
   * On GKE, the numeric id of the user that the container runs as. 0, for root, lowers its namespace to the
   * `baseline` Pod Security level. A change replaces or deletes a GKE Job, which then runs again.
   * @default 65532
   */
  readonly runAsUser?: number;
  /**
   * On GKE, whether the workload's namespace refuses pods below its Pod Security level, or only warns. One
   * workload's `warn` holds for the whole namespace. A change replaces nothing.
   * @default `enforce`; `warn` for a workload with no image
   */
  readonly podSecurity?: 'enforce' | 'warn';
  /**
   * On GKE, the folders besides `/tmp` that the container may write to, each of which starts empty. The rest of the
   * file system is read-only unless `'/'` is among them, as it always is on Cloud Run. A change replaces or deletes
   * a GKE Job, which then runs again.
   */
  readonly writablePaths?: readonly string[];
}

export interface EgressSettings {
  /** The address range that the workload may connect to, such as `203.0.113.0/24`. A change replaces nothing. */
  readonly cidr: string;
  /** The ports in that range that the workload may connect to. A change replaces nothing. */
  readonly ports: readonly number[];
  /**
   * Whether those ports are TCP or UDP. A change replaces nothing.
   * @default `TCP`
   */
  readonly protocol?: 'TCP' | 'UDP';
}

export interface BucketSettings {
  /**
   * The bucket's name, which must be unique in all of Cloud Storage. A change replaces or deletes the bucket.
   * @default `<project>-<environment>-<key>`
   */
  readonly name?: string;
  /**
   * The region or multi-region in which the bucket keeps its objects. A change replaces or deletes the bucket.
   * @default the environment's region
   */
  readonly location?: string;
  /**
   * Whether the bucket keeps replaced and deleted objects, for 90 days. A change replaces nothing.
   * @default `true`; `false` in development
   */
  readonly versioning?: boolean;
}

export interface RegistrySettings {
  /** The GitHub repositories whose workflows may push images, with no key. A change replaces nothing. */
  readonly pushFrom?: readonly RegistryPusherSettings[];
  /**
   * Other projects whose service accounts may pull images, by their ids. A change replaces or deletes a removed
   * project's grants.
   */
  readonly readers?: { readonly [project: string]: RegistryReaderSettings };
  /**
   * The age in days at which an image is deleted, unless it is recent or tagged to stay. A change replaces nothing.
   * @default 180
   */
  readonly keepDays?: number;
}

export interface RegistryPusherSettings {
  /** The GitHub repository's numeric id, which `gh api repos/OWNER/NAME --jq .id` prints. A change replaces nothing. */
  readonly repositoryId: number;
  /**
   * The numeric id of the repository's owner, which `gh api repos/OWNER/NAME --jq .owner.id` prints. A change
   * replaces nothing.
   */
  readonly ownerId: number;
  /**
   * The only branch of that repository whose workflows may push images. A change replaces nothing.
   * @default `main`
   */
  readonly branch?: string;
}

export interface RegistryReaderSettings {
  /**
   * The number of the project that pulls, which `gkesql bootstrap` prints for an environment there. A change
   * replaces or deletes that project's grants.
   */
  readonly projectNumber: number;
  /**
   * Whether Cloud Run in that project may pull too. Its API must already be enabled there. A change replaces or
   * deletes Cloud Run's grant, when it is turned off.
   * @default `false`
   */
  readonly cloudRun?: boolean;
}

export interface AlertSettings {
  /**
   * The Cloud Monitoring notification channels that get the alerts, each as `projects/P/notificationChannels/ID`. A
   * change replaces nothing.
   */
  readonly channels: readonly string[];
  /**
   * The percentage of `max_connections` in use above which an alert fires. A change replaces nothing.
   * @default 80
   */
  readonly connectionsPercent?: number;
  /**
   * The percentage of an instance's CPU in use above which an alert fires. A change replaces nothing.
   * @default 80
   */
  readonly cpuPercent?: number;
  /**
   * The percentage of an instance's disk in use above which an alert fires. A change replaces nothing.
   * @default 85
   */
  readonly diskPercent?: number;
  /**
   * How many seconds a replica may fall behind its primary before an alert fires. A change replaces nothing.
   * @default 60
   */
  readonly replicaLagSeconds?: number;
}
