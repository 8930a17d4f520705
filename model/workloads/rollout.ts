import type { Timing } from './workloads';

/** Kubernetes' own deadline for a rollout that makes no progress. */
export const USUAL_DEADLINE_SECONDS = 600;

/** For a new node, the image, the sidecars, and the time that a new pod has to stay up. */
const BESIDES_STARTING = 420;

type Pace = Partial<Pick<Timing, 'startSeconds' | 'stopSeconds' | 'singleton'>>;

/** How long a rollout on GKE may go without a new pod becoming ready. A singleton's old pod has to stop first. */
export function progressDeadlineSeconds({ startSeconds = 0, stopSeconds = 0, singleton }: Pace): number {
  return Math.max(USUAL_DEADLINE_SECONDS, (singleton ? stopSeconds : 0) + startSeconds + BESIDES_STARTING);
}
