import { Recovery } from '../google/recovery';
import type { Routes } from '../google/server';
import { useRealGcloud } from './use-real-gcloud';
import { createGoogleWorld, type WholeWorld, type WholeWorldOptions } from './whole-world';

export type RecoveryWorld = WholeWorld & { readonly recovery: Recovery };

/** A world whose instances can be restored and promoted, and can be reached only with a grant, an endpoint and a name. */
export async function createRecoveryWorld(options: WholeWorldOptions = {}): Promise<RecoveryWorld> {
  let recovery: Recovery;
  const world = await createGoogleWorld({
    ...options,
    adapt(routes: Routes, parts) {
      recovery = new Recovery(parts.store, parts.postgres);
      const all = recovery.routes(routes);
      return options.adapt?.(all, parts) ?? all;
    },
  });
  useRealGcloud(world);
  return { ...world, recovery: recovery!, stop: () => Promise.all([world.stop(), recovery.stop()]) };
}
