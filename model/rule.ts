import type { Environment } from './environment/environment';
import type { Problem, RuleInfo } from './finding';

export interface Rule extends RuleInfo {
  /**
   * Dotted paths (`*` is any name; a final `!` leaves out what lies below) that the rule reads. It is skipped while one is
   * itself faulty, because it would then be judging a value that the user never meant.
   */
  readonly needs?: readonly string[];
  check(environment: Environment): Iterable<Problem>;
}

/** A rule about how environments sit beside each other. */
export interface FleetRule extends RuleInfo {
  check(environments: readonly Environment[], allNames: readonly string[]): Iterable<[Environment, Problem]>;
}
