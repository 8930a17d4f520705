import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { LAYERS } from '../../../model/names';
import { settings } from '../../support/environments/settings';
import { describeWith } from '../../support/jest/tools';
import { STACK_TRACE } from '../../support/project/cli';
import { createWorld, DEPLOYER, extensionKeeping } from '../../support/project/world';

const FILE = 'acme-prod-prod-tfstate/prod/database/default.tfstate';

describeWith(['terraform'], 'a state', () => {
  let world, whole;
  const deploy = () => world.as(DEPLOYER, ['deploy', 'prod', '--layer', 'database']);

  beforeAll(async () => {
    world = await createWorld();
    for (const layer of LAYERS) world.seed(layer);
    world.seed('database', { 'terraform_data.kept': {} });
    whole = readFileSync(join(world.folder, 'buckets', FILE), 'utf8');
    world.write({
      'environments/prod.ts': settings({ profile: 'development', cluster: false }),
      'environments/prod.extend.ts': extensionKeeping(/^$/, {
        database: { resource: { terraform_data: { kept: {} } } },
      }),
      [`buckets/${FILE}#9`]: whole,
      [`buckets/${FILE}#10`]: whole,
      [`buckets/${FILE}#11`]: whole.slice(0, 40),
    });
  });
  afterAll(() => world.stop());

  function expectWayBack({ exitCode, stderr }, what) {
    expect(stderr).toContain(`The state of prod-database ${what}`);
    expect(stderr).toContain(`gcloud storage cp 'gs://${FILE}#10' gs://${FILE}`);
    expect(stderr).not.toMatch(STACK_TRACE);
    expect(exitCode).toBe(1);
  }

  test.each([40, 0])('that is cut to %i bytes is named, with its last whole version', async (length) => {
    world.write({ [`buckets/${FILE}`]: whole.slice(0, length) });
    expectWayBack(await deploy(), 'is cut short or damaged');
  });

  test('that is missing is not taken for an empty one, by deploy or by bootstrap', async () => {
    rmSync(join(world.folder, 'buckets', FILE));
    expectWayBack(await deploy(), 'is missing');
    world.describe({ projects: { projectNumber: '1' } });
    expectWayBack(await world.as('owner@example.com', ['bootstrap', 'prod']), 'is missing');
  });
});
