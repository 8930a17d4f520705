// The real command and the real gcloud, against the stand-in for Google.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { checkFolder } from '../../../model/check';
import { folderWith, writeFiles } from '../../support/files';
import { cloudRoutes } from '../../support/google/apis/cloud';
import { Store } from '../../support/google/apis/store';
import { gcloudOn } from '../../support/google/real-gcloud';
import { RECORDED_CLUSTERS } from '../../support/google/running/clusters';
import { BACKED_UP, PRIVATE, running } from '../../support/google/running/instances';
import { addRunning } from '../../support/google/running/project';
import { startGoogle } from '../../support/google/server';
import { describeWith } from '../../support/jest/tools';
import { gkesql, STACK_TRACE } from '../../support/project/cli';
import { format } from '../../support/project/prettier';

const ODD = `it's "\${1}" \`x\` \\ */ }); process.exit(7); //\u202e`;

const INSTANCES = {
  old: running('POSTGRES_14'),
  reporting: running('SQLSERVER_2022_EXPRESS'),
  stopped: running('POSTGRES_15', { activationPolicy: 'NEVER' }),
  'shop-copy': running('POSTGRES_16', { ipConfiguration: PRIVATE }, { masterInstanceName: 'shop-db' }),
  // On the third page.
  'shop-db': running('POSTGRES_16', {
    backupConfiguration: BACKED_UP,
    databaseFlags: [{ name: 'log_line_prefix', value: `${ODD}\u2028x` }],
    ipConfiguration: PRIVATE,
  }),
};

const forbidden = (message, reason, details = []) => [
  403,
  { error: { code: 403, message, status: 'PERMISSION_DENIED', errors: [{ message, reason }], details } },
];

const disabled = (service) =>
  forbidden(
    `The API has not been used in project acme-off before or it is disabled. Enable it by visiting https://console.developers.google.com/apis/api/${service}/overview?project=acme-off then retry.`,
    'accessNotConfigured',
    [{ '@type': 'type.googleapis.com/google.rpc.ErrorInfo', reason: 'SERVICE_DISABLED', metadata: { service } }],
  );

const REFUSALS = {
  'GET /sql/v1beta4/projects/acme-off/.*': () => disabled('sqladmin.googleapis.com'),
  'GET /sql/v1beta4/projects/acme-closed/.*': () =>
    forbidden('The client is not authorized to make this request.', 'notAuthorized'),
  'GET /compute/v1/projects/acme-half/aggregated/subnetworks': () =>
    forbidden("Required 'compute.subnetworks.list' permission for 'projects/acme-half'", 'forbidden'),
};

describeWith(['gcloud'], 'gkesql import', () => {
  let google, env, folder;
  const file = () => join(folder, 'environments/prod.ts');
  const run = (project, ...flags) => gkesql(['import', 'prod', `--project=${project}`, ...flags], { cwd: folder, env });

  beforeAll(async () => {
    const store = new Store();
    const clusters = { shop: RECORDED_CLUSTERS.minimal };
    addRunning(store, 'acme-prod', { instances: INSTANCES, clusters, databases: ['orders', ODD], users: [ODD] });
    addRunning(store, 'acme-half', { clusters });
    addRunning(store, 'acme-off', { clusters });
    google = await startGoogle({ ...REFUSALS, ...cloudRoutes(store, () => undefined) });
    env = gcloudOn(google, 'owner@example.com');
  });
  beforeEach(() => (folder = folderWith()));
  afterEach(() => expect(google.requests.filter((request) => !request.startsWith('GET '))).toEqual([]));
  afterAll(() => google.stop());

  test('with no choice, lists every page of what there is, and writes nothing', async () => {
    const { exitCode, stdout } = await run('acme-prod');
    expect(stdout).toMatchSnapshot();
    expect(exitCode).toBe(0);
    expect(existsSync(file())).toBe(false);
  });

  test('says so of an empty project', async () => {
    expect(await run('acme-empty')).toMatchObject({
      exitCode: 0,
      stdout: expect.stringContaining('No instance or cluster to adopt was found in acme-empty.'),
    });
  });

  test('lists the clusters of a project whose Cloud SQL API is off', async () => {
    expect(await run('acme-off')).toMatchObject({
      exitCode: 0,
      stdout: expect.stringContaining('--cluster shop'),
      stderr: expect.stringContaining('gcloud services enable sqladmin.googleapis.com --project=acme-off'),
    });
  });

  test.each([
    ['a missing right', 'acme-closed', '--instance=db', 'that owner@example.com has roles/cloudsql.viewer there'],
    ['a list that gcloud cuts short', 'acme-half', '--cluster=shop', 'has roles/compute.networkViewer there'],
    ['an old version', 'acme-prod', '--instance=old', 'gcloud sql instances patch old --database-version='],
    ['SQL Server', 'acme-prod', '--instance=reporting', 'only PostgreSQL and MySQL are supported'],
    ['a mistyped name', 'acme-prod', '--instance=shopdb', 'shop-db'],
  ])('for %s, says what to do and writes nothing', async (_, project, choice, advice) => {
    const { exitCode, stderr } = await run(project, choice);
    expect(stderr).toContain(advice);
    expect(stderr).not.toMatch(STACK_TRACE);
    expect([exitCode, existsSync(file())]).toEqual([1, false]);
  });

  test('never overwrites a file', async () => {
    writeFiles(folder, { 'environments/prod.ts': '// Mine.' });
    expect(await run('acme-prod', '--instance=shop-db')).toMatchObject({
      exitCode: 1,
      stderr: expect.stringContaining('exists already'),
    });
    expect(readFileSync(file(), 'utf8')).toBe('// Mine.');
  });

  test('refuses a name that is a path', async () => {
    const { exitCode } = await gkesql(['import', '../prod', '--project=acme-prod', '--cluster=shop'], {
      cwd: folder,
      env,
    });
    expect([exitCode, existsSync(join(folder, 'prod.ts'))]).toEqual([2, false]);
  });

  test('keeps names and values from Google as text, and brings the replica along', async () => {
    const { exitCode, stdout } = await run('acme-prod', '--instance=shop-db');
    expect(exitCode).toBe(0);
    expect(stdout).toMatch(/Next:\n1\. Run: gkesql check prod\n/);
    const source = readFileSync(file(), 'utf8');
    expect(await format(source)).toBe(source);
    expect(source).not.toContain('\u202e');

    const [{ environment, findings }] = checkFolder(join(folder, 'environments')).entries;
    expect(findings.filter(({ severity }) => severity === 'error')).toEqual([]);
    expect(environment.written.instances.main).toMatchObject({
      databases: ['orders'],
      flags: { log_line_prefix: `${ODD}\u2028x` },
      replicas: { 'shop-copy': { adopt: { name: 'shop-copy' } } },
      unmanaged: { roles: [ODD], databases: [ODD] },
    });
  });
});
