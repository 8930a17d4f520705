import { unsetProtections } from '../../../model/environment/protecting-keys';
import { EDITS as ACCESS } from '../../providers/access/edit-cases';
import { EDITS as CLUSTER } from '../../providers/cluster/edit-cases';
import { EDITS as DATABASE } from '../../providers/database/edit-cases';
import { EDITS as ENVIRONMENT } from '../../providers/environment/edit-cases';
import { EDITS as NETWORK } from '../../providers/network/edit-cases';
import { EDITS as WORKLOADS } from '../../providers/workloads/edit-cases';
import { filesOf, pathOf } from '../../support/edits/cases';
import { keysOf } from '../../support/edits/schema';
import { findingsOf, settings, withInstance, withWorkload } from '../../support/environments/settings';

const isRefused = (path) => [...unsetProtections([path])].length > 0;
const OPTIONAL = keysOf().filter(({ required }) => !required);

test('every key of the schema has been sorted, so a new one has to be', () => {
  const named = (keys) => keys.map(({ path }) => path.join('.'));
  expect({
    refused: named(OPTIONAL.filter(({ path }) => isRefused(path))),
    harmless: named(OPTIONAL.filter(({ path }) => !isRefused(path))),
  }).toMatchSnapshot();
});

function withUndefined(file, [step, ...rest]) {
  const copy = Array.isArray(file) ? [...file] : { ...file };
  const key = step === '*' ? Object.keys(copy)[0] : step;
  copy[key] = rest.length === 0 ? undefined : withUndefined(copy[key], rest);
  return copy;
}

const CASES = [...ACCESS, ...CLUSTER, ...DATABASE, ...ENVIRONMENT, ...NETWORK, ...WORKLOADS];

test.each(CASES.filter((edit) => isRefused(pathOf(edit))))('$key is an error when it is undefined', (edit) => {
  const file = withUndefined(filesOf(edit)[1], pathOf(edit));
  expect(findingsOf(file)).toContainEqual(expect.objectContaining({ rule: 'unset-protection', severity: 'error' }));
});

test.each([
  {
    file: withWorkload({ image: 'app:1', domains: ['a.example.com'], sourceRanges: undefined }),
    path: 'workloads.api.sourceRanges',
  },
  { file: withInstance({ hiddenTables: { orders: undefined } }), path: 'instances.main.hiddenTables.orders' },
  {
    file: withInstance({ privileges: { orders: { tables: { log: { writer: undefined } } } } }),
    path: 'instances.main.privileges.orders.tables.log.writer',
  },
  { file: withInstance({ switchedTo: undefined }), path: 'instances.main.switchedTo' },
  {
    file: settings({ waive: { 'public-address': { reason: 'It is being moved.', resources: undefined } } }),
    path: 'waive.public-address.resources',
  },
])('the error names $path', ({ file, path }) => {
  expect(findingsOf(file)).toContainEqual(expect.objectContaining({ rule: 'unset-protection', path }));
});

test('other keys that are undefined get their defaults', () => {
  const workloads = { api: { image: 'app:1', cpu: undefined, internet: undefined }, later: undefined };
  const file = withInstance(
    { tier: undefined, replicas: undefined },
    { labels: undefined, people: undefined, workloads },
  );
  expect(findingsOf(file)).toEqual([]);
});
