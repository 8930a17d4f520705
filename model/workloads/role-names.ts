// Which predefined IAM role a name that is not known may stand for.
import { distance } from 'fastest-levenshtein';
import { PREDEFINED_ROLES, SERVICES_WITH_CAPITALS } from '../google/iam-roles';
import { listOf, squash } from '../wording';

/** Most services are not in the table, and short names such as iam and iap are a letter apart, so this forgives little. */
function serviceMeant(written: string): string | undefined {
  const stem = (service: string) => squash(service).replace(/^cloud/, '');
  const slips = stem(written).length > 5 ? 1 : 0;
  return [...PREDEFINED_ROLES.keys()].find((service) => distance(stem(service), stem(written)) <= slips);
}

/** A looser guess could name a role that grants much more than was meant. */
function nameMeant(written: string, names: readonly string[]): string | undefined {
  const typed = squash(written);
  const tests = [
    (name: string) => name === typed,
    (name: string) => name === typed.replace(/reader$/, 'viewer'),
    (name: string) => distance(name, typed) <= 2,
    (name: string) => name.endsWith(typed),
  ];
  return tests.map((test) => names.filter((name) => test(squash(name)))).find(({ length }) => length === 1)?.[0];
}

/** What to do about a role that Google seems not to have. Nothing if it is known, or there is no sign against it. */
export function unknownRoleFix(role: string): string | undefined {
  const [, written, name] = /^roles\/(\w+)\.(.+)$/.exec(role) ?? [];
  if (!written || !name || /serviceagent/i.test(name)) return undefined;
  const service = serviceMeant(written) ?? written.toLowerCase();
  const names = PREDEFINED_ROLES.get(service);
  const uncapitalized = SERVICES_WITH_CAPITALS.includes(service) ? name : name.replace(/^./, (c) => c.toLowerCase());
  const meant = names ? nameMeant(name, names) : uncapitalized;
  if (!meant) return `It may be new. The known roles of ${service} are ${listOf(names ?? [])}.`;
  return service === written && meant === name ? undefined : `Did you mean 'roles/${service}.${meant}'?`;
}
