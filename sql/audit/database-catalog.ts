// Reads what the audit needs from PostgreSQL's catalogs. Any login that can connect may read them.
import type { Client } from 'pg';

export interface AclEntry {
  readonly grantee: string;
  readonly privilege: string;
  readonly grantable: boolean;
  /** Set for a grant on a single column. */
  readonly column?: string;
}

export interface CatalogObject {
  /** As ALTER spells it. */
  readonly kind:
    | 'DATABASE'
    | 'SCHEMA'
    | 'TABLE'
    | 'VIEW'
    | 'MATERIALIZED VIEW'
    | 'FOREIGN TABLE'
    | 'SEQUENCE'
    | 'ROUTINE'
    | 'TYPE'
    | 'DOMAIN';
  /** Quoted and qualified, ready for SQL. */
  readonly name: string;
  /** Its schema and its own name, with no quotes. A routine's has no arguments. */
  readonly schema: string;
  readonly plainName: string;
  /** A table's or view's. */
  readonly columns: readonly string[] | null;
  readonly owner: string;
  /** A sequence of a column, which changes owner with its table. */
  readonly followsTable: boolean;
  readonly securityDefiner: boolean;
  /** A routine's text. */
  readonly body: string | null;
  readonly acl: readonly AclEntry[];
}

export interface DefaultAcl {
  readonly owner: string;
  readonly schema: string | null;
  readonly type: 'schema' | 'table' | 'sequence' | 'function' | 'type' | 'large object';
  readonly acl: readonly AclEntry[];
}

/** A way to a table's rows that is checked against the rights on something else: a view of it, or its parent. */
export interface Relation {
  readonly through: string;
  readonly source: string;
  /** Whether `source` is a partition or child of `through`. */
  readonly inherits: boolean;
  /** The columns that are used, or null for all of them. */
  readonly columns: readonly string[] | null;
  readonly writable: boolean;
}

/** A trigger or rule, which a write to its table sets off with no check of the writer's own rights. */
export interface Hook {
  readonly table: string;
  /** A trigger's function. */
  readonly routine: string | null;
  /** A rule's text. */
  readonly body: string | null;
  /** Whether it can run as the table's owner: a rule does, and so does a trigger that a foreign key's action sets off. */
  readonly asOwner: boolean;
}

export interface DatabaseCatalog {
  readonly objects: readonly CatalogObject[];
  readonly defaults: readonly DefaultAcl[];
  readonly relations: readonly Relation[];
  readonly hooks: readonly Hook[];
  /** The routines that a trigger, an aggregate or anything else in the catalog calls. */
  readonly calledRoutines: readonly { name: string }[];
  /** The tables that have it on, with their permissive policies. A command is `r`, `a`, `w`, `d` or `*`. */
  readonly rowSecurity: readonly { table: string; policies: readonly { command: string; role: string }[] }[];
  /** By owner: how many there are, how many PUBLIC has a right to, and how many the owner role cannot read. */
  readonly largeObjects: readonly { owner: string; count: number; public: number; unshared: number }[];
  readonly dependencies: readonly { type: string; identity: string; role: string; tie: 'owner' | 'grant' | 'policy' }[];
}

const entries = (acl: string, column = 'NULL') => `(
  SELECT coalesce(jsonb_agg(jsonb_build_object(
    'grantee', CASE x.grantee WHEN 0 THEN 'public' ELSE pg_get_userbyid(x.grantee) END,
    'privilege', x.privilege_type, 'grantable', x.is_grantable, 'column', ${column})), '[]')
  FROM aclexplode(${acl}) x)`;

const notInExtension = (catalog: string, oid: string) =>
  `NOT EXISTS (SELECT FROM pg_depend d WHERE d.classid = '${catalog}'::regclass AND d.objid = ${oid} AND d.deptype = 'e')`;

