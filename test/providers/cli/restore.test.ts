// The real command, providers and gcloud, with a real PostgreSQL behind each instance. Each test leaves the environment for the next.
import { setTimeout as sleep } from 'node:timers/promises';
import { describeWith } from '../../support/jest/tools';
import { query } from '../../support/postgres/snapshot';
import { STACK_TRACE } from '../../support/project/cli';
import { createRecoveryWorld } from '../../support/project/recovery-world';
import { DEPLOYER, PLANNER } from '../../support/project/world';
import { addInstance } from '../../support/google/apis/sql';

const ONCALL = 'oncall@example.com';
const API = 'prod-api@acme-prod.iam.gserviceaccount.com';
const SLOW = 1_200_000;

describeWith(['sshd', 'ssh', 'gcloud', 'psql'], 'an instance that is restored', () => {
  let world, copy, fromBackup;

  function write(switchedTo) {
    world.write({
      'environments/prod.ts': {
        project: 'acme-prod',
        region: 'europe-west8',
        cluster: false,
        alerts: false,
        instances: { main: { databases: ['orders'], encryptionKey: 'create', replicas: { near: {} }, switchedTo } },
        people: { [`user:${ONCALL}`]: { access: { orders: 'reader' } } },
        workloads: { api: { runtime: 'cloudRun', access: { orders: 'writer' } } },
      },
      'environments/prod.extend.ts': `export default {
        network: (stack) => stack.addOverride('resource.time_sleep.apis.create_duration', '0s'),
      };`,
    });
  }

  async function succeeding(account, args) {
    const result = await world.as(account, args);
    if (result.exitCode !== 0) throw new Error(result.all);
    return result;
  }

  const restore = (...flags) => world.as(DEPLOYER, ['restore', 'prod', ...flags]);
  const deploy = (...flags) => succeeding(DEPLOYER, ['deploy', 'prod', '--changed', '--retry-wait=0', ...flags]);
  const refusalsOf = async () =>
    JSON.parse((await world.as(PLANNER, ['diff', 'prod', '--layer', 'database', '--format=json'])).stdout).refusals;
  const inOrders = (instance, sql) => query(world.recovery.serverOf(instance), sql, 'orders');
  const instances = () => world.store.matching('projects/acme-prod/instances/[^/]+');
  const names = () => instances().map(({ name }) => name);
  const copyIn = ({ stdout }) => /^(\S+) is ready/.exec(stdout)?.[1];

  function apiReaches(instance) {
    try {
      return world.recovery.portFor(instance, API) > 0;
    } catch {
      return false;
    }
  }

  async function expectNothingPending() {
    const { stdout } = await succeeding(PLANNER, ['diff', 'prod', '--layer', 'database', 'access', '--format=json']);
    expect(JSON.parse(stdout).stacks).toMatchObject([{ changes: [] }, { changes: [] }]);
  }

  beforeAll(async () => {
    world = await createRecoveryWorld();
    write();
    await succeeding('owner@example.com', ['bootstrap', 'prod', '--retry-wait=0']);
    await deploy();
    await inOrders('prod-main', "SET ROLE orders_owner; CREATE TABLE invoices AS SELECT 'paid' AS state");
    await world.recovery.remember('prod-main');
    await sleep(2000);
    await inOrders('prod-main', 'DROP TABLE invoices');
  }, SLOW);
  afterAll(() => world.stop());

  test.each([
    { time: '2026-03-01 09:30', says: 'has no time zone' },
    { time: '2999-03-01T09:30Z', says: 'is in the future' },
    { time: '30 days ago', says: 'is too early' },
  ])('$time gets the range, and makes nothing', async ({ time, says }) => {
    const { failed, stderr } = await restore('--at', time);
    expect(stderr).toMatch(new RegExp(`${says}\\. prod-main can be restored to any time from \\S+Z to \\S+Z`));
    expect(stderr).not.toMatch(STACK_TRACE);
    expect({ failed, instances: names() }).toEqual({ failed: true, instances: ['prod-main', 'prod-main-near'] });
  });

  test(
    'a run that is cut short, and run again with the same words, makes one copy and leaves the original',
    async () => {
      const original = structuredClone(instances());
      world.set({ hiccups: { 'dns record-sets create': 'The connection was reset.' } });
      const first = await restore('--at', '1', 'second', 'ago');
      expect(first.stderr).toMatch(
        /Making prod-main-at-\d+-\d+, a copy of prod-main as it was at 20\S+Z.*is copying the data/s,
      );
      expect(first.stderr).toContain('The connection was reset.');

      world.set({ hiccups: {} });
      const second = await succeeding(DEPLOYER, ['restore', 'prod', '--at', '1 second ago']);
      copy = copyIn(second);
      expect(second.stderr).toContain(`Going on with ${copy}`);
      expect(instances()).toEqual([...original, expect.objectContaining({ name: copy })]);
    },
    SLOW,
  );

  test('a person can fetch the dropped table from it, and no workload can reach it', async () => {
    const fetch = ['--', 'psql', '--no-psqlrc', '--command', 'COPY invoices TO STDOUT'];
    expect(await succeeding(ONCALL, ['connect', 'prod', '--copy', copy, ...fetch])).toMatchObject({ stdout: 'paid' });
    expect((await world.as(ONCALL, ['connect', 'prod', ...fetch])).stderr).toContain('does not exist');
    expect(apiReaches(copy)).toBe(false);
  });

  test.each([
    { name: 'prod-main-at-19990101-000000', says: 'does not exist' },
    { name: 'prod-main-near', says: 'is still a replica' },
  ])('a switch to $name is refused', async ({ name, says }) => {
    write(name);
    expect(await refusalsOf()).toContainEqual(expect.objectContaining({ reason: expect.stringContaining(says) }));
  });

  test(
    'a switch is one edit, and CI can deploy it as it was reviewed',
    async () => {
      write(copy);
      const { stdout } = await succeeding(PLANNER, ['diff', 'prod', '--save=review.json']);
      expect(stdout).toContain('prod leaves prod-main');
      expect(stdout).not.toMatch(/waiting|--allow/);

      await deploy('--expect=review.json', '--layer', 'database', 'access');
      expect([apiReaches('prod-main'), apiReaches(copy)]).toEqual([true, true]);
      await deploy('--expect=review.json');
      expect([apiReaches('prod-main'), apiReaches(copy)]).toEqual([false, true]);

      expect(instances().map(({ name, masterInstanceName }) => [name, masterInstanceName])).toEqual([
        ['prod-main', undefined],
        ['prod-main-near', 'prod-main'],
        [copy, undefined],
        [`${copy}-near`, copy],
      ]);
      await expectNothingPending();
      expect(await world.as(PLANNER, ['audit', 'prod'])).toMatchObject({ stdout: 'No drift.' });
    },
    SLOW,
  );

  test('removing the key is refused, and so is throwing away the instance in use', async () => {
    expect((await restore('--discard', copy, '--confirm', copy)).stderr).toContain('is one of the instances of prod');
    write();
    expect(await refusalsOf()).toMatchObject([{ reason: expect.stringContaining('would go back to prod-main') }]);
    expect((await restore('--discard', copy, '--confirm', copy)).stderr).toContain('may still use it');
    expect(names()).toContain(copy);
  });

  test(
    'an instance that was deleted comes back from its final backup, in the same way',
    async () => {
      write(copy);
      await world.recovery.backUp(copy, 'AUTOMATED');
      await inOrders(copy, "UPDATE invoices SET state = 'refunded'");
      await sleep(1000);
      await world.recovery.backUp(copy, 'FINAL');
      for (const name of [`${copy}-near`, copy]) world.store.remove(`projects/acme-prod/instances/${name}`);
      expect((await restore('--at', '1 minute ago')).stderr).toContain('--backup latest');
      expect((await restore('--backup', 'list')).stdout).toMatch(/backup-1 .* FINAL\nbackup-0 .* AUTOMATED/);

      fromBackup = copyIn(await succeeding(DEPLOYER, ['restore', 'prod', '--backup', 'latest']));
      write(fromBackup);
      await deploy();
      expect(apiReaches(fromBackup)).toBe(true);
      expect((await inOrders(fromBackup, 'TABLE invoices')).rows).toEqual([{ state: 'refunded' }]);
      expect(instances().find(({ name }) => name === fromBackup).settings.backupConfiguration).toMatchObject({
        enabled: true,
        pointInTimeRecoveryEnabled: true,
      });
    },
    SLOW,
  );

  test(
    'a promoted replica is never replaced, and can be switched to',
    async () => {
      const promoted = `${fromBackup}-near`;
      await world.recovery.promote(promoted);
      expect(await refusalsOf()).toMatchObject([{ reason: expect.stringContaining(`${promoted} has been promoted`) }]);
      write(promoted);
      await deploy();
      expect([apiReaches(fromBackup), apiReaches(promoted), apiReaches(`${promoted}-near`)]).toEqual([
        false,
        true,
        true,
      ]);
      await expectNothingPending();
    },
    SLOW,
  );

  test(
    'naming the first instance goes back to it, with its replica, and the key can then go',
    async () => {
      write('prod-main');
      const before = names();
      await deploy();
      expect([apiReaches('prod-main'), apiReaches('prod-main-near')]).toEqual([true, true]);
      expect(names()).toEqual(before);
      write();
      await expectNothingPending();
    },
    SLOW,
  );

  test(
    'what is thrown away leaves nothing behind',
    async () => {
      const spare = copyIn(await succeeding(DEPLOYER, ['restore', 'prod', 'orders', '--at', '1 second ago']));
      expect((await restore('--discard', spare)).stderr).toContain(`Add: --confirm ${spare}`);
      addInstance(world.store, 'acme-prod', {
        ...structuredClone(instances().find(({ name }) => name === spare)),
        name: `${spare}-report`,
        masterInstanceName: `acme-prod:${spare}`,
      });
      const unused = instances().filter(({ name, masterInstanceName }) => name !== 'prod-main' && !masterInstanceName);
      for (const { name } of unused)
        await succeeding(DEPLOYER, ['restore', 'prod', '--discard', name, '--confirm', name]);
      expect(names()).toEqual(['prod-main', 'prod-main-near']);
      expect(JSON.stringify([...world.store])).not.toMatch(/prod-main-(at|backup)-/);
      expect(world.store.matching('.*/rrsets/.*sql\\.goog\\./A')).toHaveLength(2);
    },
    SLOW,
  );
});
