import { block, formatCidr, isCidr } from '../network/cidr';
import { nearest, show, squash, suggest } from '../wording';
import { type Field, Refusal, value } from './field';

/** Any text, kept exactly. Numbers and booleans count as their spelling. */
export function readText(input: unknown): string | Refusal {
  if (!['string', 'number', 'boolean'].includes(typeof input)) {
    return new Refusal(`Expected text, not ${show(input)}.`, 'Write the value in quotes.');
  }
  // eslint-disable-next-line no-control-regex
  if (/\u0000|\p{Surrogate}/u.test(String(input))) {
    return new Refusal('The text holds a NUL or half of a Unicode character.', 'Remove it, or encode the value.');
  }
  return String(input);
}

export const text = value('string', readText);

/** Text of a known form, with stray spaces removed. */
export function pattern(form: RegExp, what: string, example: string, tidy = (s: string) => s): Field<string> {
  return value('string', (input) => {
    const clean = typeof input === 'string' && input.length <= 1024 ? tidy(input.trim()) : undefined;
    if (clean !== undefined && form.test(clean)) return clean;
    return new Refusal(`${show(input)} is not ${what}.`, `Write it like '${example}'.`);
  });
}

export const lowerCase = (s: string): string => s.toLowerCase();

/** The name of something else in the file. Rules check that it is there. */
export const reference = pattern(/^.+$/s, 'a name', 'main');

function numeric(what: string, min: number, max: number, fits: (n: number) => boolean): Field<number> {
  return value('number', (input) => {
    const n = typeof input === 'string' && /^\s*-?\d+(\.\d+)?\s*$/.test(input) ? Number(input) : input;
    if (typeof n === 'number' && fits(n) && n >= min && n <= max) return n;
    const range = max === Number.MAX_SAFE_INTEGER ? `of ${min} or more` : `from ${min} to ${max}`;
    return new Refusal(`${show(input)} is not ${what} ${range}.`, `Write ${what} ${range}.`);
  });
}

export const integer = (min: number, max = Number.MAX_SAFE_INTEGER) =>
  numeric('a whole number', min, max, Number.isInteger);

export const decimal = (min: number, max: number) => numeric('a number', min, max, Number.isFinite);

export const boolean = value('boolean', (input) => {
  const word = typeof input === 'string' ? squash(input) : input;
  if ([true, 'true', 'on', 'yes'].includes(word as string)) return true;
  if ([false, 'false', 'off', 'no'].includes(word as string)) return false;
  return new Refusal(`${show(input)} is not true or false.`, 'Write true or false.');
});

export const union = (options: readonly string[]) => options.map((option) => `'${option}'`).join(' | ');

export function choose<T extends string>(
  input: unknown,
  options: readonly T[],
  aliases: Record<string, T> = {},
): T | Refusal {
  const word = typeof input === 'string' ? squash(input) : '';
  return (
    options.find((option) => squash(option) === word) ??
    (Object.hasOwn(aliases, word) ? aliases[word] : undefined) ??
    new Refusal(`${show(input)} is not one of ${options.join(', ')}.`, suggest(word, options))
  );
}

/** One of a few words, in any case and with any separators. */
export function choice<const T extends string>(options: readonly T[], aliases?: Record<string, NoInfer<T>>): Field<T> {
  return value(union(options), (input) => choose(input, options, aliases));
}

export const DAYS = ['monday', 'tuesday', 'wednesday', 'thursday', 'friday', 'saturday', 'sunday'] as const;
export type Day = (typeof DAYS)[number];

export const day = choice(
  DAYS,
  Object.fromEntries(DAYS.flatMap((name) => [2, 3].map((length) => [name.slice(0, length), name]))),
);

export const time = pattern(/^([01]\d|2[0-3]):[0-5]\d$/, 'a time of day', '02:00', (s) => s.padStart(5, '0'));

export const date = value('string', (input) => {
  const parts = typeof input === 'string' ? /^(\d{4})-(\d\d?)-(\d\d?)$/.exec(input.trim()) : null;
  const iso = parts
    ?.slice(1)
    .map((part) => part.padStart(2, '0'))
    .join('-');
  if (iso && new Date(iso).toJSON()?.startsWith(iso)) return iso;
  return new Refusal(`${show(input)} is not a date.`, "Write year, month and day, like '2027-11-25'.");
});

