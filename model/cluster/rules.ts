import { LEAST_BOOT_DISK_GB, MAX_NODES_PER_POOL_PER_ZONE } from '../google/gke-limits';
import { entries } from '../collections';
import { bootDiskType, canBootFrom } from '../google/machine-series';
import { isPrivate } from '../network/cidr';
import type { Rule } from '../rule';
import { show } from '../wording';
import { windowHours, zoneCount } from './cluster';

const KUBERNETES_KEY = /^([a-z0-9]([a-z0-9.-]{0,251}[a-z0-9])?\/)?[A-Za-z0-9]([\w.-]{0,61}[A-Za-z0-9])?$/;
const KUBERNETES_VALUE = /^([A-Za-z0-9]([\w.-]{0,61}[A-Za-z0-9])?)?$/;

export const clusterRules: Rule[] = [
  {
    id: 'node-pool-size',
    what: "A Standard cluster has a pool, each pool's minimum is within its maximum, and there are at most 256 pods on a node and 1,000 of a pool's nodes in a zone (more is a warning).",
    why: 'GKE refuses the pool, or nothing could be scheduled.',
    needs: ['cluster.nodePools.*.!', 'cluster.mode'],
    *check({ cluster, region }) {
      if (cluster?.mode !== 'standard') return;
      const pools = entries(cluster.nodePools);
      if (pools.length === 0 && !cluster.written.adopt) {
        yield {
          path: ['cluster', 'nodePools'],
          message: 'The cluster has no node pool.',
          fix: 'Add one, or remove the key for the default.',
        };
      }
      for (const [name, { minNodes, maxNodes }] of pools) {
        if (minNodes <= maxNodes) continue;
        const fix = `Lower minNodes to ${maxNodes}, or raise maxNodes to ${minNodes}.`;
        yield {
          path: ['cluster', 'nodePools', name, 'minNodes'],
          message: `minNodes ${minNodes} is over maxNodes ${maxNodes}.`,
          fix,
        };
      }
      for (const [name, { maxNodes, zones }] of pools) {
        const most = MAX_NODES_PER_POOL_PER_ZONE * (zones.length || zoneCount(cluster, region));
        if (maxNodes <= most) continue;
        const message = `GKE stops this pool at ${most} nodes, which is ${MAX_NODES_PER_POOL_PER_ZONE} for each zone.`;
        yield {
          path: ['cluster', 'nodePools', name, 'maxNodes'],
          severity: 'warning',
          message,
          fix: 'Split it into several pools.',
        };
      }
      if (cluster.maxPodsPerNode > 256) {
        const message = 'Only recent GKE versions and large machines run more than 256 pods on a node.';
        yield {
          path: ['cluster', 'maxPodsPerNode'],
          severity: 'warning',
          message,
          fix: 'Use 256 or fewer, unless you have checked.',
        };
      }
    },
  },
  {
    id: 'node-labels',
    what: 'Node labels and taints are well-formed, not too long together, and not in a domain of Kubernetes or GKE.',
    why: 'GKE refuses the pool.',
    *check({ cluster }) {
      for (const [name, pool] of entries(cluster?.nodePools)) {
        const pairs = [
          ...entries(pool.labels).map(([key, value]) => ({ group: 'labels', key, value })),
          ...entries(pool.taints).map(([key, { value }]) => ({ group: 'taints', key, value })),
        ];
        const length = entries(pool.labels).flat().join('').length;
        if (length > 1024)
          yield {
            path: ['cluster', 'nodePools', name, 'labels'],
            message: `The labels have ${length} characters, and GKE takes 1,024.`,
            fix: 'Use fewer or shorter ones.',
          };
        for (const { group, key, value } of pairs) {
          if (group === 'labels' && key.startsWith('cloud.google.com/gke-') && !key.endsWith('dra-driver')) {
            const message = `GKE manages labels like ${show(key)}, and may refuse this one.`;
            yield { path: ['cluster', 'nodePools', name, group, key], severity: 'warning', message, fix: 'Remove it.' };
          }
          const badKey = !KUBERNETES_KEY.test(key) || /(^|\.)(kubernetes|k8s)\.io\//.test(key);
          if (!badKey && KUBERNETES_VALUE.test(value)) continue;
          yield {
            path: ['cluster', 'nodePools', name, group, key],
            message: `Kubernetes does not accept ${show(badKey ? key : value)} here.`,
            fix: "Use up to 63 letters, digits, '-', '_' and '.'; a key may start with a domain of your own and '/'.",
          };
        }
      }
    },
  },
  {
    id: 'autopilot-conflict',
    what: 'An Autopilot cluster sets no node pools or pod density, and is not on the extended channel.',
    why: 'Autopilot manages nodes itself, and refuses these.',
    *check({ cluster }) {
      if (cluster?.mode !== 'autopilot') return;
      const { nodePools, maxPodsPerNode, releaseChannel } = cluster.written;
      const given = { nodePools, maxPodsPerNode, releaseChannel: releaseChannel === 'extended' || undefined };
      for (const [key, value] of entries(given)) {
        if (value === undefined) continue;
        yield {
          path: ['cluster', key],
          message: `Autopilot does not allow this ${key}.`,
          fix: "Remove it, or set cluster.mode to 'standard'.",
        };
      }
    },
  },
  {
    id: 'maintenance-window',
    what: "The cluster's window has a start and an end, and gives GKE 48 hours in any 92 days, in blocks of at least 4.",
    why: 'GKE refuses a shorter one.',
    needs: ['cluster.maintenance'],
    *check({ cluster }) {
      if (!cluster) return;
      const path = ['cluster', 'maintenance'];
      const { start, end } = cluster.written.maintenance ?? {};
      const hours = windowHours(cluster.maintenance);
      if (!start !== !end) {
        const has = start ? 'start' : 'end';
        const lacks = start ? 'end' : 'start';
        yield {
          path: [...path, lacks],
          message: `The window has its ${has} but no ${lacks}.`,
          fix: `Add ${lacks}, at least 4 hours apart.`,
        };
      } else if (cluster.maintenance.days.length === 0) {
        yield {
          path: [...path, 'days'],
          message: 'The window has no days.',
          fix: "Name at least one, like ['sunday'].",
        };
      } else if (hours < 4) {
        // One 4-hour block a week is 52 hours in 92 days, so the block's length is the only limit left.
        const { start: opens } = cluster.maintenance;
        const closes = `${String((Number(opens.slice(0, 2)) + 4) % 24).padStart(2, '0')}${opens.slice(2)}`;
        const message = `The window lasts ${Math.round(hours * 60)} minutes; GKE counts only blocks of 4 hours or more.`;
        yield { path: [...path, 'end'], message, fix: `Set end to '${closes}' or later.` };
      }
    },
  },
  {
    id: 'authorized-networks',
    what: 'Authorized networks go with the private endpoint, are private, and number at most 99 beside the bastion.',
    why: 'The DNS endpoint would ignore them, and GKE refuses public ranges on a private endpoint.',
    needs: ['cluster.endpoint'],
    *check({ cluster }) {
      const networks = cluster?.written.authorizedNetworks ?? [];
      const path = ['cluster', 'authorizedNetworks'];
      if (networks.length > 0 && cluster?.endpoint === 'dns') {
        yield {
          path,
          message: 'The DNS endpoint is guarded by IAM and ignores this list.',
          fix: "Set cluster.endpoint to 'private', or remove it.",
        };
      }
      if (networks.length > 99)
        yield {
          path,
          message: `${networks.length} ranges and the bastion are over GKE's 100.`,
          fix: 'Merge some of them.',
        };
      for (const [index, cidr] of networks.entries()) {
        if (isPrivate(cidr)) continue;
        const fix = 'Use the private range that your VPN or interconnect brings in.';
        yield {
          path: [...path, index],
          severity: cidr.endsWith('/0') ? 'error' : 'warning',
          message: `${cidr} is not a private range.`,
          fix,
        };
      }
    },
  },
  {
    id: 'node-disk',
    what: "A pool's disk type is one that its machine type can boot from. A disk too small for the node's image is a warning.",
    why: 'GKE refuses the pool.',
    needs: ['cluster.nodePools.*.machineType'],
    *check({ cluster }) {
      for (const [name, { machineType, diskType, diskSizeGb }] of entries(cluster?.nodePools)) {
        if (diskSizeGb < LEAST_BOOT_DISK_GB) {
          const message = `A node's image needs ${LEAST_BOOT_DISK_GB} GB, before any container.`;
          yield {
            path: ['cluster', 'nodePools', name, 'diskSizeGb'],
            severity: 'warning',
            message,
            fix: 'Set it to 30 or more.',
          };
        }
        if (!diskType || canBootFrom(machineType, diskType)) continue;
        const usual = bootDiskType(machineType);
        const other = canBootFrom(machineType, 'pd-balanced') ? 'pd-balanced' : 'hyperdisk-balanced';
        yield {
          path: ['cluster', 'nodePools', name, 'diskType'],
          message: `The machine type ${machineType} cannot boot from a ${diskType} disk.`,
          fix: usual ? `Remove it, which gives ${usual}.` : `Use '${other}'.`,
        };
      }
    },
  },
];
