import { LIMITED_ROLES } from '../../model/access/declarations';
import { holderName, holders, objectPrivileges, type Privileges, roleName } from '../../model/access/privileges';
import { distinct } from '../../model/collections';
import type { AuditedDatabase } from './objects';
import type { AclEntry } from './database-catalog';
import type { Drift } from './drift';
import { identifier } from '../quote';
import { setPrivileges } from '../postgres-roles';

/** How the rights on objects that are yet to be created differ from the model. */
export function* defaultDrift({
  catalog: { defaults },
  database: { name: database, declarations },
  isLeftAlone,
}: AuditedDatabase): Generator<Drift> {
  const rightful = roleName(database, 'owner');
  const wantedBy = new Map<string, Privileges>(objectPrivileges());
  const isOurs = (row: (typeof defaults)[number]) => row.owner === rightful && row.schema === null;
  /** What a declaration for everything in a schema, such as `staging.*`, lets new objects there give to a role. */
  const declaredFor = ({ owner, schema, type }: (typeof defaults)[number], role: string): string[] =>
    declarations
      .filter(({ kind, name }) => owner === rightful && kind === type && schema !== null && name === `${schema}.*`)
      .flatMap(({ rights }) =>
        LIMITED_ROLES.flatMap((each) => (roleName(database, each) === role && rights[each]) || []),
      )
      .flatMap(({ privilege, column }) => (column === undefined ? privilege : []));
  // With no row, PostgreSQL's built-in defaults apply, and those let everyone call a function.
  const builtIn = objectPrivileges()
    .filter(([type]) => !defaults.some((row) => isOurs(row) && row.type === type))
    .map(([type]) => ({
      owner: rightful,
      schema: null,
      type,
      acl: type === 'function' ? [{ grantee: 'public', privilege: 'EXECUTE', grantable: false }] : [],
    }));
  for (const row of [...defaults, ...builtIn].filter(({ owner }) => !isLeftAlone(owner))) {
    const { owner, schema, type } = row;
    const harmless = ({ grantee }: AclEntry) =>
      grantee === owner || (grantee === 'public' && (type === 'type' || (type === 'function' && owner !== rightful)));
    const acl = row.acl.filter((entry) => !harmless(entry));
    const prefix = `ALTER DEFAULT PRIVILEGES FOR ROLE ${identifier(owner)} ${schema === null ? '' : `IN SCHEMA ${identifier(schema)} `}`;
    const wanted = new Map(
      holders((isOurs(row) && wantedBy.get(type)) || {}).map(([holder, privileges]) => [
        holderName(database, holder),
        privileges,
      ]),
    );
    for (const role of distinct([...wanted.keys(), ...acl.map(({ grantee }) => grantee)]).filter(
      (each) => !isLeftAlone(each),
    )) {
      const held = acl.filter(({ grantee }) => grantee === role);
      const kept = declaredFor(row, role).filter((privilege) => held.some((entry) => entry.privilege === privilege));
      const privileges = wanted.get(role) ?? kept;
      const missing = privileges.filter((privilege) => !held.some((entry) => entry.privilege === privilege));
      const extra = held
        .filter(({ privilege, grantable }) => grantable || !privileges.includes(privilege))
        .map(({ privilege, grantable }) => privilege + (grantable ? ' WITH GRANT OPTION' : ''));
      if (missing.length + extra.length === 0) continue;
      yield {
        kind: 'default-privileges',
        database,
        object: `new ${type}s of ${owner}${schema === null ? '' : ` in ${schema}`}`,
        message:
          extra.length > 0
            ? `${role} would get ${distinct(extra).join(', ')}.`
            : `${role} would lack ${missing.join(', ')}.`,
        sql: setPrivileges(`${type.toUpperCase()}S`, role, privileges, prefix),
        needs: [owner],
      };
    }
  }
}
