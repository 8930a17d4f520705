import type { Problem } from '../finding';
import { hasScheduleWords, isWordedSchedule } from '../google/worded-schedules';
import { show } from '../wording';

const FIELDS = [
  { name: 'minute', least: 0, most: 59, words: [] },
  { name: 'hour', least: 0, most: 23, words: [] },
  { name: 'day of the month', least: 1, most: 31, words: [] },
  { name: 'month', least: 1, most: 12, words: 'jan feb mar apr may jun jul aug sep oct nov dec'.split(' ') },
  { name: 'day of the week', least: 0, most: 6, words: 'sun mon tue wed thu fri sat'.split(' ') },
];

/** What is wrong with a cron schedule, if anything. Kubernetes knows the `@daily` shorthands; Cloud Scheduler a Sunday of 7. */
function cronFault(schedule: string, kubernetes: boolean): string | undefined {
  if (kubernetes && /^@(yearly|annually|monthly|weekly|daily|midnight|hourly)$/.test(schedule)) return undefined;
  const given = schedule.toLowerCase().split(' ');
  if (given.length !== FIELDS.length) return `it has ${given.length} fields, not 5`;
  for (const [index, { name, least, words, ...field }] of FIELDS.entries()) {
    const most = index === 4 && !kubernetes ? 7 : field.most;
    const number = (word: string) => {
      if (/^\d+$/.test(word)) return Number(word);
      return words.includes(word) ? least + words.indexOf(word) : NaN;
    };
    const valid = given[index]?.split(',').every((item) => {
      const match = /^(?:[*?]|(\w+)(?:-(\w+))?)(?:\/[1-9]\d*)?$/.exec(item);
      if (!match?.[1]) return !!match;
      const from = number(match[1]);
      const to = number(match[2] ?? match[1]);
      return least <= from && from <= to && to <= most;
    });
    if (!valid) return `the ${name} must be from ${least} to ${most}`;
  }
  return undefined;
}

/** The field whose step is longer than its whole range, as in every 90 minutes, which cron cannot say. Cloud Scheduler's page stops one sooner. */
function overlongStep(schedule: string, kubernetes: boolean): string | undefined {
  const given = schedule.split(' ');
  return FIELDS.find(
    ({ most }, index) => Number(given[index]?.split('/')[1]) > (kubernetes || index === 4 ? most + 1 : most),
  )?.name;
}

export function scheduleFault(schedule: string, kubernetes: boolean): Omit<Problem, 'path'> | undefined {
  const fix = "Write minute, hour, day, month and weekday, like '0 3 * * *'.";
  if (hasScheduleWords(schedule)) {
    if (kubernetes) return { message: `Only Cloud Scheduler reads ${show(schedule)}, and GKE does not use it.`, fix };
    if (isWordedSchedule(schedule)) return undefined;
    return {
      severity: 'warning',
      message: `Cloud Scheduler is not known to read ${show(schedule)}.`,
      fix: "Write it like 'every 5 minutes', 'every monday 09:00' or '1st friday of month 09:00'.",
    };
  }
  const fault = cronFault(schedule, kubernetes);
  if (fault) return { message: `${show(schedule)} is not a schedule: ${fault}.`, fix };
  const overlong = overlongStep(schedule, kubernetes);
  if (!overlong) return undefined;
  const outcome = kubernetes
    ? `the job runs each time that the ${overlong} starts over`
    : 'Cloud Scheduler may refuse it';
  return {
    severity: 'warning',
    message: `The step is longer than the ${overlong} can count, so ${outcome}.`,
    fix: 'Put the step in the next larger field.',
  };
}
