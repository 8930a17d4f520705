import type { RuleInfo } from './finding';

/**
 * The rules that state this project's policy, as against Google's limits. Only these can be waived. Each is checked on the
 * synthesized JSON, and those that a file alone can break are checked on the file too, where the path is the user's own.
 */
export const POLICIES = {
  publicAddress: {
    id: 'public-address',
    what: 'No instance, VM, node, control plane or load balancer has a public address, but for what `domains` and `outboundAddresses` ask for.',
    why: 'Everything is meant to be reached through IAM and the private network.',
  },
  openFirewall: {
    id: 'open-firewall',
    what: 'No firewall rule or authorized network lets in the whole internet.',
    why: 'It would undo the private network.',
  },
  publicAccess: {
    id: 'public-access',
    what: '`allUsers` and `allAuthenticatedUsers` hold no role, except as invoker of a service.',
    why: 'Both mean anyone in the world.',
  },
  basicRole: {
    id: 'basic-role',
    what: 'Nobody is given `roles/owner`, `roles/editor`, `roles/viewer` or their newer twins.',
    why: 'They hold thousands of permissions, data access among them.',
  },
  authoritativeIam: {
    id: 'authoritative-iam',
    what: 'There is no `*_iam_binding` or `*_iam_policy`.',
    why: 'They remove every member that they do not list.',
  },
  serviceAccountKey: {
    id: 'service-account-key',
    what: 'No service-account or HMAC key is created.',
    why: 'A key is a password that never expires, and it lands in state.',
  },
  secretInState: {
    id: 'secret-in-state',
    what: 'No password, token or private key is typed into the file or stored by a resource.',
    why: 'State is readable by the planner, and so by any pull request.',
  },
  passwordUser: {
    id: 'password-user',
    what: 'Every database login uses IAM.',
    why: 'A password can be copied, and outlives the person or workload that it was for.',
  },
  productionBackups: {
    id: 'production-backups',
    what: 'Production instances have backups and point-in-time recovery.',
    why: 'Without them, a mistake is permanent.',
  },
  productionDeletionProtection: {
    id: 'production-deletion-protection',
    what: 'Production instances, replicas and clusters have deletion protection.',
    why: 'It is the last guard against a plan that nobody read.',
  },
  standingWriteAccess: {
    id: 'standing-write-access',
    what: 'In production, users and groups have no standing role but `reader` and `monitor`.',
    why: '`escalate` gives the same right when it is needed, and leaves a record.',
  },
} satisfies Record<string, RuleInfo>;

export const POLICY_IDS = Object.values(POLICIES).map((policy) => policy.id);

export const isBasicRole = (role: string): boolean => /^roles\/(owner|editor|viewer|admin|writer|reader)$/.test(role);

const SECRET_NAME =
  /(^|[_.:-])((PG)?PASS(WORD|WD|PHRASE)?|MYSQL_PWD|SECRET|TOKEN|(API|PRIVATE|SECRET|ACCESS)_?KEY|CREDENTIALS?)$/;
// A switch, a path, a secret's name or a template says where a secret is, and is not one.
const POINTER =
  /^(|true|false|on|off|yes|no|none|[01]|\/[\w./-]+|projects\/\S+\/secrets\/\S+|\$\$?[{(][\w.]+[})]|\$[A-Z_]+)$/i;

// A limit on something, such as MAX_TOKEN, is a number and not one of them.
const QUANTITY_NAME = /(^|[_.:-])(MAX|MIN|NUM|LIMIT|COUNT|LENGTH|SIZE|PER|TTL)[_.:-]/;
const QUANTITY = /^\d[\d_.]{0,9}[a-z]{0,2}$/i;

/** Credentials that their issuers mark with a prefix, so that they can be recognised under any name. */
const MARKED =
  /(?<![\w-])([sr]k_(live|test)_[A-Za-z0-9]{3}|whsec_\w{8}|gh[pousr]_[A-Za-z0-9]{20}|github_pat_\w{20}|glpat-[\w-]{16}|xox[abprs]-\d|sk-(ant|proj)-[\w-]{8}|SG\.[\w-]{16,}\.[\w-]{16}|npm_[A-Za-z0-9]{30}|GOCSPX-[\w-]{16}|ya29\.[\w-]{16}|hooks\.slack\.com\/services\/T\w+\/B\w+\/\w)/;

/** Why a variable or argument looks like a secret, if it does. The answer never repeats the value. */
export function secretKind(name: string, value: string): string | undefined {
  if (/-----BEGIN [A-Z ]*PRIVATE KEY-----/.test(value)) return 'a private key';
  const inUrl = /:\/\/[^\s/:@]*:([^\s/@]+)@|(?:[?&; -]|^)password=([^\s&;]+)/i.exec(value);
  if (inUrl && !POINTER.test(inUrl[1] ?? inUrl[2] ?? '')) return 'text with a password in it';
  if (MARKED.test(value)) return 'an API key or token';
  if (!name) return undefined;
  const words = name.replace(/([a-z])([A-Z])/g, '$1_$2').toUpperCase();
  if (QUANTITY_NAME.test(words) && QUANTITY.test(value)) return undefined;
  return SECRET_NAME.test(words) && !POINTER.test(value) ? 'a secret' : undefined;
}
