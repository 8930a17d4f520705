import { databasePrivileges, unmanaged } from '../access/declarations';
import { list, map, object, optional, Refusal, required, switchable, value, type Value } from '../schema/field';
import * as v from '../schema/values';
import { show } from '../wording';
import { adoptedInstance, adoptedReplica } from './adoption-keys';

const version = v.pattern(/^(POSTGRES|MYSQL)(_\d{1,2}){1,3}$/, 'a PostgreSQL or MySQL version', 'POSTGRES_17', (s) =>
  s
    .toUpperCase()
    .replace(/^(POSTGRESQL|POSTGRES|PG|MYSQL)[ _-]?/, (word) => (word.startsWith('M') ? 'MYSQL_' : 'POSTGRES_'))
    .replace(/[.-]/g, '_'),
);

// Google spells most of a tier in lower case, but the machine series in capitals.
const tier = v.pattern(/^db(-[A-Za-z0-9]+){2,}$/, 'a Cloud SQL tier', 'db-custom-2-7680', (s) =>
  s.toLowerCase().replace(/(?<=^db-(?:perf-optimized|custom)-)[a-z][a-z0-9]*/, (series) => series.toUpperCase()),
);

const flag = value('string | number | boolean', (input) => {
  if (typeof input === 'boolean') return input ? 'on' : 'off';
  if (typeof input === 'number' && Number.isFinite(input)) return String(input);
  if (typeof input !== 'string')
    return new Refusal(`${show(input)} is not a flag's value.`, 'Write text, a number, true or false.');
  const word = input.trim().toLowerCase();
  if (word === 'on' || word === 'true') return 'on';
  if (word === 'off' || word === 'false') return 'off';
  return /^\d+$/.test(word) ? word : input;
});

const caPool = v.pattern(
  /^projects\/[\w.:-]+\/locations\/[a-z0-9-]+\/caPools\/[\w-]+$/,
  'the full name of a CA pool',
  'projects/acme-pki/locations/europe-west8/caPools/sql',
);

const sqlName = v.pattern(/^[A-Za-z_][\w-]{0,62}$/, 'a name of up to 63 letters, digits, `_` and `-`', 'reporting');

const replica = object('ReplicaSettings', {
  region: optional(v.region, 'The Google Cloud region in which the replica runs.', {
    default: "the environment's",
    replaces: [{ parts: ['replica'], with: ['endpoint', 'dnsRecord'] }],
    refused: 'to take the last PSC one out of a region, until it is removed by itself',
  }),
  tier: optional(tier, 'The Cloud SQL machine type of the replica.', { default: "the primary's" }),
  highAvailability: optional(v.boolean, 'Whether the replica has a standby in another zone, which doubles its cost.', {
    default: '`false`',
  }),
  flags: optional(
    map('flag', flag),
    'Database flags to set on the replica, on top of those that it takes from its primary.',
  ),
  encryptionKey: optional(
    v.encryptionKey,
    "The Cloud KMS key for a replica in another region than its encrypted primary. The key must be in the replica's region.",
    {
      default: "`'create'` if the primary's is",
      replaces: [
        { parts: ['replica'], with: ['endpoint', 'dnsRecord'] },
        { parts: ['createdKey'], with: ['grant'] },
      ],
    },
  ),
  serverCaPool: optional(
    caPool,
    "The CA pool for a replica in another region than its primary, with `serverCa: 'customer'`. The pool must be in the replica's region.",
    {
      default: "created if the primary's is",
      replaces: ['createdCaPool', { parts: ['grant'], which: 'on the pool before' }],
    },
  ),
  adopt: optional(
    adoptedReplica,
    'An existing replica to import, instead of creating one. It keeps every setting that its own keys do not state.',
    { refused: 'once a replica is deployed under this key' },
  ),
});

const backups = switchable(
  object('BackupSettings', {
    startTime: optional(v.time, 'The time from which the daily backup may start, as `HH:MM` in UTC.', {
      default: '`01:00`',
    }),
    retainedCount: optional(v.integer(1, 365), 'How many daily backups are kept.', { default: '30; 7 in development' }),
    pointInTimeRecovery: optional(v.boolean, 'Whether to keep transaction logs (on MySQL, the binary log).', {
      default: '`true`; in development, only where replicas or high availability need it',
    }),
    logRetentionDays: optional(
      v.integer(1, 35),
      'How many days back point-in-time recovery can go. Over 7 needs Enterprise Plus.',
      {
        default: '7, or fewer if fewer backups are kept',
      },
    ),
    finalBackupDays: optional(
      v.integer(0, 365),
      'For how many days a last backup is kept after the instance is deleted. With 0, none is taken.',
      {
        default: '30; 0 in development',
      },
    ),
  }),
);

