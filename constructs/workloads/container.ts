import { Fn, type ITerraformDependable, Op, Token } from 'cdktf';
import type { ProxySettings } from '../../model/workloads/auth-proxy';
import { WORKLOAD_DEFAULTS } from '../../model/workloads/defaults';
import type { SecretReference } from '../../model/workloads/env';
import type { ContainerFile } from '../../model/workloads/files';

/** What every runtime takes. */
export interface RuntimeProps {
  /** Environment variables. */
  readonly env?: Readonly<Record<string, string>>;
  /** Secret Manager secrets that the workload's account may already read. */
  readonly secrets?: readonly SecretReference[];
  readonly minInstances?: number;
  /** The most copies of a service, or a job's parallel tasks. It bounds the connections that the workload can open. */
  readonly maxInstances: number;
  /** @default 0.25 on GKE; otherwise 1 */
  readonly cpu?: number;
  /** @default 512 */
  readonly memoryMb?: number;
  /** @default 1800 for a job; 60 for a serverless request */
  readonly timeoutSeconds?: number;
  readonly dependsOn?: ITerraformDependable[];
}

/** What GKE and Cloud Run take. */
export interface ContainerProps extends RuntimeProps {
  readonly image: string;
  readonly command?: readonly string[];
  readonly args?: readonly string[];
  /** @default 'service' */
  readonly kind?: 'service' | 'job';
  /** A job's cron schedule. */
  readonly schedule?: string;
  /**
   * The schedule's time zone, by its name in the tz database.
   * @default UTC
   */
  readonly timeZone?: string;
  /** The port it listens on. */
  readonly port?: number;
  /** @default a TCP probe on the port */
  readonly healthPath?: string;
  /**
   * The port that probes use.
   * @default port
   */
  readonly healthPort?: number;
  /**
   * What probes send as Host.
   * @default the container's address
   */
  readonly healthHost?: string;
  /**
   * How long a service may take to pass its first probe.
   * @default 180 on GKE; 240 on Cloud Run
   */
  readonly startSeconds?: number;
  /** Read-only files. On Cloud Run each one's folder holds nothing else, and none can be `composed`. */
  readonly files?: readonly ContainerFile[];
  /** Runs the Cloud SQL Auth Proxy beside it. */
  readonly proxy?: ProxySettings;
}

export const usesSockets = ({ proxy }: ContainerProps): boolean =>
  !!proxy?.listeners.some((listener) => listener.socket);

export const START_PERIOD_SECONDS = 2;

/** How often the start-up probe may fail. */
export function triesToStart({ startSeconds }: ContainerProps, platform: 'gke' | 'serverless'): number {
  const seconds = startSeconds ?? WORKLOAD_DEFAULTS.startSeconds[platform];
  if (Token.isUnresolved(seconds)) return Fn.ceil(Token.asNumber(Op.div(seconds, START_PERIOD_SECONDS)));
  return Math.ceil(seconds / START_PERIOD_SECONDS);
}
