// Where one variable is made of others.
import { distinct, distinctBy, entries } from '../../collections';
import type { Environment } from '../../environment/environment';
import type { Problem } from '../../finding';
import type { Rule } from '../../rule';
import { show, suggest } from '../../wording';
import { secretNames } from '../secret-templates';
import { namesIn } from '../template';
import { plainTextsIn, templatesIn } from '../texts';
import { NO_LOOKUPS, platformVariables, variableNames } from '../variables';
import type { Workload } from '../workloads';

const SOURCES_OF_VARIABLES = [
  'instances.*.databases',
  'buckets.*.!',
  ...['access', 'readFrom', 'env', 'secrets', 'connection', 'auth', 'calls', 'buckets'].map(
    (key) => `workloads.*.${key}`,
  ),
];

const REFERENCE = /\$\(([A-Za-z_][\w.-]*)\)|\$\{([A-Za-z_][\w.-]*)\}/g;

/** What looks in plain text as if it stood for a variable. A shell expands `${NAME}` by itself. */
function apparentReferences({ written }: Workload) {
  const words = [...(written.command ?? []), ...(written.args ?? [])];
  const runsShell = words.some((word) => typeof word === 'string' && /(^|\/)(ba|da|a|z)?sh$/.test(word));
  return plainTextsIn(written).flatMap(({ at, value }) =>
    [...value.matchAll(REFERENCE)]
      .filter(([, , inBraces]) => !(inBraces && runsShell && (at[0] === 'command' || at[0] === 'args')))
      .map(([text, inParentheses, inBraces]) => ({ at, text, name: inParentheses ?? inBraces ?? '' })),
  );
}

function unknownVariable(workload: Workload, name: string, known: readonly string[]): Omit<Problem, 'path'> {
  const needsRole = name.endsWith('MIGRATION_DATABASE_URL') && !known.some((each) => each.includes('MIGRATION_'));
  return {
    message: `${workload.name} has no variable ${show(name)}.`,
    fix: needsRole
      ? "Give it the 'migrator' role on a PostgreSQL database, or use DATABASE_URL."
      : suggest(name, known, 'Give it access to a database first, or write the value out.'),
  };
}

/** The first chain of templates that leads back to its start. */
function circleIn(workload: Workload): string[] | undefined {
  const templates = new Map(entries(workload.env.templates));
  const ours = [...platformVariables(workload, NO_LOOKUPS)].flatMap(({ variables }) => Object.keys(variables));
  const sound = new Set<string>();

  function follow(name: string, chain: readonly string[]): string[] | undefined {
    const template = templates.get(name);
    if (!template || sound.has(name)) return undefined;
    if (chain.includes(name)) return [...chain.slice(chain.indexOf(name)), name];
    for (const other of namesIn(template).filter((each) => each !== name || !ours.includes(name))) {
      const circle = follow(other, [...chain, name]);
      if (circle) return circle;
    }
    sound.add(name);
    return undefined;
  }

  return [...templates.keys()].reduce<string[] | undefined>((found, name) => found ?? follow(name, []), undefined);
}

/** The rules whose answer an extension's variables can change. */
export const namingRules: Rule[] = [
  {
    id: 'variable-source',
    what: 'A template names only variables that the workload has. So does `from`, which cannot name another alias.',
    why: 'The variable would be missing.',
    needs: SOURCES_OF_VARIABLES,
    *check({ workloads }) {
      for (const workload of workloads) {
        const { aliases } = workload.env;
        const templates = templatesIn(workload.written);
        if (templates.length + Object.keys(aliases).length === 0) continue;
        const known = variableNames(workload);
        const ours = [...platformVariables(workload, NO_LOOKUPS)].flatMap(({ variables }) => Object.keys(variables));
        const sources = known.filter((name) => !(name in aliases) || ours.includes(name));
        for (const [name, other] of entries(aliases).filter(([, each]) => !sources.includes(each)))
          yield { path: [...workload.path, 'env', name], ...unknownVariable(workload, other, sources) };
        for (const { at, variable, value } of templates) {
          const others = known.filter((name) => name !== variable);
          for (const name of distinct(namesIn(value)).filter((each) => !known.includes(each)))
            yield { path: [...workload.path, ...at], ...unknownVariable(workload, name, others) };
        }
      }
    },
  },
  {
    id: 'unexpanded-variable',
    severity: 'warning',
    what: "Plain text does not have `$(NAME)` or `${NAME}` where NAME is one of the workload's variables.",
    why: 'Plain text arrives as it is written. Only a `{ template }` is filled in.',
    needs: SOURCES_OF_VARIABLES,
    *check({ workloads }) {
      for (const workload of workloads) {
        const references = apparentReferences(workload);
        const known = new Set(references.length > 0 ? variableNames(workload) : []);
        const mistaken = references.filter(({ name }) => known.has(name));
        for (const { at, text, name } of distinctBy(mistaken, (each) => each.at.join('.'))) {
          const move = at[0] === 'command' ? 'Move the word to args, and write' : 'Write';
          yield {
            path: [...workload.path, ...at],
            message: `${text} arrives as it is written, and not as the value of ${name}.`,
            fix: `${move} { template: '...\${${name}}...' }. If the program expands it itself, write it in a template too, with $\${ for each \${.`,
          };
        }
      }
    },
  },
];

/** Whether the file uses a name that is not its own, so that only its extension can tell whether those rules hold. */
export function namesOthersVariables({ workloads }: Environment): boolean {
  return workloads.some((workload) => {
    const used = [
      ...Object.values(workload.env.aliases),
      ...templatesIn(workload.written).flatMap(({ value }) => namesIn(value)),
      ...apparentReferences(workload).map(({ name }) => name),
    ];
    const known = new Set(used.length > 0 ? variableNames(workload) : []);
    return used.some((name) => !known.has(name));
  });
}

export const templateRules: Rule[] = [
  ...namingRules,
  {
    id: 'template-circle',
    what: 'No template is made of itself, directly or through others.',
    why: 'It would have no value.',
    needs: SOURCES_OF_VARIABLES,
    *check({ workloads }) {
      for (const workload of workloads.filter(({ env }) => Object.keys(env.templates).length > 0)) {
        const [first, ...rest] = circleIn(workload) ?? [];
        if (first === undefined) continue;
        yield {
          path: [...workload.path, 'env', first],
          message: `The template goes in a circle: ${first} needs ${rest.join(', which needs ')}.`,
          fix: `Write the value of ${first} out, or give what they share a variable of its own.`,
        };
      }
    },
  },
  {
    id: 'template-secret',
    what: 'Only on GKE does a template name a secret.',
    why: 'Cloud Run cannot put variables together, and the value must not pass through Terraform.',
    needs: ['workloads.*.runtime'],
    *check({ workloads }) {
      for (const workload of workloads.filter(({ runtime }) => runtime !== 'gke')) {
        const secret = secretNames(workload);
        for (const { at, value } of templatesIn(workload.written)) {
          const name = namesIn(value).find((each) => secret.has(each));
          if (name === undefined) continue;
          yield {
            path: [...workload.path, ...at],
            message: `${name} is secret, and Cloud Run cannot put a secret into other text.`,
            fix: "Keep the whole text in Secret Manager and write { secret: '<its name>' }, or have the program put it together, or use runtime 'gke'.",
          };
        }
      }
    },
  },
];
