import { findTool } from '../jest/tools';
import { folderWith } from '../files';
import type { World } from './world';

/** Has the stand-ins for gcloud and the Auth Proxy go by the stand-in for Google, whose proxy refuses any other host. */
export function useRealGcloud(world: World): void {
  const { url } = world.google;
  const endpoints = { SQL: '', COMPUTE: 'compute/v1/', DNS: 'dns/v1/', CLOUDRESOURCEMANAGER: 'resources/' };
  const env = {
    CLOUDSDK_CONFIG: folderWith(),
    CLOUDSDK_AUTH_ACCESS_TOKEN: 'dummy',
    ...Object.fromEntries(
      Object.entries(endpoints).map(([api, path]) => [`CLOUDSDK_API_ENDPOINT_OVERRIDES_${api}`, `${url}/${path}`]),
    ),
  };
  const commands = ['sql', 'dns', 'compute addresses', 'compute forwarding-rules'];
  const policies = ['get-iam-policy', 'add-iam-policy-binding', 'remove-iam-policy-binding'];
  world.set({
    googleUrl: url,
    realGcloud: {
      path: findTool('gcloud')!,
      env,
      commands: [...commands, ...policies.map((each) => `projects ${each}`)],
    },
  });
}
