// A user's project whose workloads really run.
import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { ROOT } from '../files';
import type { Store } from '../google/apis/store';
import type { Recovery } from '../google/recovery';
import type { Routes } from '../google/server';
import { createRecoveryWorld } from '../project/recovery-world';
import { createGoogleWorld, type WholeWorld } from '../project/whole-world';
import { DEPLOYER, PLANNER } from '../project/world';
import { clusterAccess, HOST, kubectl, loadImages, resembleGke, ROUTE_TO_RELAY, startRelay } from './cluster';
import { startGoogleForPods } from './google-for-pods';
import { suiteImages } from './shop-images';

/** Every command of the suite, with its output and the second at which each line came. */
const TRANSCRIPT = join(ROOT, 'cdktf.out/node-suite.log');

export const record = (text: string): void => appendFileSync(TRANSCRIPT, `${text}\n`);

export const OWNER = 'owner@example.com';

/** The namespace that the suite's workloads have to use. */
export const NAMESPACE = 'prod';

/** It leaves the providers' waits on, and the pods as they are. */
const extension = (withRedis: boolean) => `import { redis } from 'cdktf-gke-cloudsql';
export default {
  ${withRedis ? '...redis,' : ''}
  network(stack) {
    // The stand-in's APIs work at once.
    for (const element of stack.node.findAll()) {
      if (element.terraformResourceType === 'time_sleep') element.addOverride('create_duration', '0s');
    }
  },
  workloads(stack) {
    stack.addOverride('resource.kubernetes_network_policy_v1.relay', {
      metadata: { name: 'relay', namespace: '\${kubernetes_namespace_v1.${NAMESPACE}.metadata[0].name}' },
      spec: ${JSON.stringify(ROUTE_TO_RELAY)},
    });
  },
};`;

/** Has the stand-in give the cluster's real endpoint, and this machine's address for the instance's and for Redis'. */
function leadingHere(routes: Routes, store: Store, endpoint: string): Routes {
  const adapted = Object.entries(routes).map(([pattern, route]): [string, Routes[string]] => [
    pattern,
    async (captures, request) => {
      const answer = await route(captures, request);
      for (const each of store.matching('.*/addresses/prod-main.*')) each.address = HOST;
      if (!answer || !pattern.startsWith('GET')) return answer;
      const [status, body] = answer;
      if (pattern.includes('/redis/')) return [status, { ...(body as object), host: HOST }];
      if (/\/clusters\/[^/]+$/.test(captures[0]))
        return [status, JSON.stringify(body).replaceAll('127.0.0.1:9', endpoint)];
      return answer;
    },
  ]);
  return Object.fromEntries(adapted);
}

export interface NodeWorld extends WholeWorld {
  /** Only in a world that is `restorable`. */
  readonly recovery?: Recovery;
  /** Sets how long each new Workload Identity grant takes to work. */
  delayGrants(seconds: number): void;
}

/** An environment `prod` that is bootstrapped. The caller writes its file, and deploys it. */
export async function createNodeWorld({ latencyMs = 0, redis = false, restorable = false } = {}): Promise<NodeWorld> {
  const [{ endpoint, authority, credentials }] = await Promise.all([
    clusterAccess(),
    loadImages(suiteImages()),
    resembleGke(),
  ]);
  const world: WholeWorld & Pick<NodeWorld, 'recovery'> = await (restorable ? createRecoveryWorld : createGoogleWorld)({
    latencyMs,
    tools: ['gcloud', 'cloud-sql-proxy', 'gke-gcloud-auth-plugin'],
    adapt: (routes, { store }) => leadingHere(routes, store, endpoint),
  });
  const google = await startGoogleForPods(
    world.store,
    (instance, account) => world.recovery?.portFor(instance, account) ?? world.postgres.port,
  );
  const stopRelay = await startRelay(google.url);
  world.write({ 'authority.pem': authority, 'environments/prod.extend.ts': extension(redis) });
  // GKE's DNS endpoint has a certificate that every machine trusts.
  world.env.SSL_CERT_FILE = join(world.folder, 'authority.pem');
  world.describe({ container: { controlPlaneEndpointsConfig: { dnsEndpointConfig: { endpoint } } } });
  world.set({ kubernetesCredentials: { [DEPLOYER]: credentials, [PLANNER]: credentials, [OWNER]: credentials } });
  const { failed, all } = await world.as(OWNER, ['bootstrap', 'prod', '--retry-wait=0']);
  if (failed) throw new Error(all);
  return {
    ...world,
    as(account, args, more) {
      const start = Date.now();
      const stamped = (line: string) => record(`${((Date.now() - start) / 1000).toFixed(1).padStart(6)}  ${line}`);
      record(`\n$ gkesql ${args.join(' ')}`);
      const child = world.as(account, args, more);
      createInterface({ input: child.all! }).on('line', stamped);
      child.on('close', (exitCode) => stamped(`(exit code ${exitCode})`));
      return child;
    },
    delayGrants: (seconds) => (google.settings.propagationSeconds = seconds),
    async stop() {
      await kubectl(['delete', 'namespace', NAMESPACE, '--ignore-not-found']);
      await stopRelay();
      google.stop();
      await world.stop();
    },
  };
}
