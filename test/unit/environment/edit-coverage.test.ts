// The edit tests themselves need Terraform and the providers. That every key has them can be checked without.
import { groupBy } from '../../../model/collections';
import { EDITS as ACCESS } from '../../providers/access/edit-cases';
import { EDITS as CLUSTER } from '../../providers/cluster/edit-cases';
import { EDITS as DATABASE } from '../../providers/database/edit-cases';
import { EDITS as ENVIRONMENT } from '../../providers/environment/edit-cases';
import { EDITS as NETWORK } from '../../providers/network/edit-cases';
import { EDITS as WORKLOADS } from '../../providers/workloads/edit-cases';
import { filesFor, filesOf, pathOf, STEPS, stepsOf, titleOf } from '../../support/edits/cases';
import { keyAt, keysOf } from '../../support/edits/schema';
import { findingsOf } from '../../support/environments/settings';

const CASES = [...ACCESS, ...CLUSTER, ...DATABASE, ...ENVIRONMENT, ...NETWORK, ...WORKLOADS];

const casesByKey = groupBy(CASES, (edit) => keyAt(pathOf(edit)).path.join());
const casesOf = (key) => casesByKey.get(key.path.join()) ?? [];

const valueAt = (file, path) =>
  path.reduce((node, step) => (step === '*' ? Object.values(node)[0] : node?.[step]), file);

function entriesOf(collection) {
  return Array.isArray(collection) ? collection.map((item) => JSON.stringify(item)) : Object.keys(collection);
}

/** What one step really does to the case's key, as read from the two files. */
function movesOf(edit, step) {
  const files = filesOf(edit);
  const index = STEPS.indexOf(step);
  const before = valueAt(files[index], pathOf(edit));
  const after = valueAt(files[(index + 1) % 3], pathOf(edit));
  if (JSON.stringify(before) === JSON.stringify(after)) return [];
  if (before === undefined) return ['set'];
  if (after === undefined) return ['remove'];
  if (typeof before !== 'object' || typeof after !== 'object') return ['change'];
  const had = entriesOf(before);
  const has = entriesOf(after);
  const moves = ['change'];
  if (has.some((entry) => !had.includes(entry))) moves.push('add an entry');
  if (had.some((entry) => !has.includes(entry))) moves.push('remove an entry');
  return moves;
}

function movesNeeded({ required, shape }) {
  const moves = required ? ['change'] : ['set', 'change', 'remove'];
  return ['list', 'map'].includes(shape.kind) ? [...moves, 'add an entry', 'remove an entry'] : moves;
}

/** It needs an instance that a restore has made, so test/providers/cli/restore.test.ts sets, changes and removes it. */
const EDITED_ELSEWHERE = 'switchedTo';

const KEYS = keysOf().filter(({ path }) => path.at(-1) !== EDITED_ELSEWHERE);

describe.each(KEYS.map((key) => ({ key, name: key.path.join('.') })))('$name', ({ key }) => {
  test('has an edit test for each way in which it can be edited', () => {
    const made = casesOf(key).flatMap((edit) => stepsOf(edit).flatMap((step) => movesOf(edit, step)));
    expect(movesNeeded(key).filter((move) => !made.includes(move))).toEqual([]);
  });

  test('has a refusal in the reference exactly if an edit test has one', () => {
    expect(!!key.refused).toBe(casesOf(key).some((edit) => edit.refused));
  });
});

test('no two cases have one title, from which their environments are named', () => {
  expect(new Set(CASES.map(titleOf)).size).toBe(CASES.length);
});

// One file that a new rule refuses would stop all the edit tests of its subject.
test('check accepts every file of every case', () => {
  const errors = CASES.flatMap((edit) =>
    filesFor(edit, 'edits')
      .flatMap((file) => findingsOf(file, 'edits'))
      .filter(({ severity }) => severity === 'error')
      .map(({ message }) => `${titleOf(edit)}: ${message}`),
  );
  expect(errors).toEqual([]);
});
