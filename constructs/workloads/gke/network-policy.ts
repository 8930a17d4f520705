import {
  NetworkPolicyV1,
  type NetworkPolicyV1SpecEgress as Egress,
  type NetworkPolicyV1SpecEgressTo as Peer,
} from '@cdktf/provider-kubernetes/lib/network-policy-v1';
import type { Construct } from 'constructs';
import { sortedBy } from '../../../model/collections';
import { GOOGLE_APIS_RANGE, LOAD_BALANCER_RANGES } from '../../../model/google/ranges';
import { isCidr, PRIVATE_RANGES } from '../../../model/network/cidr';
import type { Outline, Workload } from '../../../model/workloads/workloads';
import { NAME_LABEL } from '../../../model/workloads/labels';
import { HTTPS_PORT } from '../../../model/workloads/ports';
import { add } from '../../terraform/address';
import { unlessEmpty } from '../../terraform/place';
import { kubernetesLabels, metadataOf } from './metadata';

type Labels = Readonly<Record<string, string>>;

const METADATA_SERVER = '169.254.169.254/32';
const NODE_DNS_CACHE = '169.254.20.10/32';

const range = (cidr: string): Peer => ({ ipBlock: { cidr } });
const inNamespace = (name: string): Peer => ({
  namespaceSelector: { matchLabels: { 'kubernetes.io/metadata.name': name } },
});
const podsOf = ({ name, namespace }: Outline): Peer => ({
  ...inNamespace(namespace),
  podSelector: { matchLabels: { [NAME_LABEL]: name } },
});
const on = (protocol: string, ...numbers: number[]) => numbers.map((port) => ({ protocol, port: `${port}` }));

const DNS: Egress = {
  to: [
    {
      ...inNamespace('kube-system'),
      podSelector: { matchExpressions: [{ key: 'k8s-app', operator: 'In', values: ['kube-dns', 'node-local-dns'] }] },
    },
    range(NODE_DNS_CACHE),
    range(METADATA_SERVER),
  ],
  ports: [...on('UDP', 53), ...on('TCP', 53)],
};

/** In a namespace that others use too, only a pod with this label is denied by default. Ours have policies of their own. */
const DENY_LABEL = 'gkesql/default-deny';

export function denyByDefault(scope: Construct, namespace: string, labels: Labels, shared = false): NetworkPolicyV1 {
  return add(scope, NetworkPolicyV1, [namespace, 'default-deny'], {
    // A dot, which no workload's name has.
    metadata: { name: 'default.deny', namespace, labels: unlessEmpty(kubernetesLabels(labels)) },
    spec: {
      podSelector: shared ? { matchExpressions: [{ key: DENY_LABEL, operator: 'Exists' }] } : {},
      policyTypes: ['Ingress', 'Egress'],
    },
    // Where it is deployed in `default` for every pod, an upgrade must not open the pods that rely on it.
    lifecycle: namespace === 'default' ? { ignoreChanges: ['spec[0].pod_selector'] } : undefined,
  });
}

const inCluster = (workloads: readonly Outline[]) => workloads.filter(({ runtime }) => runtime === 'gke');

function ingressRules(workload: Workload) {
  const { port, ports, traffic } = workload;
  const { healthPort } = workload.container;
  const callers = [
    ...inCluster(traffic.callers).map(podsOf),
    ...traffic.allowFrom.map((peer) => (isCidr(peer) ? range(peer) : inNamespace(peer))),
  ];
  const loadBalancer = traffic.loadBalanced ? LOAD_BALANCER_RANGES.map(range) : [];
  const rules = [
    { from: [...callers, ...loadBalancer], ports: on('TCP', port) },
    { from: [...callers, podsOf(workload)], ports: on('TCP', ...ports) },
    { from: loadBalancer, ports: healthPort ? on('TCP', healthPort) : [] },
  ];
  // Kubernetes reads an empty list as everyone, or as every port.
  return rules.filter(({ from, ports }) => from.length > 0 && ports.length > 0);
}

function publicRules(ports: readonly number[]): Egress[] {
  const googleApis = { to: [range(GOOGLE_APIS_RANGE)], ports: on('TCP', HTTPS_PORT) };
  const anywhere = { to: [{ ipBlock: { cidr: '0.0.0.0/0', except: PRIVATE_RANGES } }], ports: on('TCP', ...ports) };
  return [...(ports.includes(HTTPS_PORT) ? [] : [googleApis]), ...(ports.length > 0 ? [anywhere] : [])];
}

interface Openings {
  readonly labels: Labels;
  readonly servers: readonly { readonly address: string; readonly port: number }[];
}

/** Everything that one workload's pods may reach, and be reached by. Serverless callees count among Google's APIs. */
export function allowTraffic(scope: Construct, workload: Workload, openings: Openings): NetworkPolicyV1 {
  const { name, traffic } = workload;
  const declared = traffic.egress.map(({ cidr, ports, protocol }) => ({
    to: [range(cidr)],
    ports: on(protocol, ...ports.toSorted((a, b) => a - b)),
  }));
  return add(scope, NetworkPolicyV1, [name], {
    metadata: metadataOf(name, workload.namespace, name, openings.labels),
    spec: {
      podSelector: { matchLabels: { [NAME_LABEL]: name } },
      policyTypes: ['Ingress', 'Egress'],
      ingress: unlessEmpty(ingressRules(workload)),
      egress: [
        DNS,
        { to: [range(METADATA_SERVER)], ports: on('TCP', 80, 8080) },
        ...publicRules(traffic.internet),
        ...openings.servers.map(({ address, port }) => ({ to: [range(`${address}/32`)], ports: on('TCP', port) })),
        ...inCluster(traffic.callees).map((callee) => ({
          to: [podsOf(callee)],
          ports: on('TCP', ...new Set([callee.port, ...callee.ports])),
        })),
        ...(workload.ports.length > 0 ? [{ to: [podsOf(workload)], ports: on('TCP', ...workload.ports) }] : []),
        ...sortedBy(declared, (rule) => JSON.stringify(rule)),
      ],
    },
  });
}
