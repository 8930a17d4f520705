// The load balancers for workloads' `domains`.
import type { TerraformResource } from 'cdktf';
import { resourcesIn } from '../../constructs/terraform/dependencies';
import { addGateway, addRoutes } from '../../constructs/workloads/gke/gateway';
import { addGatewayBackend } from '../../constructs/workloads/gke/gateway-backend';
import { PublicAccess } from '../../constructs/workloads/public-access';
import { PublicFront } from '../../constructs/workloads/public-front';
import { addCloudRunBackend, balanceCloudRun } from '../../constructs/workloads/serverless/load-balancer';
import { distinct } from '../../model/collections';
import type { Environment } from '../../model/environment/environment';
import { frontName } from '../../model/workloads/domains';
import { addressesOf, type Front, frontsOf } from '../../model/workloads/fronts';
import { isPublic, type Outline, type Workload } from '../../model/workloads/workloads';
import type { PlatformStack } from '../platform-stack';

function addFront(stack: PlatformStack, { owner, domains }: Front): PublicFront {
  return new PublicFront(stack.group('fronts'), owner.name, {
    ...stack.place,
    name: frontName(owner),
    domains,
    borrowsCertificates: stack.takesOver,
  });
}

function addAccess(stack: PlatformStack, workload: Workload): PublicAccess {
  const { sourceRanges } = workload.traffic;
  return new PublicAccess(stack.group('backends'), workload.name, {
    project: stack.project,
    name: frontName(workload),
    addresses: addressesOf(workload),
    sourceRanges: sourceRanges && distinct(sourceRanges),
  });
}

/** A GKE workload's routes, and all the objects that its domains put in its namespace. */
export interface Published {
  readonly routes: readonly TerraformResource[];
  readonly objects: readonly TerraformResource[];
}

export function publishOnGke(stack: PlatformStack, { workloads, network }: Environment): Map<Workload, Published> {
  const { labels } = stack;
  const props = { ...stack.place, network: stack.network, podRange: network.ranges.pods };
  const inCluster = workloads.filter((workload) => workload.runtime === 'gke' && isPublic(workload));
  const fronts = new Map(frontsOf(inCluster).map((front) => [front.owner.name, front]));
  const gateways = new Map<string, TerraformResource>();
  const members = inCluster.map((workload) => {
    const access = addAccess(stack, workload);
    const backend = addGatewayBackend(access, workload, props);
    const front = fronts.get(workload.name);
    const own = front && addFront(stack, front);
    if (front && own) gateways.set(workload.name, addGateway(own, front, labels, backend));
    return { workload, access, backend, scopes: own ? [own, access] : [access] };
  });
  return new Map(
    members.map(({ workload, access, backend, scopes }) => {
      // Its own Gateway waits for its backend already.
      const needs = ({ name }: Outline) =>
        [gateways.get(name), ...(name === workload.name ? [] : backend)].filter((each) => each !== undefined);
      const routes = addRoutes(access, workload, labels, needs);
      const objects = scopes
        .flatMap(resourcesIn)
        .filter((each) => each.terraformResourceType.startsWith('kubernetes_'));
      return [workload, { routes, objects }];
    }),
  );
}

/** `services` has the name of each deployed service, as its resource gives it. */
export function publishOnCloudRun(stack: PlatformStack, services: ReadonlyMap<Workload, string>): void {
  const { project, region: location } = stack;
  const backends = new Map<Workload, string>();
  for (const [workload, reference] of [...services].filter(([each]) => isPublic(each))) {
    const shared = workload.traffic.domains.some(({ owner }) => owner.name !== workload.name);
    // A shared backend is created before it is destroyed, and so would all be that it depends on, down to a migration's Job.
    const service = { project, location, name: shared ? workload.cloudName : reference };
    backends.set(workload, addCloudRunBackend(addAccess(stack, workload), frontName(workload), service, { shared }).id);
  }
  for (const front of frontsOf([...backends.keys()])) {
    const routes = front.routes.map(({ workload, domain }) => ({ ...domain, backend: backends.get(workload) ?? '' }));
    balanceCloudRun(addFront(stack, front), { project, name: frontName(front.owner) }, routes);
  }
}

export function outputPublicFronts(stack: PlatformStack, workloads: readonly Workload[]): void {
  const fronts = stack.group('fronts').node.children.filter((child) => child instanceof PublicFront);
  if (fronts.length === 0) return;
  const addressOf = (name?: string) => fronts.find(({ node }) => node.id === name)?.address.address;
  const addresses = workloads
    .filter(isPublic)
    .map(({ name, traffic }) => [name, addressOf(name) ?? addressOf(traffic.domains[0]?.owner.name)]);
  stack.output('public_addresses', "Each public workload's address", Object.fromEntries(addresses));
  const records = fronts.flatMap(({ manualRecords }) => manualRecords);
  if (records.length > 0) stack.output('dns_records', 'The records to add by hand', records);
}
