import { listOf } from '../../model/wording';
import { has, textAt, valuesAt } from '../terraform-json';
import { keptResources, type LayerEdit, type RefusedEdit } from './layer-edit';

const CONTROL_PLANE_RANGE = 'private_cluster_config.master_ipv4_cidr_block';

/** Settings of a cluster that Terraform would leave as they are, without a word. */
export function* clusterRefusals(edit: LayerEdit): Generator<RefusedEdit> {
  const { layer } = edit;
  for (const cluster of keptResources(edit, 'google_container_cluster').filter(({ adopted }) => !adopted)) {
    const range = textAt(cluster.has, CONTROL_PLANE_RANGE);
    const wantedRange = textAt(cluster.wants, CONTROL_PLANE_RANGE);
    if (range && wantedRange && range !== wantedRange) {
      yield {
        layer,
        reason: `The control plane's range would be ${wantedRange}, but GKE cannot move it from ${range}, and the bastion would lose its route there.`,
        fix: `Set network.ranges.controlPlane to '${range}'.`,
      };
    }
    const zones = valuesAt(cluster.has, 'node_locations').map((zone) => `'${zone}'`);
    const regional = /\d$/.test(String(cluster.has.location));
    if (regional && zones.length > 0 && zones.length < 3 && !has(cluster.wants, 'node_locations')) {
      yield {
        layer,
        reason: `cluster.zones is gone, but the nodes would stay in ${listOf(zones)}: GKE chooses three zones only for a new cluster.`,
        fix: `Name the zones that you want, or keep them with zones: [${zones.join(', ')}].`,
      };
    }
  }
}