export const cidr = value('string', (input) => {
  const clean = typeof input === 'string' ? input.trim() : '';
  if (!isCidr(clean)) return new Refusal(`${show(input)} is not an IPv4 range.`, "Write it like '10.16.0.0/20'.");
  const { first, prefix } = block(clean);
  const aligned = formatCidr(first, prefix);
  return aligned === clean ? clean : new Refusal(`${show(input)} has host bits set.`, `Write '${aligned}'.`);
});

export const projectId = pattern(
  /^[a-z][a-z0-9-]{4,28}[a-z0-9]$/,
  'a project id (6 to 30 lower-case letters, digits and hyphens)',
  'acme-prod',
  lowerCase,
);

export const region = pattern(/^[a-z]{2,16}(-[a-z]{2,12}){1,2}\d{1,2}$/, 'a region', 'europe-west8', lowerCase);

export const zone = pattern(/^[a-z]+(-[a-z]+){1,2}\d{1,2}-[a-z][a-z0-9]*$/, 'a zone', 'europe-west8-b', lowerCase);

export const machineType = pattern(/^[a-z][a-z0-9]*(-[a-z0-9]+)+$/, 'a machine type', 'e2-standard-4', lowerCase);

/** The name of something that already exists in Google Cloud. */
export const resourceName = pattern(/^[a-z]([a-z0-9-]{0,95}[a-z0-9])?$/, 'a Google Cloud resource name', 'my-name');

export const encryptionKey = pattern(
  /^(create|projects\/[\w.:-]+\/locations\/[a-z0-9-]+\/keyRings\/[\w-]+\/cryptoKeys\/[\w-]+)$/,
  "'create' or the full name of a Cloud KMS key",
  'projects/acme-keys/locations/europe-west8/keyRings/sql/cryptoKeys/main',
  (s) => (squash(s) === 'create' ? 'create' : s),
);

function knownTimeZone(name: string): string | undefined {
  try {
    const { timeZone } = new Intl.DateTimeFormat('en', { timeZone: name }).resolvedOptions();
    // Kubernetes and Scheduler mind the case. Node may answer with another name for the zone, which would vary with its version.
    return timeZone.toLowerCase() === name.toLowerCase() ? timeZone : name;
  } catch {
    return undefined;
  }
}

// The names in the tz database (2025b) that have no slash. Node also takes offsets and abbreviations such as PST.
// prettier-ignore
const ONE_WORD_ZONES = [
  'CET', 'CST6CDT', 'Cuba', 'EET', 'Egypt', 'Eire', 'EST', 'EST5EDT', 'GB', 'GB-Eire', 'GMT', 'GMT+0', 'GMT-0', 'GMT0',
  'Greenwich', 'Hongkong', 'HST', 'Iceland', 'Iran', 'Israel', 'Jamaica', 'Japan', 'Kwajalein', 'Libya', 'MET', 'MST',
  'MST7MDT', 'Navajo', 'NZ', 'NZ-CHAT', 'Poland', 'Portugal', 'PRC', 'PST8PDT', 'ROC', 'ROK', 'Singapore', 'Turkey',
  'UCT', 'Universal', 'UTC', 'W-SU', 'WET', 'Zulu',
];

export const timeZone = value('string', (input) => {
  const name = typeof input === 'string' ? input.trim() : '';
  const known = /^[a-z]+(\/[\w+-]+)+$/i.test(name)
    ? knownTimeZone(name)
    : ONE_WORD_ZONES.find((each) => each.toLowerCase() === name.toLowerCase());
  if (known && !/(^|\/)[a-z]/.test(known)) return known;
  const guess = nearest(name, Intl.supportedValuesOf('timeZone'));
  return new Refusal(
    `${show(input)} is not a time zone.`,
    `Write it like '${guess?.close ? guess.name : 'Europe/Rome'}'.`,
  );
});

export const branch = pattern(/^\w[\w./-]*$/, 'a branch name', 'main');
