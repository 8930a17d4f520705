import { distinct } from '../collections';
import { serversOf } from '../database/instances';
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
  const needs: [boolean, ...string[]][] = [
    [true, 'compute', 'dns', 'iap', 'oslogin', 'logging', 'sqladmin'],
    [!!cluster, 'container', 'monitoring'],
    [network.privateServices, 'servicenetworking'],
    [keys || !!cluster?.written.secretsKey, 'cloudkms'],
    [pools, 'privateca'],
    [keys || pools, 'workloadidentity'],
    [!!written.alerts, 'monitoring'],
    [workloads.some((workload) => workload.runtime !== 'gke'), 'run'],
    [!!environment.functionBuilds, 'cloudfunctions', 'cloudbuild', 'artifactregistry'],
    [running.some((workload) => workload.runtime === 'cloudRun' && workload.written.schedule), 'cloudscheduler'],
    [workloads.some((workload) => workload.password ?? workload.secrets.length > 0), 'secretmanager'],
  ];
  return distinct(needs.flatMap(([needed, ...names]) => (needed ? names.map(api) : [])));
}
