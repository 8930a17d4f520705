// What an adopted instance or cluster keeps without the file saying so, and that someone should know of.
import { waiverFor } from '../../../model/environment/policy-rules';
import type { Environment } from '../../../model/environment/environment';
import { hasErrors } from '../../../model/finding';
import { POLICIES } from '../../../model/policies';
import { applyWaivers } from '../../../model/waivers';
import { listOf } from '../../../model/wording';
import { checkPolicy } from '../../stack-policy';
import { is, type Json } from '../../terraform-json';
import type { Plan } from '../plan';
import { poolsWithoutIdentity } from './cluster';

const CLUSTER = 'google_container_cluster';

/** For each policy that a kept setting can break, the words for an instance and the keys that state it. */
const KEPT_POLICIES = [
  { policy: POLICIES.publicAddress, has: 'a public address', keys: 'adopt.publicAddress' },
  {
    policy: POLICIES.openFirewall,
    has: 'an authorized network that is the whole internet',
    keys: 'adopt.authorizedNetworks',
  },
  { policy: POLICIES.productionBackups, has: 'no backups or no point-in-time recovery', keys: 'backups' },
];

/** Each adopted resource as the plan would leave it. In state, an argument that is not set is an empty text. */
function adoptedIn({ deployed, changes, adopted = [] }: Plan) {
  return deployed.flatMap(({ type, name, attributes }) => {
    const address = `${type}.${name}`;
    if (!adopted.includes(address)) return [];
    const body = changes.find((change) => change.address === address)?.after ?? attributes;
    return { type, name, address, body: Object.fromEntries(Object.entries(body).filter(([, value]) => value !== '')) };
  });
}

function* policyWarnings({ production, waivers }: Environment, plan: Plan): Generator<string> {
  for (const { type, name, address, body } of adoptedIn(plan)) {
    const findings = checkPolicy({ resource: { [type]: { [name]: body } } }, { production });
    for (const { policy, has, keys } of KEPT_POLICIES) {
      const own = findings.filter(({ rule }) => rule === policy.id);
      if (!hasErrors(applyWaivers(own, waivers).standing)) continue;
      const isCluster = type === CLUSTER;
      const entry = isCluster ? ['cluster'] : ['instances', name.split('__')[0] ?? ''];
      const stated = isCluster ? 'adopt.publicAddress, adopt.publicNodes or authorizedNetworks' : keys;
      yield `${address} keeps ${has}, which breaks the policy ${policy.id}. State what it has or should have as ${stated}, and while that breaks the policy add ${waiverFor(policy, entry)}.`;
    }
  }
}

function* identityWarnings({ workloads }: Environment, cluster: Json): Generator<string> {
  const pools = is(cluster, 'enable_autopilot', true) ? [] : poolsWithoutIdentity(cluster);
  const exposed = workloads.filter(
    ({ runtime, pod }) => runtime === 'gke' && (pod.nodePool ? pools.includes(pod.nodePool.name) : pools.length > 0),
  );
  if (exposed.length === 0) return;
  yield `On the pools ${listOf(pools)} a pod acts as its node, so ${listOf(exposed.map(({ name }) => name))} could not log in from there. Add a pool to the file and name it as nodePool, or recreate a pool's nodes with: gcloud container node-pools update <pool> --cluster=${cluster.name} --location=${cluster.location} --workload-metadata=GKE_METADATA`;
}

export function keptWarnings(environment: Environment, plans: Iterable<Plan>): string[] {
  return [...plans].flatMap((plan) => [
    ...policyWarnings(environment, plan),
    ...adoptedIn(plan)
      .filter(({ type }) => type === CLUSTER)
      .flatMap(({ body }) => [...identityWarnings(environment, body)]),
  ]);
}
