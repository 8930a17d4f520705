// How long a service's pods are given to start and to stop, in seconds.
import { Op, Token } from 'cdktf';
import { WORKLOAD_DEFAULTS } from '../../../model/workloads/defaults';
import { progressDeadlineSeconds, USUAL_DEADLINE_SECONDS } from '../../../model/workloads/rollout';

/**
 * Google's figures for a rollout that drops no request: a pod goes on serving until the load balancer has heard that it is
 * leaving and has drained it. Source: kubernetes-engine/docs/troubleshooting/load-balancing, October 2026.
 */
export const DRAINING = { connections: 60, beforeStop: 120, minReady: 60 };

/** A pod is told to stop at the moment that it leaves its Service, and the nodes hear of that only afterwards. */
const LEAVING_A_SERVICE = 10;

interface Reach {
  readonly kind?: 'service' | 'job';
  readonly port?: number;
  readonly healthPath?: string;
  readonly healthPort?: number;
  readonly loadBalanced?: boolean;
  readonly startSeconds?: number;
  readonly stopSeconds?: number;
  readonly singleton?: boolean;
}

function secondsBeforeStop({ kind, port, loadBalanced, singleton }: Reach): number {
  // No other pod can take its requests, so a wait would only make the gap longer.
  if (singleton) return 0;
  if (loadBalanced) return DRAINING.beforeStop;
  return kind === 'job' || port === undefined ? 0 : LEAVING_A_SERVICE;
}

/** How long a pod goes on serving before it gets SIGTERM, and how long it has in all. */
export function stopTimings(props: Reach): { beforeStop: number; grace: number } {
  const beforeStop = secondsBeforeStop(props);
  const afterwards = props.stopSeconds ?? WORKLOAD_DEFAULTS.stopSeconds[props.loadBalanced ? 'loadBalanced' : 'gke'];
  const grace = Token.isUnresolved(afterwards)
    ? Token.asNumber(Op.add(beforeStop, afterwards))
    : beforeStop + afterwards;
  return { beforeStop, grace };
}

/**
 * How long a new pod has to stay up before an old one goes. With no probe a pod is ready as soon as it starts, so one that
 * crashes a moment later would replace all that work. A load balancer learns of a ready pod some time after its health check.
 */
export function minReadySeconds({ port, healthPath, healthPort, loadBalanced, singleton }: Reach): number {
  if (loadBalanced && !singleton) return DRAINING.minReady;
  return (port ?? healthPath ?? healthPort) ? 5 : 10;
}

/** A quarter of the pods start at a time, so a rollout may take several of Kubernetes' deadlines. */
const DEADLINES_IN_A_ROLLOUT = 6;

/** How long Kubernetes and the provider wait for a Deployment. What is left out keeps its usual ten minutes. */
export function rolloutLimits(props: Reach) {
  const deadline = progressDeadlineSeconds(props);
  const wait = `${Math.ceil((DEADLINES_IN_A_ROLLOUT * deadline) / 60)}m`;
  const stopping = stopTimings(props).grace + 60;
  return {
    progressDeadlineSeconds: deadline > USUAL_DEADLINE_SECONDS ? deadline : undefined,
    timeouts: { create: wait, update: wait, delete: stopping > USUAL_DEADLINE_SECONDS ? `${stopping}s` : undefined },
  };
}