// What a superuser owns is Cloud SQL's own, and nobody else could change it.
const OBJECTS = `
WITH schemas AS (
  SELECT * FROM pg_namespace WHERE nspname !~ '^pg_' AND nspname <> 'information_schema'
), columns AS (
  SELECT a.attrelid, jsonb_agg(entry) AS acl
  FROM pg_attribute a, jsonb_array_elements(${entries('a.attacl', 'a.attname')}) entry
  WHERE a.attacl IS NOT NULL AND NOT a.attisdropped GROUP BY 1
), objects (rank, kind, name, schema, plain, columns, owner, follows, definer, body, acl) AS (
  SELECT 0, 'DATABASE', quote_ident(datname), ''::name, datname, NULL::text[], datdba, false, false, NULL::text, ${entries("coalesce(datacl, acldefault('d', datdba))")}
  FROM pg_database WHERE datname = current_database()
  UNION ALL
  SELECT 1, 'SCHEMA', quote_ident(nspname), nspname, nspname, NULL, nspowner, false, false, NULL, ${entries('nspacl')}
  FROM schemas n WHERE ${notInExtension('pg_namespace', 'n.oid')}
  UNION ALL
  SELECT CASE relkind WHEN 'S' THEN 3 ELSE 2 END,
    CASE relkind WHEN 'v' THEN 'VIEW' WHEN 'm' THEN 'MATERIALIZED VIEW' WHEN 'f' THEN 'FOREIGN TABLE' WHEN 'S' THEN 'SEQUENCE' ELSE 'TABLE' END,
    format('%I.%I', nspname, relname),
    nspname, relname, ARRAY(SELECT attname::text FROM pg_attribute WHERE attrelid = c.oid AND attnum > 0 AND NOT attisdropped),
    relowner,
    relkind = 'S' AND EXISTS (SELECT FROM pg_depend d WHERE d.classid = 'pg_class'::regclass AND d.objid = c.oid AND d.refobjsubid > 0 AND d.deptype IN ('a', 'i')),
    false, NULL, ${entries('relacl')} || coalesce(columns.acl, '[]')
  FROM pg_class c JOIN schemas n ON n.oid = relnamespace LEFT JOIN columns ON attrelid = c.oid
  WHERE relkind IN ('r', 'p', 'v', 'm', 'f', 'S') AND ${notInExtension('pg_class', 'c.oid')}
  UNION ALL
  SELECT 4, CASE typtype WHEN 'd' THEN 'DOMAIN' ELSE 'TYPE' END, format('%I.%I', nspname, typname), nspname, typname, NULL, typowner, false, false, NULL, '[]'
  FROM pg_type t JOIN schemas n ON n.oid = typnamespace LEFT JOIN pg_class c ON c.oid = typrelid
  WHERE (typtype IN ('e', 'd', 'r') OR c.relkind = 'c'
      -- From 17 on, a multirange changes owner with its range.
      OR (typtype = 'm' AND current_setting('server_version_num')::int < 170000))
    AND ${notInExtension('pg_type', 'coalesce((SELECT rngtypid FROM pg_range WHERE rngmultitypid = t.oid), t.oid)')}
  UNION ALL
  SELECT 5, 'ROUTINE', p.oid::regprocedure::text, nspname, proname, NULL, proowner, false, prosecdef,
    coalesce(pg_get_function_sqlbody(p.oid), prosrc), ${entries("coalesce(proacl, acldefault('f', proowner))")}
  FROM pg_proc p JOIN schemas n ON n.oid = pronamespace WHERE ${notInExtension('pg_proc', 'p.oid')}
)
SELECT kind, name, schema, plain AS "plainName", columns, rolname AS owner, follows AS "followsTable", definer AS "securityDefiner", body, acl
FROM objects JOIN pg_roles r ON r.oid = owner WHERE NOT rolsuper OR rank = 0 OR name = 'public' ORDER BY rank, name COLLATE "C"`;

const DEFAULTS = `
SELECT rolname AS owner, nspname AS schema, ${entries('defaclacl')} AS acl,
  CASE defaclobjtype WHEN 'n' THEN 'schema' WHEN 'r' THEN 'table' WHEN 'S' THEN 'sequence' WHEN 'f' THEN 'function' WHEN 'T' THEN 'type' ELSE 'large object' END AS type
FROM pg_default_acl JOIN pg_roles r ON r.oid = defaclrole LEFT JOIN pg_namespace n ON n.oid = defaclnamespace
WHERE NOT rolsuper ORDER BY 1, 2, 4`;

export async function readOnly<T>(
  client: Client,
  read: (rows: <R>(sql: string) => Promise<R[]>) => Promise<T>,
): Promise<T> {
  // With only the catalog on the path, every name comes back qualified, and nothing of the user's can stand in for a built-in.
  await client.query(
    'BEGIN ISOLATION LEVEL REPEATABLE READ, READ ONLY; SET LOCAL search_path = pg_catalog; SET LOCAL jit = off',
  );
  const result = await read(async (sql) => (await client.query(sql)).rows);
  await client.query('COMMIT');
  return result;
}

