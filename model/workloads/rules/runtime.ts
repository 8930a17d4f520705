// Whether a workload has what its runtime and kind need, and nothing that they cannot use.
import { entries } from '../../collections';
import type { Rule } from '../../rule';
import type { Scope } from '../../schema/field';
import { show } from '../../wording';
import { scheduleFault } from '../cron';
import { keyFiles } from '../key-files';
import { WORKLOAD_KEYS } from '../keys';
import { sourceFiles } from '../source-files';
import type { Workload } from '../workloads';

/** The `needs` of a rule that depends on where and how a workload runs. */
export const RUNTIME_KEYS = ['workloads.*.runtime', 'workloads.*.kind'];

/** The workloads that each scope stands for, and how a message names them. */
const SCOPES: Record<Scope, { to: string; applies: (workload: Workload) => boolean }> = {
  gke: { to: "runtime 'gke'", applies: ({ runtime }) => runtime === 'gke' },
  containers: { to: "runtime 'gke' or 'cloudRun'", applies: ({ runtime }) => runtime !== 'function' },
  functions: { to: "runtime 'function'", applies: ({ runtime }) => runtime === 'function' },
  serverless: { to: "runtime 'cloudRun' or 'function'", applies: ({ runtime }) => runtime !== 'gke' },
  jobs: { to: "kind 'job'", applies: ({ kind }) => kind === 'job' },
  withDomains: { to: 'a service with domains', applies: ({ traffic }) => traffic.domains.length > 0 },
  withSchedule: { to: 'a job with a schedule', applies: ({ timing }) => !!timing.schedule },
  services: { to: "kind 'service'", applies: ({ kind }) => kind === 'service' },
  timed: {
    to: 'a job, a serverless workload or a service with domains',
    applies: ({ kind, runtime, traffic }) => kind === 'job' || runtime !== 'gke' || traffic.domains.length > 0,
  },
  withProxy: { to: "connection 'proxy'", applies: ({ connection }) => connection === 'proxy' },
  withPassword: { to: "auth 'password'", applies: ({ password }) => !!password },
};

/** How to get the effect of a key where it does not apply, by the scope that the workload is outside of. */
const INSTEAD: Partial<Record<string, Partial<Record<Scope, string>>>> = {
  files: { containers: "Put the file in the function's source folder." },
  stopSeconds: { containers: "A function's limits are fixed. Remove it, or use runtime 'gke'." },
  timeoutSeconds: { timed: 'Remove it. Nothing limits how long a request from inside the cluster may take.' },
  internet: {
    gke: 'Remove it. Cloud Run and functions have no network policy, and reach every public address as they are.',
  },
  ports: { gke: "Cloud Run takes requests on one port, and its copies cannot reach each other. Use runtime 'gke'." },
  singleton: {
    gke: "Cloud Run starts a new copy before it stops the old one. Use runtime 'gke', or a job with a schedule.",
    services:
      'Remove it. A job runs one copy unless you raise maxInstances, and on GKE its scheduled runs never overlap.',
  },
};

export const runtimeRules: Rule[] = [
  {
    id: 'workload-runtime',
    what: 'A GKE workload has a cluster, and a function is a service that does not use the proxy.',
    why: 'A function has no sidecars and only answers requests.',
    needs: ['workloads.*.runtime'],
    *check({ workloads, cluster }) {
      for (const { runtime, connection, kind, path, written } of workloads) {
        if (runtime === 'gke' && !cluster) {
          const fix = "Set its runtime to 'cloudRun' or 'function', or remove cluster: false.";
          yield {
            path: written.runtime ? [...path, 'runtime'] : path,
            message: 'It runs on GKE, but there is no cluster.',
            fix,
          };
        }
        if (runtime !== 'function') continue;
        if (connection === 'proxy') {
          yield {
            path: [...path, 'connection'],
            message: 'A function cannot have a proxy beside it.',
            fix: "Use 'connector' or 'direct'.",
          };
        }
        if (kind === 'job')
          yield { path: [...path, 'kind'], message: 'A function cannot be a job.', fix: "Use runtime 'cloudRun'." };
      }
    },
  },
  {
    id: 'workload-key',
    what: "Each of a workload's keys applies to its runtime, kind and connection.",
    why: 'A key that does nothing gives a false sense of what is deployed.',
    needs: [
      ...RUNTIME_KEYS,
      'workloads.*.connection',
      'workloads.*.auth',
      'workloads.*.domains',
      'workloads.*.schedule',
    ],
    *check({ workloads }) {
      for (const workload of workloads) {
        const { written, path, runtime } = workload;
        for (const [key] of entries<unknown>(written).filter(([, value]) => value !== undefined && value !== false)) {
          for (const scope of WORKLOAD_KEYS[key]?.only ?? []) {
            const { to, applies } = SCOPES[scope];
            if (applies(workload)) continue;
            const fix = INSTEAD[key]?.[scope] ?? `Remove it, or use ${to}.`;
            yield { path: [...path, key], message: `${key} applies only to ${to}.`, fix };
          }
        }
        if (runtime !== 'gke' && written.namespace) {
          yield {
            path: [...path, 'namespace'],
            severity: 'warning',
            message: 'Only GKE has namespaces.',
            fix: 'Remove it.',
          };
        }
      }
    },
  },
  {
    id: 'workload-source',
    what: "A function's source folder has files. A serverless workload with no image or source is a warning.",
    why: 'There would be nothing to deploy.',
    needs: [...RUNTIME_KEYS, 'workloads.*.image', 'workloads.*.source'],
    *check(environment) {
      for (const workload of environment.workloads.filter(({ runtime }) => runtime !== 'gke')) {
        const key = workload.runtime === 'function' ? 'source' : 'image';
        const path = [...workload.path, key];
        if (!workload.deployed) {
          yield {
            path,
            severity: 'warning',
            message: `It has no ${key}, so only its identity and access are made.`,
            fix: `Add ${key} to deploy it.`,
          };
        } else if (key === 'source' && workload.source && sourceFiles(workload.source.folder).length === 0) {
          const message = `${show(workload.written.source)} is not a folder with files in it.`;
          yield {
            path,
            message,
            fix: `Give the path from ${environment.directory}, like '../functions/${workload.name}'.`,
          };
        }
      }
    },
  },
  {
    id: 'key-in-source',
    what: "No file that a function's source would upload holds a private key, or a login to Google.",
    why: 'It would be kept in a bucket and in the image, where everyone who can read those has it.',
    needs: [...RUNTIME_KEYS, 'workloads.*.source'],
    *check({ workloads }) {
      for (const { source, path } of workloads) {
        for (const file of source ? keyFiles(source.folder, sourceFiles(source.folder)) : []) {
          yield {
            path: [...path, 'source'],
            message: `${show(file)} holds a key, and would be uploaded.`,
            fix: "Delete it, or list it in the folder's .gcloudignore. The function has an account of its own, and gets other keys under secrets.",
          };
        }
      }
    },
  },
  {
    id: 'schedule',
    what: "A schedule is a cron expression of five fields, or on Cloud Run in Cloud Scheduler's words. A step that is longer than its field is a warning, as are those words in an unknown order.",
    why: 'Kubernetes or Cloud Scheduler refuses it.',
    needs: RUNTIME_KEYS,
    *check({ workloads }) {
      for (const { written, path, runtime } of workloads) {
        const fault = written.schedule && scheduleFault(written.schedule, runtime === 'gke');
        if (fault) yield { path: [...path, 'schedule'], ...fault };
      }
    },
  },
];
