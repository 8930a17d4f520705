// The times that people type after `--at`.

const SECONDS_IN = { s: 1, m: 60, h: 3600, d: 86_400 };

const SPAN = /(\d+(?:\.\d+)?|an?\b)\s*(s(?:ec(?:ond)?s?)?|m(?:in(?:ute)?s?)?|h(?:(?:ou)?rs?)?|d(?:ays?)?)(?![a-z])/g;

const DAY = '(?:(?<day>\\d{4}-\\d\\d-\\d\\d|today|yesterday)(?:t|,? (?:at )?))?';
const CLOCK = '(?<hour>\\d\\d?):(?<minute>\\d\\d)(?::(?<second>\\d\\d)(?:[.,]\\d+)?)?';
const ZONE = '(?<zone>z|utc|gmt|(?:utc|gmt)?(?<sign>[+-])(?<hours>[01]?\\d)(?::?(?<minutes>[0-5]\\d))?)?';
const MOMENT = new RegExp(`^${DAY}${CLOCK} ?${ZONE}$`);

export type TypedTime =
  /** `secondsAgo` is there for a time that is another one each time it is typed. */
  | { readonly at: Date; readonly secondsAgo?: number }
  /** Why it is no time, as the rest of a sentence. */
  | { readonly problem: string };

/** In UTC and to the second, as `--at` reads it. */
export const spell = (time: Date): string => time.toISOString().replace(/\.\d+Z$/, 'Z');

function secondsIn(spans: string): number | undefined {
  if (spans.replace(SPAN, '').replace(/\band\b|[ ,]/g, '') !== '') return undefined;
  const parts = [...spans.matchAll(SPAN)].map(([, amount = '', unit = '']) => {
    const count = amount.startsWith('a') ? 1 : Number(amount);
    return count * SECONDS_IN[unit.charAt(0) as keyof typeof SECONDS_IN];
  });
  return parts.length > 0 ? parts.reduce((sum, part) => sum + part) : undefined;
}

function readMoment(parts: Partial<Record<string, string>>, now: Date): TypedTime {
  const { day = 'today', hour = '', minute, second = '00', zone, sign, hours = '0', minutes = '0' } = parts;
  if (!zone) return { problem: 'has no time zone' };
  const offsetMs = (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes)) * 60_000;
  const daysBack = ['today', 'yesterday'].indexOf(day);
  const date = daysBack < 0 ? day : spell(new Date(now.getTime() + offsetMs - daysBack * 86_400_000)).slice(0, 10);
  const onTheClock = `${date}T${hour.padStart(2, '0')}:${minute}:${second}Z`;
  const asIfUtc = new Date(onTheClock);
  // JavaScript would take 30 February for a day in March.
  if (Number.isNaN(asIfUtc.getTime()) || spell(asIfUtc) !== onTheClock) return { problem: 'is not on the calendar' };
  return { at: new Date(asIfUtc.getTime() - offsetMs) };
}

/** A fraction of a second is dropped, since a moment too early loses less than one too late. */
export function readTime(typed: string, now: Date): TypedTime {
  const text = typed.trim().toLowerCase().replace(/\s+/g, ' ').replace('\u2212', '-');
  const secondsAgo = text.endsWith(' ago') ? secondsIn(text.slice(0, -' ago'.length)) : undefined;
  if (secondsAgo !== undefined) {
    const at = new Date(Math.floor(now.getTime() / 1000 - secondsAgo) * 1000);
    return at.getTime() > 0 ? { at, secondsAgo } : { problem: 'is too long ago' };
  }
  const parts = MOMENT.exec(text)?.groups;
  if (!parts) return { problem: 'is not a time that can be read' };
  const moment = readMoment(parts, now);
  return 'at' in moment && moment.at > now ? { problem: 'is in the future' } : moment;
}
