// From a dropped table to an application that reads it again, by the steps in docs/operations.md.
import { setTimeout as sleep } from 'node:timers/promises';
import { describeWith } from '../support/jest/tools';
import { createNodeWorld } from '../support/node/node-world';
import { evaluate, eventually, podsOf } from '../support/node/pods';
import { shopImage } from '../support/node/shop-images';
import { query } from '../support/postgres/snapshot';
import { DEPLOYER } from '../support/project/world';

const small = { image: shopImage('1'), cpu: 0.05, memoryMb: 256, maxInstances: 1 };

describeWith(['gcloud'], 'a table that is dropped', () => {
  let world;

  async function deploy(switchedTo) {
    world.write({
      'environments/prod.ts': {
        project: 'acme-prod',
        region: 'europe-west8',
        alerts: false,
        instances: { main: { databases: ['orders'], replicas: { near: {} }, switchedTo } },
        workloads: {
          api: { ...small, port: 8080, healthPath: '/', access: { orders: 'writer' } },
          front: { ...small, args: ['work'], calls: ['api'] },
        },
      },
    });
    const { exitCode, all } = await world.as(DEPLOYER, ['deploy', 'prod', '--retry-wait=1']);
    if (exitCode !== 0) throw new Error(all);
    return all;
  }

  const inOrders = (sql) => query(world.postgres, sql, 'orders');
  const page = () =>
    evaluate('deployment/front', "fetch(process.env.API_URL + '/database').then((each) => each.text())");

  beforeAll(async () => {
    world = await createNodeWorld({ restorable: true });
    await deploy();
  }, 1_200_000);
  afterAll(() => world?.stop());

  test('is read by the application again after one restore, one edit and one deploy', async () => {
    await inOrders("SET ROLE orders_owner; CREATE TABLE migrations AS SELECT 'before the accident' AS version");
    expect(await page()).toContain('before the accident');
    await world.recovery.remember('prod-main');
    await sleep(1000);
    const justBefore = new Date().toISOString();
    await inOrders('DROP TABLE migrations');
    expect(await page()).toContain('does not exist');

    const { stdout } = await world.as(DEPLOYER, ['restore', 'prod', '--at', justBefore]);
    const [, copy] = /switchedTo: '(.+)'/.exec(stdout);
    const output = await deploy(copy);

    await eventually(async () => (await podsOf('api')).length === 1);
    expect(await page()).toContain('before the accident');
    const steps = [
      /prod-access: applied/,
      /prod-workloads: applied/,
      /google_compute_forwarding_rule\.main\b.*Destroying/,
    ];
    const order = steps.map((step) => output.search(step));
    expect(order[0]).toBeGreaterThan(0);
    expect(order).toEqual(order.toSorted((a, b) => a - b));
    expect(world.store.has('projects/acme-prod/instances/prod-main')).toBe(true);
    expect(world.store.get(`projects/acme-prod/instances/${copy}-near`).masterInstanceName).toBe(copy);
  }, 1_800_000);
});
