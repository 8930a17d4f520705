import { settings, withInstance } from '../../support/environments';
import { PLUS_TIER, type RuleCase, withCloudRun } from '../../support/rules';

function withReaders(kind, count) {
  const people = {};
  for (let index = 0; index < count; index++)
    people[`${kind}:p${index}@example.com`] = { access: { orders: 'reader' } };
  return settings({ people });
}

export const ACCESS_CASES: RuleCase[] = [
  {
    rule: 'connection-budget',
    path: 'instances.main',
    breaks: withCloudRun(
      { maxInstances: 1, poolSize: 46, access: { orders: 'reader' } },
      { instances: { main: { tier: 'db-custom-1-3840', databases: ['orders'] } } },
    ),
    nearMiss: withCloudRun(
      { maxInstances: 1, poolSize: 45, access: { orders: 'reader' } },
      { instances: { main: { tier: 'db-custom-1-3840', databases: ['orders'] } } },
    ),
  },
  {
    rule: 'connection-budget',
    path: 'instances.main',
    breaks: withInstance(
      { flags: { max_connections: 74 } },
      { workloads: { api: { maxInstances: 10, access: { orders: 'reader' } } } },
    ),
    nearMiss: withInstance(
      { flags: { max_connections: 75 } },
      { workloads: { api: { maxInstances: 10, access: { orders: 'reader' } } } },
    ),
  },
  {
    rule: 'connection-budget',
    path: 'instances.main',
    breaks: withInstance(
      { ...PLUS_TIER, pooling: false },
      { workloads: { api: { maxInstances: 100, access: { orders: 'reader' } } } },
    ),
    nearMiss: withInstance(
      { ...PLUS_TIER, pooling: true },
      { workloads: { api: { maxInstances: 100, access: { orders: 'reader' } } } },
    ),
  },
  {
    rule: 'connection-budget',
    path: 'instances.main.replicas.a',
    breaks: withInstance(
      { replicas: { a: {} } },
      { workloads: { api: { maxInstances: 100, access: { orders: 'reader' }, readFrom: { orders: 'a' } } } },
    ),
    nearMiss: withInstance(
      { replicas: { a: {} } },
      { workloads: { api: { maxInstances: 50, access: { orders: 'reader' }, readFrom: { orders: 'a' } } } },
    ),
  },
  {
    rule: 'pooled-migrator',
    severity: 'warning',
    path: 'workloads.job.access.orders',
    breaks: withInstance(
      { ...PLUS_TIER, pooling: true },
      { workloads: { job: { connection: 'proxy', access: { orders: 'migrator' } } } },
    ),
    nearMiss: withInstance(
      { ...PLUS_TIER, pooling: true },
      { workloads: { job: { connection: 'direct', access: { orders: 'migrator' } } } },
    ),
  },
  {
    rule: 'connector-quota',
    severity: 'warning',
    path: 'workloads.api.maxInstances',
    breaks: withInstance(
      { flags: { max_connections: 5000 } },
      { workloads: { api: { maxInstances: 501, access: { orders: 'reader' } } } },
    ),
    nearMiss: withInstance(
      { flags: { max_connections: 5000 } },
      { workloads: { api: { maxInstances: 500, access: { orders: 'reader' } } } },
    ),
  },
  {
    rule: 'group-limit',
    path: 'people',
    breaks: withReaders('group', 201),
    nearMiss: withReaders('group', 200),
  },
  {
    rule: 'iam-policy-size',
    severity: 'warning',
    path: 'people',
    breaks: withReaders('user', 351),
    nearMiss: withReaders('user', 350),
  },
];
