import { LAYERS } from '../../../model/names';
import { withInstance } from '../../support/environments/settings';
import { sqlRoutes } from '../../support/google/apis/sql';
import { ok, Store } from '../../support/google/apis/store';
import { createWorld, DEPLOYER, extensionKeeping, PLANNER } from '../../support/project/world';

// One instance, through the command, cdktf and the real provider. Each test leaves it for the next.
const PATH = 'projects/acme-prod/instances/prod-main';
const ALLOW = '--allow=google_sql_database_instance.main';
const store = new Store();
let world;
let upgradesFail = false;
let upgrades = 0;

/** Cloud SQL accepts an upgrade, and reports in its operation that it failed. */
function withFailingUpgrades(routes) {
  const patch = Object.keys(routes).find((pattern) => pattern.startsWith('PATCH'));
  const errors = [{ code: 'INTERNAL_ERROR', message: 'The upgrade failed, and was rolled back.' }];
  const failed = ok({ name: 'upgrade', status: 'DONE', error: { errors } });
  return {
    'GET /sql/v1beta4/projects/[^/]+/operations/upgrade': () => failed,
    ...routes,
    [patch]: (captures, request) => {
      if (!request.json().databaseVersion) return routes[patch](captures, request);
      upgrades++;
      return upgradesFail ? failed : routes[patch](captures, request);
    },
  };
}

function write(instance) {
  world.write({
    'environments/prod.ts': withInstance(
      { databases: ['orders'], ...instance },
      { cluster: false, profile: 'development' },
    ),
    'environments/prod.extend.ts': extensionKeeping(/^google_sql_database(_instance)?\./),
  });
}
const diff = (...flags) => world.as(PLANNER, ['diff', 'prod', '--layer=database', ...flags]);
const deploy = (...flags) => world.as(DEPLOYER, ['deploy', 'prod', '--layer=database', ...flags]);

beforeAll(async () => {
  world = await createWorld({ routes: withFailingUpgrades(sqlRoutes(store, () => undefined)) });
  for (const layer of LAYERS) world.seed(layer);
  write({ version: 'POSTGRES_16' });
  await deploy();
});
afterAll(() => world.stop());

test('a tier that is raised by hand after the review is not shrunk again', async () => {
  await diff('--save=review.json');
  const { settings } = store.get(PATH);
  const { tier } = settings;
  settings.tier = 'db-custom-8-30720';
  const { stderr, exitCode } = await deploy('--expect=review.json');
  expect(store.get(PATH).settings.tier).toBe('db-custom-8-30720');
  expect(stderr).toContain('not reviewed:\n  update google_sql_database_instance.main (settings.tier)');
  expect(exitCode).toBe(1);
  settings.tier = tier;
});

describe('a major version upgrade', () => {
  beforeAll(() => write({ version: 'POSTGRES_17', tier: 'db-custom-2-7680', replicas: { near: {} } }));

  test('is called that, and needs --allow', async () => {
    expect((await diff('--save=review.json')).stdout).toContain(
      'major version upgrade from POSTGRES_16 to POSTGRES_17',
    );
    expect(await deploy()).toMatchObject({ exitCode: 1, stderr: expect.stringContaining(ALLOW.replace('=', ' ')) });
    expect(upgrades).toBe(0);
  });

  test('is not started again when Google fails it', async () => {
    upgradesFail = true;
    const result = await deploy(ALLOW);
    upgradesFail = false;
    expect(result).toMatchObject({ exitCode: 1, stderr: expect.stringContaining('was rolled back') });
    expect(upgrades).toBe(1);
  });

  test('goes first, and then the rest of what was reviewed', async () => {
    expect(await deploy(ALLOW, '--expect=review.json')).toMatchObject({
      exitCode: 0,
      stdout: 'prod-database: applied 1 to update, and then 1 to create, 1 to update',
    });
    expect(store.get(PATH)).toMatchObject({ databaseVersion: 'POSTGRES_17', settings: { tier: 'db-custom-2-7680' } });
  });
});

test('an instance that was deleted outside comes back empty only with --allow', async () => {
  store.remove(PATH);
  store.remove(`${PATH}-near`);
  write({ version: 'POSTGRES_17' });
  const words = expect.stringMatching(/would come back empty.*gkesql restore with --backup latest/s);
  expect(await diff()).toMatchObject({ stdout: words });
  expect(await deploy()).toMatchObject({ exitCode: 1, stderr: words });
  expect(store.has(PATH)).toBe(false);
  expect(await deploy(ALLOW)).toMatchObject({ exitCode: 0 });
  expect(store.has(`${PATH}/databases/orders`)).toBe(true);
});

test('an instance that is replaced needs no second --allow for the databases that went with it', async () => {
  write({
    version: 'POSTGRES_17',
    encryptionKey: 'projects/acme-keys/locations/europe-west8/keyRings/sql/cryptoKeys/main',
  });
  expect(await deploy(ALLOW)).toMatchObject({ exitCode: 0 });
  expect(store.has(`${PATH}/databases/orders`)).toBe(true);
});
