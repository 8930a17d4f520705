import type {
  DeploymentV1SpecTemplateSpec as PodSpec,
  DeploymentV1SpecTemplateSpecContainer as Container,
  DeploymentV1SpecTemplateSpecVolume as Volume,
} from '@cdktf/provider-kubernetes/lib/deployment-v1';
import { Token } from 'cdktf';
import type { Taint } from '../../../model/cluster/cluster';
import { distinct, entries } from '../../../model/collections';
import { autopilotRequests, LEAST_CPU_TO_KEEP_APART } from '../../../model/google/autopilot';
import {
  PROXY_HEALTH_PORT,
  PROXY_IMAGE,
  PROXY_REQUESTS,
  sidecarArguments,
  SOCKET_DIRECTORY,
} from '../../../model/workloads/auth-proxy';
import { WORKLOAD_DEFAULTS } from '../../../model/workloads/defaults';
import { CERTIFICATE_DIRECTORY, SECRET_DIRECTORY } from '../../../model/workloads/variables';
import { NAME_LABEL, SINGLETON_LABEL } from '../../../model/workloads/labels';
import { unlessEmpty } from '../../terraform/place';
import { type ContainerProps, usesSockets } from '../container';
import { hardened, resources } from './container-parts';
import { fileMounts, fileVolumes, fileWriters } from './files';
import { labelsOf } from './metadata';
import { portsAndProbes } from './probes';
import { exitingFetchers, stayingFetchers } from './secret-fetchers';
import { stopTimings } from './timings';

export interface PodProps extends ContainerProps {
  /**
   * The numeric user. 0 does not meet the `restricted` Pod Security level.
   * @default 65532
   */
  readonly runAsUser?: number;
  /** More TCP ports of a service. Its Service has them too, and a headless one called `<name>-pods` lists its pods. */
  readonly ports?: readonly number[];
  /** Scratch folders besides `/tmp`. `/` makes the image's own files writable. */
  readonly writablePaths?: readonly string[];
  /** The pool to run on, with the taints to tolerate there. */
  readonly nodePool?: { readonly name: string; readonly taints?: Readonly<Record<string, Taint>> };
  /** More taints to tolerate, on whichever pool it runs. */
  readonly tolerate?: Readonly<Record<string, Taint>>;
  /**
   * Whether the cluster is an Autopilot one, which adds tolerations of its own and keeps CPU and memory in proportion.
   * @default false
   */
  readonly autopilot?: boolean;
  /**
   * Whether a load balancer sends requests straight to its pods, which then have to outlive their removal from it.
   * @default false
   */
  readonly loadBalanced?: boolean;
  /**
   * How long it has after SIGTERM.
   * @default 60; 90 behind a load balancer
   */
  readonly stopSeconds?: number;
  /**
   * Whether a service is one pod and never two. `maxInstances` must then be 1.
   * @default false
   */
  readonly singleton?: boolean;
  /** Variables whose values are in Kubernetes Secrets. */
  readonly secretVariables?: Container['env'];
  /** Variables that come after those, in this order, and in whose values Kubernetes expands `$(NAME)`. */
  readonly composedVariables?: readonly { readonly name: string; readonly value: string }[];
  /** Files for `/etc/cloudsql`, by name. */
  readonly certificates?: Readonly<Record<string, string>>;
  readonly labels?: Readonly<Record<string, string>>;
}

interface Attachments {
  readonly serviceAccountName: string;
  readonly settings: string;
  readonly certificates?: string;
  readonly files?: string;
}

/** Each sidecar's requests are within Autopilot's proportions too, so the pod's total is. */
function applicationResources(props: PodProps) {
  const { cpu = WORKLOAD_DEFAULTS.cpu.gke, memoryMb = WORKLOAD_DEFAULTS.memoryMb } = props;
  if (Token.isUnresolved(cpu) || Token.isUnresolved(memoryMb)) return resources(cpu, memoryMb);
  // Kubernetes rounds up to a thousandth of a CPU, and the provider would see a difference for ever.
  const rounded = Math.ceil(Number((cpu * 1000).toFixed(6))) / 1000;
  const least = props.singleton ? LEAST_CPU_TO_KEEP_APART : 0;
  const kept = props.autopilot ? autopilotRequests(Math.max(rounded, least), memoryMb) : { cpu: rounded, memoryMb };
  return resources(kept.cpu, kept.memoryMb);
}

