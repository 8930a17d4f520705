import type { EnvironmentSettings } from '../../../../model/settings';
import type { LocalServer } from '../../../../sql/sandbox/local-server';
import { type Routes, startGoogle } from '../server';
import { applicationRoutes } from './applications';
import { networkRoutes } from './compute';
import { addExisting } from './existing';
import { gkeRoutes } from './gke';
import { iamRoutes } from './iam';
import { serviceRoutes } from './services';
import { type PostgresApi, type PostgresOf, sqlRoutes, suspendedInstances } from './sql';
import { Store } from './store';

export type Cloud = Awaited<ReturnType<typeof startCloud>>;

/** `serverOf` gives the local PostgreSQL behind an instance, if it has one. */
export const cloudRoutes = (store: Store, serverOf: PostgresOf): Routes => ({
  ...iamRoutes(store, { restrictsSharing: (resource) => resource.startsWith('projects/restricted') }),
  ...networkRoutes(store),
  ...gkeRoutes(store),
  ...sqlRoutes(store, serverOf),
  ...serviceRoutes(store),
  ...applicationRoutes(store),
});

/**
 * A stand-in for Google Cloud that keeps what is created, fills in Google's defaults, and makes the refusals that Google's
 * guides state. A project whose id starts with `restricted` is under domain restricted sharing.
 */
export async function startCloud() {
  const store = new Store();
  /** A local PostgreSQL for each instance that has one, by the instance's path. */
  const servers = new Map<string, LocalServer & PostgresApi>();
  const google = await startGoogle(cloudRoutes(store, (path) => servers.get(path)));
  return {
    ...google,
    store,
    servers,
    addExisting: (file: EnvironmentSettings) => addExisting(store, file),
    suspendedInstances: (project: string) => suspendedInstances(store, project),
  };
}
