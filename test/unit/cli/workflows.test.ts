import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { PROXY_IMAGE } from '../../../model/workloads/auth-proxy';
import { ROOT } from '../../support/files';

describe('the workflows', () => {
  const read = (file) => readFileSync(join(ROOT, '.github', file), 'utf8');
  const pullRequest = parse(read('workflows/pull-request.yml'));
  const deploy = parse(read('workflows/deploy.yml'));
  const nightly = parse(read('workflows/nightly.yml'));
  const accountOf = (job) => job.steps.find(({ uses }) => uses?.endsWith('/cloud')).with.account;

  test('use no secret, put no expression into a script, and give a token only to the jobs that reach Google', () => {
    const jobs = [pullRequest, deploy, nightly].flatMap((workflow) => Object.entries(workflow.jobs));
    expect(JSON.stringify(jobs)).not.toContain('secrets.');
    expect(jobs.flatMap(([, { steps = [] }]) => steps).filter(({ run }) => run?.includes('${{'))).toEqual([]);
    expect(
      jobs.filter(([, job]) => job.permissions?.['id-token']).map(([name, job]) => ({ name, account: accountOf(job) })),
    ).toEqual([
      { name: 'diff', account: '${{ matrix.environment.planner }}' },
      { name: 'deploy', account: '${{ matrix.environment.deployer }}' },
      { name: 'drift', account: '${{ matrix.environment.planner }}' },
    ]);
  });

  test('give forks no credentials, and deploy one environment and one run at a time', () => {
    expect(pullRequest.jobs.diff.if).toContain('head.repo.full_name == github.repository');
    expect(deploy.concurrency['cancel-in-progress']).toBe(false);
    expect(deploy.jobs.deploy.strategy['max-parallel']).toBe(1);
  });

  test("install the Auth Proxy at the sidecar's version", () => {
    expect(read('actions/cloud/action.yml')).toContain(`/v${PROXY_IMAGE.split(':')[1]}/`);
  });
});
