// What a file has to say about a cluster or an instance that it adopts.
import type { Instance } from '../database/instances';
import type { Problem } from '../finding';
import type { Rule } from '../rule';
import { show, suggest } from '../wording';
import type { Environment } from './environment';

function* clusterProblems({ cluster, network }: Environment): Generator<Problem> {
  if (!cluster?.adopt) return;
  if (!network.written.existing?.subnets?.nodes) {
    yield {
      path: ['cluster', 'adopt'],
      message: 'A cluster cannot move to another subnet.',
      fix: "Set network.existing, with the cluster's subnet as subnets.nodes.",
    };
  }
  const pools = Object.keys(cluster.nodePools);
  for (const [index, name] of (cluster.adopt.nodePools ?? []).entries()) {
    const { minNodes, maxNodes } = cluster.written.nodePools?.[name] ?? {};
    if ((minNodes === undefined) !== (maxNodes === undefined)) {
      yield {
        path: ['cluster', 'nodePools', name, minNodes === undefined ? 'minNodes' : 'maxNodes'],
        message: 'An adopted pool may count its nodes for each zone, so one limit cannot be changed alone.',
        fix: 'State both minNodes and maxNodes, or neither.',
      };
    }
    if (pools.includes(name)) continue;
    yield {
      path: ['cluster', 'adopt', 'nodePools', index],
      message: `There is no node pool ${show(name)}.`,
      fix: suggest(name, pools, 'Add it to cluster.nodePools.'),
    };
  }
}

function* instanceProblems({ path, written, engine }: Instance, { network }: Environment): Generator<Problem> {
  const { adopt, version, tier, connectivity } = written;
  if (!adopt) return;
  if (!version || !tier) {
    yield {
      path: [...path, 'adopt'],
      message: 'Its roles and its connection budget cannot be worked out from a default version and tier.',
      fix: 'Set version and tier to what it has now.',
    };
  }
  if (!connectivity) {
    yield {
      path: [...path, 'connectivity'],
      // The default is right for an instance that has PSC, and a plan refuses any other.
      severity: 'warning',
      message: 'The file does not say how this instance is reached, so it is taken to have Private Service Connect.',
      fix: "Set connectivity to 'psc' if it has that, and otherwise to 'privateIp'.",
    };
  }
  // One that has only a public address may be given a private one in any network.
  const mayJoin = adopt.publicAddress !== undefined || adopt.useDefaults;
  if (connectivity === 'privateIp' && !network.written.existing?.privateServicesRange && !mayJoin) {
    yield {
      path: [...path, 'adopt'],
      message: 'This instance would be moved to a new network, and get a new address.',
      fix: 'Set network.existing, with its name and privateServicesRange. If it has only a public address, set adopt.publicAddress to true.',
    };
  }
  if (engine === 'mysql' && adopt.revokePublic !== undefined)
    yield { path: [...path, 'adopt', 'revokePublic'], message: 'MySQL has no PUBLIC.', fix: 'Remove it.' };
}

export const adoptionRule: Rule = {
  id: 'adoption',
  what: 'An adopted cluster or private IP instance names the network that it is already in, an adopted instance states its version and tier, and an adopted pool is in the file, with both of its limits or neither. An adopted instance with no `connectivity` is a warning.',
  why: 'Moving it to a new VPC would replace it or cut off its clients, and the rest of the environment is built on those settings.',
  needs: ['network.existing', 'instances.*.connectivity', 'instances.*.adopt', 'cluster.nodePools.*.!'],
  *check(environment) {
    yield* clusterProblems(environment);
    for (const instance of environment.instances) yield* instanceProblems(instance, environment);
  },
};
