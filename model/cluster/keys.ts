import { DISK_TYPES } from '../google/machine-series';
import { list, map, object, optional, required, switchable } from '../schema/field';
import * as v from '../schema/values';

const taint = object('TaintSettings', {
  value: optional(v.text, "The value that goes with the taint's key, as in `dedicated=batch`.", { default: '`true`' }),
  effect: optional(
    v.choice(['NoSchedule', 'PreferNoSchedule', 'NoExecute']),
    'What the taint does to pods that do not tolerate it: keep them off, discourage them, or also evict them.',
    {
      default: '`NoSchedule`',
    },
  ),
});

const nodePool = object('NodePoolSettings', {
  machineType: optional(
    v.machineType,
    'The Compute Engine machine type of each node. A change recreates the nodes one by one.',
    {
      default: '`e2-standard-4`; `e2-standard-2` in development',
      refused: 'to one that comes with more or fewer Local SSDs',
    },
  ),
  minNodes: optional(v.integer(0, 15000), 'The fewest nodes that the pool shrinks to, counted over all its zones.', {
    default: '3; 0 in development',
  }),
  maxNodes: optional(v.integer(1, 15000), 'The most nodes that the pool grows to, counted over all its zones.', {
    default: '6; 3 in development',
  }),
  spot: optional(v.boolean, 'Whether the nodes are Spot VMs, which cost less but which Google can stop at any time.', {
    default: '`false`; `true` in development',
    replaces: ['nodePool'],
  }),
  diskSizeGb: optional(v.integer(10, 65536), "The size of each node's boot disk, in GB.", {
    default: '100; 50 in development',
  }),
  diskType: optional(
    v.choice(DISK_TYPES),
    "The type of each node's boot disk. A change recreates the nodes one by one.",
    { default: '`pd-balanced`, or `hyperdisk-balanced` for a machine type that takes no other' },
  ),
  zones: optional(
    list(v.zone),
    "The zones in which this pool's nodes run, such as those that offer its machine type.",
    {
      default: "the cluster's zones",
      refused: "to remove it while it differs from the cluster's zones",
    },
  ),
  labels: optional(map('label', v.text), 'The Kubernetes labels to put on each node of the pool.'),
  taints: optional(
    map('key', taint),
    'The Kubernetes taints to put on each node, which keep off the pods that do not name this pool.',
  ),
});

const maintenance = object('ClusterMaintenanceSettings', {
  days: optional(list(v.day), 'The days of the week on which the maintenance window opens.', {
    default: 'Saturday and Sunday',
  }),
  start: optional(v.time, 'The time at which the window opens, as `HH:MM` in UTC. It needs `end` too.', {
    default: '`02:00`',
  }),
  end: optional(v.time, 'The time at which the window closes, as `HH:MM` in UTC. It needs `start` too.', {
    default: '`08:00`',
  }),
});

const adopt = object('AdoptedClusterSettings', {
  name: required(v.resourceName, 'The name that the existing cluster has in GKE.', { refused: 'once it is adopted' }),
  location: required(
    v.pattern(/^[a-z][a-z0-9-]+$/, 'a region or zone', 'europe-west8', v.lowerCase),
    'The region of the existing cluster, or its zone if it is zonal.',
    { refused: 'once it is adopted' },
  ),
  nodePools: optional(
    list(v.reference),
    "Those of the cluster's `nodePools` that already exist, and are imported instead of created. One that is removed from the file goes on running.",
    { replaces: [{ lead: 'a removed', parts: ['adoptedPool'] }] },
  ),
  publicAddress: optional(
    v.boolean,
    'Whether the control plane has a public address. `true` needs a waiver. `false` leaves only the way in that `endpoint` names, which needs `--allow`.',
    { default: 'as it is' },
  ),
  publicNodes: optional(
    v.boolean,
    "Whether Autopilot's nodes, and new pools that are not in the file, get public addresses. `true` needs a waiver. `false` needs `--allow`, and Cloud NAT for pods that call the internet.",
    { default: 'as it is' },
  ),
});

export const cluster = switchable(
  object('ClusterSettings', {
    mode: optional(
      v.choice(['standard', 'autopilot']),
      'Whether you choose the node pools (`standard`), or Google manages the nodes and bills for each pod (`autopilot`).',
      {
        default: '`standard`',
        replaces: [{ parts: ['cluster'], with: ['nodePools'] }],
        refused: 'while it has deletion protection',
      },
    ),
    endpoint: optional(
      v.choice(['dns', 'private']),
      'How the control plane is reached: at a DNS name that IAM guards (`dns`), or only through the bastion (`private`).',
      {
        default: '`dns`',
        replaces: [{ parts: ['firewallRule'], which: 'for the control plane', when: 'when leaving `private`' }],
      },
    ),
    authorizedNetworks: optional(
      list(v.cidr),
      "The private address ranges, besides the bastion's, that may reach the cluster's private endpoint.",
    ),
    zones: optional(
      list(v.zone),
      'The zones in which nodes run. A development cluster has its control plane in the first of them by name.',
      {
        default: "GKE's choice; zone `b` in development",
        replaces: [{ lead: 'a development', parts: ['cluster'], with: ['nodePools'], when: 'if its own zone changes' }],
        refused: 'to remove it from a regional cluster with one or two zones',
      },
    ),
    maxPodsPerNode: optional(
      v.integer(8, 512),
      'The most pods that one node may run. A lower number lets the pod range hold more nodes.',
      {
        default: '110',
        replaces: [{ parts: ['cluster'], with: ['nodePools'] }],
      },
    ),
    nodePools: optional(
      map('name', nodePool),
      "The cluster's node pools, each under a short name. GKE scales each between its `minNodes` and `maxNodes`.",
      {
        default: 'one pool, `main`',
        replaces: [{ lead: 'a removed', parts: ['nodePool'] }],
      },
    ),
    releaseChannel: optional(
      v.choice(['rapid', 'regular', 'stable', 'extended']),
      'The GKE release channel, which decides how soon the cluster gets new Kubernetes versions.',
      {
        default: '`regular`',
      },
    ),
    maintenance: optional(maintenance, 'The weekly window in which GKE may upgrade the cluster.'),
    secretsKey: optional(
      v.encryptionKey,
      "The full name of a Cloud KMS key that encrypts Kubernetes Secrets, or `'create'` to have one made.",
      {
        default: "Google's encryption",
        replaces: [
          { parts: ['grant'], which: 'on the key before' },
          { parts: ['createdKey'], note: 'A created key leaves the state but stays in Cloud KMS' },
        ],
      },
    ),
    deletionProtection: optional(v.boolean, 'Whether Terraform refuses to delete the cluster.', {
      default: '`true`; `false` in development, unless adopted',
    }),
    existingNamespaces: optional(
      list(v.reference),
      "Namespaces that someone else has created, and that workloads may run in. Like `default`, they are not created, labelled or deleted, and others' pods in them get no network policy.",
    ),
    adopt: optional(
      adopt,
      'An existing cluster to import. It keeps every setting and node pool that the file does not state, whatever the default.',
      {
        refused: 'once a cluster is deployed',
      },
    ),
  }),
);
