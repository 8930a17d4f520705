import type { Role } from './keys';

/** Cloud SQL's stand-in for a superuser. It owns the databases and the roles' admin rights. */
export const ADMIN_ROLE = 'cloudsqlsuperuser';

/** Lets the planner connect to each database, and do nothing there. */
export const PLANNER_ROLE = 'gkesql_planner';

export type DatabaseRole = Role | 'owner';

export const roleName = (database: string, role: DatabaseRole): string => `${database}_${role}`;

/** Who a privilege is for. */
export type Holder = DatabaseRole | 'planner' | 'public';

export function holderName(database: string, holder: Holder): string {
  if (holder === 'public') return 'public';
  return holder === 'planner' ? PLANNER_ROLE : roleName(database, holder);
}

type Privileges = Readonly<Partial<Record<Holder, readonly string[]>>>;

export const holders = (privileges: Privileges) => Object.entries(privileges) as [Holder, readonly string[]][];

// The one statement of the PostgreSQL access model: Terraform, the SQL and the audit are all made from these tables.
// Privileges are spelt out because the provider shows ALL and TEMP as a change on every plan.

export const DATABASE_PRIVILEGES: Privileges = {
  public: [],
  owner: ['CONNECT', 'CREATE', 'TEMPORARY'],
  migrator: ['CONNECT'],
  writer: ['CONNECT'],
  reader: ['CONNECT'],
  planner: ['CONNECT'],
};

export const PUBLIC_SCHEMA_PRIVILEGES: Privileges = {
  public: [],
  owner: ['CREATE', 'USAGE'],
  writer: ['USAGE'],
  reader: ['USAGE'],
};

/** On whatever the owner role creates, in any schema. */
export const OBJECT_PRIVILEGES = {
  schema: { reader: ['USAGE'], writer: ['USAGE'] },
  table: { reader: ['SELECT'], writer: ['DELETE', 'INSERT', 'SELECT', 'UPDATE'] },
  sequence: { reader: ['SELECT'], writer: ['SELECT', 'USAGE'] },
  // A reader that could call a SECURITY DEFINER function could write through it.
  function: { public: [], writer: ['EXECUTE'] },
} satisfies Record<string, Privileges>;

export type ObjectType = keyof typeof OBJECT_PRIVILEGES;

export const objectPrivileges = () => Object.entries(OBJECT_PRIVILEGES) as [ObjectType, Privileges][];

/** MySQL has no owners and no default privileges: a grant on the database covers later tables too. */
// prettier-ignore
export const MYSQL_PRIVILEGES: Readonly<Record<Role, readonly string[]>> = {
  reader: ['SELECT', 'SHOW VIEW'],
  writer: ['SELECT', 'SHOW VIEW', 'INSERT', 'UPDATE', 'DELETE', 'EXECUTE'],
  migrator: [
    'SELECT', 'SHOW VIEW', 'INSERT', 'UPDATE', 'DELETE', 'EXECUTE', 'CREATE', 'ALTER', 'DROP', 'INDEX', 'REFERENCES',
    'CREATE VIEW', 'CREATE ROUTINE', 'ALTER ROUTINE', 'TRIGGER', 'EVENT', 'LOCK TABLES', 'CREATE TEMPORARY TABLES',
  ],
};
