import { synthesizeStacks } from '../../../index';
import { findingsOf, settings, withWorkload } from '../../support/environments/settings';
import { only, stacksOf } from '../../support/environments/stacks';
import { folderWith } from '../../support/files';
import { gkesql } from '../../support/project/cli';

const image = 'app:1';
const access = { orders: 'writer' };
const stackOf = (workload, more) => stacksOf(withWorkload({ image, ...workload }, more)).workloads;
const settingsIn = (stack) => stack.resource.kubernetes_config_map_v1.api__settings.data;
const containerIn = (stack) => only(stack, 'kubernetes_deployment_v1').spec.template.spec.container[0];

test('a template is made of our variables, text, aliases and other templates, in any order', () => {
  const env = {
    A: { template: '${B}/${C}' },
    B: { template: '${HOST}:${PGPORT}' },
    C: 'c',
    D: { from: 'A' },
    HOST: { from: 'PGHOST' },
    DATABASE_URL: { template: '${DATABASE_URL}&${C}=1' },
  };
  expect(settingsIn(stackOf({ access, env }))).toMatchObject({
    A: '127.0.0.1:5432/c',
    D: '127.0.0.1:5432/c',
    DATABASE_URL: expect.stringMatching(/^postgresql:.*sslmode=disable&c=1$/),
  });
});

test('in an argument, Kubernetes fills it in on GKE, and synth does for Cloud Run', () => {
  const workload = { access, args: ['-p', { template: '$1 ${PGPORT}' }] };
  expect(containerIn(stackOf(workload)).args[1]).toBe('$$1 $(PGPORT)');
  const service = only(stackOf({ ...workload, port: 80, runtime: 'cloudRun' }), 'google_cloud_run_v2_service');
  expect(service.template.containers[0].args[1]).toBe('$1 5432');
});

test("one with a secret in it is left to Kubernetes, after what it names, and is not in the workload's settings", () => {
  const stack = stackOf({
    secrets: { FILED: 'second' },
    env: {
      AUTH_TOKEN: { template: 'Basic ${Z}' },
      S: { secret: 'first' },
      Z: { template: '${USER}:${S}${FILED}' },
      USER: 'me',
    },
  });
  expect(containerIn(stack).env.map(({ name, value = 'synced' }) => `${name}=${value}`)).toEqual([
    'FILED=synced',
    'S=synced',
    'Z=$(USER):$(S)$(FILED)',
    'AUTH_TOKEN=Basic $(Z)',
  ]);
  expect(Object.keys(settingsIn(stack))).toEqual(['FILED_FILE', 'FILED_SECRET', 'USER']);
});

test("a callee's host and port are there for a workload that names them, unless it has its own", () => {
  const env = { ADDRESS: { template: '${SEARCH_HOST}:${SEARCH_PORT}' }, SEARCH_PORT: '7233' };
  const workloads = { api: { image, calls: ['search'], env }, other: { image, calls: ['search'] }, search: { image } };
  const stack = stacksOf(settings({ workloads })).workloads;
  expect(settingsIn(stack).ADDRESS).toBe('search.prod.svc.cluster.local:7233');
  expect(Object.keys(stack.resource.kubernetes_config_map_v1.other__settings.data)).toEqual(['SEARCH_URL']);
});

test('templates that double each other are refused for their size', () => {
  const doubling = Array.from({ length: 60 }, (_, n) => [`V${n + 1}`, { template: `\${V${n}}\${V${n}}` }]);
  const findings = findingsOf(withWorkload({ image, env: { V0: 'a', ...Object.fromEntries(doubling) } }));
  expect(new Set(findings.map(({ rule }) => rule))).toEqual(new Set(['variable-size']));
});

describe("with an extension's variable", () => {
  const folderFor = (env) =>
    folderWith({
      'prod.ts': settings({ workloads: { api: { image, access, env } } }),
      'prod.extend.ts': "export default { wire: () => ({ api: { env: { QUEUE_HOST: '10.0.0.9' } } }) };",
    });
  const sound = folderFor({ QUEUE: { template: 'amqp://${QUEUE_HOST}' }, HOST: { from: 'QUEUE_HOST' } });

  test('synth fills it in', () => {
    expect(settingsIn(synthesizeStacks(sound)['prod-workloads'])).toMatchObject({
      QUEUE: 'amqp://10.0.0.9',
      HOST: '10.0.0.9',
    });
  });

  test('check finds a misspelt one, and one in plain text', async () => {
    const folder = folderFor({ A: { template: '${QUEUE_HOTS}' }, B: 'amqp://$(QUEUE_HOST)' });
    const { stdout } = await gkesql(['check', '--json', '--environments', folder]);
    expect(JSON.parse(stdout).findings).toMatchObject([
      { path: 'workloads.api.env.A', severity: 'error', fix: "Did you mean 'QUEUE_HOST'?" },
      { path: 'workloads.api.env.B', severity: 'warning' },
    ]);
    expect(() => synthesizeStacks(folder)).toThrow("Did you mean 'QUEUE_HOST'?");
  });

  test("the sandbox takes the caller's value", async () => {
    const args = ['sandbox', 'prod', '--environments', sound, '--as', 'api', '--', 'sh', '-c', 'echo $QUEUE'];
    expect((await gkesql(args, { env: { ...process.env, QUEUE_HOST: 'here' } })).stdout).toBe('amqp://here');
  });
});
