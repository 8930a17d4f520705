// Whether a workload's size is one that its runtime offers.
import type { Problem } from '../../finding';
import { AUTOPILOT_MAXIMUM } from '../../google/autopilot';
import { functionMemory, LEAST_FUNCTION_CPU, SERVERLESS_MEMORY } from '../../google/cloud-run';
import type { Rule } from '../../rule';
import { listOf } from '../../wording';
import { RUNTIME_KEYS } from './runtime';
import type { Workload } from '../workloads';

function* serverlessSize({ container, timing, kind, path, runtime }: Workload): Generator<Problem> {
  const { cpu, memoryMb } = container;
  const memory = runtime === 'function' ? functionMemory(cpu) : SERVERLESS_MEMORY.get(cpu);
  const { least, most } = memory ?? { least: 0, most: 0 };
  // Jobs and sidecars run in the second-generation environment, which starts at 512 MiB.
  const floor = runtime === 'cloudRun' ? Math.max(least, 512) : least;
  if (!most) {
    const sizes = listOf([...SERVERLESS_MEMORY.keys()].map(String), 'or');
    const needsFirstGeneration = runtime === 'cloudRun' && cpu < 1;
    yield {
      path: [...path, 'cpu'],
      message: needsFirstGeneration
        ? 'Cloud Run offers less than one vCPU only in its first-generation environment, and this runs in the second.'
        : `Cloud Run has no size of ${cpu} vCPUs.`,
      fix: runtime === 'function' ? `Use ${sizes}, or a fraction from ${LEAST_FUNCTION_CPU}.` : `Use ${sizes}.`,
    };
  } else if (memoryMb < floor || memoryMb > most) {
    const message = `With ${cpu} vCPUs, memory must be from ${floor} to ${most} MiB, not ${memoryMb}.`;
    yield {
      path: [...path, 'memoryMb'],
      message,
      fix: `Set memoryMb to ${memoryMb < floor ? floor : `${most}, or raise cpu`}.`,
    };
  }
  if (kind === 'service' && timing.timeoutSeconds > 3600) {
    yield {
      path: [...path, 'timeoutSeconds'],
      message: 'A request can last an hour at most.',
      fix: 'Set it to 3600, or use a job.',
    };
  }
}

export const sizeRules: Rule[] = [
  {
    id: 'workload-size',
    what: 'Instance counts are in order, and serverless CPU, memory and timeouts are ones that Cloud Run offers.',
    why: 'Kubernetes or Cloud Run refuses the workload.',
    needs: [...RUNTIME_KEYS, 'workloads.*.cpu', 'workloads.*.memoryMb'],
    *check({ workloads }) {
      for (const workload of workloads) {
        const { runtime, kind } = workload;
        const { minInstances, maxInstances } = workload.timing;
        const path = [...workload.path, 'minInstances'];
        if (minInstances > maxInstances) {
          yield {
            path,
            message: `minInstances ${minInstances} is over maxInstances ${maxInstances}.`,
            fix: `Lower it to ${maxInstances}.`,
          };
        } else if (runtime === 'gke' && kind === 'service' && minInstances === 0) {
          yield {
            path,
            message: 'A Deployment cannot scale up from zero on CPU.',
            fix: "Set it to 1, or use runtime 'cloudRun'.",
          };
        }
        if (runtime !== 'gke') yield* serverlessSize(workload);
      }
    },
  },
  {
    id: 'autopilot-size',
    what: 'A workload on Autopilot asks for at most 30 vCPUs and 110 GiB.',
    why: 'Autopilot rejects a larger pod.',
    needs: [...RUNTIME_KEYS, 'cluster.mode'],
    *check({ cluster, workloads }) {
      if (cluster?.mode !== 'autopilot') return;
      for (const workload of workloads.filter(({ runtime, deployed }) => runtime === 'gke' && deployed)) {
        for (const key of ['cpu', 'memoryMb'] as const) {
          if (workload.container[key] <= AUTOPILOT_MAXIMUM[key]) continue;
          yield {
            path: [...workload.path, key],
            message: `${key} is ${workload.container[key]}, but a pod on Autopilot can have ${AUTOPILOT_MAXIMUM[key]} at most.`,
            fix: "Lower it, or set cluster.mode to 'standard'.",
          };
        }
      }
    },
  },
];
