import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { findSources } from '../../../model/load/sources';
import { keptWarnings } from '../../../policy/review/adoption/kept';
import { protectedBy } from '../../../policy/review/guarded';
import { switchWarnings } from '../../../policy/review/switches';
import { unreadDatabaseWarnings } from '../../delivery/adopted-databases';
import { bootstrapWarnings } from '../../delivery/bootstrap-state';
import { oldImageWarnings } from '../../delivery/old-images';
import { jsonReport, markdownReport, type Outcome, textReport } from '../../delivery/report';
import { review } from '../../delivery/review';
import { saveReview } from '../../delivery/saved-review';
import { type DeliveryOptions, Session } from '../../delivery/session';
import { unreachableWarnings } from '../../delivery/unreachable';
import { print, printPainted } from '../../terminal/output';

/** 2 is taken: it means wrong usage. */
const CHANGES_PENDING = 3;

const REPORTS = { text: textReport, markdown: markdownReport, json: jsonReport };

interface DiffOptions extends DeliveryOptions {
  readonly format: keyof typeof REPORTS;
  readonly exitCode?: boolean;
  readonly save?: string;
  readonly plans?: string;
}

/** Writes each plan as Terraform shows it, values and all. A stack with no plan must not keep an earlier one. */
function keepPlans(folder: string, outcomes: readonly Outcome[], { unchanged }: Session): void {
  mkdirSync(folder, { recursive: true });
  for (const { name } of unchanged) rmSync(join(folder, `${name}.json`), { force: true });
  for (const outcome of outcomes) {
    const file = join(folder, `${outcome.stack}.json`);
    rmSync(file, { force: true });
    if ('json' in outcome) writeFileSync(file, outcome.json, { mode: 0o600 });
  }
}

async function report(session: Session, options: DiffOptions): Promise<number> {
  const { name } = session.environment;
  const registries = findSources(options.environments).sources.map((source) => source.name);
  const [{ outcomes, plans, refusals, unreachable }, releaseFailed, oldImages] = await Promise.all([
    review(session, session.stacks),
    session.stacks.some(({ layer }) => layer === 'workloads') && session.records.lastFailed('workloads'),
    session.covers('workloads') ? oldImageWarnings(session.environment, registries, session.caller) : [],
  ]);
  const warnings = session.covers('bootstrap') ? await bootstrapWarnings(session, plans) : [];
  warnings.push(...unreachableWarnings(unreachable));
  warnings.push(...oldImages, ...switchWarnings(name, plans.values()));
  warnings.push(...keptWarnings(session.environment, plans.values()), ...(await unreadDatabaseWarnings(session)));
  if (releaseFailed)
    warnings.push(
      `The last deploy of ${name}-workloads failed or has not ended, so what runs may not be what the file says.`,
    );
  const write = options.format === 'text' ? printPainted : print;
  write(
    REPORTS[options.format]({
      environment: name,
      outcomes,
      unchanged: options.changed ? session.unchanged.map((stack) => stack.name) : undefined,
      refusals,
      warnings,
      protect: protectedBy(session.environment),
    }),
  );
  if (options.save !== undefined)
    saveReview(options.save, session.environment, { outcomes, unreachable, releaseFailed });
  if (options.plans !== undefined) keepPlans(options.plans, outcomes, session);
  if (refusals.length > 0 || outcomes.some((outcome) => 'error' in outcome)) return 1;
  const settled = warnings.length === 0 && outcomes.every((outcome) => 'plan' in outcome && !outcome.plan.pending);
  return options.exitCode && !settled ? CHANGES_PENDING : 0;
}

export const diff = (name: string, options: DiffOptions): Promise<number> =>
  Session.run(name, 'planner', options, (session) => report(session, options));
