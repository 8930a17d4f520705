import { ADMIN_ROLE, PLANNER_ROLE } from '../../model/access/privileges';
import { distinctBy } from '../../model/collections';
import type { Change } from './plan';
import { type Json, textAt, valuesAt } from '../terraform-json';

/** One right that someone gains or loses. */
export interface AccessChange {
  readonly who: string;
  readonly verb: 'gains' | 'loses';
  readonly what: string;
}

type Right = Omit<AccessChange, 'verb'>;

function databaseRole(role: string, instance?: string): string {
  const [, database, kind] = /^(.+)_(reader|writer|migrator|monitor|owner)$/.exec(role) ?? [];
  if (role === PLANNER_ROLE) return 'the right to connect, for planning';
  if (role === ADMIN_ROLE) return `admin rights on ${instance ?? 'the instance'}`;
  return database ? `${kind} access to the database ${database}` : `the database role ${role}`;
}

const ROLE_WORDS: Record<string, string | undefined> = {
  'roles/iam.serviceAccountTokenCreator': 'the right to impersonate',
  'roles/iam.workloadIdentityUser': 'the right to act as',
  'roles/cloudsql.client': 'a network path to',
  'roles/cloudsql.instanceUser': 'the right to log in to',
  'roles/iap.tunnelResourceAccessor': 'a tunnel to',
  'roles/compute.osLogin': 'SSH login on',
  'roles/secretmanager.secretAccessor': 'the right to read',
  'roles/run.invoker': 'the right to call',
};

function iamRight(body: Json, address: string): string {
  const role = textAt(body, 'role') ?? 'a role';
  const named = [
    'condition.title',
    'service_account_id',
    'secret_id',
    'bucket',
    'repository',
    'crypto_key_id',
    'ca_pool',
    'subnetwork',
    'name',
  ]
    .map((key) => textAt(body, key))
    .find(Boolean);
  // An account that the same plan creates has no id yet, but its address names it.
  const target =
    named?.split('/').at(-1) ??
    (address.startsWith('google_project_')
      ? `the project ${textAt(body, 'project')}`
      : address.replace(/^\w+\.|__by__.*/g, '').replaceAll('__', ' '));
  return `${ROLE_WORDS[role] ?? `${role} on`} ${target}`;
}

function publicRights(record: Json): Right[] {
  const ranges = valuesAt(record, 'input.from').map((range) => `anyone in ${range}`);
  return (ranges.length > 0 ? ranges : ['anyone on the internet']).flatMap((who) =>
    valuesAt(record, 'input.hosts').map((host) => ({ who, what: `public HTTPS access to ${host}` })),
  );
}

/** Whether it is the record of a login that acts as a database's owner. Its `input` names the two. */
export const isOwnerRecord = (address: string): boolean => /^terraform_data\..+__as-owner$/.test(address);

function ownerRight(record: Json): Right {
  const database = textAt(record, 'input.database');
  return {
    who: textAt(record, 'input.login') ?? '',
    what: `owner access to the database ${database}, with which every connection may create, change and drop anything there`,
  };
}

/** The rights that one resource gives, as it is before or after a change. */
function rightsIn({ type, address }: Change, body: Json | undefined): Right[] {
  if (!body) return [];
  const who = (key: string) => textAt(body, key) ?? `someone not known until apply (${address})`;
  const roles = (key: string, instance?: string) =>
    valuesAt(body, key).map((role) => ({ who: who('name'), what: databaseRole(String(role), instance) }));
  if (type.endsWith('_iam_member')) return [{ who: who('member'), what: iamRight(body, address) }];
  if (type.endsWith('_iam_binding'))
    return valuesAt(body, 'members').map((member) => ({ who: String(member), what: iamRight(body, address) }));
  if (type === 'google_cloud_run_v2_service' && body.invoker_iam_disabled)
    return [{ who: 'allUsers', what: `${ROLE_WORDS['roles/run.invoker']} ${body.name}` }];
  if (type === 'terraform_data' && address.endsWith('__https')) return publicRights(body);
  if (isOwnerRecord(address)) return [ownerRight(body)];
  if (type === 'postgresql_grant_role')
    return [{ who: who('role'), what: databaseRole(textAt(body, 'grant_role') ?? '') }];
  if (type === 'postgresql_role' && body.login)
    return [{ who: who('name'), what: 'a password login' }, ...roles('roles')];
  if (type !== 'google_sql_user') return [];
  const instance = textAt(body, 'instance');
  return [{ who: who('name'), what: `a login on ${instance}` }, ...roles('database_roles', instance)];
}

/** Who gains and who loses what. A right that only moves from one resource to another is neither. */
export function accessChanges(changes: readonly Change[]): AccessChange[] {
  const key = ({ who, what }: Right) => `${who} ${what}`;
  const side = (which: 'before' | 'after') =>
    changes
      // What Terraform forgets stays as it is.
      .filter(({ action }) => action !== 'forget')
      .flatMap((change) => rightsIn(change, change[which]))
      .map((right) => ({
        ...right,
        who: right.who.replace(/^(user|group|serviceAccount):|\.gserviceaccount\.com$/g, ''),
      }));
  const only = (rights: Right[], others: Right[], verb: AccessChange['verb']) => {
    const kept = new Set(others.map(key));
    return rights.filter((right) => !kept.has(key(right))).map((right) => ({ ...right, verb }));
  };
  const before = side('before');
  const after = side('after');
  return distinctBy(
    [...only(after, before, 'gains'), ...only(before, after, 'loses')],
    (change) => `${change.who} ${change.verb} ${change.what}`,
  );
}

/** Resource types whose whole purpose is to let someone in, or to keep them out. */
const ABOUT_ACCESS = [
  /_iam_(member|binding|policy|audit_config|custom_role|deny_policy)$/,
  /^google_iam_/,
  /^google_(sql_user|sql_provision_script|service_account_key|compute_firewall|compute_security_policy)$/,
  /^postgresql_(role|grant|grant_role|default_privileges)$/,
  /^kubernetes_(network_policy|service_account|(cluster_)?role(_binding)?)(_v1)?$/,
];

/** Whether every argument of the resource decides who gets in. */
export const isAboutAccess = ({ type, address }: Change): boolean =>
  ABOUT_ACCESS.some((pattern) => pattern.test(type)) ||
  isOwnerRecord(address) ||
  (type === 'terraform_data' && address.endsWith('__https'));
