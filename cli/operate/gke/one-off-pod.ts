// The objects of one run: pods made from the deployed template, and the lease that removes them if nobody else does.
import { entries } from '../../../model/collections';
import { SINGLETON_LABEL } from '../../../model/workloads/labels';
import { APP_CONTAINER } from '../../release/pod-status';
import type { ContainerSpec, PodTemplate } from './deployed';

/** On everything that belongs to a run, with the run's name. */
export const RUN_LABEL = 'gkesql/run';

/** By these, the Job that Terraform manages would adopt the pod. */
const JOB_LABEL = /^(batch\.kubernetes\.io\/)?(controller-uid|job-name)$/;

/** Kubernetes would expand `$(NAME)`, and turn `$$` into `$`. It turns each doubled sign back into one. */
const asText = (word: string): string => word.replaceAll('$', () => '$$');

/** What the application's container is to do. */
export type Purpose =
  | { readonly is: 'job'; readonly seconds?: number }
  | { readonly is: 'waiting' }
  | { readonly is: 'command'; readonly words: readonly string[]; readonly terminal: boolean };

export const appOf = ({ spec: { containers } }: PodTemplate): string =>
  (containers.find(({ name }) => name === APP_CONTAINER) ?? containers[0])?.name ?? APP_CONTAINER;

function processFor(purpose: Purpose) {
  if (purpose.is === 'job') return {};
  // Not `infinity`, which some builds of BusyBox refuse.
  if (purpose.is === 'waiting') return { command: ['sleep', `${2 ** 31 - 1}`], args: undefined };
  return { command: purpose.words.map(asText), args: undefined, stdin: true, stdinOnce: true, tty: purpose.terminal };
}

function specFor(template: PodTemplate, purpose: Purpose) {
  const application = (container: ContainerSpec) => ({
    ...container,
    ...processFor(purpose),
    ports: undefined,
    startupProbe: undefined,
    readinessProbe: undefined,
    livenessProbe: undefined,
    lifecycle: undefined,
  });
  return {
    ...template.spec,
    containers: template.spec.containers.map((each) => (each.name === appOf(template) ? application(each) : each)),
    restartPolicy: 'Never',
    // The Service selects by the same label as the network policy. Nothing meets this condition, so the pod is never ready.
    readinessGates: [{ conditionType: 'gkesql/serves-traffic' }],
    topologySpreadConstraints: undefined,
    ...(template.metadata?.labels?.[SINGLETON_LABEL] && {
      affinity: { ...template.spec.affinity, podAntiAffinity: undefined },
    }),
    ...(purpose.is === 'job' && { activeDeadlineSeconds: purpose.seconds }),
    // As a container's first process, sleep does not hear SIGTERM.
    ...(purpose.is === 'waiting' && { terminationGracePeriodSeconds: 1 }),
  };
}

export interface Run {
  readonly name: string;
  readonly namespace: string;
  readonly template: PodTemplate;
}

/**
 * A Job that starts no pod, and that Kubernetes deletes at its deadline, together with the pods that name it as their owner.
 * The pods are not its own, because a disruption budget that selects a Job's pod allows no eviction of any pod at all.
 */
export function lease({ name, namespace, template }: Run, seconds: number) {
  return {
    apiVersion: 'batch/v1',
    kind: 'Job',
    metadata: { name, namespace, labels: { [RUN_LABEL]: name } },
    spec: {
      parallelism: 0,
      activeDeadlineSeconds: seconds,
      ttlSecondsAfterFinished: 0,
      template: { spec: specFor(template, { is: 'waiting' }) },
    },
  };
}

export function oneOffPod({ name, namespace, template }: Run, leaseUid: string, purpose: Purpose) {
  const labels = entries(template.metadata?.labels).filter(
    ([label]) => !JOB_LABEL.test(label) && label !== SINGLETON_LABEL,
  );
  return {
    apiVersion: 'v1',
    kind: 'Pod',
    metadata: {
      generateName: `${name}-`,
      namespace,
      labels: { ...Object.fromEntries(labels), [RUN_LABEL]: name },
      annotations: template.metadata?.annotations,
      ownerReferences: [{ apiVersion: 'batch/v1', kind: 'Job', name, uid: leaseUid }],
    },
    spec: specFor(template, purpose),
  };
}