/** The variables that its ConfigMap cannot hold. */
function podVariables({ secretVariables, composedVariables = [] }: PodProps): Container['env'] {
  if (composedVariables.length === 0) return secretVariables;
  return [...(Array.isArray(secretVariables) ? secretVariables : []), ...composedVariables];
}

const proxyProbe = (path: string) => ({ httpGet: { path, port: `${PROXY_HEALTH_PORT}` }, timeoutSeconds: 5 });

/**
 * A Deployment or CronJob is updated in place, while a Job is replaced. In an update, the provider gives a container whatever
 * it is not told from the one that had its place in the list, and there is no way to tell it "no restart policy". So in these
 * pods every init container is a sidecar, and the pull policy is spelt out.
 */
const isUpdatedInPlace = ({ kind, schedule }: PodProps): boolean => kind !== 'job' || !!schedule;

/** Whether an init container goes on running beside the application. */
export const isSidecar = (props: PodProps, { image }: Container): boolean =>
  isUpdatedInPlace(props) || image === PROXY_IMAGE;

/** What Kubernetes chooses for a new container: it always pulls an image that is `latest`, or has neither tag nor digest. */
function pullPolicyFor(image: string): string | undefined {
  if (Token.isUnresolved(image)) return undefined;
  const [name = '', digest] = image.split('@');
  const tag = /:([^:/]+)$/.exec(name)?.[1] ?? (digest ? '' : 'latest');
  return tag === 'latest' ? 'Always' : 'IfNotPresent';
}

