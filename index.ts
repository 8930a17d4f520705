export { defineEnvironment } from './environment';
export type * from './model/settings';

export { defineExtension, type Extension } from './stacks/extension';
export type { LayerStack } from './stacks/platform-stack';
export { synthesizeStacks } from './stacks/synthesize';

export type { Finding } from './model/finding';
export { checkPolicy, type PolicyOptions } from './policy/stack-policy';

export { Bastion, type BastionProps } from './constructs/network/bastion';
export { CloudFunction, type CloudFunctionProps } from './constructs/workloads/cloud-function';
export { CloudRunWorkload, type CloudRunWorkloadProps } from './constructs/workloads/cloud-run-workload';
export { GitHubFederation, type GitHubFederationProps } from './constructs/access/github-federation';
export { GkeCluster, type GkeClusterProps } from './constructs/cluster/gke-cluster';
export { GkeWorkload, type GkeWorkloadProps } from './constructs/workloads/gke-workload';
export type { Grantee } from './constructs/access/iam';
export { Network, type NetworkProps } from './constructs/network/network';
export type { NetworkRef } from './constructs/network/network-ref';
export { PostgresAccess, type PostgresAccessProps } from './constructs/access/postgres-access';
export { PrivateBucket, type PrivateBucketProps } from './constructs/database/private-bucket';
export { ServiceIdentity, type ServiceIdentityProps } from './constructs/access/service-identity';
export { SqlInstance, type SqlInstanceProps } from './constructs/database/sql-instance';
export type { DatabaseLogin } from './constructs/access/sql-login';
export { WorkloadIdentity, type WorkloadIdentityProps } from './constructs/access/workload-identity';
