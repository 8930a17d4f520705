// A deploy ends when Kubernetes has stored a Gateway. GKE builds the load balancer afterwards, or refuses to.
import { distinct, distinctBy } from '../../model/collections';
import { count } from '../../model/wording';
import { pathRouteName, publicServiceName } from '../../model/workloads/domains';
import { hasWholeHost } from '../../model/workloads/fronts';
import { NAME_LABEL } from '../../model/workloads/labels';
import type { Outline, Workload } from '../../model/workloads/workloads';
import type { Kubectl } from '../kubernetes/kubectl';
import { describe } from '../tools/gcloud';
import { pause } from '../tools/interrupts';
import { type Check, expect, notYet, once, type Probe } from './check';
import { changedAt, endpointGroupsOf, type GatewayObject, readGatewayObjects, verdictOn } from './gateway-status';

const PATIENCE = { minutes: 30, words: '30 minutes' };
const ARMOR_WAIT_MS = 3 * 60_000;

const POLICIES = ['GCPGatewayPolicy', 'HealthCheckPolicy', 'GCPBackendPolicy'];

/** The kinds that are named after the workload whose Gateway it is. */
const OF_GATEWAY = ['Gateway', 'GCPGatewayPolicy'];

/** Gateway API's reasons for refusing a policy that no waiting will change. */
const FINAL = ['Conflicted', 'Invalid'];

interface BackendService {
  readonly name: string;
  readonly securityPolicy?: string;
  readonly backends?: readonly { readonly group: string }[];
}

interface GroupHealth {
  readonly status?: { readonly healthStatus?: readonly { readonly healthState?: string }[] };
}

const lastPart = (link: string): string => link.slice(link.lastIndexOf('/') + 1);

/** One workload on one Gateway, its own or another's, and the load balancer that GKE has made of that. */
class LiveGateway {
  private readonly name: string;
  private readonly objects = once(async () => {
    const kubectl = await this.kubectl();
    const namespaces = distinct([this.workload.namespace, this.owner.namespace]);
    return (await Promise.all(namespaces.map((namespace) => readGatewayObjects(kubectl, namespace)))).flat();
  });
  private backends?: Promise<BackendService[]>;

  constructor(
    private readonly probe: Probe,
    private readonly kubectl: () => Promise<Kubectl>,
    private readonly workload: Workload,
    private readonly owner: Outline,
  ) {
    this.name = publicServiceName(workload.name);
  }

  async isProgrammed(): Promise<void> {
    const gateway = await this.find('Gateway');
    const verdict = verdictOn(gateway);
    if (verdict.stage === 'refused') throw new Error(verdict.text);
    if (verdict.stage === 'waiting') throw notYet(verdict.text, changedAt(gateway), PATIENCE);
  }

  async hasRoutes(): Promise<void> {
    await this.hasTaken([
      ...(await this.routes()),
      await this.find('HTTPRoute', `${publicServiceName(this.owner.name)}-redirect`),
    ]);
  }

  async hasPolicies(): Promise<void> {
    await this.hasTaken(await Promise.all(POLICIES.map((kind) => this.find(kind))));
  }

  /** One is enough, since pods that are starting or draining are listed too. */
  async isHealthy(): Promise<void> {
    const states: (string | undefined)[] = [];
    for (const { name } of await this.backendServices()) {
      const groups = await this.ask<GroupHealth[]>('get-health', name);
      states.push(...groups.flatMap(({ status }) => status?.healthStatus ?? []).map((each) => each.healthState));
    }
    if (states.includes('HEALTHY')) return;
    throw await this.unfinished(`It has ${count(states.length, 'pod')}, and finds none healthy.`);
  }

  /** A backend with no policy is open to everyone, so that is never pending. A policy that is only just written is waited for. */
  async isGuarded(): Promise<void> {
    const policy = await this.find('GCPBackendPolicy');
    const wanted = policy.spec?.default?.securityPolicy;
    expect(wanted, `The GCPBackendPolicy ${this.name} names no policy, so anyone can connect.`);
    const deadline = Math.min(changedAt(policy), Date.now()) + ARMOR_WAIT_MS;
    for (;;) {
      const open = (await this.backendServices()).find(
        ({ securityPolicy = '' }) => lastPart(securityPolicy) !== wanted,
      );
      if (!open) return;
      const instead = open.securityPolicy ? `It has ${lastPart(open.securityPolicy)}.` : 'So anyone can connect.';
      expect(Date.now() < deadline, `${wanted} is not attached to the backend service ${open.name}. ${instead}`);
      await pause(10_000);
      this.backends = undefined;
    }
  }

