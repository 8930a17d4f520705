// What a project has to choose from, and whether what was chosen can be one environment.
import { distinct } from '../../model/collections';
import { upgradeFor } from '../../model/database/tier-rules';
import { listOf, show, suggest } from '../../model/wording';
import { Failure } from '../errors';
import { textTable } from '../terminal/output';
import { type FoundCluster, type FoundInstance, hasPsc, nameIn, networkOf, regionOf } from './found';
import { primaryOf } from '../tools/cloud-sql';

interface Obstacle {
  /** The rest of a sentence that starts with the instance's name. */
  readonly what: string;
  readonly fix: string;
}

function obstacleTo(instance: FoundInstance): Obstacle | undefined {
  const { name, databaseVersion, instanceType, state = 'RUNNABLE', settings } = instance;
  const primary = primaryOf(instance);
  if (instanceType === 'ON_PREMISES_INSTANCE')
    return { what: 'stands for a server outside Cloud SQL', fix: 'Finish the migration, and import its replica.' };
  if (primary) return { what: `is a replica of ${primary}`, fix: `Name ${primary}, which brings its replicas along.` };
  if (!/^(POSTGRES|MYSQL)_/.test(databaseVersion))
    return { what: `runs ${databaseVersion}, and only PostgreSQL and MySQL are supported`, fix: 'Leave it out.' };
  const upgrade = upgradeFor(name, databaseVersion);
  if (upgrade) return { what: `runs ${databaseVersion}, which is older than this project supports`, fix: upgrade };
  if (settings.activationPolicy === 'NEVER')
    return { what: 'is stopped', fix: `Start it with: gcloud sql instances patch ${name} --activation-policy=ALWAYS` };
  return state === 'RUNNABLE' ? undefined : { what: `is in the state ${state}`, fix: 'Import it once it runs.' };
}

function addressesOf(instance: FoundInstance): string {
  const network = nameIn(networkOf(instance));
  const isPublic = instance.settings?.ipConfiguration?.ipv4Enabled;
  return [isPublic && 'public', network && `private in ${network}`, hasPsc(instance) && 'PSC']
    .filter(Boolean)
    .join(', ');
}

export function instanceTable(instances: readonly FoundInstance[]): string {
  const rows = instances.map((instance) => {
    const obstacle = obstacleTo(instance);
    const { name, databaseVersion, region } = instance;
    return [name, databaseVersion, region, obstacle ? `(it ${obstacle.what})` : addressesOf(instance)];
  });
  return textTable([['INSTANCE', 'VERSION', 'REGION', 'ADDRESSES'], ...rows]);
}

export function clusterTable(clusters: readonly FoundCluster[]): string {
  const rows = clusters.map(({ name, location, autopilot, networkConfig }) => [
    name,
    autopilot?.enabled ? 'Autopilot' : 'Standard',
    location,
    nameIn(networkConfig.subnetwork),
  ]);
  return textTable([['CLUSTER', 'MODE', 'LOCATION', 'SUBNET'], ...rows]);
}

export const canBeAdopted = (instance: FoundInstance): boolean => !obstacleTo(instance);

export function chosenInstance(name: string, instances: readonly FoundInstance[], project: string): FoundInstance {
  const instance = instances.find((each) => each.name === name);
  if (!instance) {
    const names = instances.map((each) => each.name);
    throw new Failure(
      `${project} has no instance ${show(name)}.`,
      suggest(name, names, 'It has none. Check --project.'),
    );
  }
  const obstacle = obstacleTo(instance);
  if (obstacle) throw new Failure(`${name} ${obstacle.what}, so it cannot be adopted.`, obstacle.fix);
  return instance;
}

/** Two locations can each have a cluster of one name, so it may be given as `location/name`. */
export function chosenCluster(given: string, clusters: readonly FoundCluster[], project: string): FoundCluster {
  const fullName = ({ location, name }: FoundCluster) => `${location}/${name}`;
  const [cluster, ...others] = clusters.filter((each) => each.name === given || fullName(each) === given);
  if (!cluster) {
    const names = clusters.map(({ name }) => name);
    throw new Failure(
      `${project} has no cluster ${show(given)}.`,
      suggest(given, names, 'It has none. Check --project.'),
    );
  }
  if (others.length === 0) return cluster;
  const names = [cluster, ...others].map(fullName);
  throw new Failure(`${project} has ${names.length} clusters called ${given}.`, `Name one as ${listOf(names, 'or')}.`);
}

export const APART = 'Import them as separate environments.';

export function commonRegion(instances: readonly FoundInstance[], cluster: FoundCluster | undefined): string {
  const places = [...instances, ...(cluster ? [{ name: cluster.name, region: regionOf(cluster) }] : [])];
  const [region = '', ...others] = distinct(places.map((each) => each.region));
  if (others.length === 0) return region;
  const where = listOf(places.map((each) => `${each.name} is in ${each.region}`));
  throw new Failure(`An environment has one region, but ${where}.`, APART);
}
