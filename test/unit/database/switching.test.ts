import { synthesizeStacks } from '../../../index';
import { copyName, isNamedAfter, timeOfCopy } from '../../../model/database/switching';
import { formerIn } from '../../../policy/review/switches';
import { blocksOf } from '../../../policy/terraform-json';
import { modelOf, withInstance } from '../../support/environments/settings';
import { folderWith } from '../../support/files';

const COPY = 'prod-main-at-20270301-093000';
const fileWith = (switchedTo) =>
  withInstance(
    { switchedTo, encryptionKey: 'create', serverCa: 'customer', replicas: { near: {} } },
    { workloads: { api: { image: 'app:1', access: { orders: 'writer' } } } },
  );
const stacksOf = (switchedTo, more) => synthesizeStacks(folderWith({ 'prod.ts': fileWith(switchedTo), ...more }));
const [before, after] = [undefined, COPY].map((switchedTo) => stacksOf(switchedTo));

test('naming the instance itself changes nothing', () => {
  expect(stacksOf('prod-main')).toEqual(before);
});

test('the key, the CA and the roles stay as they are, since the copy has the same', () => {
  const lasting = (stacks) =>
    ['prod-database', 'prod-access']
      .flatMap((name) => blocksOf(stacks[name]))
      .filter(({ type }) => /kms|privateca|postgresql_role/.test(type));
  expect(lasting(before).length).toBeGreaterThan(8);
  expect(lasting(after)).toEqual(lasting(before));
});

test('the workloads lead to the copy, and a plain cdktf deploy would not delete the old instance', () => {
  expect(JSON.stringify(after['prod-workloads'])).toContain(`acme-prod:europe-west8:${COPY}`);
  expect(JSON.stringify(after['prod-workloads'])).not.toMatch(/prod-main(?!-at)/);
  expect(after['prod-database'].removed).toContainEqual({
    from: 'google_sql_database_instance.main',
    lifecycle: { destroy: false },
  });
});

test("an extension finds the instance under the entry's key", () => {
  const stacks = stacksOf(COPY, {
    'prod.extend.ts': `import { SqlDatabaseInstance } from '@cdktf/provider-google/lib/sql-database-instance';
      export default { database: (stack) => { stack.resource(SqlDatabaseInstance, 'main').settings.diskAutoresizeLimit = 500; } };`,
  });
  const { settings } = stacks['prod-database'].resource.google_sql_database_instance[`main_at_${COPY}`];
  expect(settings.disk_autoresize_limit).toBe(500);
});

describe('what is deployed for the old instance', () => {
  const deployed = blocksOf(before['prod-database']).map(({ type, address, body }) => ({
    type,
    name: address.split('.').at(-1),
    attributes: body,
  }));
  const formerAfter = (switchedTo) =>
    formerIn(modelOf(fileWith(switchedTo)).instances, stacksOf(switchedTo)['prod-database'], deployed);

  test('is kept, apart from its routes, which go last', () => {
    const { forgotten, routes, moves } = formerAfter(COPY);
    expect(forgotten.map((address) => address.replace('google_sql_', '')).sort()).toEqual([
      'database.main__orders',
      'database_instance.main',
      'database_instance.main__near',
      'user.main__deployer',
      'user.main__planner',
    ]);
    expect(routes).toEqual(
      expect.arrayContaining([
        'google_compute_forwarding_rule.main__near',
        'google_dns_record_set.main',
        'google_project_iam_member.deployer__cloudsql__client__on__main',
      ]),
    );
    expect(moves).toEqual([]);
  });

  test('moves where a promoted replica goes on using it', () => {
    const { moves, routes } = formerAfter('prod-main-near');
    expect(moves).toContainEqual({
      from: 'google_dns_record_set.main__near',
      to: 'google_dns_record_set.main_at_prod-main-near',
    });
    expect(routes.filter((address) => address.endsWith('__near'))).toEqual([]);
  });
});

test("a copy's name gives its time back, and only the instance's own names can be thrown away", () => {
  const [instance] = modelOf(fileWith(COPY)).instances;
  const time = new Date('2027-03-01T09:30:00Z');
  expect(copyName(instance, 'at', time)).toBe(COPY);
  expect(timeOfCopy(instance, COPY)).toEqual(time);
  const names = [
    'prod-main',
    'prod-main-near',
    COPY,
    `${COPY}-near`,
    'prod-main-eu',
    'prod-main-eu-at-20270301-093000',
  ];
  expect(names.filter((name) => isNamedAfter(instance, name))).toEqual(names.slice(0, 4));
});
