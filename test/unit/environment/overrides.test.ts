import { synthesizeStacks } from '../../../index';
import { checkFolder } from '../../../model/check';
import { synthesize } from '../../../stacks/synthesize';
import { settings } from '../../support/environments/settings';
import { folderWith } from '../../support/files';

const workloads = {
  api: { image: 'app:1', port: 8080, env: { KEY: { secret: 'key' } } },
  other: { image: 'app:1', port: 8080 },
  migrate: { image: 'app:1', kind: 'job' },
};

const folderOf = (code, more = {}) =>
  folderWith({
    'prod.ts': settings({ workloads, instances: {}, ...more }),
    'prod.extend.ts': `import { DeploymentV1 } from '@cdktf/provider-kubernetes/lib/deployment-v1';
      import { JobV1 } from '@cdktf/provider-kubernetes/lib/job-v1';
      import { Aspects } from 'cdktf';
      export default { workloads(stack) {
        const api = stack.resource(DeploymentV1, 'api');
        const job = stack.resource(JobV1, 'migrate');
        const pod = api.spec.template.spec;
        ${code}
      } };`,
  });
const resourcesAfter = (code) => synthesizeStacks(folderOf(code))['prod-workloads'].resource;
const containerOf = (resources, name = 'api') =>
  resources.kubernetes_deployment_v1[name].spec.template.spec.container[0];

const untouched = resourcesAfter('');

describe("a change to a list's item", () => {
  test('holds, and changes nothing else', () => {
    const expected = structuredClone(untouched);
    containerOf(expected).startup_probe.failure_threshold = 120;
    expect(resourcesAfter('pod.container.get(0).startupProbe.failureThreshold = 120;')).toEqual(expected);
  });

  test('holds in a list within the item, through put and reset, and beside another view of the item', () => {
    const container = containerOf(
      resourcesAfter(`const [first, second] = [pod.container.get(0), pod.container.get(0)];
        first.port.get(0).name = 'web';
        second.putLivenessProbe({ exec: { command: ['true'] } });
        first.resetStartupProbe();
        second.args = ['serve'];`),
    );
    expect(container).toMatchObject({
      port: [{ name: 'web', container_port: 8080 }],
      liveness_probe: { exec: { command: ['true'] } },
      args: ['serve'],
    });
    expect(container).not.toHaveProperty('startup_probe');
  });

  test('holds from an aspect', () => {
    const resources = resourcesAfter(`Aspects.of(stack).add({ visit(node) {
      if (node instanceof DeploymentV1) node.spec.template.spec.container.get(0).workingDir = '/srv';
    } });`);
    expect(['api', 'other'].map((name) => containerOf(resources, name).working_dir)).toEqual(['/srv', '/srv']);
  });

  test('an item can still be read, as a value or as a reference', () => {
    const resources = resourcesAfter(
      'pod.container.get(0).args = [pod.container.get(0).imageInput, job.spec.template.spec.container.get(0).image];',
    );
    expect(containerOf(resources).args).toEqual([
      'app:1',
      '${kubernetes_job_v1.migrate.spec[0].template[0].spec[0].container[0].image}',
    ]);
  });
});

test.each([
  { code: "pod.container.get(3).image = 'a';", message: 'container has no item 3 to change' },
  { code: "pod.container.get(0).workDir = '/';", message: "container[0] has no property 'workDir'" },
  { code: 'pod.hostUsers = false;', message: 'use addOverride' },
  { code: "pod.putToleration([{ keys: 'a' }]);", message: "Did you mean 'key'?" },
  { code: "api.putTimeouts({ creat: '1m' });", message: "Did you mean 'create'?" },
  { code: 'api.waitForRolout = false;', message: "Did you mean 'waitForRollout'?" },
  { code: 'pod.container.get(0).startupProbe = {};', message: 'pass the value to its put method' },
  { code: "pod.container.get(0).args.push('a');", message: 'not extensible' },
  { code: "pod.nodeSelector.disk = 'ssd';", message: 'not extensible' },
])('$code would be lost, and is refused', ({ code, message }) => {
  expect(() => resourcesAfter(code)).toThrow(message);
});

describe("a Job's trigger", () => {
  const triggerAfter = (code) => JSON.stringify(resourcesAfter(code).terraform_data.migrate.triggers_replace);

  test.each([
    "job.addOverride('spec.template.spec.container.0.working_dir', '/srv');",
    "job.spec.template.spec.container.get(0).workingDir = '/srv';",
    "stack.addOverride('resource.kubernetes_job_v1.migrate.spec.template.spec.container.0.working_dir', '/srv');",
  ])('follows %s', (code) => {
    expect(triggerAfter(code)).toContain('/srv');
  });

  test('stays as it is while the pod does', () => {
    const plain = synthesizeStacks(folderWith({ 'prod.ts': settings({ workloads, instances: {} }) }));
    expect(triggerAfter('job.spec.backoffLimit = 0; job.spec.template.spec.container.get(0);')).toBe(
      JSON.stringify(plain['prod-workloads'].resource.terraform_data.migrate.triggers_replace),
    );
  });
});

test('a change that Terraform would ignore gets a warning, until the path is no longer ignored', () => {
  const findingsAfter = (code) =>
    synthesize(checkFolder(folderOf(code, { cluster: { mode: 'autopilot' } })).entries, ({ findings }) => findings);
  const tolerate = "pod.putToleration([{ key: 'spot', operator: 'Exists' }]);";
  expect(findingsAfter(tolerate)).toEqual([
    expect.objectContaining({ rule: 'ignored-override', path: 'prod-workloads: kubernetes_deployment_v1.api' }),
  ]);
  expect(findingsAfter(`${tolerate} api.lifecycle = {};`)).toEqual([]);
});