const deny = object('DenyPeriodSettings', {
  start: required(v.date, 'The first day without maintenance, as `YYYY-MM-DD`.'),
  end: required(v.date, 'The day on which the period ends, as `YYYY-MM-DD`, at most 90 days after `start`.'),
});

const maintenance = object('InstanceMaintenanceSettings', {
  day: optional(v.day, 'The day of the week on which the one-hour maintenance window opens.', { default: 'Sunday' }),
  hour: optional(v.integer(0, 23), 'The hour at which the maintenance window opens, from 0 to 23 in UTC.', {
    default: '3',
  }),
  deny: optional(deny, 'A period in which Google does no maintenance at all, such as your busiest season.'),
});

const pooling = switchable(
  object('PoolingSettings', {
    mode: optional(
      v.choice(['transaction', 'session']),
      'On PostgreSQL, whether a client keeps a server connection for one transaction or for its whole session.',
      {
        default: '`transaction`',
      },
    ),
    maxPoolSize: optional(
      v.integer(1, 100000),
      'On PostgreSQL, the server connections for each database, login and pooler. On MySQL, how many requests run at once.',
      {
        default: '50',
      },
    ),
  }),
);

const auditClass = v.choice(['read', 'write', 'function', 'role', 'ddl', 'misc', 'misc_set', 'all']);

