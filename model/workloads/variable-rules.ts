import { entries, repeats } from '../collections';
import type { Environment } from '../environment/environment';
import type { Path } from '../finding';
import type { Rule } from '../rule';
import { show } from '../wording';
import { NO_LOOKUPS, platformVariables, secretsOf } from './variables';
import type { Workload } from './workloads';

const SET_BY_CLOUD_RUN = /^(PORT|K_(SERVICE|REVISION|CONFIGURATION)|CLOUD_RUN_\w+|X_GOOGLE_\w+)$/;
const SET_BY_FUNCTIONS = /^FUNCTION_(TARGET|SIGNATURE_TYPE)$/;

function ownVariables({ path, written }: Workload): { name: string; path: Path }[] {
  return (['secrets', 'env'] as const).flatMap((key) =>
    entries(written[key]).map(([name]) => ({ name, path: [...path, key, name] })),
  );
}

function* allVariables(environment: Environment, workload: Workload): Generator<{ name: string; path: Path }> {
  for (const { key, variables } of platformVariables(environment, workload, NO_LOOKUPS)) {
    for (const name of Object.keys(variables)) yield { name, path: [...workload.path, ...key] };
  }
  for (const { variable } of secretsOf(environment, workload).slice(workload.secrets.length)) {
    yield { name: variable, path: [...workload.path, 'auth'] };
  }
  yield* ownVariables(workload);
}

export const variableRules: Rule[] = [
  {
    id: 'variable-name',
    what: 'Variable names are well-formed, and on Cloud Run not ones that it sets itself.',
    why: 'The workload would be refused, or the variable skipped.',
    *check({ workloads }) {
      for (const workload of workloads) {
        for (const { name, path } of ownVariables(workload)) {
          const reserved =
            workload.runtime !== 'gke' &&
            (SET_BY_CLOUD_RUN.test(name) || (workload.runtime === 'function' && SET_BY_FUNCTIONS.test(name)));
          if (reserved) {
            yield {
              path,
              message: `Cloud Run sets ${name} itself.`,
              fix: name === 'PORT' ? 'Use the port key instead.' : 'Remove it.',
            };
          } else if (!/^[A-Za-z_][\w.-]{0,240}$/.test(name)) {
            yield {
              path,
              message: `${show(name)} cannot be a variable's name.`,
              fix: 'Use letters, digits and _, not starting with a digit.',
            };
          }
        }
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
        const collisions = repeats(allVariables(environment, workload), (variable) => variable.name);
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
