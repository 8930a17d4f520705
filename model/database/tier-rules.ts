import type { Problem } from '../finding';
import { engineOf, type Machine, machineOf, majorVersion, versionParts } from '../google/tiers';
import type { Rule } from '../rule';
import { listOf } from '../wording';
import { type Instance, type Server, serversOf } from './instances';

const CUSTOM = {
  custom: { prefix: 'db-custom', fewest: 1, most: 96, mbPerCpu: { least: 0.9 * 1024, most: 6.5 * 1024 } },
  customN4: { prefix: 'db-custom-N4', fewest: 2, most: 80, mbPerCpu: { least: 2 * 1024, most: 8 * 1024 } },
} as const;

/** The nearest custom machine that Cloud SQL offers. */
function nearestCustom({ family, cpus = 1, memoryMb = 0 }: Machine): { tier: string; limits: string } {
  const { prefix, fewest, most, mbPerCpu } = CUSTOM[family === 'customN4' ? 'customN4' : 'custom'];
  const count = Math.min(Math.max(cpus > 1 ? cpus + (cpus % 2) : cpus, fewest), most);
  const least = Math.max(Math.ceil((count * mbPerCpu.least) / 256) * 256, 3840);
  const greatest = Math.floor((count * mbPerCpu.most) / 256) * 256;
  const memory = Math.min(Math.max(Math.ceil(memoryMb / 256) * 256, least), greatest);
  const limits = `vCPUs are ${fewest === 1 ? '1 or ' : ''}even, up to ${most}; with ${count}, memory is a multiple of 256 from ${least} to ${greatest} MB`;
  return { tier: `${prefix}-${count}-${memory}`, limits };
}

function* tierProblems({ tier, path: at }: Server, instance: Instance): Generator<Problem> {
  const machine = machineOf(tier);
  const path = [...at, 'tier'];
  if (machine.family === 'custom' || machine.family === 'customN4') {
    const nearest = nearestCustom(machine);
    if (nearest.tier !== tier)
      yield { path, message: `There is no ${tier}: ${nearest.limits}.`, fix: `Use '${nearest.tier}'.` };
  } else if (machine.family === 'legacy' && instance.engine === 'postgres') {
    const memoryMb = (machine.cpus ?? 1) * (tier.includes('highmem') ? 6656 : 3840);
    yield {
      path,
      message: `${tier} is for MySQL only.`,
      fix: `Use '${nearestCustom({ ...machine, memoryMb }).tier}'.`,
    };
  }
}

/** The servers whose tier the user chose. A replica that takes its primary's would only repeat the finding. */
const sized = (instance: Instance) =>
  serversOf(instance).filter((server) => server === instance.primary || server.tier !== instance.tier);

/** `next` is the version to which an older one can be upgraded in one step. */
const VERSIONS = {
  postgres: { oldest: 15, newest: 18, usual: 'POSTGRES_17', next: 'POSTGRES_17', known: /^POSTGRES_1[5-8]$/ },
  mysql: { oldest: 8, newest: 8, usual: 'MYSQL_8_4', next: 'MYSQL_8_0', known: /^MYSQL_8_(4|0(_\d+)?)$/ },
};

/** How to make an existing instance fit for adoption, if its version is too old. */
export function upgradeFor(instance: string, version: string): string | undefined {
  const { oldest, next } = VERSIONS[engineOf(version)];
  if (majorVersion(version) >= oldest) return undefined;
  return `Adoption never changes a version. Try an upgrade on a clone, and then run: gcloud sql instances patch ${instance} --database-version=${next}`;
}

const TIER = ['instances.*.tier', 'instances.*.edition'];

