// What the node suite does with the pods in its namespace.
import { setTimeout as sleep } from 'node:timers/promises';
import type execa from 'execa';
import { getJson, kubectl } from './cluster';
import { NAMESPACE } from './node-world';

export const inProd = (args: readonly string[], options?: execa.Options) =>
  kubectl([`--namespace=${NAMESPACE}`, ...args], options);

interface Pod {
  readonly metadata: { readonly name: string; readonly deletionTimestamp?: string };
  readonly status: { readonly podIP: string };
}

export async function podsOf(workload: string): Promise<readonly Pod[]> {
  const selector = `--selector=app.kubernetes.io/name=${workload}`;
  return (await getJson<{ items: Pod[] }>('pods', selector, `--namespace=${NAMESPACE}`)).items;
}

/** Runs a script in a pod that has Node, and returns its value, which may be a promise's. */
export async function evaluate(target: string, script: string): Promise<unknown> {
  const print = `Promise.resolve(${script}).then((value) => console.log(JSON.stringify(value ?? null)))`;
  return JSON.parse((await inProd(['exec', target, '--container=app', '--', 'node', '--eval', print])).stdout);
}

/** Like `until`, for what takes a pod minutes. */
export async function eventually<T>(holds: () => Promise<T>): Promise<NonNullable<T>> {
  for (let tries = 0; tries < 300; tries++) {
    const value = await holds();
    if (value) return value;
    await sleep(1000);
  }
  throw new Error(`Gave up waiting for ${holds}`);
}
