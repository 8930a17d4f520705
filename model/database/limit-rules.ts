import { isOffered } from '../google/tier-regions';
import { machineOf } from '../google/tiers';
import type { Rule } from '../rule';
import { serversOf } from './instances';

/** A PostgreSQL replica needs at least as much of each as its primary. `max_connections` has a rule of its own. */
const AT_LEAST_THE_PRIMARY = [
  'max_locks_per_transaction',
  'max_parallel_maintenance_workers',
  'max_parallel_workers',
  'max_parallel_workers_per_gather',
  'max_prepared_transactions',
  'max_wal_senders',
  'max_worker_processes',
];

const LEAST_HYPERDISK_GB = 20;
const MOST_SHARED_CORE_GB = 3054;

/** Pairs of settings that Cloud SQL offers one by one, but not together. */
export const limitRules: Rule[] = [
  {
    id: 'tier-region',
    severity: 'warning',
    what: "Each instance's and replica's tier is offered in its region.",
    why: 'Cloud SQL refuses the instance, unless it has added the tier there since.',
    needs: ['instances.*.tier', 'instances.*.edition', 'instances.*.replicas', 'profile'],
    *check({ instances }) {
      for (const { tier, region, path } of instances.flatMap(serversOf)) {
        if (isOffered(tier, region)) continue;
        yield {
          path: [...path, 'tier'],
          message: `${tier} is not known to be offered in ${region}.`,
          fix: "Look it up in Cloud SQL's region availability overview, or use another tier or region.",
        };
      }
    },
  },
  {
    id: 'disk-size',
    what: 'A Hyperdisk has at least 20 GB, and the disk of a shared core at most 3054.',
    why: 'Cloud SQL refuses the instance.',
    needs: ['instances.*.tier'],
    *check({ instances }) {
      for (const { tier, diskSizeGb, path: at, written } of instances) {
        const { hyperdisk, family } = machineOf(tier);
        const path = [...at, 'diskSizeGb'];
        if (hyperdisk && diskSizeGb < LEAST_HYPERDISK_GB) {
          yield {
            path,
            // Google lists smaller disks for C4, and a disk that may grow can already be larger than the key says.
            severity: tier.includes('-C4') || written.diskAutoresize !== false ? 'warning' : 'error',
            message: `${tier} uses Hyperdisk, which starts at ${LEAST_HYPERDISK_GB} GB.`,
            fix: `Set it to ${LEAST_HYPERDISK_GB} or more.`,
          };
        } else if (family === 'shared' && diskSizeGb > MOST_SHARED_CORE_GB) {
          const message = `${tier} has a shared core, whose disk ends at ${MOST_SHARED_CORE_GB} GB.`;
          yield { path, message, fix: "Lower it, or use tier 'db-custom-1-3840'." };
        }
      }
    },
  },
  {
    id: 'replica-limits',
    what: "A PostgreSQL replica's flags for workers, senders, locks and prepared transactions are at least its primary's. More than 10 replicas is a warning.",
    why: 'Cloud SQL refuses the replica.',
    needs: ['instances.*.version', 'instances.*.flags'],
    *check({ instances }) {
      for (const { engine, primary, replicas, path } of instances) {
        if (replicas.length > 10) {
          const message = `It has ${replicas.length} replicas, and Google allows for 10.`;
          yield { path: [...path, 'replicas'], severity: 'warning', message, fix: 'Use fewer and larger ones.' };
        }
        if (engine !== 'postgres') continue;
        for (const replica of replicas) {
          const lower = AT_LEAST_THE_PRIMARY.filter(
            (flag) => Number(replica.flags[flag]) < Number(primary.flags[flag]),
          );
          for (const flag of lower) {
            yield {
              path: [...replica.path, 'flags', flag],
              message: `${flag} is ${replica.flags[flag]}, below the primary's ${primary.flags[flag]}.`,
              fix: "Remove it, so that the replica takes the primary's.",
            };
          }
        }
      }
    },
  },
];
