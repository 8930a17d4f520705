// The cluster that run.ts has provided, as its administrator.
import execa from 'execa';
import { customResourceDefinitions } from '../kubernetes/custom-resources';
import { type Image, imageArchive } from './images';
import { DNS_ADDRESS } from './sealed-node';
import { RELAY_IMAGE } from './shop-images';

/** The address at which pods reach this machine. */
export const HOST = process.env.GKESQL_TEST_HOST ?? '';

export const kubectl = (args: readonly string[], options?: execa.Options) =>
  execa('kubectl', [`--kubeconfig=${process.env.GKESQL_TEST_KUBECONFIG}`, ...args], options);

export const getJson = async <T>(...args: string[]): Promise<T> =>
  JSON.parse((await kubectl(['get', ...args, '--output=json'])).stdout);

export const applyAll = (items: readonly object[]) =>
  kubectl(['apply', '--server-side', '--filename=-'], {
    input: JSON.stringify({ apiVersion: 'v1', kind: 'List', items }),
  });

interface Kubeconfig {
  readonly clusters: [{ cluster: { server: string; 'certificate-authority-data': string } }];
  readonly users: [{ user: { token?: string; 'client-certificate-data'?: string; 'client-key-data'?: string } }];
}

/** Where the API server is, who signed its certificate, and the administrator's credentials as an exec plugin gives them. */
export async function clusterAccess() {
  const { stdout } = await kubectl(['config', 'view', '--minify', '--flatten', '--output=json']);
  const { clusters, users } = JSON.parse(stdout) as Kubeconfig;
  const [{ cluster }] = clusters;
  const [{ user }] = users;
  const decoded = (data?: string) => data && atob(data);
  return {
    endpoint: new URL(cluster.server).host,
    authority: atob(cluster['certificate-authority-data']),
    credentials: {
      token: user.token,
      clientCertificateData: decoded(user['client-certificate-data']),
      clientKeyData: decoded(user['client-key-data']),
    },
  };
}

export async function loadImages(images: readonly Image[]): Promise<void> {
  await execa.command(`${process.env.GKESQL_TEST_LOAD_IMAGES} ${imageArchive(images)}`);
}

/** Gives the cluster GKE's label for its region, and GKE's kinds of object if their definitions are here. */
export async function resembleGke(): Promise<void> {
  await kubectl(['label', 'nodes', '--all', '--overwrite', 'topology.kubernetes.io/region=europe-west8']);
  const definitions = customResourceDefinitions();
  if (definitions.length === 0) return;
  await applyAll(definitions);
  await kubectl(['wait', 'customresourcedefinitions', '--all', '--for=condition=Established']);
}

const RELAY = { app: 'gkesql-relay' };

/** Starts programs/relay.js in front of the stand-in at `url`, and returns the function that removes it. */
export async function startRelay(url: string): Promise<() => Promise<unknown>> {
  const named = (name: string) => ({ name, namespace: 'kube-system', labels: RELAY });
  const service = (name: string, spec: object) => ({
    apiVersion: 'v1',
    kind: 'Service',
    metadata: named(name),
    spec: { selector: RELAY, ...spec },
  });
  const servesDns = !!process.env.GKESQL_TEST_SEALED;
  const pod = {
    apiVersion: 'v1',
    kind: 'Pod',
    metadata: { ...named('relay'), labels: { ...RELAY, ...(servesDns && { 'k8s-app': 'kube-dns' }) } },
    spec: {
      automountServiceAccountToken: false,
      containers: [
        {
          name: 'relay',
          image: RELAY_IMAGE,
          args: [url],
          readinessProbe: { tcpSocket: { port: 8080 }, periodSeconds: 1 },
        },
      ],
    },
  };
  const dns = service('kube-dns', { clusterIP: DNS_ADDRESS, ports: [{ port: 53, protocol: 'UDP' }] });
  await applyAll([pod, service('google', { ports: [{ port: 8080 }] }), ...(servesDns ? [dns] : [])]);
  await kubectl(['wait', 'pod/relay', '--namespace=kube-system', '--for=condition=Ready', '--timeout=120s']);
  return () => kubectl(['delete', 'pods,services', '--namespace=kube-system', `--selector=app=${RELAY.app}`]);
}

/** On GKE the metadata server and Google's APIs have addresses that our policies open. Here both are at the relay. */
export const ROUTE_TO_RELAY = {
  pod_selector: {},
  policy_types: ['Egress'],
  egress: {
    to: { namespace_selector: {}, pod_selector: { match_labels: RELAY } },
    ports: { protocol: 'TCP', port: '8080' },
  },
};
