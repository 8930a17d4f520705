// Creates what a file adopts or refers to as existing, with settings unlike the ones that we would give it.
import type { EnvironmentSettings, InstanceSettings } from '../../../../model/settings';
import { addCluster, addPool } from './gke';
import { addInstance } from './sql';
import { projectNumberOf, type Store } from './store';

function pathsOf({ project, region, network }: EnvironmentSettings) {
  const { name, hostProject = project } = network?.existing ?? {};
  return {
    hostProject,
    vpc: `projects/${hostProject}/global/networks/${name}`,
    subnet: (subnet: string | undefined) => `projects/${hostProject}/regions/${region}/subnetworks/${subnet}`,
  };
}

function addExistingNetwork(store: Store, file: EnvironmentSettings): void {
  const { subnets = {}, privateServicesRange } = file.network?.existing ?? {};
  const { hostProject, vpc, subnet } = pathsOf(file);
  for (const use of (['nodes', 'endpoints', 'serverless'] as const).filter((each) => subnets[each])) {
    const path = subnet(subnets[use]);
    store.set(path, { ...store.get(path), name: subnets[use], ipCidrRange: file.network!.ranges![use] });
  }
  if (privateServicesRange) {
    const numbered = vpc.replace(hostProject, projectNumberOf(hostProject));
    store.set(`connections/${numbered}`, { network: numbered, reservedPeeringRanges: [privateServicesRange] });
  }
}

function addExistingCluster(store: Store, file: EnvironmentSettings): void {
  const adopt = typeof file.cluster === 'object' ? file.cluster?.adopt : undefined;
  if (!adopt) return;
  const { subnets = {} } = file.network?.existing ?? {};
  const { vpc, subnet } = pathsOf(file);
  const parent = `projects/${file.project}/locations/${adopt.location}`;
  const path = `${parent}/clusters/${adopt.name}`;
  if (!store.has(path)) {
    addCluster(store, parent, {
      name: adopt.name,
      description: 'Made by hand',
      network: vpc,
      subnetwork: subnet(subnets.nodes),
      ipAllocationPolicy: {
        useIpAliases: true,
        clusterSecondaryRangeName: subnets.podRange,
        servicesSecondaryRangeName: subnets.serviceRange,
      },
      defaultMaxPodsConstraint: { maxPodsPerNode: '64' },
      controlPlaneEndpointsConfig: { ipEndpointsConfig: { enabled: true, enablePublicEndpoint: true } },
    });
  }
  for (const name of (adopt.nodePools ?? []).filter((pool) => !store.has(`${path}/nodePools/${pool}`)))
    addPool(store, path, { name, config: { machineType: 'n2-standard-2' } });
}

function addExistingInstance(store: Store, file: EnvironmentSettings, instance: InstanceSettings): void {
  const { project, region } = file;
  const { adopt, version, tier, connectivity, replicas = {} } = instance;
  if (!adopt) return;
  const ipConfiguration =
    connectivity === 'privateIp'
      ? { ipv4Enabled: true, privateNetwork: pathsOf(file).vpc }
      : { pscConfig: { pscEnabled: true } };
  const settings = { tier, edition: 'ENTERPRISE', dataDiskSizeGb: '500', dataDiskType: 'PD_SSD', ipConfiguration };
  const add = (name: string, more: object = {}) => {
    if (store.has(`projects/${project}/instances/${name}`)) return;
    addInstance(store, project, { name, region, databaseVersion: version!, settings, adopted: true, ...more });
  };
  add(adopt.name);
  for (const replica of Object.values(replicas)) {
    if (replica.adopt) add(replica.adopt.name, { masterInstanceName: `${project}:${adopt.name}` });
  }
  for (const name of adopt.databases ?? []) {
    const path = `projects/${project}/instances/${adopt.name}/databases/${name}`;
    if (!store.has(path)) store.set(path, { name, instance: adopt.name, project });
  }
}

export function addExisting(store: Store, file: EnvironmentSettings): void {
  for (const [domain, zone] of Object.entries(file.dnsZones ?? {})) {
    const path = zone.includes('/') ? zone : `projects/${file.project}/managedZones/${zone}`;
    store.set(path, { name: path.split('/').at(-1), dnsName: `${domain}.` });
  }
  addExistingNetwork(store, file);
  addExistingCluster(store, file);
  for (const instance of Object.values(file.instances)) addExistingInstance(store, file, instance);
}
