import { readTime, spell } from '../../../cli/restore/time';

const NOW = new Date('2027-03-01T23:50:00.700Z');

test.each([
  ['2027-03-01T09:30:00Z', '2027-03-01T09:30:00Z'],
  ['2027-03-01 09:30Z', '2027-03-01T09:30:00Z'],
  ['  2027-03-01t09:30:15.999z ', '2027-03-01T09:30:15Z'],
  ['2027-03-01 09:30:00 UTC', '2027-03-01T09:30:00Z'],
  ['2027-03-01 09:30:00+01:00', '2027-03-01T08:30:00Z'],
  ['2027-03-01 09:30:00 +0530', '2027-03-01T04:00:00Z'],
  // As PostgreSQL prints it.
  ['2027-03-01 09:30:07.123456-08', '2027-03-01T17:30:07Z'],
  ['2027-03-01 9:30 GMT+1', '2027-03-01T08:30:00Z'],
  ['09:30Z', '2027-03-01T09:30:00Z'],
  // It is already tomorrow there.
  ['00:30+01:00', '2027-03-01T23:30:00Z'],
  ['yesterday at 23:00 UTC', '2027-02-28T23:00:00Z'],
  ['20 minutes ago', '2027-03-01T23:30:00Z'],
  ['20 Min ago', '2027-03-01T23:30:00Z'],
  ['an hour ago', '2027-03-01T22:50:00Z'],
  ['1h30m ago', '2027-03-01T22:20:00Z'],
  ['1.5 hours ago', '2027-03-01T22:20:00Z'],
  ['1 day and 90 seconds ago', '2027-02-28T23:48:30Z'],
])('%j is %s', (typed, expected) => {
  expect(spell(readTime(typed, NOW).at)).toBe(expected);
});

test.each([
  ['2027-03-01 09:30', 'has no time zone'],
  ['09:30', 'has no time zone'],
  ['2027-03-02T09:30Z', 'is in the future'],
  ['23:51Z', 'is in the future'],
  ['2027-02-30 09:30Z', 'is not on the calendar'],
  ['2027-03-01 25:00Z', 'is not on the calendar'],
  ['99999999 days ago', 'is too long ago'],
  ...[
    '',
    'ago',
    '2027-03-01',
    '03/01/2027 09:30Z',
    '2 months ago',
    '20 minutes',
    '-5 minutes ago',
    '9:30 pm UTC',
    '09:30 CST',
  ].map((typed) => [typed, 'is not a time that can be read']),
])('%j %s', (typed, problem) => {
  expect(readTime(typed, NOW)).toEqual({ problem });
});
