import { entries, repeats } from '../collections';
import type { Environment } from '../environment/environment';
import type { Rule } from '../rule';
import { nearest, show } from '../wording';
import { flagName, requiredFlags } from './instances';

// Common flags, to catch slips in. Cloud SQL has hundreds, so a name that is like none of these passes.
// prettier-ignore
const COMMON = [
  'autovacuum', 'cloudsql.enable_pgaudit', 'cloudsql.iam_authentication', 'cloudsql.logical_decoding', 'deadlock_timeout',
  'effective_cache_size', 'idle_in_transaction_session_timeout', 'innodb_buffer_pool_size', 'log_checkpoints',
  'log_connections', 'log_disconnections', 'log_lock_waits', 'log_min_duration_statement', 'log_statement',
  'log_temp_files', 'long_query_time', 'maintenance_work_mem', 'max_allowed_packet', 'max_connections', 'max_wal_size',
  'min_wal_size', 'pgaudit.log', 'random_page_cost', 'shared_buffers', 'slow_query_log', 'work_mem',
];

const MAX_CONNECTIONS = {
  postgres: { least: 14, most: 262143 },
  mysql: { least: 1, most: 100000 },
};

function* writtenFlags({ instances }: Environment) {
  for (const instance of instances) {
    const { path, written, engine } = instance;
    const owners = [{ path, flags: written.flags }];
    for (const [name, { flags }] of entries(written.replicas))
      owners.push({ path: [...path, 'replicas', name], flags });
    for (const owner of owners) {
      for (const [key, value] of entries(owner.flags)) {
        yield { instance, name: flagName(key, engine), value, path: [...owner.path, 'flags', key] };
      }
    }
  }
}

export const flagRules: Rule[] = [
  {
    id: 'flag-conflict',
    what: 'No flag turns off IAM authentication or MySQL roles, is set twice, or fights the `pgaudit` key.',
    why: 'Nobody could log in, or one of the two values would be lost.',
    *check(environment) {
      const flags = [...writtenFlags(environment)];
      for (const { instance, name, value, path } of flags) {
        const needed = new Map(entries(requiredFlags(instance.engine))).get(name);
        if (needed && value !== needed && value !== '1') {
          yield {
            path,
            message: `${name} must stay ${needed}: every login here depends on it.`,
            fix: 'Remove the flag.',
          };
        } else if (instance.written.pgaudit?.length && ['cloudsql.enable_pgaudit', 'pgaudit.log'].includes(name)) {
          yield { path, message: `The pgaudit key already sets ${name}.`, fix: 'Remove the flag.' };
        }
      }
      const repeated = repeats(flags, (flag) => [...flag.path.slice(0, -1), flag.name].join('.'));
      for (const [{ name, path }] of repeated) {
        yield { path, message: `${name} is set twice, in two spellings.`, fix: 'Keep one.' };
      }
    },
  },
  {
    id: 'flag-value',
    what: "Flag names are well-formed; `max_connections` is a number in range, and a PostgreSQL replica's is at least its primary's.",
    why: 'Cloud SQL refuses the change.',
    needs: ['instances.*.version', 'instances.*.tier'],
    *check(environment) {
      for (const { instance, name, value, path } of writtenFlags(environment)) {
        if (!/^[A-Za-z][\w.-]*$/.test(name) || value.includes('\0')) {
          yield {
            path,
            message: `${show(name)} is not a flag.`,
            fix: "Write the flag's name as Cloud SQL lists it, like log_connections.",
          };
        }
        if (name !== 'max_connections') continue;
        const replica = path.includes('replicas', 2) && instance.engine === 'postgres';
        const { least, most } = MAX_CONNECTIONS[instance.engine];
        const floor = replica ? (instance.primary.maxConnections ?? least) : least;
        if (/^\d+$/.test(value) && Number(value) >= floor && Number(value) <= most) continue;
        const message = `max_connections is ${show(value)}; it must be from ${floor}${replica ? ", the primary's," : ''} to ${most}.`;
        yield { path, message, fix: `Set it to ${Number(value) > most ? `${most} or less` : `${floor} or more`}.` };
      }
    },
  },
  {
    id: 'unknown-flag',
    severity: 'warning',
    what: 'No flag is a near miss of a common one.',
    why: 'Cloud SQL refuses a flag that it does not know, but it keeps adding them.',
    *check(environment) {
      for (const { instance, name, path } of writtenFlags(environment)) {
        const guess = nearest(name, COMMON);
        if (!guess || guess.edits > 1 || guess.name === name || name in requiredFlags(instance.engine)) continue;
        yield { path, message: `${show(name)} is not a known flag.`, fix: `Did you mean '${guess.name}'?` };
      }
    },
  },
];