/** A pod that meets the `restricted` level. The Auth Proxy, if it has one, is its last init container. */
function podSpec(
  props: PodProps,
  { serviceAccountName, settings, certificates, files: storedFiles }: Attachments,
): PodSpec & { initContainer?: Container[] } {
  const { proxy, nodePool, secrets = [], files = [], runAsUser = WORKLOAD_DEFAULTS.runAsUser } = props;
  const { beforeStop, grace } = stopTimings(props);
  // Unlike `env`, values from a ConfigMap are not searched for $(NAME).
  const variables = { env: podVariables(props), envFrom: [{ configMapRef: { name: settings } }] };
  const inMemory = { emptyDir: { medium: 'Memory' } };
  const writable = (props.writablePaths ?? []).map((path) => path.replace(/\/+$/, ''));
  const scratch = distinct(['/tmp', ...writable.filter((path) => path !== '')]);
  const mounts: (Volume & { name: string; mountPath: string; readOnly?: boolean })[] = [
    ...scratch.map((mountPath, index) => ({ name: `scratch-${index}`, mountPath, emptyDir: {} })),
    ...(usesSockets(props) ? [{ name: 'sockets', mountPath: SOCKET_DIRECTORY, ...inMemory }] : []),
    ...(secrets.length > 0 ? [{ name: 'secrets', mountPath: SECRET_DIRECTORY, readOnly: true, ...inMemory }] : []),
    ...(certificates
      ? [{ name: 'certificates', mountPath: CERTIFICATE_DIRECTORY, readOnly: true, configMap: { name: certificates } }]
      : []),
  ];
  const sidecar: Container | undefined = proxy && {
    name: 'cloud-sql-proxy',
    image: PROXY_IMAGE,
    args: sidecarArguments(proxy, 'gke'),
    port: [{ containerPort: PROXY_HEALTH_PORT }],
    resources: resources(PROXY_REQUESTS.cpu, PROXY_REQUESTS.memoryMb),
    securityContext: hardened(runAsUser || WORKLOAD_DEFAULTS.runAsUser),
    startupProbe: { ...proxyProbe('/startup'), periodSeconds: 1, failureThreshold: 120 },
    livenessProbe: { ...proxyProbe('/liveness'), periodSeconds: 20 },
    volumeMount: usesSockets(props) ? [{ name: 'sockets', mountPath: SOCKET_DIRECTORY }] : undefined,
  };
  return {
    serviceAccountName,
    automountServiceAccountToken: false,
    enableServiceLinks: false,
    restartPolicy: props.kind === 'job' ? 'Never' : 'Always',
    terminationGracePeriodSeconds: grace,
    securityContext: {
      runAsNonRoot: runAsUser !== 0,
      runAsUser: `${runAsUser}`,
      runAsGroup: `${runAsUser}`,
      fsGroup: `${runAsUser}`,
      seccompProfile: { type: 'RuntimeDefault' },
    },
    nodeSelector: nodePool && { 'cloud.google.com/gke-nodepool': nodePool.name },
    toleration: unlessEmpty(
      entries({ ...props.tolerate, ...nodePool?.taints }).map(([key, taint]) => ({ key, operator: 'Equal', ...taint })),
    ),
    initContainer: unlessEmpty([
      ...(isUpdatedInPlace(props) ? stayingFetchers : exitingFetchers)(secrets, runAsUser),
      ...fileWriters(files, { ...variables, runAsUser, stays: isUpdatedInPlace(props) }),
      ...(sidecar ? [sidecar] : []),
    ]),
    container: [
      {
        name: 'app',
        image: props.image,
        imagePullPolicy: isUpdatedInPlace(props) ? pullPolicyFor(props.image) : undefined,
        command: props.command && [...props.command],
        args: props.args && [...props.args],
        ...variables,
        resources: applicationResources(props),
        securityContext: { ...hardened(runAsUser), readOnlyRootFilesystem: !writable.includes('') },
        volumeMount: [
          ...mounts.map(({ name, mountPath, readOnly }) => ({ name, mountPath, readOnly })),
          ...fileMounts(files),
        ],
        // The provider lacks Kubernetes' own sleep action. Sidecars stop only after this container has.
        lifecycle: beforeStop ? { preStop: [{ exec: { command: ['sleep', `${beforeStop}`] } }] } : undefined,
        ...portsAndProbes(props, props.ports),
      },
    ],
    volume: [
      ...mounts.map(({ name, emptyDir, configMap }) => ({ name, emptyDir, configMap })),
      ...(secrets.length > 0 ? [{ name: 'gcloud', ...inMemory }] : []),
      ...fileVolumes(files, storedFiles),
    ],
  };
}

/**
 * A Deployment's strategy holds only in a rollout: an evicted pod is replaced while it is still stopping. This keeps the new
 * one waiting until the old one has gone. Every node of a cluster is in the same region.
 */
function aloneInCluster(name: string) {
  const others = {
    topologyKey: 'topology.kubernetes.io/region',
    labelSelector: [{ matchLabels: { [SINGLETON_LABEL]: name } }],
  };
  return { podAntiAffinity: { requiredDuringSchedulingIgnoredDuringExecution: [others] } };
}

/** The pod template of the workload called `name`. A service's pods are spread over the zones. */
export function podTemplate(name: string, props: PodProps, attachments: Attachments) {
  const spread = {
    maxSkew: 1,
    topologyKey: 'topology.kubernetes.io/zone',
    whenUnsatisfiable: 'ScheduleAnyway',
    labelSelector: [{ matchLabels: { [NAME_LABEL]: name } }],
  };
  return {
    metadata: { labels: { ...labelsOf(name, props.labels), ...(props.singleton && { [SINGLETON_LABEL]: name }) } },
    spec: {
      ...podSpec(props, attachments),
      affinity: props.singleton ? aloneInCluster(name) : undefined,
      topologySpreadConstraint: props.kind === 'job' ? undefined : [spread],
    },
  };
}
