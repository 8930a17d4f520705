// A workload that has failed: what to tell, and what to do next.
import { distinct } from '../../model/collections';
import type { Workload } from '../../model/workloads/workloads';
import { Failure } from '../errors';
import { excerpt, masker } from './excerpt';
import type { Evidence, Runtime, Status } from './runtime';

const MOST = { lines: 15, proxyErrors: 1, events: 3 };

export interface Problem {
  readonly workload: Workload;
  readonly status: Status;
  readonly evidence: Evidence;
}

/** What Google's services answer while a new grant has yet to reach them. */
const NOT_GRANTED =
  /iam\.serviceAccounts\.getAccessToken|Unable to generate access token|compute: Received 403|boss::NOT_AUTHORIZED|Cloud SQL IAM service account authentication failed|secretmanager\.versions\.access/;

export const lacksGrant = ({ evidence: { lines, proxyErrors } }: Problem): boolean =>
  [...lines, ...proxyErrors].some((line) => NOT_GRANTED.test(line));

export const headline = ({ workload, status }: Problem): string =>
  `${workload.name} ${status.text.replace(/\.$/, '')}.`;

/** What stands under the headline. The workload's own lines are left out unless its secrets can be masked in them. */
export async function details(
  { workload, evidence }: Problem,
  runtime: Runtime,
  { logs }: { logs: boolean },
): Promise<string[]> {
  const events = excerpt("Kubernetes' events:", evidence.events.map(masker(workload, {})), MOST.events);
  if (!logs || evidence.lines.length + evidence.proxyErrors.length === 0) return events;
  const secrets = await runtime.secretValues(workload).catch(() => undefined);
  if (!secrets) return ['  Its output is not shown, because its secrets could not be read to mask them.', ...events];
  const mask = masker(workload, secrets);
  return [
    ...excerpt('Its last lines:', evidence.lines.map(mask), MOST.lines),
    ...excerpt('The Auth Proxy beside it:', evidence.proxyErrors.map(mask), MOST.proxyErrors),
    ...events,
  ];
}

function fixesFor(environment: string, problem: Problem): string[] {
  const { workload, status } = problem;
  const back =
    workload.migrates.length > 0
      ? `What uses its database has not been updated. To release or roll back the others without it, see docs/releasing.md, "A migration that keeps failing".`
      : `To go back, revert the change, or run: gkesql images ${environment} ${workload.name}=<the earlier image>`;
  return [
    ...(lacksGrant(problem)
      ? ['Google refused its identity. A new grant can take seven minutes or more to work.']
      : []),
    ...(workload.timing.singleton
      ? [`${workload.name} is a singleton, so no earlier copy is running in its place.`]
      : []),
    status.fix ?? `Read more with: gkesql logs ${environment} ${workload.name}`,
    ...(workload.runtime === 'function' ? [] : [back]),
  ];
}

/** Workloads that are not running what the file says. */
export class ReleaseFailure extends Failure {
  /** `others` holds the errors of Terraform that are about something else. */
  constructor(
    environment: string,
    problems: readonly Problem[],
    others: readonly string[] = [],
    /** Why trying again may get past it, and until when. */
    readonly retry?: { readonly because: string; readonly until: number },
  ) {
    const fixes = new Set(problems.flatMap((problem) => fixesFor(environment, problem)));
    super([...distinct(problems.map(headline)), ...others].join('\n\n'), [...fixes].join('\n'));
  }
}
