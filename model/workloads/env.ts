import { entries } from '../collections';
import type { Place } from '../names';
import { Refusal, value } from '../schema/field';
import { show } from '../wording';
import { isTemplate, readTemplate, type Template, TEMPLATE_TYPE, textOr } from './template';

export interface SecretReference {
  readonly variable: string;
  readonly project: string;
  readonly secret: string;
  readonly version: string;
}

export const SECRET_NAME = /^(projects\/[a-z0-9-]+\/secrets\/)?[\w-]{1,255}(\/versions\/[\w-]+)?$/;

/** Where a variable's value can come from, if it is not written out. */
const SOURCES = {
  from: { form: /^[A-Za-z_][\w.:-]*$/, what: "a variable's name", example: 'DATABASE_URL' },
  secret: { form: SECRET_NAME, what: "a Secret Manager secret's name", example: 'payments-api-key' },
  generate: { form: /^[A-Za-z0-9][\w-]{0,99}$/, what: 'a name for a generated secret', example: 'signing-key' },
};

type Source = keyof typeof SOURCES;

export type EnvValue = string | Template | { readonly [source in Source]?: string };

function readerOf(source: Source) {
  const { form, what, example } = SOURCES[source];
  return (name: unknown): EnvValue | Refusal => {
    if (typeof name === 'string' && form.test(name.trim())) return { [source]: name.trim() };
    return new Refusal(`${show(name)} is not ${what}.`, `Write it like { ${source}: '${example}' }.`);
  };
}

export const envValue = value<EnvValue>(
  `string | { readonly from: string } | { readonly secret: string } | { readonly generate: string } | ${TEMPLATE_TYPE}`,
  textOr<EnvValue>({
    from: readerOf('from'),
    secret: readerOf('secret'),
    generate: readerOf('generate'),
    template: readTemplate,
  }),
);

export function secretReference(place: Place, variable: string, name: string): SecretReference {
  const [, project = place.project, secret = name, version = 'latest'] =
    /^(?:projects\/([^/]+)\/secrets\/)?([^/]+)(?:\/versions\/(.+))?$/.exec(name) ?? [];
  return { variable, project, secret, version };
}

export const generatedSecretId = (place: Pick<Place, 'name' | 'takesOver'>, name: string): string =>
  `${place.takesOver ?? place.name}-generated-${name}`;

/** A workload's `env`, by where each value comes from. */
export interface OwnVariables {
  readonly text: Readonly<Record<string, string>>;
  /** Each name, with that of the variable whose value it takes. */
  readonly aliases: Readonly<Record<string, string>>;
  /** With the aliases of templates, which are templates of one variable. */
  readonly templates: Readonly<Record<string, Template>>;
  /** The generated ones too. */
  readonly secrets: readonly SecretReference[];
  /** The user's names for the secrets to generate. */
  readonly generated: readonly string[];
}

export function resolveEnv(place: Place, env: Record<string, EnvValue> | undefined): OwnVariables {
  const withSource = (source: Source) =>
    entries(env).flatMap(([variable, given]) => {
      const name = typeof given === 'string' || isTemplate(given) ? undefined : given[source];
      return name === undefined ? [] : [[variable, name] as const];
    });
  const templates = entries(env).filter((entry): entry is [string, Template] => isTemplate(entry[1]));
  const ofTemplate = ([, other]: readonly [string, string]) => isTemplate(env?.[other]);
  const renamed = withSource('from')
    .filter(ofTemplate)
    .map(([name, variable]) => [name, { template: [{ variable }] }]);
  return {
    text: Object.fromEntries(entries(env).filter((entry): entry is [string, string] => typeof entry[1] === 'string')),
    aliases: Object.fromEntries(withSource('from').filter((alias) => !ofTemplate(alias))),
    templates: Object.fromEntries([...templates, ...renamed]),
    secrets: [
      ...withSource('secret').map(([variable, name]) => secretReference(place, variable, name)),
      ...withSource('generate').map(([variable, name]) =>
        secretReference(place, variable, generatedSecretId(place, name)),
      ),
    ],
    generated: withSource('generate').map(([, name]) => name),
  };
}

/** The value of each alias whose variable is among `variables`, or has a value from `unknown`. */
export function aliased(
  { aliases }: OwnVariables,
  variables: Readonly<Record<string, string>>,
  unknown?: (name: string) => string | undefined,
): Record<string, string> {
  const values = entries(aliases).map(([name, other]) => [name, variables[other] ?? unknown?.(other)]);
  return Object.fromEntries(values.filter(([, text]) => typeof text === 'string'));
}
