// Containers that copy secrets into a volume in memory. A Kubernetes Secret would put the values in Terraform's state.
import type { DeploymentV1SpecTemplateSpecContainer as Container } from '@cdktf/provider-kubernetes/lib/deployment-v1';
import type { SecretReference } from '../../../model/workloads/env';
import { secretVersionName } from '../../../model/workloads/secrets';
import { SECRET_DIRECTORY } from '../../../model/workloads/variables';
import { hardened, resources } from './container-parts';

// Not pinned: Google deletes numbered releases of this image after a year.
export const GCLOUD_IMAGE = 'gcr.io/google.com/cloudsdktool/google-cloud-cli:stable';

const READY = '/tmp/ready';

/** Takes pairs of a version's name and a file as its arguments, so that no user's text is ever part of the script. */
const FETCH = 'while [ $# -gt 0 ]; do gcloud secrets versions access "$1" --out-file="$2" || exit 1; shift 2; done';
const FETCH_AND_STAY = [FETCH, 'trap "exit 0" TERM', `touch ${READY}`, 'sleep infinity & wait'].join('; ');

const fileOf = ({ variable }: SecretReference): string => `${SECRET_DIRECTORY}/${variable}`;

function fetcher(script: string, secrets: readonly SecretReference[], runAsUser: number): Container {
  const pairs = secrets.flatMap((secret) => [secretVersionName(secret), fileOf(secret)]);
  return {
    name: 'secrets',
    image: GCLOUD_IMAGE,
    command: ['sh', '-c', script, 'fetch', ...pairs],
    env: [{ name: 'CLOUDSDK_CONFIG', value: '/tmp/gcloud' }],
    resources: resources(0.25, 256),
    securityContext: hardened(runAsUser),
    volumeMount: [
      { name: 'secrets', mountPath: SECRET_DIRECTORY },
      { name: 'gcloud', mountPath: '/tmp' },
    ],
  };
}

/** One init container for all the secrets, which exits when it is done. */
export function exitingFetchers(secrets: readonly SecretReference[], runAsUser: number): Container[] {
  return secrets.length > 0 ? [fetcher(FETCH, secrets, runAsUser)] : [];
}

/** One sidecar for all the secrets, which holds the application back until it has them, and then sleeps. */
export function stayingFetchers(secrets: readonly SecretReference[], runAsUser: number): Container[] {
  if (secrets.length === 0) return [];
  return [
    {
      ...fetcher(FETCH_AND_STAY, secrets, runAsUser),
      // A sidecar's requests count for as long as the pod lives.
      resources: resources(0.05, 256),
      startupProbe: { exec: { command: ['test', '-e', READY] }, periodSeconds: 1, failureThreshold: 300 },
    },
  ];
}
