// What an update does to an adopted cluster, in words.
import { listOf } from '../../../model/wording';
import { has, is, textAt, valuesAt } from '../../terraform-json';
import { harm, type Sides, type Step } from './step';

const DNS = 'control_plane_endpoints_config.dns_endpoint_config.allow_external_traffic';
const IP = 'control_plane_endpoints_config.ip_endpoints_config.enabled';
const PRIVATE_ONLY = 'private_cluster_config.enable_private_endpoint';
const PRIVATE_NODES = 'private_cluster_config.enable_private_nodes';
const AUTHORIZED = 'master_authorized_networks_config';

/** The pools on which a pod acts as its node, and not as its own account. */
export const poolsWithoutIdentity = (cluster: unknown): string[] =>
  valuesAt(cluster, 'node_pool')
    .filter((pool) => !is(pool, 'node_config.workload_metadata_config.mode', 'GKE_METADATA'))
    .map((pool) => textAt(pool, 'name') ?? '');

function* neededByUs(sides: Sides): Generator<Step> {
  if (sides.gained('workload_identity_config.workload_pool').some(Boolean)) {
    yield {
      what: 'gets Workload Identity, which gkesql needs. That updates the control plane, which a zonal cluster is without for some minutes, and restarts no node or pod. Existing pools stay as they are, but a pod on a new pool no longer acts as its node',
    };
  }
  if (sides.turnsOn(DNS))
    yield { what: 'opens its DNS endpoint, which IAM guards and which gkesql needs. That restarts no node or pod' };
  if (sides.differs('gateway_api_config')) yield { what: 'gets the Gateway API, which domains need' };
  if (sides.differs('secret_sync_config')) yield { what: 'gets secret sync, which secrets in variables need' };
}

function* ipEndpoints(sides: Sides): Generator<Step> {
  const { before, after } = sides.change;
  if (sides.turnsOff(IP)) {
    yield harm('loses its IP endpoints, which cuts off every kubeconfig and tool that names one');
    return;
  }
  const wasReached = !sides.turnsOn(IP);
  if (!wasReached) yield { what: 'gets IP endpoints' };
  if (sides.turnsOn(PRIVATE_ONLY) && wasReached)
    yield harm("loses its control plane's public address, which cuts off every kubeconfig and tool that names it");
  if (sides.turnsOff(PRIVATE_ONLY)) yield { what: 'gets a public address for its control plane' };
  const ranges = `${AUTHORIZED}.cidr_blocks.cidr_block`;
  const [lost, gained] = [sides.lost(ranges), sides.gained(ranges)];
  if (gained.length > 0) yield { what: `authorizes ${listOf(gained)}. That restarts no node or pod` };
  if (!wasReached) return;
  if (lost.length > 0) yield harm(`no longer authorizes ${listOf(lost)}, which cuts off the clients there`);
  const narrows =
    (has(after, AUTHORIZED) && !has(before, AUTHORIZED)) ||
    sides.turnsOff(`${AUTHORIZED}.gcp_public_cidrs_access_enabled`) ||
    sides.turnsOn(`${AUTHORIZED}.private_endpoint_enforcement_enabled`);
  if (narrows) yield harm('takes only its authorized networks, which cuts off the clients elsewhere');
}

export function* clusterSteps(sides: Sides): Generator<Step> {
  yield* neededByUs(sides);
  yield* ipEndpoints(sides);
  if (sides.turnsOff(DNS)) yield harm('closes its DNS endpoint, which cuts off every kubeconfig that names it');
  if (sides.turnsOn(PRIVATE_NODES))
    yield harm(
      "gives no public address to new pools and to Autopilot's nodes, whose pods then need Cloud NAT to reach the internet",
    );
  if (sides.turnsOff(PRIVATE_NODES)) yield { what: "gives public addresses to new pools and to Autopilot's nodes" };
  if (sides.differs('maintenance_policy')) yield { what: 'gets another maintenance window, and keeps its exclusions' };
  yield* sides.labels('effective_labels');
  yield* sides.settings({ 'release_channel.channel': 'release channel' });
}
