import { groupBy, sum } from '../collections';
import { serversOf } from '../database/instances';
import { loginsOn } from '../environment/environment';
import type { Problem } from '../finding';
import { defaultMaxConnections } from '../google/tiers';
import type { Rule } from '../rule';
import { listOf } from '../wording';
import { byServer, mayBecomeOwner } from '../workloads/connections';
import { isPooled } from '../workloads/variables';
import { needsBastion } from './access';
import { type Budget, CLIENTS_PER_POOLER, connectionBudgets } from './budget';

const LARGER_TIERS = {
  ENTERPRISE: [
    'db-custom-1-3840',
    'db-custom-2-7680',
    'db-custom-4-15360',
    'db-custom-8-30720',
    'db-custom-16-61440',
    'db-custom-32-122880',
  ],
  ENTERPRISE_PLUS: ['db-perf-optimized-N-4', 'db-perf-optimized-N-8', 'db-perf-optimized-N-16'],
};

function overBudget({ instance, server, usages, people, reserved, total }: Budget, limit: number): Problem {
  const parts = usages.slice(0, 3).map(({ workload, database, connections, peakInstances, clients }) => {
    const pools = `${peakInstances} copies at peak x ${workload.poolSize}${connections < clients ? ', pooled' : ''}`;
    return `${workload.name} on ${database} ${connections} (${pools})`;
  });
  if (usages.length > 3)
    parts.push(`${usages.length - 3} more pools ${sum(usages.slice(3).map((usage) => usage.connections))}`);
  const [largest] = usages;
  const own = usages.filter((usage) => usage.workload === largest?.workload);
  const room = limit - total + sum(own.map((usage) => usage.connections));
  const poolSize = Math.floor(room / sum(own.map((usage) => usage.peakInstances)));
  const tier = LARGER_TIERS[instance.edition].find(
    (each) => (defaultMaxConnections(instance.engine, each) ?? 0) >= total,
  );
  const fixes = [
    largest && poolSize >= 1 && `set workloads.${largest.workload.name}.poolSize to ${poolSize}`,
    largest && 'lower maxInstances',
    tier && !server.flags.max_connections && `use tier '${tier}'`,
    `set flags.max_connections to ${total} if the machine has the memory`,
  ].filter((fix) => typeof fix === 'string');
  return {
    path: server.path,
    message: `Up to ${total} connections are needed, but max_connections is ${limit}: ${listOf([...parts, `people ${people}`, `reserved ${reserved}`])}.`,
    fix: `To fit, ${listOf(fixes, 'or')}.`,
  };
}

