// Whole environment files, made at random from a fixed seed.
import fc from 'fast-check';
import { checkFolder, checkSettings } from '../../../model/check';
import { explanationOf } from '../../../model/environment/explanation';
import { formatFinding, hasErrors } from '../../../model/finding';
import { blocksOf } from '../../../policy/terraform-json';
import { FIXTURES, settings } from '../../support/environments/settings';
import { all, stacksOf } from '../../support/environments/stacks';

const check = (property, numRuns) => fc.assert(property, { seed: 20261220, numRuns });

test('an accepted file synthesizes, with no colliding address and no name over its limit', () => {
  // Words that the stacks themselves use in addresses and names, to invite collisions.
  const words = [
    'a',
    'b',
    'a-b',
    'main',
    'gke',
    'bastion',
    'planner',
    'owner',
    'reader',
    'schema',
    'user',
    'workload',
    'settings',
    'default-deny',
    'on',
    'by',
    'sql',
    'project',
    'password',
    'anyone',
    'function-sources',
    'x'.repeat(17),
  ];
  const word = fc.constantFrom(...words);
  const named = (value, maxKeys) => fc.dictionary(word, value, { maxKeys, noNullPrototype: true });
  const file = fc.uniqueArray(word, { minLength: 1, maxLength: 3 }).chain((databases) => {
    const access = fc.dictionary(fc.constantFrom(...databases), fc.constantFrom('reader', 'writer', 'migrator'), {
      maxKeys: 2,
    });
    const email = fc
      .tuple(fc.constantFrom('user', 'group'), fc.constantFrom('a.b', 'ab', 'a_b', 'a-b', 'a+b', 'z'.repeat(20)))
      .map(([kind, local]) => `${kind}:${local}@example.com`);
    const instance = fc.record({
      databases: fc.constant(databases),
      version: fc.constantFrom('POSTGRES_17', 'POSTGRES_17', 'MYSQL_8_4'),
      encryptionKey: fc.constant('create'),
      replicas: named(fc.constant({}), 1),
    });
    const workload = fc.oneof(
      fc.record({ access, image: fc.constant('app:1'), namespace: word }),
      fc.record({ access, runtime: fc.constant('function'), source: fc.constant('../../../examples/place-order') }),
    );
    return fc.record({
      project: fc.constantFrom('acme-prod', 'p'.repeat(30)),
      instances: fc.tuple(word, instance).map((entry) => Object.fromEntries([entry])),
      people: fc.dictionary(email, fc.record({ access, escalate: access }), { maxKeys: 3 }),
      workloads: named(workload, 3),
      buckets: named(fc.constant({}), 1),
    });
  });
  let passed = 0;
  check(
    fc.property(file, fc.constantFrom('q', 'prod', 'staging-europe'), (parts, name) => {
      const given = settings({ ...parts, profile: 'development' });
      if (hasErrors(checkSettings(name, given, FIXTURES).findings)) return;
      passed++;
      // Synth refuses a stack in which two resources have one address.
      for (const stack of Object.values(stacksOf(given, name))) {
        for (const { account_id } of all(stack, 'google_service_account'))
          expect(account_id).toMatch(/^[a-z][a-z0-9-]{4,28}[a-z0-9]$/);
        const names = blocksOf(stack).flatMap(({ type, body }) => {
          if (/^(postgresql_role|google_(compute|storage_bucket$|dns_managed))/.test(type)) return [body.name];
          if (type === 'postgresql_grant_role') return [body.role];
          return [];
        });
        expect(names.filter((each) => each.length > 63)).toEqual([]);
      }
    }),
    70,
  );
  expect(passed).toBeGreaterThan(25);
});

test('no input makes check throw', () => {
  const files = checkFolder(FIXTURES).entries.map(({ environment }) => ({
    ...environment.written,
    deployers: undefined,
  }));
  const paths = (node, path = []) => [
    path,
    ...(typeof node === 'object' && node
      ? Object.entries(node).flatMap(([key, value]) => paths(value, [...path, key]))
      : []),
  ];
  const odd = fc.oneof(
    fc.anything({ maxDepth: 2, withBigInt: true, withDate: true, withMap: true, withNullPrototype: true }),
    fc.constantFrom(
      '',
      '0.0.0.0/0',
      '255.255.255.255/32',
      '__proto__',
      'toString',
      'db-custom-0-0',
      'MYSQL_99',
      '9999-12-31',
      0,
      1,
      15000,
      false,
      () => 1,
    ),
  );
  const edits = fc.constantFrom(...files).chain((file) =>
    fc.tuple(
      fc.constant(file),
      fc.array(fc.tuple(fc.constantFrom(...paths(file)), odd, fc.option(fc.string())), {
        minLength: 1,
        maxLength: 3,
      }),
    ),
  );
  check(
    fc.property(edits, ([file, changes]) => {
      const root = { file: JSON.parse(JSON.stringify(file)) };
      for (const [path, value, renamed] of changes) {
        const keys = ['file', ...path];
        const parent = keys.slice(0, -1).reduce((node, key) => node?.[key], root);
        if (typeof parent === 'object' && parent && Object.getPrototypeOf(parent))
          Reflect.set(parent, renamed ?? keys.at(-1), value);
      }
      const { environment, findings } = checkSettings('prod', root.file, FIXTURES);
      for (const finding of findings) expect(formatFinding(finding, '.')).toMatch(/\n {2}Fix: (?!undefined)\S/);
      if (!hasErrors(findings)) explanationOf(environment);
    }),
    800,
  );
});