export const tierRules: Rule[] = [
  {
    id: 'database-version',
    what: 'The version is PostgreSQL 15 or later, or MySQL 8.0 or 8.4. A newer one is a warning, as is MySQL 8.0.',
    why: 'The access model relies on the `public` schema of PostgreSQL 15 and on the roles of MySQL 8.',
    *check({ instances }) {
      for (const { version, engine, path: at, edition, serverCa, adopt } of instances) {
        const path = [...at, 'version'];
        // A version that names no minor one gets the latest.
        const { patch = Infinity } = versionParts(version);
        const { oldest, newest, usual, known } = VERSIONS[engine];
        const major = majorVersion(version);
        const upgrade = (adopt && upgradeFor(adopt.name, version)) ?? `Use '${usual}'.`;
        if (major < oldest) {
          yield { path, message: `${version} is older than this project supports.`, fix: upgrade };
        } else if (!known.test(version)) {
          const newer = major > newest;
          const fix = `${newer ? 'It may work, but the tested ones go up to 18 and 8.4; consider' : 'Use'} '${usual}'.`;
          yield { path, severity: newer ? 'warning' : 'error', message: `${version} is not a known version.`, fix };
        } else if (edition === 'ENTERPRISE_PLUS' && patch < 31) {
          yield { path, message: 'Enterprise Plus needs MySQL 8.0.31 or later.', fix: `Use '${usual}'.` };
        } else if (serverCa !== 'perInstance' && patch < 30) {
          const message = `serverCa '${serverCa}' needs MySQL 8.0.30 or later.`;
          yield { path, severity: 'warning', message, fix: `Use '${usual}'.` };
        } else if (version.startsWith('MYSQL_8_0')) {
          const message = 'MySQL 8.0 is in paid extended support from 1 January 2027.';
          yield {
            path,
            severity: 'warning',
            message,
            fix: adopt ? `Once it is adopted, raise it to '${usual}'.` : upgrade,
          };
        }
      }
    },
  },
  {
    id: 'tier',
    what: 'A custom tier has a size that Cloud SQL offers, and a `db-n1` tier is used for MySQL only.',
    why: 'Cloud SQL refuses the instance.',
    needs: ['instances.*.version'],
    check: ({ instances }) =>
      instances.flatMap((instance) => sized(instance).flatMap((server) => [...tierProblems(server, instance)])),
  },
  {
    id: 'unknown-tier',
    severity: 'warning',
    what: 'The tier is one that this version knows, and in production not a shared-core one.',
    why: 'An unknown tier has no known connection limit. Shared cores have no SLA, and can time out on IAM logins under load.',
    *check({ instances, production }) {
      for (const { tier, path: at } of instances.flatMap(sized)) {
        const { family, sizes, cpus = 0 } = machineOf(tier);
        const path = [...at, 'tier'];
        if (family === 'unknown') {
          const fix = 'If it is new, set edition and flags.max_connections yourself, so that they can be checked.';
          yield { path, message: `${tier} is not a known tier.`, fix };
        } else if (sizes && !sizes.includes(cpus)) {
          yield {
            path,
            message: `${tier} is not a known size.`,
            fix: `The known sizes have ${listOf(sizes.map(String), 'or')} vCPUs.`,
          };
        } else if (family === 'shared' && production) {
          yield {
            path,
            message: `${tier} has a shared core and no SLA.`,
            fix: "Use 'db-custom-1-3840' or larger in production.",
          };
        }
      }
    },
  },
  {
    id: 'tier-edition',
    what: "Every tier, a replica's too, belongs to the instance's edition.",
    why: 'Cloud SQL refuses the instance.',
    needs: TIER,
    *check({ instances }) {
      for (const instance of instances) {
        for (const { tier, path } of sized(instance)) {
          const { edition } = machineOf(tier);
          if (!edition || edition === instance.edition) continue;
          const example = instance.edition === 'ENTERPRISE' ? 'db-custom-2-7680' : 'db-perf-optimized-N-2';
          yield {
            path: [...path, 'tier'],
            message: `${tier} is an ${edition} tier, but the instance's edition is ${instance.edition}.`,
            fix: `Use a tier such as '${example}'${path.length > 2 ? '' : `, or set edition to '${edition}'`}.`,
          };
        }
      }
    },
  },
  {
    id: 'edition-feature',
    what: 'Managed pooling, and more than 7 days of logs, are used on Enterprise Plus only.',
    why: 'Cloud SQL refuses them on Enterprise.',
    needs: TIER,
    *check({ instances }) {
      const upgrade = "move to Enterprise Plus with tier 'db-perf-optimized-N-2'";
      for (const { pooling, backups, path } of instances.filter(({ edition }) => edition === 'ENTERPRISE')) {
        if (pooling)
          yield {
            path: [...path, 'pooling'],
            message: 'Enterprise has no managed pooling.',
            fix: `Remove it, or ${upgrade}.`,
          };
        if (backups && backups.logRetentionDays > 7) {
          const message = `Enterprise keeps logs for 7 days at most, not ${backups.logRetentionDays}.`;
          yield { path: [...path, 'backups', 'logRetentionDays'], message, fix: `Set it to 7, or ${upgrade}.` };
        }
      }
    },
  },
];
