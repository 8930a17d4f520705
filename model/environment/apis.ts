import { distinct } from '../collections';
import { serversOf } from '../database/instances';
import { allSecrets } from '../workloads/secrets';
import { isPublic } from '../workloads/workloads';
import type { Environment } from './environment';

const api = (name: string) => `${name}.googleapis.com`;

/** What the state bucket, the two accounts and federation need. */
export const BOOTSTRAP_APIS = ['cloudresourcemanager', 'iam', 'iamcredentials', 'serviceusage', 'storage', 'sts'].map(
  api,
);

/** The other APIs that this environment uses. */
export function apisOf(environment: Environment): string[] {
  const { cluster, instances, network, workloads, written } = environment;
  const servers = instances.flatMap(serversOf);
  const keys = servers.some((server) => server.encryptionKey);
  const pools = servers.some((server) => server.serverCaPool);
  const running = workloads.filter((workload) => workload.deployed);
  const serverless = workloads.some((workload) => workload.runtime !== 'gke');
  const scheduled = running.some((workload) => workload.runtime === 'cloudRun' && workload.timing.schedule);
  const secrets = workloads.some((workload) => workload.password ?? allSecrets(workload.secrets).length > 0);
  const storesFiles = running.some(({ runtime, files }) => runtime === 'cloudRun' && files.length > 0);

  const names = ['compute', 'dns', 'iap', 'oslogin', 'logging', 'sqladmin'];
  if (cluster) names.push('container', 'monitoring');
  if (network.privateServices) names.push('servicenetworking');
  if (keys || cluster?.secretsKey) names.push('cloudkms');
  if (pools) names.push('privateca');
  if (keys || pools) names.push('workloadidentity');
  if (written.alerts) names.push('monitoring');
  if (serverless) names.push('run');
  if (environment.functionBuilds) names.push('cloudfunctions', 'cloudbuild', 'artifactregistry');
  if (scheduled) names.push('cloudscheduler');
  if (secrets || storesFiles) names.push('secretmanager');
  if (workloads.some(isPublic)) names.push('certificatemanager');
  if (written.registry) names.push('artifactregistry');
  return distinct(names.map(api));
}
