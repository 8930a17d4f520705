import { GkeCluster } from '../constructs/cluster/gke-cluster';
import { credentialsArguments } from '../model/cluster/cluster';
import { type Environment, syncsSecrets } from '../model/environment/environment';
import { isPublic } from '../model/workloads/workloads';
import type { PlatformStack } from './platform-stack';

export function clusterLayer(stack: PlatformStack, environment: Environment): void {
  const { cluster, network, project } = environment;
  if (!cluster) return;
  const created = new GkeCluster(stack, 'gke', {
    ...stack.place,
    ...cluster,
    ...(cluster.adopt && cluster.stated),
    network: stack.network,
    nodeAccountId: cluster.nodeAccount.id,
    secretSync: syncsSecrets(environment),
    gateways: environment.workloads.some((workload) => workload.runtime === 'gke' && isPublic(workload)),
    controlPlaneRange: network.ranges.controlPlane,
    tunnelRange: `${network.bastion.address}/32`,
  });
  stack.output('cluster_name', 'The GKE cluster', created.cluster.name);
  stack.output(
    'get_credentials',
    'Puts the cluster into your kubeconfig',
    ['gcloud', ...credentialsArguments(project, cluster)].join(' '),
  );
}