export const accessRules: Rule[] = [
  {
    id: 'connection-budget',
    what: "Every workload's pools at their peak, with people and reserved slots, fit in each instance's and replica's `max_connections`.",
    why: 'Otherwise the database refuses connections during a rollout or a spike, when it matters most.',
    needs: [
      'profile',
      'instances.*.version',
      'instances.*.tier',
      'instances.*.edition',
      'instances.*.flags.max_connections',
      'instances.*.pooling',
      'instances.*.replicas',
      'workloads.*.poolSize',
      'workloads.*.maxInstances',
      'workloads.*.kind',
      'workloads.*.readFrom',
    ],
    *check(environment) {
      for (const budget of connectionBudgets(environment)) {
        const { server, total, usages, poolers, instance } = budget;
        if (server.maxConnections !== undefined && total > server.maxConnections) {
          // Google does not say whether its thread pool lets MySQL take more.
          const severity = instance.engine === 'mysql' && instance.pooling ? 'warning' : 'error';
          yield { ...overBudget(budget, server.maxConnections), severity };
        }
        const clients = sum(usages.map((usage) => usage.clients));
        if (instance.engine === 'postgres' && instance.pooling && clients > poolers * CLIENTS_PER_POOLER) {
          const message = `Up to ${clients} clients connect, but the managed poolers take ${poolers * CLIENTS_PER_POOLER}.`;
          const fix = `Lower pool sizes, or use a tier with ${Math.ceil(clients / CLIENTS_PER_POOLER) * 4} vCPUs or more.`;
          yield { path: [...server.path, 'pooling'], message, fix };
        }
      }
    },
  },
  {
    id: 'pooled-migrator',
    severity: 'warning',
    what: 'A migrator or owner on a PostgreSQL instance with managed pooling connects directly.',
    why: 'A migrator becomes the owner through a start-up option, which a pooler may refuse. Only the direct port goes round it.',
    needs: ['workloads.*.connection'],
    *check(environment) {
      for (const workload of environment.workloads) {
        for (const connection of workload.connections) {
          const { instance, database } = connection;
          if (!mayBecomeOwner(connection) || !isPooled(workload, connection)) continue;
          const message = `The pooler on ${instance.id} may refuse the option that makes this workload the owner.`;
          yield {
            path: [...workload.path, 'access', database],
            message,
            fix: "Set the workload's connection to 'direct'.",
          };
        }
      }
    },
  },
  {
    id: 'connector-quota',
    severity: 'warning',
    what: "A workload's proxies or connectors, all starting at once, stay within the Admin API's 1,000 connect calls a minute.",
    why: 'Each makes two calls for each instance, and those past the quota cannot connect.',
    needs: ['workloads.*.connection', 'workloads.*.kind'],
    *check(environment) {
      for (const workload of environment.workloads.filter(({ connection }) => connection !== 'direct')) {
        const perCopy = 2 * byServer(workload.connections).length;
        const { maxInstances } = workload.timing;
        if (perCopy * maxInstances <= 1000) continue;
        yield {
          path: [...workload.path, 'maxInstances'],
          message: `${maxInstances} copies starting together make ${perCopy * maxInstances} calls to the Admin API.`,
          fix: `Lower it to ${Math.floor(1000 / perCopy)}, have them call a gateway, or ask Google for more quota.`,
        };
      }
    },
  },
  {
    id: 'group-limit',
    what: 'An instance has at most 200 groups.',
    why: 'Cloud SQL refuses more.',
    *check(environment) {
      for (const instance of environment.instances) {
        const { length } = loginsOn(environment, instance).filter((login) => login.principal.kind === 'group');
        if (length <= 200) continue;
        yield {
          path: ['people'],
          message: `${length} groups have access to ${instance.id}.`,
          fix: `Merge or nest groups until there are 200.`,
        };
      }
    },
  },
  {
    id: 'iam-policy-size',
    severity: 'warning',
    what: "The project's IAM policy stays within 1,500 principals, and 20 conditional bindings for one role and principal.",
    why: "These are Google's limits, and the apply that crosses one fails.",
    *check({ logins, instances, people, workloads }) {
      const servers = new Map(instances.map((instance) => [instance.id, serversOf(instance).length]));
      const reach = (some: typeof logins) => sum(some.map((login) => servers.get(login.instance) ?? 0));
      const members =
        2 * reach(logins) +
        2 * people.filter(needsBastion).length +
        sum(workloads.map((w) => w.written.roles?.length ?? 0));
      if (members > 1400) {
        const message = `This environment alone puts about ${members} entries in the project's IAM policy, which holds 1,500.`;
        yield {
          path: [people.length > workloads.length ? 'people' : 'workloads'],
          message,
          fix: 'Give access to groups, or split the environment over projects.',
        };
      }
      for (const own of groupBy(logins, (login) => login.principal.member).values()) {
        if (reach(own) <= 20) continue;
        yield {
          path: own[0].path,
          message: `It logs in to ${reach(own)} instances and replicas; IAM allows 20 conditions on one role.`,
          fix: 'Split it in two.',
        };
      }
      if (instances.length > 20) {
        const message =
          'The deployer and the planner log in to more than 20 instances; IAM allows 20 conditions on one role.';
        yield { path: ['instances'], message, fix: 'Split the environment.' };
      }
    },
  },
];
