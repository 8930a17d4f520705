import { distinct } from '../../../model/collections';
import { listOf } from '../../../model/wording';
import { is, type Json, textAt, valuesAt } from '../../terraform-json';
import type { Change } from '../plan';

/** One thing that a change does to what was there before the environment. */
export interface Step {
  /** The rest of a sentence that starts with the address. */
  readonly what: string;
  /** Whether it can cut off a client or lessen the backups, and so needs `--allow`. */
  readonly harms?: boolean;
}

export const harm = (what: string): Step => ({ what, harms: true });

/** The two sides of an update. A path is dotted, as in `settings.tier`. */
export class Sides {
  constructor(readonly change: Change) {}

  before(path: string): string {
    return textAt(this.change.before, path) ?? '';
  }

  after(path: string): string {
    return textAt(this.change.after, path) ?? '';
  }

  differs(path: string): boolean {
    return this.change.arguments.some((each) => `${each}.`.startsWith(`${path}.`) || path.startsWith(`${each}.`));
  }

  turnsOn(path: string): boolean {
    return !is(this.change.before, path, true) && is(this.change.after, path, true);
  }

  turnsOff(path: string): boolean {
    return is(this.change.before, path, true) && !is(this.change.after, path, true);
  }

  /** The values at a path that only the side after has. */
  gained(path: string): string[] {
    return onlyIn(this.change.after, this.change.before, path);
  }

  lost(path: string): string[] {
    return onlyIn(this.change.before, this.change.after, path);
  }

  *labels(path: string): Generator<Step> {
    const [had, has] = [this.change.before, this.change.after].map((side) => valuesAt(side, path)[0] ?? {}) as [
      Json,
      Json,
    ];
    const lost = Object.keys(had).filter((key) => !Object.hasOwn(has, key));
    const set = Object.keys(has).filter((key) => had[key] !== has[key]);
    if (lost.length > 0) yield { what: `loses the labels ${listOf(lost)}` };
    if (set.length > 0) yield { what: `gets the labels ${listOf(set.map((key) => `${key}=${has[key]}`))}` };
  }

  /** A step for each of these paths whose value changes. They are given with the user's words, and hold no secret. */
  *settings(words: Readonly<Record<string, string>>): Generator<Step> {
    for (const [path, noun] of Object.entries(words)) {
      const [from, to] = [this.before(path), this.after(path)];
      if (from !== to && to) yield { what: `changes its ${noun} from ${from || 'none'} to ${to}` };
    }
  }
}

function onlyIn(side: unknown, other: unknown, path: string): string[] {
  const others = valuesAt(other, path).map(String);
  return distinct(valuesAt(side, path).map(String)).filter((value) => !others.includes(value));
}
