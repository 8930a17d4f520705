// What a workload's pod needs, as Kubernetes spells it, for teams that deploy it by other means.
import { filesMap } from '../../constructs/workloads/gke/files';
import { ACCOUNT_ANNOTATION, metadataOf } from '../../constructs/workloads/gke/metadata';
import { isSidecar, podTemplate } from '../../constructs/workloads/gke/pod-spec';
import { configMapName } from '../../constructs/workloads/gke/settings-map';
import { unlessEmpty } from '../../constructs/terraform/place';
import type { Environment } from '../../model/environment/environment';
import type { Lookups } from '../../model/workloads/variables';
import type { Workload } from '../../model/workloads/workloads';
import { podProps } from './runtime-props';

/** The provider names a list after one of its items. */
const PLURALS: Record<string, string | undefined> = {
  container: 'containers',
  httpHeader: 'httpHeaders',
  initContainer: 'initContainers',
  toleration: 'tolerations',
  topologySpreadConstraint: 'topologySpreadConstraints',
  volume: 'volumes',
  volumeMount: 'volumeMounts',
};

/** It gives these as text, and those as lists of one. */
const NUMBERS = ['port', 'runAsUser', 'runAsGroup', 'fsGroup'];
const SINGLES = ['tcpSocket', 'preStop', 'labelSelector'];

/** The keys of these are names, and not fields. */
const USERS_MAPS = ['matchLabels', 'nodeSelector'];

function inKubernetesForm(node: unknown): unknown {
  if (Array.isArray(node)) return node.map(inKubernetesForm);
  if (typeof node !== 'object' || node === null) return node;
  const entries = Object.entries(node).map(([key, value]) => {
    if (USERS_MAPS.includes(key)) return [key, value];
    if (key === 'port' && Array.isArray(value)) return ['ports', value];
    if (NUMBERS.includes(key) && typeof value === 'string') return [key, Number(value)];
    return [PLURALS[key] ?? key, inKubernetesForm(SINGLES.includes(key) ? value?.[0] : value)];
  });
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

const UNKNOWN_OFFLINE: Lookups = {
  host: ({ server }) => `<the address of ${server.name}>`,
  certificate: ({ server }) => `<the CA certificate of ${server.name}>`,
  projectNumber: () => "<the project's number>",
  unknown: (name) => `<${name}, which the extension gives>`,
};

export function podManifest({ labels }: Environment, workload: Workload) {
  const { name, namespace, account } = workload;
  const props = podProps(workload, labels, UNKNOWN_OFFLINE);
  const settings = configMapName(name, 'settings');
  const stored = filesMap(props.files);
  const files = configMapName(name, 'files');
  const { metadata, spec } = podTemplate(name, props, {
    serviceAccountName: name,
    settings,
    certificates: unlessEmpty(props.certificates) && configMapName(name, 'server-ca'),
    files: stored && files,
  });
  const initContainer = spec.initContainer?.map((container) => ({
    ...container,
    restartPolicy: isSidecar(props, container) ? 'Always' : undefined,
  }));
  return {
    serviceAccount: {
      apiVersion: 'v1',
      kind: 'ServiceAccount',
      metadata: { ...metadataOf(name, namespace, name, labels), annotations: { [ACCOUNT_ANNOTATION]: account.email } },
    },
    settings: {
      apiVersion: 'v1',
      kind: 'ConfigMap',
      metadata: metadataOf(settings, namespace, name, labels),
      data: props.env,
    },
    files: stored && {
      apiVersion: 'v1',
      kind: 'ConfigMap',
      metadata: metadataOf(files, namespace, name, labels),
      ...stored,
    },
    template: { metadata, spec: inKubernetesForm({ ...spec, initContainer }) },
  };
}
