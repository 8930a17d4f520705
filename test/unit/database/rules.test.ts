import { findingsOf, withInstance } from '../../support/environments/settings';
import { testRuleCases } from '../../support/environments/rule-cases';
import { ADOPTED, DATABASE_CASES } from './rule-cases';

testRuleCases(DATABASE_CASES);

test('an old minor version of MySQL is told that it cannot have the shared CA', () => {
  const messageFor = (version) => findingsOf(withInstance({ version, serverCa: 'shared' }))[0].message;
  expect(messageFor('MYSQL_8_0_29')).toContain('needs MySQL 8.0.30');
  expect(messageFor('MYSQL_8_0_30')).toContain('extended support');
});

test('an adopted instance that is too old is told to upgrade by itself, and not to write a later version', () => {
  expect(findingsOf(withInstance({ ...ADOPTED, version: 'POSTGRES_14' }))).toMatchObject([
    { rule: 'database-version', fix: expect.stringMatching(/^Adoption never changes a version\..* patch old /) },
  ]);
});
