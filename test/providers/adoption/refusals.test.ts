import { newDatabase } from '../../../sql/sandbox/cloud-sql';
import { BACKED_UP, PRIVATE, running } from '../../support/google/running/instances';
import { describeWith } from '../../support/jest/tools';
import { importInto, NO_WAIT_FOR_APIS } from '../../support/project/running-world';
import { createGoogleWorld } from '../../support/project/whole-world';
import { DEPLOYER, PLANNER } from '../../support/project/world';

const privately = (ipConfiguration = {}, more = {}) =>
  running('POSTGRES_15', { backupConfiguration: BACKED_UP, ipConfiguration: { ...PRIVATE, ...ipConfiguration } }, more);

const INSTANCES = {
  older: privately(),
  shared: privately({ serverCaMode: 'GOOGLE_MANAGED_CAS_CA' }),
  peered: privately(),
  away: privately({}, { region: 'europe-west1' }),
  copy: privately({}, { masterInstanceName: 'peered' }),
};

const entry = (name, more = {}) => ({
  adopt: { name },
  version: 'POSTGRES_15',
  tier: 'db-custom-1-3840',
  connectivity: 'privateIp',
  ...more,
});

jest.setTimeout(900_000);

// The real command and provider. No layer but bootstrap has any state.
describeWith(['gcloud', 'sshd', 'ssh'], 'before a first deploy, diff and deploy both refuse', () => {
  let world;
  beforeAll(async () => {
    world = await createGoogleWorld({});
    world.write({ 'environments/prod.extend.ts': `export default { ${NO_WAIT_FOR_APIS} };` });
    await importInto(world, { instances: INSTANCES }, ['--instance=older']);
  });
  afterAll(() => world.stop());

  function write(instances) {
    const network = {
      existing: { name: 'default', privateServicesRange: 'google-managed' },
      ranges: { privateServices: '10.17.0.0/16' },
    };
    world.write({
      'environments/prod.ts': { project: 'acme-prod', region: 'us-central1', network, cluster: false, instances },
    });
  }

  async function expectRefused(instances, reasons) {
    write(instances);
    world.google.requests.length = 0;
    const diff = await world.as(PLANNER, ['diff', 'prod', '--layer', 'network', 'database']);
    const deploy = await world.as(DEPLOYER, ['deploy', 'prod']);
    for (const { exitCode, all } of [diff, deploy]) {
      for (const reason of reasons) expect(all.replace(/\s+/g, ' ')).toContain(reason);
      expect(exitCode).toBe(1);
    }
    const writes = world.google.requests.filter((request) =>
      /^(POST|PUT|PATCH|DELETE) \/(sql|compute)\//.test(request),
    );
    expect(writes).toEqual([]);
  }

  test('another version than the instance runs, and a shared CA that the file does not state', async () => {
    await expectRefused({ older: entry('older', { version: 'POSTGRES_17' }), shared: entry('shared') }, [
      'older runs POSTGRES_15, but the file adopts it as POSTGRES_17, and adoption never changes a version.',
      "instances.shared.serverCa is not 'shared'",
    ]);
  });

  test('an instance that is not reached as the file says, is in another region, or is a replica', async () => {
    const instances = {
      peered: entry('peered', { connectivity: undefined }),
      away: entry('away'),
      copy: entry('copy'),
    };
    await expectRefused(instances, [
      "peered does not have Private Service Connect. Set its connectivity to 'privateIp'.",
      'away is in europe-west1, not in us-central1.',
      'copy is a replica of peered.',
    ]);
  });

  test('a login with the name of one of our roles, which deploy can see only midway', async () => {
    await world.postgres.api(newDatabase('older_data'));
    await world.postgres.api('CREATE ROLE older_data_owner LOGIN');
    const databases = ['older_data'];
    write({ older: entry('older', { adopt: { name: 'older', databases }, databases }) });
    const refusal = { exitCode: 1, all: expect.stringContaining('older_data_owner has the name of one of the roles') };
    expect(await world.as(DEPLOYER, ['deploy', 'prod'])).toMatchObject(refusal);
    expect(await world.as(PLANNER, ['diff', 'prod', '--layer', 'access'])).toMatchObject(refusal);
    const { rows } = await world.postgres.api("SELECT rolname, rolcanlogin FROM pg_roles WHERE rolname LIKE 'older%'");
    expect(rows).toEqual([{ rolname: 'older_data_owner', rolcanlogin: true }]);
  });
});