  private routes(): Promise<GatewayObject[]> {
    const { name, traffic } = this.workload;
    const names = traffic.domains
      .filter(({ owner }) => owner.name === this.owner.name)
      .map((domain) => (hasWholeHost(domain) ? this.name : pathRouteName(name, domain.host)));
    return Promise.all(distinct(names).map((each) => this.find('HTTPRoute', each)));
  }

  private async find(
    kind: string,
    name = OF_GATEWAY.includes(kind) ? publicServiceName(this.owner.name) : this.name,
  ): Promise<GatewayObject> {
    const found = (await this.objects()).find((each) => each.kind === kind && each.metadata.name === name);
    expect(found, `There is no ${kind} ${name}.`);
    return found;
  }

  /** Until there is a load balancer, what is meant for it may be refused only for want of one. */
  private async hasTaken(objects: readonly GatewayObject[]): Promise<void> {
    const gateway = await this.find('Gateway');
    const isBuilt = verdictOn(gateway).stage === 'done';
    const open = objects.flatMap((object) => {
      const verdict = verdictOn(object);
      return verdict.stage === 'done' ? [] : [{ ...verdict, since: Math.max(changedAt(object), changedAt(gateway)) }];
    });
    const refused = open.find(({ stage, reason = '' }) => stage === 'refused' && (isBuilt || FINAL.includes(reason)));
    if (refused) throw new Error(refused.text);
    const [oldest] = open.toSorted((a, b) => a.since - b.since);
    if (oldest) throw notYet(oldest.text, oldest.since, PATIENCE);
  }

  /** GKE names them itself, so they are known by the pods that they lead to. */
  private async backendServices(): Promise<BackendService[]> {
    const groups = endpointGroupsOf(await this.find('Service'));
    this.backends ??= this.ask<BackendService[]>('list');
    const ours = (await this.backends).filter(({ backends }) =>
      backends?.some(({ group }) => groups.includes(lastPart(group))),
    );
    if (ours.length === 0) throw await this.unfinished('No backend service leads to its pods.');
    return ours;
  }

  private async unfinished(reason: string): Promise<Error> {
    const objects = [await this.find('Gateway'), await this.find('HealthCheckPolicy'), ...(await this.routes())];
    return notYet(reason, Math.max(...objects.map(changedAt)), PATIENCE);
  }

  private ask<T>(...args: string[]): Promise<T> {
    const { environment, caller } = this.probe;
    return describe(['compute', 'backend-services', ...args, '--global'], environment, caller);
  }
}

export function gatewayChecks(probe: Probe, kubectl: () => Promise<Kubectl>, workload: Workload): Check[] {
  const { name, namespace, traffic } = workload;
  const owners = distinctBy(
    traffic.domains.map(({ owner }) => owner),
    (owner) => owner.name,
  );
  const gateways = owners.map((owner) => new LiveGateway(probe, kubectl, workload, owner));
  const onEach = (check: (live: LiveGateway) => Promise<void>) => async () => {
    for (const live of gateways) await check(live);
  };
  const see = (object: string, where = namespace) =>
    `GKE has refused it, or it was changed by hand. See kubectl describe ${object} -n ${where}.`;
  const own = (kinds: string) => see(`${kinds} ${publicServiceName(name)}`);
  const [owner = workload] = owners;
  const armor = {
    what: `Cloud Armor guards ${name}`,
    cause: own('gcpbackendpolicy'),
    run: onEach((live) => live.isGuarded()),
  };
  return [
    {
      what: `the Gateway of ${name} is programmed`,
      cause: see(`gateway ${publicServiceName(owner.name)}`, owner.namespace),
      run: onEach((live) => live.isProgrammed()),
    },
    {
      what: `the routes of ${name} are accepted`,
      cause: traffic.domains.every(hasWholeHost) ? own('httproute') : see(`httproute -l ${NAME_LABEL}=${name}`),
      run: onEach((live) => live.hasRoutes()),
    },
    {
      what: `the policies of ${name} are attached`,
      cause: own(POLICIES.join(',').toLowerCase()),
      run: onEach((live) => live.hasPolicies()),
    },
    {
      what: `the load balancer of ${name} has a healthy backend`,
      cause: "Its healthPath does not answer with status 200, or a firewall rule keeps out Google's health checks.",
      run: onEach((live) => live.isHealthy()),
    },
    ...(traffic.sourceRanges ? [armor] : []),
  ];
}
