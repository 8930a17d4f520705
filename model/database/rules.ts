import { entries } from '../collections';
import type { Environment } from '../environment/environment';
import type { Path, Problem } from '../finding';
import type { Rule } from '../rule';

const DAY_MS = 86_400_000;

interface RegionalResource {
  readonly name?: string;
  readonly path: Path;
  readonly region: string;
}

/** Every key and CA pool that the user named, with the region that it has to be in. */
function* regionalResources({ instances, cluster, region }: Environment): Generator<RegionalResource> {
  yield { name: cluster?.written.secretsKey, path: ['cluster', 'secretsKey'], region };
  for (const { written, path } of instances) {
    for (const key of ['encryptionKey', 'serverCaPool'] as const) {
      yield { name: written[key], path: [...path, key], region };
      for (const [name, replica] of entries(written.replicas)) {
        yield { name: replica[key], path: [...path, 'replicas', name, key], region: replica.region ?? region };
      }
    }
  }
}

function* replicaSecurity({ instances, region }: Environment): Generator<Problem> {
  for (const { primary, replicas, written } of instances) {
    for (const replica of replicas) {
      for (const key of ['encryptionKey', 'serverCaPool'] as const) {
        const path = [...replica.path, key];
        const needed = !!primary[key] && replica.region !== region;
        if (needed && !replica[key]) {
          const fix = `Set ${key} to one in ${replica.region}${key === 'encryptionKey' ? ", or to 'create'" : ''}.`;
          yield { path, message: `The primary's ${key} is in ${region}, so this replica needs its own.`, fix };
        } else if (!needed && written.replicas?.[replica.key[1] ?? '']?.[key]) {
          const message = primary[key]
            ? `A replica in the primary's region uses the primary's ${key}.`
            : `The primary has no ${key}.`;
          yield { path, message, fix: 'Remove it.' };
        }
      }
    }
  }
}

export const instanceRules: Rule[] = [
  {
    id: 'backups',
    what: 'High availability and replicas have the backups and logs that they need, and logs are not kept longer than backups.',
    why: 'Cloud SQL refuses the instance.',
    needs: ['instances.*.backups', 'instances.*.highAvailability', 'profile'],
    *check({ instances }) {
      for (const { backups, highAvailability, replicas, engine, path: at } of instances) {
        const path = [...at, 'backups'];
        const replicated = engine === 'mysql' && replicas.length > 0;
        if ((highAvailability || replicated) && !(backups && backups.pointInTimeRecovery)) {
          yield {
            path: backups ? [...path, 'pointInTimeRecovery'] : path,
            // Google's guide asks for it on PostgreSQL too, but only MySQL is known to refuse.
            severity: engine === 'mysql' ? 'error' : 'warning',
            message: `${replicated ? 'A MySQL replica' : 'High availability'} needs backups with point-in-time recovery.`,
            fix: `Turn them on, or ${replicated ? 'remove the replicas' : 'set highAvailability to false'}.`,
          };
        }
        if (backups && backups.pointInTimeRecovery && backups.logRetentionDays > backups.retainedCount) {
          const message = `${backups.logRetentionDays} days of logs reach back past the oldest of ${backups.retainedCount} daily backups.`;
          yield {
            path: [...path, 'logRetentionDays'],
            message,
            fix: `Set retainedCount to ${backups.logRetentionDays + 1} or more.`,
          };
        }
      }
    },
  },
  {
    id: 'deny-period',
    what: 'A period with no maintenance ends after it starts, and lasts at most 90 days.',
    why: 'Cloud SQL refuses it.',
    *check({ instances }) {
      for (const { maintenance, path } of instances) {
        if (!maintenance.deny) continue;
        const start = Date.parse(maintenance.deny.start);
        const days = (Date.parse(maintenance.deny.end) - start) / DAY_MS;
        if (days >= 1 && days <= 90) continue;
        const latest = new Date(start + 90 * DAY_MS).toJSON().slice(0, 10);
        const fix = `Set end to a day after ${maintenance.deny.start}, and no later than ${latest}.`;
        yield { path: [...path, 'maintenance', 'deny', 'end'], message: `The period lasts ${days} days.`, fix };
      }
    },
  },
  {
    id: 'key-location',
    what: 'A key or CA pool is in the region of what it protects.',
    why: 'Cloud SQL and GKE accept no global, multi-region or foreign one.',
    needs: ['instances.*.replicas.*.region'],
    *check(environment) {
      for (const { name, path, region } of regionalResources(environment)) {
        const location = name?.split('/')[3];
        if (location && location !== region)
          yield { path, message: `It is in ${location}, not ${region}.`, fix: `Use one in ${region}.` };
      }
    },
  },
  {
    id: 'replica-keys',
    what: 'A replica has a key or CA pool of its own exactly when its primary has one and is in another region.',
    why: 'Keys and pools are regional.',
    needs: ['instances.*.replicas', 'instances.*.encryptionKey', 'instances.*.serverCa', 'instances.*.serverCaPool'],
    check: replicaSecurity,
  },
  {
    id: 'instance-key',
    what: 'PostgreSQL-only keys are not set on MySQL, `serverCaPool` goes with a customer CA, and an adopted instance creates no key.',
    why: 'The key would be ignored, or would replace the instance.',
    needs: ['instances.*.serverCa'],
    *check({ instances }) {
      for (const { engine, written, path, serverCa, primary, replicas } of instances) {
        for (const key of ['pgaudit', 'extensions', 'schemas', 'hiddenTables', 'privileges', 'unmanaged'] as const) {
          if (engine === 'mysql' && written[key])
            yield { path: [...path, key], message: `${key} is for PostgreSQL only.`, fix: 'Remove it.' };
        }
        if (engine === 'mysql' && written.pooling?.mode) {
          const message = "MySQL's pool is one of threads, and has no mode.";
          yield { path: [...path, 'pooling', 'mode'], severity: 'warning', message, fix: 'Remove it.' };
        }
        if (written.serverCaPool && serverCa !== 'customer') {
          const message = `A pool is not used when serverCa is '${serverCa}'.`;
          yield { path: [...path, 'serverCaPool'], message, fix: "Set serverCa to 'customer', or remove it." };
        }
        for (const server of [primary, ...replicas].filter((each) => each.adopt && each.encryptionKey === 'create')) {
          const message = "An instance's key is fixed when it is created.";
          yield { path: [...server.path, 'encryptionKey'], message, fix: 'Name the key that it has, or remove this.' };
        }
      }
    },
  },
];
