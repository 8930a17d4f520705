// Puts a system that someone else has built into the stand-in for Google.
import { addCluster, addPool } from '../apis/gke';
import { addInstance, type Instance } from '../apis/sql';
import { merged, projectNumberOf, type Store } from '../apis/store';
import type { RunningCluster } from './clusters';
import { OWN_KEY, OWN_NETWORK, type RunningInstance } from './instances';

export const REGION = 'us-central1';

const LINK = 'https://www.googleapis.com/compute/v1/';

export interface RunningSystem {
  readonly instances?: Readonly<Record<string, RunningInstance>>;
  readonly clusters?: Readonly<Record<string, RunningCluster>>;
  /** The databases and users of each primary, besides the built-in ones. */
  readonly databases?: readonly string[];
  readonly users?: readonly string[];
}

/** A VPC with three subnets, which is more than one page of them, and private services access. */
function addNetwork(store: Store, project: string): void {
  const path = `projects/${project}/global/networks/default`;
  const network = LINK + path;
  store.set(path, { name: 'default', selfLink: network });
  const subnets = { 'asia-east1': '10.140.0.0/20', 'europe-west1': '10.132.0.0/20', [REGION]: '10.128.0.0/20' };
  for (const [region, ipCidrRange] of Object.entries(subnets)) {
    const subnet = `projects/${project}/regions/${region}/subnetworks/default`;
    const secondaryIpRanges =
      region === REGION ? [{ rangeName: 'gke-pods-688a7161', ipCidrRange: '10.112.0.0/14' }] : [];
    store.set(subnet, { name: 'default', selfLink: LINK + subnet, network, ipCidrRange, secondaryIpRanges });
  }
  const range = { name: 'google-managed', purpose: 'VPC_PEERING', address: '10.17.0.0', prefixLength: 16, network };
  store.set(`projects/${project}/global/addresses/google-managed`, range);
  store.set(`projects/${project}/global/routes/out`, { name: 'out', network, destRange: '0.0.0.0/0' });
  const numbered = path.replace(project, projectNumberOf(project));
  store.set(`connections/${numbered}`, { network: numbered, reservedPeeringRanges: [range.name] });
}

const inProject = <T>(described: T, project: string): T =>
  JSON.parse(
    JSON.stringify(described)
      .replaceAll(OWN_NETWORK, 'projects/$project/global/networks/default')
      .replaceAll(OWN_KEY, `projects/$project/locations/${REGION}/keyRings/theirs/cryptoKeys/sql`)
      .replaceAll('$project', project),
  );

function addRunningInstance(store: Store, project: string, instance: Instance, system: RunningSystem): void {
  const { name, masterInstanceName: primary, databaseVersion } = instance;
  addInstance(store, project, { ...instance, masterInstanceName: primary && `${project}:${primary}`, adopted: true });
  if (primary) return;
  const { databases = [`${name}_data`], users = ['app'] } = system;
  const isPostgres = databaseVersion.startsWith('POSTGRES');
  const path = `projects/${project}/instances/${name}`;
  for (const database of [...(isPostgres ? ['postgres'] : ['mysql', 'sys']), ...databases])
    store.set(`${path}/databases/${database}`, { name: database, instance: name, project });
  for (const user of [isPostgres ? 'postgres' : 'root', ...users])
    store.set(`${path}/users/${user}`, { name: user, instance: name, project });
}

export function addRunning(store: Store, project: string, system: RunningSystem): void {
  addNetwork(store, project);
  for (const [name, described] of Object.entries(inProject(system.instances ?? {}, project)))
    addRunningInstance(store, project, { name, project, region: REGION, ...described }, system);
  for (const [name, { nodePools, ...described }] of Object.entries(inProject(system.clusters ?? {}, project))) {
    const parent = `projects/${project}/locations/${described.location}`;
    const networkConfig = {
      network: `projects/${project}/global/networks/default`,
      subnetwork: `projects/${project}/regions/${REGION}/subnetworks/default`,
    };
    addCluster(store, parent, { name, ...networkConfig, ...merged(described, { networkConfig }) });
    for (const pool of nodePools) addPool(store, `${parent}/clusters/${name}`, pool);
  }
}
