import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gcloudOn } from '../google/real-gcloud';
import { addRunning, REGION, type RunningSystem } from '../google/running/project';
import { gkesql } from './cli';
import { withPrintedWaivers } from './waivers';
import type { WholeWorld } from './whole-world';

const OWNER = 'owner@example.com';

/** Puts a running system into a world's project, and does what its owner would: import, paste the waivers, and bootstrap. */
export async function importInto(world: WholeWorld, system: RunningSystem, choice: readonly string[]): Promise<string> {
  addRunning(world.store, 'acme-prod', system);
  world.store.get('b/acme-prod-prod-tfstate')!.location = REGION.toUpperCase();
  const args = ['import', 'prod', '--project=acme-prod', '--environments=imported', ...choice];
  const imported = await gkesql(args, { cwd: world.folder, env: gcloudOn(world.google, OWNER) });
  if (imported.failed) throw new Error(imported.all);
  const source = withPrintedWaivers(readFileSync(join(world.folder, 'imported/prod.ts'), 'utf8'), imported.stdout);
  world.write({ 'environments/prod.ts': source });
  const bootstrapped = await world.as(OWNER, ['bootstrap', 'prod', '--retry-wait=0']);
  if (bootstrapped.failed) throw new Error(bootstrapped.all);
  return source;
}

/** An extension's hook with which the network layer does not wait for APIs that the stand-in has at once. */
export const NO_WAIT_FOR_APIS =
  "network: (stack) => stack.addOverride('resource.time_sleep.apis.create_duration', '0s')";
