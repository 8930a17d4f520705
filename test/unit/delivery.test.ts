import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { patiently, TerraformFailure } from '../../cli/delivery/apply';
import { escapeMarkdown } from '../../cli/markdown';
import { PROXY_IMAGE } from '../../model/workloads/auth-proxy';
import { accessChanges } from '../../policy/access-changes';
import { guardedChanges, readPlan } from '../../policy/plan';
import { ROOT } from '../support/files';

const planOf = (...changes) =>
  readPlan({
    resource_changes: changes.map(([address, actions, more]) => ({
      address,
      type: address.split('.')[0],
      mode: 'managed',
      change: { actions, ...more },
    })),
  });

test.each([
  'google_sql_database_instance',
  'google_sql_database',
  'google_container_cluster',
  'google_compute_network',
  'google_kms_crypto_key',
  'google_storage_bucket',
])('the guard stops the deletion or replacement of a %s, and nothing else', (type) => {
  const plan = planOf(
    [`${type}.a`, ['delete']],
    [`${type}.b`, ['create', 'delete']],
    [`${type}.c`, ['update']],
    ['google_sql_user.d', ['delete']],
  );
  expect(guardedChanges(plan).map(({ address }) => address)).toEqual([`${type}.a`, `${type}.b`]);
});

test('access is put in words, and a grant that only moves is left out', () => {
  const login = { member: 'user:a@x.com', role: 'roles/cloudsql.instanceUser', condition: [{ title: 'prod-main' }] };
  const { changes } = planOf(
    ['google_project_iam_member.old', ['delete'], { before: login }],
    ['google_project_iam_member.new', ['create'], { after: login }],
    [
      'google_service_account_iam_member.admin__main__by__user__a',
      ['create'],
      { after: { member: 'user:a@x.com', role: 'roles/iam.serviceAccountTokenCreator' } },
    ],
    [
      'google_sql_user.b',
      ['update'],
      {
        before: { name: 'b@x.com', instance: 'i', database_roles: ['wiki_writer'] },
        after: { name: 'b@x.com', instance: 'i', database_roles: ['wiki_reader'] },
      },
    ],
    [
      'google_project_iam_member.c',
      ['create'],
      {
        after: { member: 'user:secret@x.com', role: 'roles/pubsub.admin', project: 'p' },
        after_sensitive: { member: true },
      },
    ],
  );
  expect(accessChanges(changes).map(({ who, verb, what }) => `${who} ${verb} ${what}`)).toEqual([
    'a@x.com gains the right to impersonate admin main',
    'b@x.com gains reader access to the database wiki',
    'b@x.com loses writer access to the database wiki',
    'someone not known until apply (google_project_iam_member.c) gains roles/pubsub.admin on the project p',
  ]);
});

describe('retries', () => {
  const failure = (...errors) =>
    new TerraformFailure(
      'prod-access',
      errors.map((error) => `prod-access  ╷\n             │ Error: ${error}\n             ╵`).join('\n'),
    );
  const NEW_ACCOUNT =
    'googleapi: Error 400: Service account a@b.iam.gserviceaccount.com\n             │ does not exist., badRequest';

  test.each([
    [[NEW_ACCOUNT], 5],
    [['googleapi: Error 403: Cloud DNS API has not been used in project 1 before or it is disabled.'], 5],
    [['googleapi: Error 403: Permission denied'], 1],
    [[NEW_ACCOUNT, 'Quota exceeded'], 1],
  ])('%j is tried %i times', async (errors, times) => {
    const write = jest.spyOn(process.stderr, 'write').mockReturnValue(true);
    const attempt = jest.fn().mockRejectedValue(failure(...errors));
    await expect(patiently('prod-access', { retryWait: 0 }, attempt)).rejects.toThrow('Error: googleapi');
    write.mockRestore();
    expect(attempt).toHaveBeenCalledTimes(times);
  });
});

test('text stays text in Markdown', () => {
  expect(escapeMarkdown('*a* | <b> [c](d)\n@all')).toBe('\\*a\\* \\| \\<b\\> \\[c\\](d) @<!-- -->all');
});

describe('the workflows', () => {
  const read = (file) => readFileSync(join(ROOT, '.github', file), 'utf8');
  const [pullRequest, deploy, nightly] = ['pull-request', 'deploy', 'nightly'].map((name) =>
    parse(read(`workflows/${name}.yml`)),
  );
  const accountOf = (job) => job.steps.find(({ uses }) => uses?.endsWith('/cloud')).with.account;

  test('use no secret, put no expression into a script, and give a token only to the jobs that reach Google', () => {
    const jobs = [pullRequest, deploy, nightly].flatMap((workflow) => Object.entries(workflow.jobs));
    expect(JSON.stringify(jobs)).not.toContain('secrets.');
    expect(jobs.flatMap(([, { steps = [] }]) => steps).filter(({ run }) => run?.includes('${{'))).toEqual([]);
    expect(
      jobs.filter(([, job]) => job.permissions?.['id-token']).map(([name, job]) => [name, accountOf(job)]),
    ).toEqual([
      ['diff', '${{ matrix.environment.planner }}'],
      ['deploy', '${{ matrix.environment.deployer }}'],
      ['drift', '${{ matrix.environment.planner }}'],
    ]);
  });

  test('give forks no credentials, and deploy one environment and one run at a time', () => {
    expect(pullRequest.jobs.diff.if).toContain('head.repo.full_name == github.repository');
    expect([deploy.concurrency['cancel-in-progress'], deploy.jobs.deploy.strategy['max-parallel']]).toEqual([false, 1]);
  });

  test("install the Auth Proxy at the sidecar's version", () => {
    expect(read('actions/cloud/action.yml')).toContain(`/v${PROXY_IMAGE.split(':')[1]}/`);
  });
});
