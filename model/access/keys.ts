import { distinct } from '../collections';
import { list, map, object, optional, Refusal, required, value } from '../schema/field';
import type { PartGroup } from '../schema/parts';
import * as v from '../schema/values';
import { show } from '../wording';
import { type Principal, readPrincipal } from './principal';

export const ROLES = ['reader', 'writer', 'migrator', 'monitor'] as const;
export type Role = (typeof ROLES)[number];

/** A workload can also be the `owner`: a migrator that acts as the owner on every connection. */
export type WorkloadRole = Role | 'owner';

function rolesAmong<T extends WorkloadRole>(options: readonly T[]) {
  function read(item: unknown): T | Refusal {
    const role = v.choose(item, options);
    if (!(role instanceof Refusal) || v.choose(item, ['owner']) !== 'owner') return role;
    return new Refusal(
      'Only a workload can be the owner.',
      "Write 'migrator', which acts as the owner in gkesql connect.",
    );
  }

  return value<T[]>(`${v.union(options)} | readonly (${v.union(options)})[]`, (input) => {
    const chosen = (Array.isArray(input) ? input : [input]).map(read);
    if (chosen.length === 0) return new Refusal('The list of roles is empty.', 'Name a role, or remove the entry.');
    return chosen.find((role) => role instanceof Refusal) ?? distinct(chosen as T[]);
  });
}

const roles = rolesAmong(ROLES);

export const workloadRoles = rolesAmong([...ROLES, 'owner']);

export const member = value<Principal>('string', (input) => {
  const result = readPrincipal(typeof input === 'string' ? input : show(input));
  return 'fix' in result ? new Refusal(result.message, result.fix) : result;
});

export const github = object('GitHubSettings', {
  repository: required(
    v.pattern(/^[\w.-]+\/[\w.-]+$/, 'a GitHub repository', 'acme/infra'),
    "The repository's name on GitHub, written as `owner/name`.",
  ),
  repositoryId: required(v.integer(1), "The repository's numeric id, which `gh api repos/OWNER/NAME --jq .id` prints."),
  ownerId: required(
    v.integer(1),
    "The numeric id of the repository's owner, which `gh api repos/OWNER/NAME --jq .owner.id` prints.",
  ),
  projectNumber: optional(v.integer(1), "The Google project's number, which `gkesql bootstrap` prints.", {
    default: "none: the workflows' cloud jobs skip",
  }),
  branch: optional(v.branch, 'The only branch whose workflows may deploy this environment.', {
    default: '`main`',
  }),
  withoutReviewers: optional(
    v.text,
    'The reason why this production environment deploys with no required reviewer, such as a GitHub plan that lacks them.',
    { default: 'the deploy workflow stops unless the GitHub environment has required reviewers' },
  ),
});

const lostGrants: PartGroup = { parts: ['grants'], which: 'that they lose' };
const unusedAccount: PartGroup = {
  lead: 'an',
  parts: ['account'],
  which: 'that nobody may impersonate any more',
  with: ['login'],
};

export const person = object('PersonSettings', {
  access: optional(
    map('database', roles),
    'The role or roles that their own login always has on each database. In production, people may only read.',
    {
      replaces: [lostGrants, { lead: 'their', parts: ['login'], which: 'once they have none' }, 'monitorRoles'],
    },
  ),
  escalate: optional(
    map('database', roles),
    'The role or roles on each database that they can take when they need to, by impersonating a service account, which is logged.',
    {
      replaces: [lostGrants, unusedAccount, 'monitorRoles'],
    },
  ),
  administers: optional(
    list(v.reference),
    "The instances that they may administer, by impersonating each one's admin account.",
    {
      replaces: [lostGrants, unusedAccount],
    },
  ),
  expires: optional(v.date, 'The day, in UTC, from whose start Google refuses all their access, with no deploy.', {
    default: 'never',
    replaces: [{ lead: 'their IAM', parts: ['grants'] }],
  }),
});
