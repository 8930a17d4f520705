import { distinct, distinctBy, entries, groupBy, sortedBy } from '../collections';
import type { Instance } from '../database/instances';
import type { EnvironmentFile } from '../environment/keys';
import type { Path } from '../finding';
import type { Engine } from '../google/tiers';
import { type Account, type Place, sharedAccount } from '../names';
import type { Workload } from '../workloads/workloads';
import type { Role, WorkloadRole } from './keys';
import { type Principal, toPrincipal } from './principal';

export interface Grant {
  readonly database: string;
  readonly role: Role;
  /** Whether this migrator becomes the owner as it logs in. */
  readonly asOwner?: boolean;
}

export interface Person extends Principal {
  readonly path: Path;
  readonly access: readonly Grant[];
  readonly escalate: readonly Grant[];
  readonly administers: readonly string[];
  /** The day, as `YYYY-MM-DD`, from whose start in UTC Google refuses their grants. */
  readonly expires?: string;
}

/** A service account that holds a right on behalf of the people who may impersonate it. */
export interface SharedAccount extends Account {
  readonly key: readonly string[];
  readonly instance: string;
  /** Missing on an instance's admin account. */
  readonly grant?: Grant;
  readonly impersonators: readonly Person[];
}

/** One identity on one instance. */
export interface Login {
  readonly kind: 'person' | 'workload' | 'escalation' | 'admin';
  /** The identity's part of a resource address. */
  readonly key: readonly string[];
  readonly path: Path;
  readonly principal: Principal & Pick<Person, 'expires'>;
  readonly instance: string;
  /** The name that the database knows it by. */
  readonly username: string;
  readonly grants: readonly Grant[];
  readonly password: boolean;
}

export interface Access {
  readonly people: readonly Person[];
  readonly sharedAccounts: readonly SharedAccount[];
  readonly logins: readonly Login[];
}

export function databaseUsername({ kind, email }: Pick<Principal, 'kind' | 'email'>, engine: Engine): string {
  if (engine === 'postgres') return email.replace(/\.gserviceaccount\.com$/, '');
  return kind === 'group' ? email : email.slice(0, email.indexOf('@'));
}

/** No login holds the owner role itself, since what it then created without switching to that role would be its own. */
export function grantsOf(written: Record<string, readonly WorkloadRole[]> | undefined): Grant[] {
  return entries(written).flatMap(([database, roles]) =>
    distinct(roles.map((role) => (role === 'owner' ? 'migrator' : role))).map((role) =>
      role === 'migrator' && roles.includes('owner') ? { database, role, asOwner: true } : { database, role },
    ),
  );
}

export function monitoredDatabases({ people, workloads }: EnvironmentFile): string[] {
  const given = [
    ...Object.values(people ?? {}).flatMap(({ access, escalate }) => [access, escalate]),
    ...Object.values(workloads ?? {}).map(({ access }) => access),
  ];
  return given.flatMap(grantsOf).flatMap(({ database, role }) => (role === 'monitor' ? database : []));
}

function resolvePeople(written: EnvironmentFile['people']): Person[] {
  const people = entries(written).map(([key, person]) => ({
    ...toPrincipal(key),
    path: ['people', key],
    access: grantsOf(person.access),
    escalate: grantsOf(person.escalate),
    administers: [...new Set(person.administers)],
    expires: person.expires,
  }));
  return sortedBy(people, (person) => person.member);
}

function resolveSharedAccounts(
  place: Place,
  people: Person[],
  instances: readonly Instance[],
  homes: Map<string, Instance>,
) {
  const wishes = people.flatMap((person) => [
    ...person.escalate.flatMap((grant) => {
      const instance = homes.get(grant.database)?.id;
      const path = [...person.path, 'escalate', grant.database];
      return instance ? [{ person, instance, grant, path, key: ['escalate', grant.database, grant.role] }] : [];
    }),
    ...person.administers
      .filter((id) => instances.some((instance) => instance.id === id))
      .map((id) => ({
        person,
        instance: id,
        grant: undefined,
        path: [...person.path, 'administers'],
        key: ['admin', id],
      })),
  ]);
  const accounts = [...groupBy(wishes, (wish) => wish.key.join('/')).values()].map((same): SharedAccount => {
    const [{ key, instance, grant, path }] = same;
    const impersonators = distinctBy(
      same.map((wish) => wish.person),
      (person) => person.member,
    );
    return {
      ...sharedAccount(place, grant?.database ?? instance, grant?.role ?? 'admin', path),
      key,
      instance,
      grant,
      impersonators,
    };
  });
  return sortedBy(accounts, (account) => account.key.join('/'));
}

/** Who can log in where, and with which roles. References to things that are not there are left to the rules. */
export function resolveAccess(
  place: Place,
  written: EnvironmentFile['people'],
  instances: readonly Instance[],
  workloads: readonly Workload[],
  homes: Map<string, Instance>,
): Access {
  const people = resolvePeople(written);
  const sharedAccounts = resolveSharedAccounts(place, people, instances, homes);
  const logins: Login[] = [];

  type Identity = Pick<Login, 'kind' | 'key' | 'path' | 'principal'> & { passwordName?: string };
  const add = ({ passwordName, ...identity }: Identity, instance: Instance, grants: readonly Grant[]) => {
    const username = passwordName ?? databaseUsername(identity.principal, instance.engine);
    logins.push({ ...identity, instance: instance.id, username, grants, password: passwordName !== undefined });
  };
  const addEach = (identity: Identity, grants: readonly Grant[]) => {
    for (const [instance, held] of groupBy(grants, (grant) => homes.get(grant.database))) {
      if (instance) add(identity, instance, held);
    }
  };

  for (const person of people) {
    addEach({ kind: 'person', key: [person.kind, person.email], path: person.path, principal: person }, person.access);
  }
  for (const { name, path, account, password, grants } of workloads) {
    const passwordName = password && account.id;
    addEach({ kind: 'workload', key: ['workload', name], path, principal: account, passwordName }, grants);
  }
  for (const account of sharedAccounts) {
    const identity = { key: account.key, path: account.path, principal: account };
    const instance = instances.find(({ id }) => id === account.instance);
    if (account.grant) addEach({ ...identity, kind: 'escalation' }, [account.grant]);
    else if (instance) add({ ...identity, kind: 'admin' }, instance, []);
  }
  return { people, sharedAccounts, logins };
}

/** Whether a person has any reason to open the tunnel. */
export const needsBastion = (person: Person): boolean =>
  person.access.length + person.escalate.length + person.administers.length > 0;
