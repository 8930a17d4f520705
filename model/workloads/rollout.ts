/** Kubernetes' own deadline for a rollout that makes no progress. */
export const USUAL_DEADLINE_SECONDS = 600;

/** For a new node, the image, the sidecars, and the time that a new pod has to stay up. */
const BESIDES_STARTING = 420;

/** How long a rollout on GKE may go without a new pod becoming ready. */
export function progressDeadlineSeconds({ startSeconds = 0 }: { readonly startSeconds?: number }): number {
  return Math.max(USUAL_DEADLINE_SECONDS, startSeconds + BESIDES_STARTING);
}
