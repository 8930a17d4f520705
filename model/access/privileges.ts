import type { LimitedRole } from './declarations';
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

export type Privileges = Readonly<Partial<Record<Holder, readonly string[]>>>;

export const holders = (privileges: Privileges) => Object.entries(privileges) as [Holder, readonly string[]][];

// The one statement of the PostgreSQL access model: Terraform, the SQL and the audit are all made from these tables.
// Privileges are spelt out because the provider shows ALL and TEMP as a change on every plan.

const DATABASE_PRIVILEGES: Privileges = {
  public: [],
  owner: ['CONNECT', 'CREATE', 'TEMPORARY'],
  migrator: ['CONNECT'],
  writer: ['CONNECT'],
  reader: ['CONNECT'],
  planner: ['CONNECT'],
};

const PUBLIC_SCHEMA_PRIVILEGES: Privileges = {
  public: [],
  owner: ['CREATE', 'USAGE'],
  writer: ['USAGE'],
  reader: ['USAGE'],
};

/** What PostgreSQL gives PUBLIC on a new database, and on its schema `public`. */
export const USUAL_PUBLIC_RIGHTS = { database: ['CONNECT', 'TEMPORARY'], schema: ['USAGE'] };

/** PostgreSQL's own role for statistics and settings, which the monitor role is a member of. */
export const STATISTICS_ROLE = 'pg_monitor';

/** What a file can change about the two sets of grants above. */
export interface DatabaseOptions {
  /** Whether to create the `monitor` role. */
  readonly monitored?: boolean;
  /** The roles that may create temporary tables. */
  readonly temporaryTables?: readonly LimitedRole[];
  /** The roles that may not use the schema `public`. */
  readonly closedToPublicSchema?: readonly LimitedRole[];
}

export const privilegesOnDatabase = ({ monitored, temporaryTables = [] }: DatabaseOptions): Privileges => ({
  ...DATABASE_PRIVILEGES,
  ...Object.fromEntries(temporaryTables.map((role) => [role, ['CONNECT', 'TEMPORARY']])),
  ...(monitored && { monitor: ['CONNECT'] }),
});

export const privilegesOnPublicSchema = ({ monitored, closedToPublicSchema = [] }: DatabaseOptions): Privileges => ({
  ...PUBLIC_SCHEMA_PRIVILEGES,
  ...Object.fromEntries(closedToPublicSchema.map((role) => [role, []])),
  // That is where an extension such as pg_stat_statements puts its views.
  ...(monitored && { monitor: ['USAGE'] }),
});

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
export const MYSQL_PRIVILEGES: Readonly<Record<Exclude<Role, 'monitor'>, readonly string[]>> = {
  reader: ['SELECT', 'SHOW VIEW'],
  writer: ['SELECT', 'SHOW VIEW', 'INSERT', 'UPDATE', 'DELETE', 'EXECUTE'],
  migrator: [
    'SELECT', 'SHOW VIEW', 'INSERT', 'UPDATE', 'DELETE', 'EXECUTE', 'CREATE', 'ALTER', 'DROP', 'INDEX', 'REFERENCES',
    'CREATE VIEW', 'CREATE ROUTINE', 'ALTER ROUTINE', 'TRIGGER', 'EVENT', 'LOCK TABLES', 'CREATE TEMPORARY TABLES',
  ],
};
