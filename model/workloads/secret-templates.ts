// The templates that have a secret in them. Only Kubernetes fills those in, so that no value passes through Terraform.
import { entries } from '../collections';
import type { OwnVariables } from './env';
import { allSecrets, type Secrets } from './secrets';
import { namesIn, type Template } from './template';

interface Holder {
  readonly env: OwnVariables;
  readonly secrets: Secrets;
}

/** The variables of `env` that are such templates, each after those that it names. */
export function secretTemplates({ env, secrets }: Holder): Map<string, Template> {
  const names = new Set(allSecrets(secrets).map(({ variable }) => variable));
  const all = new Map(entries(env.templates));
  const found = new Map<string, Template>();
  const seen = new Set<string>();

  function visit(name: string): void {
    const template = all.get(name);
    if (!template || seen.has(name)) return;
    seen.add(name);
    namesIn(template).forEach(visit);
    if (namesIn(template).some((other) => names.has(other) || found.has(other))) found.set(name, template);
  }

  for (const name of all.keys()) visit(name);
  return found;
}

/** The variables whose values are secret, or have a secret in them. */
export const secretNames = (holder: Holder): Set<string> =>
  new Set([...allSecrets(holder.secrets).map(({ variable }) => variable), ...secretTemplates(holder).keys()]);