export const instance = object('InstanceSettings', {
  version: optional(
    version,
    'The database engine and its version: `POSTGRES_15` or later, `MYSQL_8_0` or `MYSQL_8_4`. Raising it upgrades the instance in place, which cannot be undone, so a new major version needs `--allow`.',
    {
      default: '`POSTGRES_17`',
      refused: "to lower it, to change the engine, or to raise MySQL's minor version ahead of its replicas",
    },
  ),
  tier: optional(
    tier,
    'The Cloud SQL machine type, such as `db-custom-2-7680` for 2 vCPUs and 7,680 MiB. A change restarts the instance.',
    {
      default: '`db-custom-2-7680`; `db-custom-1-3840` in development; `db-perf-optimized-N-2` on Enterprise Plus',
      refused: 'to leave Enterprise Plus for a shared core, or while it has pooling or over 7 days of logs',
    },
  ),
  edition: optional(
    v.choice(['ENTERPRISE', 'ENTERPRISE_PLUS'], { plus: 'ENTERPRISE_PLUS' }),
    'The Cloud SQL edition, which decides the tiers and features that the instance can have.',
    { default: "the tier's", refused: 'to leave Enterprise Plus while it has pooling or over 7 days of logs' },
  ),
  connectivity: optional(
    v.choice(['psc', 'privateIp']),
    'How the instance is reached: at a Private Service Connect endpoint in your VPC (`psc`), or over VPC peering (`privateIp`).',
    {
      default: '`psc`',
      replaces: [
        { parts: ['instance'], when: 'when leaving `privateIp`' },
        { parts: ['privateServicesRange'], when: 'when its last user leaves `privateIp`' },
      ],
      refused: 'to leave `psc`',
    },
  ),
  databases: optional(
    list(v.reference),
    'The databases to create on this instance. No two instances of an environment may have one of the same name.',
    {
      replaces: [{ lead: "a removed database's", parts: ['roles', 'grants'] }, 'database'],
    },
  ),
  flags: optional(
    map('flag', flag),
    "Database flags, by their names in Cloud SQL. A number is in the flag's own unit, and `true` and `false` become its words for on and off.",
    { refused: "when it changes MySQL's `lower_case_table_names`" },
  ),
  diskSizeGb: optional(
    v.integer(10, 65536),
    "The size of the instance's disk, in GB. With `diskAutoresize` it is the least size: a disk that is larger stays so.",
    {
      default: '20',
      replaces: [
        { parts: ['instance'], with: ['endpoint', 'dnsRecord'], when: 'if it shrinks without `diskAutoresize`' },
      ],
    },
  ),
  diskAutoresize: optional(v.boolean, 'Whether Cloud SQL grows the disk when it is nearly full.', {
    default: '`true`',
  }),
  highAvailability: optional(
    v.boolean,
    'Whether the instance has a standby in another zone that takes over if it fails, which doubles its cost.',
    {
      default: '`true`; `false` in development',
    },
  ),
  deletionProtection: optional(
    v.boolean,
    'Whether Terraform and Google refuse to delete the instance and its replicas.',
    {
      default: '`true`; `false` in development, unless adopted',
    },
  ),
  backups: optional(backups, "The instance's daily backups and point-in-time recovery. `false` turns both off.", {
    default: 'on',
  }),
  maintenance: optional(maintenance, 'The weekly hour in which Google may restart the instance for maintenance.'),
  replicas: optional(
    map('name', replica),
    'Read-only copies of the instance, each under a short name, in its region or in another.',
    {
      replaces: [{ lead: 'a removed', parts: ['replica'], with: ['endpoint', 'dnsRecord', 'grants'] }],
      refused: 'to remove the last PSC one in a region, until the database layer is deployed alone',
    },
  ),
  serverCa: optional(
    v.choice(['perInstance', 'shared', 'customer']),
    "Which certificate authority signs the server's certificate. There is no way back to `perInstance`.",
    {
      default: '`perInstance`',
      replaces: [{ parts: ['createdCaPool'], with: ['grant'], when: 'when leaving `customer`' }],
      refused: 'to return to `perInstance`',
    },
  ),
  serverCaPool: optional(
    caPool,
    "With `serverCa: 'customer'`, the full name of the CA pool that signs the server's certificate.",
    {
      default: 'one is created',
      replaces: ['createdCaPool', { parts: ['grant'], which: 'on the pool before' }],
    },
  ),
  encryptionKey: optional(
    v.encryptionKey,
    "The full name of a Cloud KMS key that encrypts the disk and backups, or `'create'` to have one made.",
    {
      default: "Google's encryption",
      replaces: [
        { parts: ['instance', 'replicas'], with: ['endpoints', 'dnsRecords'] },
        { parts: ['createdKey'], with: ['grant'] },
      ],
      refused: 'to remove it',
    },
  ),
  pooling: optional(
    pooling,
    "Cloud SQL's managed connection pooling, which needs Enterprise Plus. A change restarts the instance.",
    {
      default: 'off',
    },
  ),
  pgaudit: optional(
    list(auditClass),
    'The kinds of statement that pgaudit logs. Turning it on restarts the instance.',
    {
      replaces: [
        { parts: ['extension'], when: 'when it is removed' },
        { parts: ['auditConfiguration'], when: 'if only the removed extension called for it' },
      ],
    },
  ),
  extensions: optional(
    map('database', list(sqlName)),
    'For each database, the PostgreSQL extensions to create in it.',
    {
      replaces: [{ lead: 'a removed', parts: ['extension'] }],
    },
  ),
  schemas: optional(
    map('database', list(sqlName)),
    'For each database, the PostgreSQL schemas to create in it besides `public`.',
    {
      replaces: [{ lead: 'a removed', parts: ['schema'] }],
    },
  ),
  hiddenTables: optional(
    map('database', list(v.reference)),
    'Tables and views (`table` or `schema.table`) that readers must not see. `gkesql audit` holds them to it.',
  ),
  privileges: optional(
    map('database', databasePrivileges),
    "Where a database's readers and writers may do less, or a little more, than usual. Migrations make these grants, and `gkesql audit` holds them to it.",
  ),
  unmanaged: optional(
    unmanaged,
    'Roles and databases on the instance that belong to the application or another system, and that the audit leaves alone.',
  ),
  switchedTo: optional(
    v.resourceName,
    'The name of a restored copy or a promoted replica to run on from now on. The instance before it is kept, with its replicas, and is no longer managed.',
    {
      replaces: [
        {
          lead: "the old instance's",
          parts: ['endpoint', 'dnsRecord', 'grants'],
          when: 'once the workloads have moved',
        },
        'gkeJob',
      ],
      refused: 'to remove it. To go back, name the first instance',
    },
  ),
  adopt: optional(
    adoptedInstance,
    'An existing Cloud SQL instance to import and manage, instead of creating one. It keeps every setting that the file does not state, whatever the default.',
    {
      refused: 'once an instance is deployed under this key',
    },
  ),
});

export type InstanceFile = Value<typeof instance>;
