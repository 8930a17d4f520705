import execa from 'execa';
import { folderWith } from '../files';
import { findTool } from '../jest/tools';
import type { Call } from '../project/world';
import type { Google } from './server';

// Importing '@jest/globals' would keep this file from loading outside jest.
declare const expect: typeof import('@jest/globals').expect;

/** The real gcloud with no login, so that it stops before any request. */
export const realGcloud = (args: readonly string[], env: NodeJS.ProcessEnv = {}) =>
  execa(findTool('gcloud')!, args, {
    env: { ...process.env, CLOUDSDK_CONFIG: folderWith(), ...env },
    reject: false,
    all: true,
  });

/** Gives the real gcloud each distinct command that the stand-in was given. It must get past its arguments, to the login. */
export async function expectGcloudAccepts(calls: readonly Pick<Call, 'args'>[]): Promise<void> {
  const distinct = new Map(calls.map(({ args }) => [args.filter((arg) => !/[/:]|^\d/.test(arg)).join(' '), args]));
  expect(distinct.size).toBeGreaterThan(1);
  for (const args of distinct.values()) {
    const { exitCode, all } = await realGcloud(args.map((arg) => (arg.includes('/gkesql-') ? __dirname : arg)));
    expect({ args, all, exitCode }).toMatchObject(
      args[0] === 'config'
        ? { exitCode: 0 }
        : {
            exitCode: 1,
            all: expect.stringMatching(/do not currently have an active account|Please run:\s+\$ gcloud auth login/),
          },
    );
  }
}

/** What has the real gcloud read from a stand-in on loopback, with a dummy token. The stand-in's proxy refuses any other host. */
export const gcloudOn = ({ url, env }: Google, account: string): NodeJS.ProcessEnv => ({
  ...process.env,
  ...env,
  CLOUDSDK_CONFIG: folderWith(),
  CLOUDSDK_CORE_ACCOUNT: account,
  CLOUDSDK_AUTH_ACCESS_TOKEN: 'dummy',
  CLOUDSDK_API_ENDPOINT_OVERRIDES_SQL: `${url}/`,
  CLOUDSDK_API_ENDPOINT_OVERRIDES_CONTAINER: `${url}/container/`,
  CLOUDSDK_API_ENDPOINT_OVERRIDES_COMPUTE: `${url}/compute/v1/`,
});
