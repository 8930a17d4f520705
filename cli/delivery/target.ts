// One stack in a run: what it takes to work on it, its plans, and how Terraform fails on it.
import { messageOf } from '../../model/wording';
import type { Plan } from '../../policy/review/plan';
import { Failure } from '../errors';
import type { Release } from '../release/release';
import { announce } from '../terminal/activity';
import type { Cdktf, Planned } from '../terraform/cdktf';
import { adviceFor, errorsIn, isAbsence, isPropagation } from '../terraform/diagnostics';
import { heldLock } from '../terraform/state-lock';
import type { Tunnel } from '../tunnel/tunnel';
import { type AdoptedDatabase, refuseForeignOwners, withDependents } from './public-rights';

/** A stack that is ready to be worked on. */
export interface Target {
  readonly cdktf: Cdktf;
  readonly stack: string;
  readonly tunnel?: Tunnel;
  /** The account that may write its state. Missing for bootstrap, which an owner applies. */
  readonly deployer?: string;
  /** The addresses of the Cloud SQL instances in it. */
  readonly instances?: readonly string[];
  /** For the access layer, what its adopted databases are like now. */
  readonly databases?: readonly AdoptedDatabase[];
  /** Told of a plan that was not reviewed before the deploy began. It may refuse it. */
  readonly onPlan?: (plan: Plan) => Promise<void>;
  /** The addresses that its applies are limited to, while some others must not be deleted yet. */
  readonly only?: readonly string[];
  /** Told of each plan that is applied. */
  readonly onApply?: (plan: Plan) => void;
  /** For the workloads layer, what watches them meanwhile. */
  readonly release?: Release;
}

/** A failed run of Terraform. */
export class TerraformFailure extends Failure {
  readonly retryable: boolean;
  /** Whether it failed only for want of things that an earlier stack might create. */
  readonly missing: boolean;

  constructor({ stack, tunnel, deployer }: Omit<Target, 'cdktf'>, output: string) {
    const errors = errorsIn(output, stack);
    const cause = tunnel?.failure?.message ?? tunnel?.complaints;
    const lock = heldLock(stack, errors.join('\n'), deployer);
    const message = [...errors, ...(cause ? [cause] : [])].join('\n\n');
    super(lock?.message ?? message, lock?.fix ?? adviceFor([...errors, cause ?? '']));
    this.missing = isAbsence(errors);
    this.retryable = isPropagation(errors, tunnel?.complaints);
  }
}

export const isRetryable = (error: unknown): boolean =>
  error instanceof Failure && 'retryable' in error ? error.retryable === true : isPropagation([messageOf(error)]);

/** The provider cannot read a database or a login whose instance is gone, which fails the whole plan. */
export const INSIDE_AN_INSTANCE = /with google_sql_(database|user)\./;

/** The plan of those instances that have been deleted outside, if there are any. */
async function lostInstances({ cdktf, instances = [] }: Target): Promise<Planned | undefined> {
  const all = instances.length > 0 ? await cdktf.planAgain(instances) : undefined;
  if (!all || 'output' in all) return undefined;
  const lost = all.plan.changes.filter((change) => change.lost).map(({ address }) => address);
  if (lost.length === 0) return undefined;
  const planned = lost.length < all.plan.changes.length ? await cdktf.planAgain(lost) : all;
  return 'plan' in planned ? { ...planned, plan: { ...planned.plan, partial: true } } : undefined;
}

export async function firstPlan(target: Target): Promise<{ plan: Plan; json: string }> {
  refuseForeignOwners(target.databases);
  announce(target.stack, 'planning');
  let planned = await target.cdktf.plan();
  if ('output' in planned && INSIDE_AN_INSTANCE.test(planned.output))
    planned = (await lostInstances(target)) ?? planned;
  if ('output' in planned) throw new TerraformFailure(target, planned.output);
  return { ...planned, plan: withDependents(planned.plan, target.databases) };
}

export async function laterPlan(target: Target, only = target.only): Promise<Plan> {
  announce(target.stack, 'planning');
  const planned = await target.cdktf.planAgain(only);
  if ('output' in planned) throw new TerraformFailure(target, planned.output);
  return withDependents(planned.plan, target.databases);
}
