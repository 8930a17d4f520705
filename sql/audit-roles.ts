import { databaseUsername } from '../model/access/access';
import { ADMIN_ROLE } from '../model/access/privileges';
import { groupBy } from '../model/collections';
import type { Instance } from '../model/database/instances';
import { type Environment, loginsOn } from '../model/environment/environment';
import { count } from '../model/wording';
import type { ServerCatalog } from './catalog';
import type { Drift } from './drift';
import { doBlock, identifier, literal } from './quote';
import { createManagedRole, grantRole, managedRoles, type Membership, memberships } from './render';

/** Roles that every Cloud SQL instance has. `postgres` has no password until someone sets one. */
const isBuiltIn = (role: string): boolean => /^(pg_|cloudsql|postgres$)/.test(role);
const isMarker = (role: string): boolean => /^cloudsql(iam|inactiveuser)/.test(role);

const pair = ({ role, member }: Membership): string => JSON.stringify([role, member]);

/** From 16 on, only a role's admins may change it. This leaves the rest of the transaction standing when we are not one. */
const ifAllowed = (statement: string, otherwise: string): string =>
  doBlock(
    `BEGIN ${statement} EXCEPTION WHEN insufficient_privilege THEN RAISE WARNING '%', ${literal(otherwise)}; END`,
  );

/** Who the file knows on an instance, and which databases each may be connected to. */
function knownLogins(environment: Environment, instance: Instance, catalog: ServerCatalog) {
  const everywhere = instance.databases.map(({ name }) => name);
  const deployer = databaseUsername(environment.deployer, 'postgres');
  const planner = databaseUsername(environment.planner, 'postgres');
  const logins = loginsOn(environment, instance);
  const inFile = new Map([
    [deployer, everywhere],
    [planner, everywhere],
    ...logins.map(
      ({ username, kind, grants }) =>
        [username, kind === 'admin' ? everywhere : grants.map((grant) => grant.database)] as const,
    ),
  ]);
  const groups = new Set(logins.filter((login) => login.principal.kind === 'group').map((login) => login.username));
  const rolesOf = groupBy(catalog.memberships, (row) => row.member);
  // Cloud SQL makes a login for each member of a group, and keeps it after they leave.
  const viaGroup = new Map<string, string[]>();
  for (const [member, rows] of rolesOf) {
    const own = rows.filter(({ role }) => groups.has(role));
    const made = rows.some(({ role }) => /^cloudsqliamgroup./.test(role) || (own.length > 0 && isMarker(role)));
    if (made && !inFile.has(member))
      viaGroup.set(
        member,
        own.flatMap(({ role }) => inFile.get(role) ?? []),
      );
  }
  const admins = [deployer, ...logins.filter((login) => login.kind === 'admin').map((login) => login.username)];
  return { inFile, viaGroup, groups, admins };
}

type Known = ReturnType<typeof knownLogins>;

function* membershipDrift(
  environment: Environment,
  instance: Instance,
  catalog: ServerCatalog,
  known: Known,
): Generator<Drift> {
  const managed = new Set(managedRoles(instance).map(({ name }) => name));
  const exists = new Set([...catalog.roles.map(({ name }) => name), ...managed]);
  const wanted = memberships(environment, instance);
  const allowed = new Set([...wanted, ...known.admins.map((member) => ({ role: ADMIN_ROLE, member }))].map(pair));
  for (const row of catalog.memberships) {
    const { role, member, admin, usable, grantor } = row;
    const watched =
      managed.has(role) ||
      known.groups.has(role) ||
      managed.has(member) ||
      known.inFile.has(member) ||
      known.viaGroup.has(member);
    // From 16 on, whoever creates a role may administer it, without holding its rights.
    const expected =
      isMarker(role) || (member === ADMIN_ROLE && !usable) || (known.groups.has(role) && known.viaGroup.has(member));
    if (!watched || expected || (allowed.has(pair(row)) && (!admin || role === ADMIN_ROLE))) continue;
    const option = allowed.has(pair(row)) ? 'ADMIN OPTION FOR ' : '';
    const fix = `If the SQL may not revoke it, delete the user ${member} in Cloud SQL and deploy again.`;
    const revoke = `REVOKE ${option}${identifier(role)} FROM ${identifier(member)} CASCADE;`;
    yield {
      kind: 'extra-membership',
      object: `role ${role}`,
      message: `${member} ${option ? 'may pass it on' : 'is a member'}${grantor ? `, granted by ${grantor}` : ''}.`,
      sql: row.revocable ? [ifAllowed(revoke, fix)] : [],
      fix: row.revocable ? undefined : fix,
    };
  }
  const held = new Set(catalog.memberships.filter((row) => row.usable).map(pair));
  for (const membership of wanted.filter((each) => !held.has(pair(each)) && exists.has(each.member))) {
    yield {
      kind: 'missing-membership',
      object: `role ${membership.role}`,
      message: `${membership.member} is not a member.`,
      sql: [grantRole(membership)],
    };
  }
}

/** How an instance's roles, logins, memberships and sessions differ from the file. */
export function* instanceDrift(environment: Environment, instance: Instance, catalog: ServerCatalog): Generator<Drift> {
  const known = knownLogins(environment, instance, catalog);
  const exists = new Set(catalog.roles.map(({ name }) => name));
  for (const role of managedRoles(instance).filter(({ name }) => !exists.has(name))) {
    yield {
      kind: 'missing-role',
      object: `role ${role.name}`,
      message: 'It does not exist.',
      sql: [createManagedRole(role)],
    };
  }
  for (const name of [...known.inFile.keys()].filter((each) => !exists.has(each))) {
    yield {
      kind: 'missing-login',
      object: `login ${name}`,
      message: 'It does not exist.',
      sql: [],
      fix: `Run: gkesql deploy ${environment.name}`,
    };
  }
  yield* membershipDrift(environment, instance, catalog, known);
  for (const { name, login } of catalog.roles) {
    if (!login || isBuiltIn(name) || known.inFile.has(name) || known.viaGroup.has(name)) continue;
    const fix = `Add it to the file, or delete the user ${name} from ${instance.primary.name} in Cloud SQL. If it still owns an extension, first run as it: REASSIGN OWNED BY CURRENT_USER TO ${ADMIN_ROLE};`;
    yield {
      kind: 'unknown-login',
      object: `login ${name}`,
      message: 'It is not in the file.',
      sql: [ifAllowed(`ALTER ROLE ${identifier(name)} NOLOGIN;`, fix)],
      fix,
    };
  }
  for (const { loginId, login, database, count: sessions } of catalog.sessions) {
    const entitled =
      login !== null &&
      (isBuiltIn(login) || (known.inFile.get(login) ?? known.viaGroup.get(login))?.includes(database));
    if (entitled || !instance.databases.some(({ name }) => name === database)) continue;
    yield {
      kind: 'stale-session',
      object: `login ${login ?? `${loginId} (deleted)`}`,
      message: `It has ${count(sessions, 'session')} in ${database}, to which the file gives it no access.`,
      sql: [
        `SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE usesysid = ${loginId} AND datname = ${literal(database)} AND pid <> pg_backend_pid();`,
      ],
    };
  }
}
