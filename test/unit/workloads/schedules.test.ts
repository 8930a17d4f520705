import { findingsOf, withWorkload } from '../../support/environments/settings';
import { only, stacksOf } from '../../support/environments/stacks';

const job = (runtime, more) => withWorkload({ runtime, kind: 'job', image: 'app:1', schedule: '0 3 * * *', ...more });
const schedulerJob = (file) => only(stacksOf(file).workloads, 'google_cloud_scheduler_job');

describe('a time zone', () => {
  test.each([
    { written: 'CET', sent: 'CET' },
    { written: 'japan', sent: 'Japan' },
    { written: 'EST5EDT', sent: 'EST5EDT' },
  ])('of one word, $written, is sent as $sent', ({ written: timeZone, sent }) => {
    expect(findingsOf(job('cloudRun', { timeZone }))).toEqual([]);
    expect(schedulerJob(job('cloudRun', { timeZone })).time_zone).toBe(sent);
    expect(only(stacksOf(job('gke', { timeZone })).workloads, 'kubernetes_cron_job_v1').spec.timezone).toBe(sent);
  });

  test.each(['CEST', 'IST', '+01:00'])('%s, which the tz database lacks, is refused', (timeZone) => {
    expect(findingsOf(job('cloudRun', { timeZone }))).toMatchObject([{ rule: 'invalid-value' }]);
  });
});

describe('a schedule in words', () => {
  test.each([
    'every 5 minutes',
    'every minute',
    'every 336 hours',
    'every 60 minutes on mon,wed',
    'every 2 hours from 10:00 to 14:00',
    'every 30 mins synchronized',
    'every day 09:00',
    'every sun,tue,thu 9:00',
    'every wed of december 00:00',
    '03 of month 12:34',
    '1,3,29 of jan,jul 12:34',
    '1st friday of quarter 9:00',
    '1st,third monday of month 04:00',
    'second,4th tue,thursday of 3rd month of quarter 18:30',
  ])('%s is for Cloud Run only', (schedule) => {
    expect(findingsOf(job('cloudRun', { schedule }))).toEqual([]);
    expect(findingsOf(job('gke', { schedule }))).toMatchObject([
      { rule: 'schedule', severity: 'error', message: expect.stringContaining('Cloud Scheduler') },
    ]);
  });

  test('reaches Cloud Scheduler as it is', () => {
    expect(schedulerJob(job('cloudRun', { schedule: 'every 5 minutes' })).schedule).toBe('every 5 minutes');
  });

  test.each([
    { schedule: 'every monday', severity: 'warning' },
    { schedule: 'every 0 minutes', severity: 'warning' },
    { schedule: 'every day 25:00', severity: 'warning' },
    { schedule: 'Every 5 minutes', severity: 'warning' },
    { schedule: 'every 5 seconds', severity: 'error' },
    { schedule: 'nightly', severity: 'error' },
    { schedule: '0 3 1 jan', severity: 'error' },
  ])('$schedule gets one $severity', ({ schedule, severity }) => {
    expect(findingsOf(job('cloudRun', { schedule }))).toMatchObject([{ rule: 'schedule', severity }]);
  });
});

test("a step over its field's largest value is a warning for Cloud Scheduler only", () => {
  expect(findingsOf(job('cloudRun', { schedule: '*/60 * * * *' }))).toMatchObject([{ severity: 'warning' }]);
  expect(findingsOf(job('cloudRun', { schedule: '*/59 * * * *' }))).toEqual([]);
  expect(findingsOf(job('gke', { schedule: '*/60 * * * *' }))).toEqual([]);
});
