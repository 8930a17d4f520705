// How a workload starts and stops.
import { LONGEST_SECONDS } from '../../google/cloud-run';
import type { Rule } from '../../rule';
import { RUNTIME_KEYS } from './runtime';

const PORT_KEYS = ['port', 'healthPath', 'healthPort', 'domains', 'calls', 'allowFrom'].map(
  (key) => `workloads.*.${key}`,
);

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
