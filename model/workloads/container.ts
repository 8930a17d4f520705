// What runs. The names here are those of the constructs' props, so a new one reaches the stacks and `manifest` by itself.
import type { Cluster, Taint } from '../cluster/cluster';
import { taintsToTolerate } from '../cluster/taints';
import type { ProxySettings } from './auth-proxy';
import { WORKLOAD_DEFAULTS } from './defaults';
import { inKubernetesSyntax, type Template } from './template';
import type { Traffic } from './traffic';
import type { Outline } from './workloads';

export interface Container {
  readonly image?: string;
  /** Escaped for the runtime, like `args`, so that the program gets what the file says. */
  readonly command?: readonly string[];
  /** On GKE its templates are text already, which Kubernetes fills in. */
  readonly args?: readonly (string | Template)[];
  readonly cpu: number;
  readonly memoryMb: number;
  /** Missing where nothing is meant to reach it. */
  readonly port?: number;
  readonly healthPath?: string;
  /** Missing where its health is checked on `port`. */
  readonly healthPort?: number;
  /** What health checks send as Host, since an application may refuse a name that it does not know. */
  readonly healthHost?: string;
  /** The Auth Proxy beside it, if it needs one. */
  readonly proxy?: ProxySettings;
}

export interface Pod {
  readonly runAsUser: number;
  readonly podSecurity: 'enforce' | 'warn';
  readonly ports: readonly number[];
  readonly writablePaths: readonly string[];
  readonly nodePool?: { readonly name: string };
  readonly tolerate: Readonly<Record<string, Taint>>;
  readonly autopilot: boolean;
  readonly loadBalanced: boolean;
  /** The variables that Kubernetes puts together from secrets, in the order that it needs. */
  readonly composedVariables: readonly { readonly name: string; readonly value: string }[];
}

/** Kubernetes would expand `$(NAME)`, and turn `$$` into `$`. */
const forKubernetes = (word: string | Template): string =>
  typeof word === 'string' ? word.replace(/\$(?=[$(])|(?<=\$)\$/g, '$$$$') : inKubernetesSyntax(word);

export function resolveContainer(
  { runtime, port, written }: Outline,
  { listens, domains }: Traffic,
  proxy: ProxySettings | undefined,
): Container {
  const escaped = <T extends string | Template>(words?: readonly T[]) =>
    runtime === 'gke' ? words?.map(forKubernetes) : words;
  return {
    image: written.image,
    command: escaped(written.command),
    args: escaped(written.args),
    cpu: written.cpu ?? WORKLOAD_DEFAULTS.cpu[runtime === 'gke' ? 'gke' : 'serverless'],
    memoryMb: written.memoryMb ?? WORKLOAD_DEFAULTS.memoryMb,
    port: listens ? port : undefined,
    healthPath: written.healthPath,
    healthPort: listens && written.healthPort === port ? undefined : written.healthPort,
    healthHost: domains[0]?.host,
    proxy,
  };
}

export function resolvePod(
  { ports, written }: Outline,
  { loadBalanced }: Traffic,
  cluster: Cluster | undefined,
  withSecrets: ReadonlyMap<string, Template>,
): Pod {
  return {
    runAsUser: written.runAsUser ?? WORKLOAD_DEFAULTS.runAsUser,
    // Pods that a team deploys by other means are warned about, not refused.
    podSecurity: written.podSecurity ?? (written.image === undefined ? 'warn' : 'enforce'),
    ports,
    writablePaths: written.writablePaths ?? [],
    nodePool: written.nodePool ? { name: written.nodePool } : undefined,
    tolerate: cluster ? taintsToTolerate(cluster, written.nodePool) : {},
    autopilot: cluster?.mode === 'autopilot',
    loadBalanced,
    composedVariables: [...withSecrets].map(([name, template]) => ({ name, value: inKubernetesSyntax(template) })),
  };
}
