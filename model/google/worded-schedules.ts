// Cloud Scheduler's schedules in words, which Google calls groc. Source: scheduler/docs/configuring/cron-job-schedules,
// October 2026, and what gcloud accepts for App Engine's cron. Neither has every form of the other.

const several = (item: string): string => `${item}(, ?${item})*`;

const ORDINAL = '(1st|2nd|3rd|4th|5th|first|second|third|fourth|fifth)';
const WEEKDAY = '(mon(day)?|tue(sday)?|wed(nesday)?|thu(rsday)?|fri(day)?|sat(urday)?|sun(day)?)';
const MONTH =
  '(jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sep(tember)?|oct(ober)?|nov(ember)?|dec(ember)?)';
const DATE = '(0?[1-9]|[12]\\d|3[01])';
const TIME = '([01]?\\d|2[0-3]):[0-5]\\d';

const DAYS = `(every|${several(ORDINAL)}) (day|${several(WEEKDAY)})`;
const MONTHS = `of (month|${several(MONTH)}|(${several(ORDINAL)} month of )?quarter)`;
const AT_A_TIME = `(${DAYS}( ${MONTHS})?|${several(DATE)} ${MONTHS}) ${TIME}`;
const AT_INTERVALS = `every (minute|0*[1-9]\\d* (mins|minutes|hours))( from ${TIME} to ${TIME}| synchronized)?( on ${several(WEEKDAY)})?`;

const SCHEDULE = new RegExp(`^(${AT_A_TIME}|${AT_INTERVALS})$`);
const WORD = new RegExp(
  `^(every|of|on|from|to|synchronized|(min|minute|hour|day|month|quarter)s?|${ORDINAL}|${WEEKDAY}|${MONTH}|[\\d:]+)$`,
  'i',
);

export const isWordedSchedule = (schedule: string): boolean => SCHEDULE.test(schedule);

/** Whether it is made of those words, in any order, with one that no cron expression has. */
export const hasScheduleWords = (schedule: string): boolean =>
  /every|of|:/i.test(schedule) && schedule.split(/[ ,]+/).every((word) => WORD.test(word));
