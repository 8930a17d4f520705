// The logins that become a database's owner as they connect, so that a client which takes no start-up option does too.
import { roleName } from '../model/access/privileges';
import type { Instance } from '../model/database/instances';
import { type Environment, loginsOn } from '../model/environment/environment';
import { identifier } from './quote';

export interface OwnerLogin {
  readonly login: string;
  readonly database: string;
}

export function ownerLogins(environment: Environment, instance: Instance): OwnerLogin[] {
  return loginsOn(environment, instance).flatMap(({ username, grants }) =>
    grants.filter(({ asOwner }) => asOwner).map(({ database }) => ({ login: username, database })),
  );
}

const alter = ({ login, database }: OwnerLogin) =>
  `ALTER ROLE ${identifier(login)} IN DATABASE ${identifier(database)}`;

export const startAsOwner = (owner: OwnerLogin): string =>
  `${alter(owner)} SET role = ${identifier(roleName(owner.database, 'owner'))};`;

export const startAsItself = (owner: OwnerLogin): string => `${alter(owner)} RESET role;`;

export const mayNotAlter = ({ login, database }: OwnerLogin): string =>
  `PostgreSQL does not let the admin role change ${login}, so it is the owner of ${database} only through its URLs and PGOPTIONS. For a client that takes neither, see docs/access.md, "Applications that migrate as they start".`;
