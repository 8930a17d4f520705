import type { DeploymentV1SpecTemplateSpecContainer as Container } from '@cdktf/provider-kubernetes/lib/deployment-v1';
import { WORKLOAD_DEFAULTS } from '../../../model/workloads/defaults';
import { unlessEmpty } from '../../terraform/place';
import { type ContainerProps, START_PERIOD_SECONDS, triesToStart } from '../container';

function probes(props: ContainerProps, port: string): Partial<Container> {
  const { healthPath: path, healthHost } = props;
  const httpHeader = healthHost ? [{ name: 'Host', value: healthHost }] : undefined;
  const check = { ...(path ? { httpGet: { path, port, httpHeader } } : { tcpSocket: [{ port }] }), timeoutSeconds: 3 };
  return {
    startupProbe: { ...check, periodSeconds: START_PERIOD_SECONDS, failureThreshold: triesToStart(props, 'gke') },
    readinessProbe: { ...check, periodSeconds: 10 },
    // Only the port: restarting every pod because a health check lost its database would make the outage longer.
    livenessProbe: { tcpSocket: [{ port }], periodSeconds: 20, timeoutSeconds: 3 },
  };
}

/** The ports of a service's container and, if it has one to check, its probes. */
export function portsAndProbes(props: ContainerProps, more: readonly number[] = []): Partial<Container> {
  if (props.kind === 'job') return {};
  const probed = props.healthPort ?? props.port ?? (props.healthPath ? WORKLOAD_DEFAULTS.port : undefined);
  const numbers = new Set([props.port, probed, ...more].filter((port) => port !== undefined));
  return {
    port: unlessEmpty([...numbers].map((containerPort) => ({ containerPort }))),
    ...(probed !== undefined && probes(props, `${probed}`)),
  };
}
