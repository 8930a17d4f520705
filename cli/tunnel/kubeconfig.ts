import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Cluster } from '../../model/cluster/cluster';
import type { Environment } from '../../model/environment/environment';
import { type Caller, describe } from '../tools/gcloud';

interface DescribedCluster {
  readonly controlPlaneEndpointsConfig?: { readonly dnsEndpointConfig?: { readonly endpoint?: string } };
  readonly privateClusterConfig?: { readonly privateEndpoint?: string };
  readonly masterAuth?: { readonly clusterCaCertificate?: string };
}

/** A folder that is deleted when the command ends. */
export function scratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'gkesql-'));
  process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** A kubeconfig of its own leaves the user's alone, and keeps GKE's auth plugin from reusing another account's token. */
export function scratchKubeconfig(config: object = {}): string {
  const file = join(scratchFolder(), 'kubeconfig');
  writeFileSync(file, JSON.stringify({ apiVersion: 'v1', kind: 'Config', ...config }));
  return file;
}

export async function clusterKubeconfig(
  environment: Environment,
  { name, location, endpoint }: Cluster,
  caller: Caller,
  socksPort: number,
): Promise<string> {
  const live = await describe<DescribedCluster>(
    ['container', 'clusters', 'describe', name, `--location=${location}`],
    environment,
    caller,
  );
  const cluster =
    endpoint === 'dns'
      ? { server: `https://${live.controlPlaneEndpointsConfig?.dnsEndpointConfig?.endpoint}` }
      : {
          server: `https://${live.privateClusterConfig?.privateEndpoint}`,
          'certificate-authority-data': live.masterAuth?.clusterCaCertificate,
          'proxy-url': `socks5://127.0.0.1:${socksPort}`,
        };
  const exec = { apiVersion: 'client.authentication.k8s.io/v1beta1', command: 'gke-gcloud-auth-plugin' };
  return scratchKubeconfig({
    clusters: [{ name, cluster }],
    users: [{ name, user: { exec } }],
    contexts: [{ name, context: { cluster: name, user: name } }],
    'current-context': name,
  });
}
