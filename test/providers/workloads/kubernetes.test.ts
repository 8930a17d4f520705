import { synthesizeStacks } from '../../index';
import { FIXTURES } from '../support/environments';
import { folderWith } from '../support/files';
import { startGoogle } from '../support/google';
import { LOOKUP_ROUTES } from '../support/google-lookups';
import { changesIn, terraformIn } from '../support/terraform';

/** The first length-delimited field of a protobuf message, and whatever follows it. */
function firstField(bytes) {
  let [at, length, shift] = [1, 0, 0];
  do length += (bytes[at] & 127) << (7 * shift++);
  while (bytes[at++] & 128);
  return [bytes.subarray(at, at + length), bytes.subarray(at + length)];
}

// After four magic bytes come the type and the object, which starts with its metadata, which starts with its name.
const nameIn = (bytes) =>
  [1, 2, 3].reduce((inner) => firstField(inner)[0], firstField(bytes.subarray(4))[1]).toString();

/** A Kubernetes API server that gives back exactly what it was sent. */
const objects = new Map();
const KUBERNETES_ROUTES = {
  'GET /version': () => [200, { major: '1', minor: '34', gitVersion: 'v1.34.0' }],
  'POST (/apis?/.+)': ([path], { bytes }) => (objects.set(`${path}/${nameIn(bytes)}`, bytes), [201, bytes]),
  'GET (/apis?/.+)': ([path]) => objects.has(path) && [200, objects.get(path)],
};

let google, terraform, applied;
beforeAll(async () => {
  google = await startGoogle({ ...KUBERNETES_ROUTES, ...LOOKUP_ROUTES });
  terraform = terraformIn(folderWith(), google.env);
  const stack = synthesizeStacks(FIXTURES)['full-workloads'];
  const ours = (address) => /^(kubernetes|terraform)_/.test(address);
  const { resource, provider, ...rest } = JSON.parse(
    JSON.stringify(stack, (key, value) => (key === 'depends_on' ? value.filter(ours) : value)),
  );
  // Nothing runs here, so there is nothing to wait for, and nothing fills in a count or a selector.
  for (const deployment of Object.values(resource.kubernetes_deployment_v1))
    Object.assign(deployment, { wait_for_rollout: false, spec: { replicas: '1', ...deployment.spec } });
  const { migrate } = resource.kubernetes_job_v1;
  Object.assign(migrate, {
    wait_for_completion: false,
    spec: { selector: { match_labels: { 'controller-uid': '1' } }, ...migrate.spec },
  });
  migrate.lifecycle = { ...migrate.lifecycle, ignore_changes: ['spec[0].selector'] };
  terraform.write(
    (applied = {
      ...rest,
      resource: Object.fromEntries(Object.entries(resource).filter(([type]) => ours(type))),
      provider: { ...provider, kubernetes: { host: google.url } },
    }),
  );
  await terraform.init();
  await terraform.apply();
});
afterAll(() => google.stop());

test('what the provider sends reads back as it was written: the second plan is empty', async () => {
  expect(await terraform.run(['plan'])).toContain('No changes.');
});

test.each([['/apis/apps/v1/namespaces/shop/deployments/api'], ['/apis/batch/v1/namespaces/shop/cronjobs/report']])(
  '%s is sent with the proxy as a native sidecar',
  (path) => {
    // Field 24 of a container is its restartPolicy.
    expect(objects.get(path).includes(Buffer.from('\xc2\x01\x06Always', 'latin1'))).toBe(true);
  },
);

test.each([
  ['image', (text) => text.replaceAll('app:1.0.0', 'app:1.0.1')],
  ['memory', (text) => text.replaceAll('"512Mi"', '"513Mi"').replaceAll('"1024Mi"', '"1025Mi"')],
  ['settings', (text) => text.replaceAll('"1800"', '"1700"')],
])('a change of %s runs the job again, and updates the Deployment in place', async (_, change) => {
  terraform.write(JSON.parse(change(JSON.stringify(applied))));
  expect(changesIn(await terraform.plan())).toEqual(
    expect.arrayContaining(['delete+create kubernetes_job_v1.migrate', 'update kubernetes_deployment_v1.api']),
  );
});
