// Looks at workloads, and tells the user what it sees.
import { groupBy } from '../../model/collections';
import { messageOf } from '../../model/wording';
import { progressDeadlineSeconds, USUAL_DEADLINE_SECONDS } from '../../model/workloads/rollout';
import type { Workload } from '../../model/workloads/workloads';
import { announce } from '../terminal/activity';
import { note, statusLines } from '../terminal/output';
import { interruption, pause } from '../tools/interrupts';
import { details, headline, type Problem } from './problem';
import type { Runtime, Status } from './runtime';

export const POLL_MS = 2000;

export interface WatcherOptions {
  /** What each line of progress starts with. */
  readonly title: string;
  /** Whether a failed workload's own lines may be shown. */
  readonly logs: boolean;
  readonly gke: Runtime;
  readonly serverless: Runtime;
}

export class Watcher {
  /** Why the last look did not see every workload, if it did not. */
  blindness?: string;
  private readonly progress = new Map<Workload, string>();
  private readonly told = new Set<string>();

  constructor(private readonly options: WatcherOptions) {}

  runtimeOf({ runtime }: Workload): Runtime {
    return runtime === 'gke' ? this.options.gke : this.options.serverless;
  }

  /** The status of each workload that can be seen. */
  async look(workloads: readonly Workload[]): Promise<Map<Workload, Status>> {
    this.blindness = undefined;
    const looks = [...groupBy(workloads, (workload) => this.runtimeOf(workload))].map(([runtime, members]) =>
      runtime.look(members).catch((error) => {
        interruption.throwIfAborted();
        this.blindness = messageOf(error);
        return [];
      }),
    );
    return new Map((await Promise.all(looks)).flatMap((statuses) => [...statuses]));
  }

  /** In a terminal, one line for all that is awaited. Elsewhere, a line whenever one of them has got further. */
  show(statuses: ReadonlyMap<Workload, Status>): void {
    const { title } = this.options;
    const awaited = [...statuses].filter(([, { stage }]) => stage === 'waiting');
    if (statusLines.live && awaited.length > 0)
      announce(title, awaited.map(([{ name }, { text }]) => `${name} ${text}`).join('; '));
    for (const [workload, { stage, text }] of statuses) {
      const isNews = stage === 'waiting' ? !statusLines.live : stage === 'done' && this.progress.has(workload);
      if (isNews && text !== this.progress.get(workload)) note(`${title}: ${workload.name} ${text}`);
      if (stage === 'waiting' || isNews) this.progress.set(workload, text);
    }
  }

  async examine(workload: Workload, status: Status): Promise<Problem> {
    return { workload, status, evidence: await this.runtimeOf(workload).evidence(workload, status) };
  }

  /** Shows what a failing workload and its platform have said, if there is anything new. */
  async tell(problem: Problem): Promise<void> {
    const { workload, evidence } = problem;
    // A container's two streams do not always arrive in the same order.
    const said = [workload.name, ...evidence.lines.toSorted()].join('\n');
    if (this.told.has(said)) return;
    this.told.add(said);
    const lines = await details(problem, this.runtimeOf(workload), this.options);
    if (lines.length > 0) note(['', headline(problem), ...lines, ''].join('\n'));
  }

  /** Waits until each workload runs or has failed, and returns the last status of those that can be seen. */
  async settled(workloads: readonly Workload[]): Promise<Map<Workload, Status>> {
    const statuses = new Map<Workload, Status>();
    this.progress.clear();
    let lastProgress = Date.now();
    const idleSeconds = () => (Date.now() - lastProgress) / 1000;
    for (let awaited = workloads; awaited.length > 0;) {
      const seen = await this.look(awaited);
      this.show(seen);
      for (const [workload, status] of seen) {
        if (status.text !== statuses.get(workload)?.text) lastProgress = Date.now();
        // Kubernetes has no deadline of its own for a finished rollout that has lost its pods.
        const stalled = status.stage === 'waiting' && idleSeconds() > progressDeadlineSeconds(workload.timing);
        statuses.set(workload, stalled ? { ...status, stage: 'failed', text: `still ${status.text}` } : status);
      }
      // One that was seen waiting has to be seen again, however a look fails.
      awaited = awaited.filter((workload) => statuses.get(workload)?.stage === 'waiting');
      if (seen.size === 0 && idleSeconds() > USUAL_DEADLINE_SECONDS) break;
      if (awaited.length > 0) await pause(POLL_MS);
    }
    return statuses;
  }
}
