// The parts of the network other than its address plan.
import { entries } from '../collections';
import type { Environment } from '../environment/environment';
import type { Problem } from '../finding';
import { isArm } from '../google/machine-series';
import type { Rule } from '../rule';
import { suggest } from '../wording';
import { RANGE_KEYS } from './range-rules';

/** The name that GKE gives a range that it makes for one cluster. Source: kubernetes-engine/docs/concepts/alias-ips, October 2026. */
const MADE_BY_GKE = /^gke-.*-services-[a-f0-9]{8}/;

function* serviceRangeProblems({ network, cluster }: Environment): Generator<Problem> {
  const { podRange, serviceRange } = network.written.existing?.subnets ?? {};
  if (!cluster || !serviceRange) return;
  const path = ['network', 'existing', 'subnets', 'serviceRange'];
  const fix = 'Name another secondary range of the subnet, or remove it and network.ranges.services.';
  if (serviceRange === podRange) {
    const message = `Pods and Services cannot share the range '${podRange}'.`;
    // GKE once allowed it, so an old cluster may be like that.
    yield { path, severity: cluster.adopt ? 'warning' : 'error', message, fix };
  } else if (!cluster.adopt && MADE_BY_GKE.test(serviceRange)) {
    const message = `GKE made '${serviceRange}' for another cluster, and does not share such a range.`;
    yield { path, severity: 'warning', message, fix };
  }
}

function* existingNetwork({ network, cluster, project }: Environment): Generator<Problem> {
  const { existing, ranges, replicaRanges } = network.written;
  const remote = network.replicaSubnets.map((subnet) => subnet.region);
  for (const [region] of entries(replicaRanges)) {
    if (remote.includes(region)) continue;
    const message = `No PSC replica is in '${region}', so this range is not used.`;
    yield { path: ['network', 'replicaRanges', region], severity: 'warning', message, fix: suggest(region, remote) };
  }
  if (!existing) return;
  const at = ['network', 'existing'];
  const { nodes, podRange, serviceRange, endpoints, serverless } = existing.subnets ?? {};
  if (cluster && !nodes && (podRange ?? serviceRange)) {
    const message = 'podRange and serviceRange name ranges of an existing subnet.';
    yield { path: [...at, 'subnets'], message, fix: 'Name that subnet as nodes, or remove them.' };
  } else if (cluster && nodes && !podRange && !cluster.adopt) {
    const message = "A new cluster's pods need a secondary range of the subnet.";
    yield { path: [...at, 'subnets'], message, fix: 'Name it as podRange.' };
  }
  const given = {
    nodes,
    pods: podRange,
    services: serviceRange,
    endpoints,
    serverless,
    privateServices: existing.privateServicesRange,
  };
  for (const [range, name] of Object.entries(given) as [keyof typeof given, string | undefined][]) {
    if (!name || ranges?.[range]) continue;
    const message = `'${name}' exists already, but its range is not in the file, so routes and capacity cannot be worked out.`;
    yield { path: ['network', 'ranges', range], message, fix: `Set network.ranges.${range} to its CIDR.` };
  }
  if (network.privateServices && !existing.privateServicesRange) {
    const message = `A VPC has only one private services connection, and one will be created for '${existing.name}' in ${existing.hostProject ?? project}.`;
    yield {
      path: at,
      severity: 'warning',
      message,
      fix: 'If it has one already, set network.existing.privateServicesRange.',
    };
  }
}

export const networkRules: Rule[] = [
  {
    id: 'existing-network',
    what: 'Existing subnets come with their ranges, Services have a range apart from pods, and each range in `replicaRanges` is for a replica.',
    why: 'Firewall rules, network policies and the capacity checks are made from the ranges in the file.',
    needs: [...RANGE_KEYS, 'network.existing', 'instances.*.replicas'],
    check: (environment) => [...existingNetwork(environment), ...serviceRangeProblems(environment)],
  },
  {
    id: 'bastion-machine',
    what: 'The bastion is not an Arm machine.',
    why: 'It boots an x86 image.',
    *check({ network: { bastion } }) {
      if (!isArm(bastion.machineType)) return;
      const message = `${bastion.machineType} is an Arm machine.`;
      yield { path: ['network', 'bastion', 'machineType'], message, fix: "Use 'e2-micro' or another x86 machine." };
    },
  },
  {
    id: 'outbound-addresses',
    what: 'Fixed outbound addresses have a Cloud NAT of our own to belong to.',
    why: 'They would not be used.',
    needs: ['network.nat', 'network.existing'],
    *check({ network }) {
      if (!network.written.outboundAddresses || network.nat) return;
      yield {
        path: ['network', 'outboundAddresses'],
        message: 'The environment has no Cloud NAT.',
        fix: "Set network.nat to true, or give the addresses to the existing VPC's own NAT.",
      };
    },
  },
];
