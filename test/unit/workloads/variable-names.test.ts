import { withCloudRun } from '../../support/environments/rule-cases';
import { findingsOf, withWorkload } from '../../support/environments/settings';
import { only, stacksOf } from '../../support/environments/stacks';

const NAME = 'ConnectionStrings:Default';

test('a name with a colon reaches Cloud Run, whatever its value comes from', () => {
  const file = withCloudRun({
    env: { [NAME]: 'a', 'Db:Project': { from: NAME }, 'Stripe:Key': { secret: 'stripe' } },
    secrets: { 'Mail:Key': 'mail' },
  });
  expect(findingsOf(file)).toEqual([]);
  const { containers } = only(stacksOf(file).workloads, 'google_cloud_run_v2_service').template;
  const fromSecret = (secret) => ({ secret_key_ref: { secret, version: 'latest' } });
  expect(containers[0].env).toEqual(
    expect.arrayContaining([
      { name: NAME, value: 'a' },
      { name: 'Db:Project', value: 'a' },
      { name: 'Stripe:Key', value_source: fromSecret('stripe') },
      { name: 'Mail:Key', value_source: fromSecret('mail') },
    ]),
  );
});

test('a name with a colon reaches a function', () => {
  const file = withWorkload({ runtime: 'function', source: '.', env: { [NAME]: 'a' } });
  expect(findingsOf(file)).toEqual([]);
  const { service_config } = only(stacksOf(file).workloads, 'google_cloudfunctions2_function');
  expect(service_config.environment_variables[NAME]).toBe('a');
});

test('a name is never read as Terraform', () => {
  const { workloads } = stacksOf(withCloudRun({ env: { '${A}': 'a' } }));
  const { containers } = only(workloads, 'google_cloud_run_v2_service').template;
  expect(containers[0].env).toContainEqual({ name: '$${A}', value: 'a' });
});

test('on GKE it is refused, with the spelling that .NET also reads', () => {
  expect(findingsOf(withWorkload({ env: { [NAME]: 'a' } }))).toMatchObject([
    { rule: 'variable-name', severity: 'error', fix: expect.stringContaining('ConnectionStrings__Default') },
  ]);
});

test.each([
  { name: 'A=B', severity: 'error' },
  { name: '', severity: 'error' },
  { name: 'X_GOOGLE_A:B', severity: 'error' },
  { name: 'MODE ', severity: 'warning' },
  { name: 'GOOGLE_APPLICATION_CREDENTIALS', severity: 'warning' },
])("on Cloud Run, '$name' gets one $severity", ({ name, severity }) => {
  expect(findingsOf(withCloudRun({ env: { [name]: '/a' } }))).toMatchObject([{ rule: 'variable-name', severity }]);
});
