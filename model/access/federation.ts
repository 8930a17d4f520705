import type { Environment } from '../environment/environment';
import { GITHUB_PROVIDER_ID } from '../names';

export const DEFAULT_BRANCH = 'main';

/** The name that GitHub's workflows authenticate against. It needs the project's number, which only Google knows. */
export function providerName({ githubPool }: Environment, projectNumber: number | string): string {
  return `projects/${projectNumber}/locations/global/workloadIdentityPools/${githubPool}/providers/${GITHUB_PROVIDER_ID}`;
}
