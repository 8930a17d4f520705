import { LONGEST_VARIABLE_BYTES, MOST_VARIABLES } from '../../google/cloud-run';
import { entries, repeats, sum } from '../../collections';
import type { Path, Problem } from '../../finding';
import type { Rule } from '../../rule';
import { show } from '../../wording';
import { LARGEST_CONFIG_MAP } from '../files';
import { NO_LOOKUPS, platformVariables, variablesOf } from '../variables';
import type { Workload } from '../workloads';

const SET_BY_CLOUD_RUN =
  /^(PORT|K_(SERVICE|REVISION|CONFIGURATION)|CLOUD_RUN_(JOB|EXECUTION|TASK_(INDEX|ATTEMPT|COUNT)|WORKER_POOL|REVISION)|X_GOOGLE_.*)$/;
const SET_BY_FUNCTIONS = /^FUNCTION_(TARGET|SIGNATURE_TYPE)$/;

/** Linux starts no program that has a longer variable, its name included. */
export const LONGEST_ON_LINUX = 131_070;

function ownVariables({ path, written }: Workload): { name: string; path: Path }[] {
  return (['secrets', 'env'] as const).flatMap((key) =>
    entries(written[key]).map(([name]) => ({ name, path: [...path, key, name] })),
  );
}

function* allVariables(workload: Workload): Generator<{ name: string; path: Path }> {
  for (const { key, variables } of platformVariables(workload, NO_LOOKUPS)) {
    for (const name of Object.keys(variables)) yield { name, path: [...workload.path, ...key] };
  }
  for (const { variable } of workload.secrets.handed.slice(entries(workload.written.secrets).length)) {
    yield { name: variable, path: [...workload.path, 'auth'] };
  }
  // An alias may take the place of one of our variables, since its value is still one of ours. A template may respell a URL.
  const isAlias = ({ name, path }: { name: string; path: Path }) =>
    path.at(-2) === 'env' &&
    (name in workload.env.aliases || (name in workload.env.templates && name.endsWith('_URL')));
  const secrets = new Set(workload.secrets.handed.map(({ variable }) => variable));
  const plain = new Set(workload.secrets.variables.map(({ variable }) => variable));
  yield* ownVariables(workload).filter((each) => !isAlias(each) || secrets.has(each.name) || plain.has(each.name));
}

function ownValues(workload: Workload): [string, string][] {
  const { text, templates } = workload.env;
  if (Object.keys(templates).length === 0) return entries(text);
  const all = variablesOf(workload, { ...NO_LOOKUPS, unknown: () => '' });
  return entries(all).filter(([name]) => name in text || name in templates);
}

type Fault = Omit<Problem, 'path'>;

const GKE_NAME = /^[A-Za-z_][\w.-]{0,240}$/;

const malformed = (name: string, fix: string): Fault => ({
  message: `${show(name)} cannot be a variable's name.`,
  fix,
});

function gkeNameFault(name: string): Fault | undefined {
  if (GKE_NAME.test(name)) return undefined;
  const respelt = name.replaceAll(':', '__');
  if (GKE_NAME.test(respelt)) return malformed(name, `On GKE, write ${show(respelt)}, which .NET reads as the same.`);
  return malformed(name, 'Use letters, digits and _, not starting with a digit.');
}

/** Source: run/docs/configuring/services/environment-variables, October 2026. */
function serverlessNameFault(name: string, { runtime, kind }: Workload): Fault | undefined {
  if (SET_BY_CLOUD_RUN.test(name) || (runtime === 'function' && SET_BY_FUNCTIONS.test(name))) {
    const hasPortKey = name === 'PORT' && kind === 'service' && runtime === 'cloudRun';
    return { message: `Cloud Run sets ${name} itself.`, fix: hasPortKey ? 'Use the port key instead.' : 'Remove it.' };
  }
  if (!/^[^=\p{C}]+$/u.test(name) || name.length > LONGEST_VARIABLE_BYTES)
    return malformed(name, 'Use a short name with no = and no control character.');
  if (/\s/.test(name))
    return { severity: 'warning', message: `The name ${show(name)} has a space in it.`, fix: 'Remove the space.' };
  if (name !== 'GOOGLE_APPLICATION_CREDENTIALS') return undefined;
  return {
    severity: 'warning',
    message: "Google's libraries would use that file in place of the workload's own service account.",
    fix: 'Remove it, and give the workload what it needs under roles.',
  };
}

export const variableRules: Rule[] = [
  {
    id: 'variable-name',
    what: 'Variable names are well-formed, and on Cloud Run not ones that it sets itself. There, a space in one is a warning, as is `GOOGLE_APPLICATION_CREDENTIALS`.',
    why: 'The workload would be refused, or the variable skipped.',
    *check({ workloads }) {
      for (const workload of workloads) {
        for (const { name, path } of ownVariables(workload)) {
          const fault = workload.runtime === 'gke' ? gkeNameFault(name) : serverlessNameFault(name, workload);
          if (fault) yield { path, ...fault };
        }
      }
    },
  },
  {
    id: 'variable-size',
    what: 'A variable has at most 32 KiB on Cloud Run and 128 KiB on GKE. A workload has at most 1,000 of them on Cloud Run, and 1 MiB of them on GKE.',
    why: 'The workload would be refused, or could not start.',
    needs: ['workloads.*.runtime'],
    *check({ workloads }) {
      const fix = 'Put large values in files, a bucket or the image.';
      for (const workload of workloads) {
        const { runtime, path, deployed } = workload;
        const sizes = ownValues(workload).map(([name, text]) => ({ name, bytes: Buffer.byteLength(text) }));
        const most = (name: string) => (runtime === 'gke' ? LONGEST_ON_LINUX - name.length : LONGEST_VARIABLE_BYTES);
        // With no image, nothing of ours starts with them.
        const tooLong = sizes.filter(({ name, bytes }) => deployed && bytes > most(name));
        for (const { name, bytes } of tooLong)
          yield {
            path: [...path, 'env', name],
            message: `The value has ${bytes} bytes, and the limit is ${most(name)}.`,
            fix,
          };
        const total = sum(sizes.map(({ bytes }) => bytes));
        if (runtime === 'gke' && tooLong.length === 0 && total > LARGEST_CONFIG_MAP)
          yield {
            path: [...path, 'env'],
            message: `The values have ${total} bytes, and a ConfigMap holds 1 MiB.`,
            fix,
          };
        if (runtime !== 'gke' && deployed && sizes.length > MOST_VARIABLES)
          yield {
            path: [...path, 'env'],
            message: `There are ${sizes.length} variables, and Cloud Run takes ${MOST_VARIABLES}.`,
            fix: 'Use fewer.',
          };
      }
    },
  },
  {
    id: 'variable-collision',
    what: 'No variable is set twice: by `env`, `secrets`, the connection settings, `calls` or `buckets`.',
    why: 'One value would be lost, and an overridden pool size would escape the connection budget.',
    needs: ['workloads.*.access'],
    *check(environment) {
      for (const workload of environment.workloads) {
        const seen = new Set<string>();
        const collisions = repeats(allVariables(workload), (variable) => variable.name);
        for (const [{ name, path }, first] of collisions) {
          const place = path.join('.');
          if (seen.has(place)) continue;
          seen.add(place);
          yield {
            path,
            message: `${name} is already set by ${first.path.join('.')}.`,
            fix: 'Remove or rename one of them.',
          };
        }
      }
    },
  },
];
