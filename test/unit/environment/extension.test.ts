import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { synthesizeStacks } from '../../../index';
import { settings } from '../../support/environments/settings';
import { folderWith, ROOT } from '../../support/files';
import { all, only, rolesOf } from '../../support/environments/stacks';

const example = (name) => readFileSync(join(ROOT, 'examples/environments', name), 'utf8');
const file = settings({ workloads: { api: { image: 'app:1', access: { orders: 'writer' } } } });
const extendedBy = (extension) => synthesizeStacks(folderWith({ 'prod.ts': file, 'prod.extend.ts': extension }));

test('one line gets Redis, with its API, network, roles, variables and route', () => {
  const stacks = extendedBy(example('saas.extend.ts'));
  const { 'prod-bootstrap': bootstrap, 'prod-network': network, 'prod-workloads': workloads } = stacks;
  expect(rolesOf(bootstrap, 'serviceAccount:prod-deployer@acme-prod.iam.gserviceaccount.com')).toContain(
    'roles/redis.admin',
  );
  expect(only(bootstrap, 'google_project_iam_custom_role').permissions).toContain('redis.instances.get');
  expect(all(network, 'google_project_service').map(({ service }) => service)).toEqual(
    expect.arrayContaining(['redis.googleapis.com', 'servicenetworking.googleapis.com']),
  );
  only(network, 'google_service_networking_connection');
  const host = '${data.google_redis_instance.redis.host}';
  expect(only(workloads, 'kubernetes_config_map_v1').data).toMatchObject({
    REDIS_HOST: host,
    REDIS_PORT: '6379',
    REDIS_URL: `redis://${host}:6379`,
  });
  expect(workloads.resource.kubernetes_network_policy_v1.api.spec.egress).toContainEqual({
    to: [{ ip_block: { cidr: `${host}/32` } }],
    ports: [{ port: '6379', protocol: 'TCP' }],
  });
});

test("a workload's own variable takes the place of one from Redis, and can be made of the others", () => {
  const env = { REDIS_URL: { template: 'redis://${REDIS_HOST}:${REDIS_PORT}/1' } };
  const stacks = synthesizeStacks(
    folderWith({
      'prod.ts': settings({ workloads: { api: { image: 'app:1', env } } }),
      'prod.extend.ts': example('saas.extend.ts'),
    }),
  );
  expect(only(stacks['prod-workloads'], 'kubernetes_config_map_v1').data.REDIS_URL).toBe(
    'redis://${data.google_redis_instance.redis.host}:6379/1',
  );
});

test.each([
  { entry: 'wire: () => ({ apis: {} })', message: "Did you mean 'api'?" },
  { entry: "wire: () => ({ api: { env: { PGHOST: 'a' } } })", message: 'which it already has' },
  { entry: 'wire: () => ({ api: { egres: [] } })', message: "Did you mean 'egress'?" },
  { entry: "needs: { deployerRoles: ['redis.admin'] }", message: "like ['roles/redis.admin']" },
  { entry: "access: (stack) => stack.workload('worker')", message: "There is no workload 'worker'" },
])('$entry is refused', ({ entry, message }) => {
  expect(() => extendedBy(`export default { ${entry} };`)).toThrow(message);
});

test.each(['saas.extend.ts', 'events.extend.ts'])(
  "the manual's recipe is the example %s, which the providers deploy",
  (name) => {
    expect(readFileSync(join(ROOT, 'docs/extending.md'), 'utf8')).toContain(example(name));
  },
);

test.each(['saas.ts', 'django.ts', 'keycloak.ts'])('the example %s takes at most 45 lines', (name) => {
  expect(example(name).split('\n').length).toBeLessThanOrEqual(45);
});

describe('what would be lost, or would tie two states together', () => {
  const synthesizeWith = (body) => () =>
    synthesizeStacks(
      folderWith({
        'prod.ts': settings(),
        'prod.extend.ts': `import { PubsubTopic } from '@cdktf/provider-google/lib/pubsub-topic';
          let topic;
          const add = (stack, name) => (topic = new PubsubTopic(stack, 'events', { name }));
          export default { ${body} };`,
      }),
    );

  test('an async function is refused, unless it has already finished', () => {
    expect(synthesizeWith("async network(stack) { await 0; add(stack, 'a'); }")).toThrow('network is async');
    expect(synthesizeWith("async network() { throw new Error('no'); }")).toThrow('network is async');
    expect(synthesizeWith("async network(stack) { add(stack, 'a'); }")()['prod-network'].resource).toHaveProperty(
      'google_pubsub_topic',
    );
  });

  test("another layer's token is refused, and its plain name is not", () => {
    const using = (value) =>
      synthesizeWith(`network: (stack) => add(stack, 'a'), access: (stack) => add(stack, ${value})`);
    expect(using('topic.id')).toThrow('prod-access  [cross-layer]');
    expect(using('topic.nameInput')).not.toThrow();
  });
});