const RELATIONS = `
WITH uses (reader, source, attribute, whole_row, inherits) AS (
  SELECT r.ev_class, d.refobjid, a.attname, r.ev_action::text ~ ':varattno 0 ', false
  FROM pg_rewrite r JOIN pg_depend d ON d.classid = 'pg_rewrite'::regclass AND d.objid = r.oid AND d.refclassid = 'pg_class'::regclass
  LEFT JOIN pg_attribute a ON a.attrelid = d.refobjid AND a.attnum = d.refobjsubid
  WHERE r.ev_class <> d.refobjid AND r.ev_class >= 16384 AND r.rulename = '_RETURN'
  UNION ALL
  SELECT inhparent, inhrelid, NULL, true, true FROM pg_inherits
)
SELECT reader::regclass::text AS "through", source::regclass::text AS source, inherits,
  CASE WHEN NOT bool_or(whole_row) THEN array_remove(array_agg(attribute::text), NULL) END AS columns,
  inherits OR pg_relation_is_updatable(reader, true) <> 0 AS writable
FROM uses JOIN pg_class c ON c.oid = reader
WHERE relkind NOT IN ('i', 'I')
  AND NOT EXISTS (SELECT FROM pg_options_to_table(reloptions) WHERE option_name = 'security_invoker' AND option_value::bool)
GROUP BY reader, source, inherits`;

const HOOKS = `
SELECT tgrelid::regclass::text AS table, tgfoid::regprocedure::text AS routine, NULL AS body,
  EXISTS (SELECT FROM pg_constraint WHERE conrelid = tgrelid AND contype = 'f' AND (confdeltype::text || confupdtype::text) ~ '[cnd]') AS "asOwner"
FROM pg_trigger WHERE NOT tgisinternal
UNION ALL
SELECT ev_class::regclass::text, NULL, pg_get_ruledef(oid), true FROM pg_rewrite WHERE rulename <> '_RETURN' AND ev_class >= 16384`;

const CALLED_ROUTINES = `
SELECT DISTINCT refobjid::regprocedure::text AS name FROM pg_depend WHERE refclassid = 'pg_proc'::regclass AND deptype = 'n' AND refobjid >= 16384`;

const ROW_SECURITY = `
SELECT c.oid::regclass::text AS table, (
  SELECT coalesce(jsonb_agg(jsonb_build_object('command', polcmd, 'role', CASE r WHEN 0 THEN 'public' ELSE pg_get_userbyid(r) END)), '[]')
  FROM pg_policy, unnest(polroles) r WHERE polrelid = c.oid AND polpermissive) AS policies
FROM pg_class c WHERE relrowsecurity`;

const LARGE_OBJECTS = `
SELECT pg_get_userbyid(lomowner) AS owner, count(*)::int AS count,
  count(*) FILTER (WHERE EXISTS (SELECT FROM aclexplode(lomacl) WHERE grantee = 0))::int AS public,
  count(*) FILTER (WHERE NOT EXISTS (
    SELECT FROM aclexplode(lomacl) WHERE pg_get_userbyid(grantee) = current_database() || '_owner' AND privilege_type = 'SELECT'))::int AS unshared
FROM pg_largeobject_metadata GROUP BY lomowner ORDER BY 1`;

// Whatever ties a role to this database and that the queries above do not read.
const DEPENDENCIES = `
WITH ties AS MATERIALIZED (
  SELECT s.*, EXISTS (SELECT FROM pg_depend d WHERE d.classid = s.classid AND d.objid = s.objid AND d.deptype = 'e') AS in_extension
  FROM pg_shdepend s
  WHERE (dbid = (SELECT oid FROM pg_database WHERE datname = current_database()) OR (dbid = 0 AND classid <> ALL ('{pg_database,pg_auth_members}'::regclass[])))
    AND classid <> ALL ('{pg_default_acl,pg_largeobject}'::regclass[])
)
SELECT o.type, o.identity, pg_get_userbyid(refobjid) AS role,
  CASE deptype WHEN 'o' THEN 'owner' WHEN 'r' THEN 'policy' ELSE 'grant' END AS tie
FROM ties, pg_identify_object(classid, objid, objsubid) o
WHERE CASE
    WHEN deptype = 'o' THEN NOT in_extension AND classid <> ALL ('{pg_class,pg_namespace,pg_type,pg_proc}'::regclass[])
    ELSE in_extension OR objid < 16384 OR classid <> ALL ('{pg_class,pg_namespace,pg_proc}'::regclass[])
  END AND deptype IN ('o', 'a', 'r') AND o.identity <> 'public'
ORDER BY 1, 2, 3`;

export const readDatabase = (client: Client): Promise<DatabaseCatalog> =>
  readOnly(client, async (rows) => ({
    objects: await rows(OBJECTS),
    defaults: await rows(DEFAULTS),
    relations: await rows(RELATIONS),
    hooks: await rows(HOOKS),
    calledRoutines: await rows(CALLED_ROUTINES),
    rowSecurity: await rows(ROW_SECURITY),
    largeObjects: await rows(LARGE_OBJECTS),
    dependencies: await rows(DEPENDENCIES),
  }));
