// Whether each address range holds what will run in it.
import { entries } from '../collections';
import type { Environment } from '../environment/environment';
import type { Path, Problem } from '../finding';
import type { Rule } from '../rule';
import { peakNodes, podBlockSize, type RangeUse, rangeUses } from './capacity';
import { block, prefixFor } from './cidr';
import { overridden, RANGE_KEYS } from './range-rules';

const POOLS = ['cluster.nodePools.*.maxNodes', 'cluster.maxPodsPerNode', 'cluster.zones', 'cluster.mode'];

/** Where to point when the nodes do not fit: at the largest pool if the user sized it, or else at the range. */
function largestPool({ cluster }: Environment, range: RangeUse): Path {
  const sized = entries(cluster?.written.nodePools).filter(([, pool]) => pool.maxNodes !== undefined);
  const [largest] = sized.sort(([, a], [, b]) => (b.maxNodes ?? 0) - (a.maxNodes ?? 0));
  return largest ? ['cluster', 'nodePools', largest[0], 'maxNodes'] : range.path;
}

/** An adopted cluster runs in its ranges already, and may have more of them than the file shows. */
function asAdopted({ cluster }: Environment, { name }: RangeUse): Partial<Problem> {
  if (!cluster?.adopt || !['nodes', 'pods', 'services'].includes(name)) return {};
  return {
    severity: 'warning',
    fix: 'The range of a running cluster cannot move. Keep what runs there within it, or give the cluster another range in GKE.',
  };
}

function* podCapacity(environment: Environment): Generator<Problem> {
  const { cluster, region } = environment;
  const pods = rangeUses(environment).find((range) => range.name === 'pods');
  if (!cluster || !pods || pods.needed <= pods.capacity) return;
  const { nodes, surge } = peakNodes(cluster, region);
  const fewer = [256, 128, 64, 32, 16, 8].find((most) => podBlockSize(most) * nodes <= block(pods.cidr).size);
  const blocks = `${nodes} /${prefixFor(podBlockSize(cluster.maxPodsPerNode))} blocks`;
  const otherwise = fewer && cluster.mode === 'standard' ? `, or set cluster.maxPodsPerNode to ${fewer}` : '';
  yield {
    path: largestPool(environment, pods),
    message: `${nodes - surge} nodes and ${surge} more during an upgrade, at ${cluster.maxPodsPerNode} pods each, need ${blocks}, but the pod range ${pods.cidr} holds ${pods.capacity}.`,
    fix: `Widen network.ranges.pods to /${prefixFor(pods.addressesNeeded)}${otherwise}.`,
    ...asAdopted(environment, pods),
  };
}

const COUNTED: Record<string, string> = {
  nodes: 'every pool at its maximum, upgrade surge and the control plane',
  serverless: 'four for each instance of a service and two for each task of a job, in blocks of 16',
  privateServices: 'a /24 each',
};

export const capacityRules: Rule[] = [
  {
    id: 'pod-range-capacity',
    what: 'The pod range has a block for every node, with every pool at its maximum during an upgrade.',
    why: 'The autoscaler would stop adding nodes, and the range cannot be widened afterwards.',
    needs: [...RANGE_KEYS, ...POOLS],
    check: podCapacity,
  },
  {
    id: 'range-capacity',
    what: 'Every other range holds what will run in it, counting surge, rollouts and a block for each region of private services.',
    why: 'New nodes, revisions or instances would fail for lack of addresses.',
    needs: [...RANGE_KEYS, ...POOLS],
    *check(environment) {
      for (const range of rangeUses(environment)) {
        if (range.name === 'pods' || range.needed <= range.capacity) continue;
        const counted = COUNTED[range.name] ? ` (${COUNTED[range.name]})` : '';
        yield {
          path: range.name === 'nodes' && !overridden(range) ? largestPool(environment, range) : range.path,
          message: `The ${range.name} range ${range.cidr} holds ${range.capacity} ${range.unit}, but ${range.needed} are needed${counted}.`,
          fix: `Widen ${range.key} to /${prefixFor(range.addressesNeeded)}.`,
          ...asAdopted(environment, range),
        };
      }
    },
  },
  {
    id: 'private-services-room',
    severity: 'warning',
    what: 'Several private IP instances have more than one /24 of private services between them.',
    why: 'Cloud SQL takes a whole /24 at a time, and then fails with "couldn\'t find free blocks". The range is shared with other services too.',
    needs: [...RANGE_KEYS, 'instances.*.connectivity'],
    *check(environment) {
      const range = rangeUses(environment).find(({ name }) => name === 'privateServices');
      const { length } = environment.instances.filter(({ connectivity }) => connectivity === 'privateIp');
      if (range?.capacity !== 1 || range.existing || range.needed !== 1 || length < 2) return;
      yield {
        path: range.path,
        message: `${length} instances share the single /24 ${range.cidr}.`,
        fix: `Make ${range.key} a /20 or larger.`,
      };
    },
  },
];
