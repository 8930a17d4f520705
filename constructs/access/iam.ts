import { ProjectIamMember } from '@cdktf/provider-google/lib/project-iam-member';
import type { ITerraformDependable } from 'cdktf';
import type { Construct } from 'constructs';
import { type Principal, toPrincipal } from '../../model/access/principal';
import { add } from '../terraform/address';

/** Someone who can be given a role. */
export interface Grantee extends Principal {
  /** Plain names that stand for it in resource addresses. Changing them replaces its grants. */
  readonly key: readonly string[];
  /** What has to exist before it does. */
  readonly dependsOn?: ITerraformDependable[];
}

/** A grantee, or a principal such as `group:team@example.com`. */
export type GranteeInput = Grantee | string;

export const principalGrantee = ({ kind, email, member }: Principal, key = [kind, email]): Grantee => ({
  kind,
  email,
  member,
  key,
});

export const toGrantee = (input: GranteeInput): Grantee =>
  typeof input === 'string' ? principalGrantee(toPrincipal(input)) : input;

/** A role's part of an address: `roles/cloudsql.client` is `cloudsql`, `client`. */
const roleKey = (role: string): string[] => role.replace(/^roles\//, '').split(/[./]/);

export interface ProjectGrant {
  readonly project: string;
  readonly role: string;
  /** Confines the role. `key` tells it apart from the grantee's other grants of that role. */
  readonly condition?: { readonly key: readonly string[]; readonly title: string; readonly expression: string };
}

/** Adds one member to one role. Authoritative IAM resources would evict everyone else. */
export function grantOnProject(
  scope: Construct,
  grantee: Grantee,
  { project, role, condition }: ProjectGrant,
): ProjectIamMember {
  const key = [...grantee.key, ...roleKey(role), ...(condition ? ['on', ...condition.key] : [])];
  return add(scope, ProjectIamMember, key, {
    project,
    role,
    member: grantee.member,
    condition: condition && { title: condition.title.slice(0, 100), expression: condition.expression },
    dependsOn: grantee.dependsOn,
  });
}
