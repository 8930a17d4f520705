// How a workload starts and stops.
import { LONGEST_SECONDS } from '../../google/cloud-run';
import type { Rule } from '../../rule';
import { WORKLOAD_DEFAULTS } from '../defaults';
import type { Workload } from '../workloads';
import { RUNTIME_KEYS } from './runtime';

const PORT_KEYS = ['port', 'healthPath', 'healthPort', 'domains', 'calls', 'allowFrom'].map(
  (key) => `workloads.*.${key}`,
);

const WORKER_NAME = /\bwork\b|worker|consumer|scheduler|celery|sidekiq|queue|\bbeat\b|\bcron\b/;

/** Any service may be called from outside the file, so there also has to be a sign that it is not. */
function looksLikeCloudRunWorker({ name, runtime, kind, deployed, written, traffic, timing }: Workload): boolean {
  if (runtime !== 'cloudRun' || kind !== 'service' || !deployed) return false;
  const listens = written.port ?? written.healthPath ?? written.healthPort ?? written.ingress ?? written.anonymous;
  if (listens !== undefined || traffic.callers.length + traffic.domains.length > 0) return false;
  return !!(written.command ?? written.args) || timing.minInstances > 0 || WORKER_NAME.test(name);
}

export const lifecycleRules: Rule[] = [
  {
    id: 'start-and-stop',
    what: '`startSeconds` has a health check to wait for. On Cloud Run it is at most 600, and `stopSeconds` at most 10.',
    why: 'The application would not get the time that the file gives it.',
    needs: [...RUNTIME_KEYS, ...PORT_KEYS],
    *check({ workloads }) {
      for (const { runtime, kind, path, written, timing, container } of workloads) {
        const isProbed = container.port ?? container.healthPath ?? container.healthPort;
        if (runtime === 'gke' && kind === 'service' && written.startSeconds && !isProbed) {
          yield {
            path: [...path, 'startSeconds'],
            severity: 'warning',
            message: 'It has no port to check, so it counts as started at once, however long it takes.',
            fix: 'Remove it, or add port or healthPort.',
          };
        }
        for (const key of ['startSeconds', 'stopSeconds'] as const) {
          if (runtime !== 'cloudRun' || timing[key] <= LONGEST_SECONDS[key]) continue;
          yield {
            path: [...path, key],
            message: `Cloud Run waits for ${LONGEST_SECONDS[key]} seconds at most.`,
            fix: `Lower it to ${LONGEST_SECONDS[key]}, or use runtime 'gke'.`,
          };
        }
      }
    },
  },
  {
    id: 'cloud-run-worker',
    severity: 'warning',
    what: 'A Cloud Run service that looks like a background worker says which port it listens on.',
    why: 'Cloud Run fails a service that listens on no port, and gives it CPU only while it handles a request.',
    needs: [...RUNTIME_KEYS, ...PORT_KEYS],
    *check({ workloads }) {
      for (const { path } of workloads.filter(looksLikeCloudRunWorker)) {
        yield {
          path: [...path, 'runtime'],
          message: `Nothing in the file sends it requests, yet Cloud Run starts it only if it listens on port ${WORKLOAD_DEFAULTS.port}.`,
          fix: "For a worker, use runtime 'gke' or kind 'job'. If it does listen, set port.",
        };
      }
    },
  },
  {
    id: 'singleton',
    what: 'A singleton has no `minInstances` or `maxInstances` above 1.',
    why: 'It is one copy, and never two.',
    *check({ workloads }) {
      for (const { path, written } of workloads.filter(({ timing }) => timing.singleton)) {
        for (const key of ['minInstances', 'maxInstances'] as const) {
          if ((written[key] ?? 1) <= 1) continue;
          yield {
            path: [...path, key],
            message: `A singleton cannot have ${written[key]} copies.`,
            fix: 'Remove it, or remove singleton.',
          };
        }
      }
    },
  },
];
