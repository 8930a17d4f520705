import { block, formatAddress } from '../../../../model/network/cidr';
import type { Json } from '../../../../policy/terraform-json';
import type { Route, Routes } from '../server';
import { RECORDED } from './recorded';
import { collection, merged, type Named, numberFor, ok, page, type Store } from './store';

interface NetworkLinks {
  network?: string;
  subnetwork?: string;
  privateNetwork?: string;
}

/** Anything that can sit in a subnet or a VPC, a cluster and a Cloud SQL instance included. */
interface NetworkUser extends Named, NetworkLinks {
  networkConfig?: NetworkLinks;
  settings?: { ipConfiguration?: NetworkLinks };
  networkInterfaces?: NetworkLinks[];
  ipAllocationPolicy?: object;
}

interface Subnet extends Named {
  ipCidrRange: string;
  secondaryIpRanges?: { rangeName: string; ipCidrRange: string }[];
}

interface Address extends Named {
  subnetwork?: string;
  address?: string;
}

interface ForwardingRule extends Named {
  IPAddress?: string;
}

interface Firewall extends Named {
  network: string;
}

interface Nat {
  natIpAllocateOption?: string;
  natIps?: string[];
}

interface Router extends Named {
  nats?: Nat[];
}

interface Machine extends Named {
  networkInterfaces: NetworkLinks[];
}

interface BackendService extends Named {
  healthChecks?: string[];
  securityPolicy?: string;
}

interface ArmorRule {
  priority: number;
  match: { config: { srcIpRanges: string[] } };
}

interface ArmorPolicy extends Named {
  rules: ArmorRule[];
}

interface DnsZone extends Named {
  dnsName?: string;
}

interface DnsRecord extends Named {
  type: string;
}

/** Fills in what Google does for one kind of object, and throws to refuse. */
type Completion<T> = (store: Store, object: T, path: string, previous?: T) => object;

const LINK = 'https://www.googleapis.com/compute/v1/';
const SCOPE = 'projects/[^/]+/(?:global|regions/[^/]+|zones/[^/]+)';
const DONE = { name: 'operation', status: 'DONE' };

/** gcloud follows its links. */
const operationOn = (path: string, operationType: string) => ({
  ...DONE,
  operationType,
  selfLink: `${LINK}${path.replace(/\w+\/[^/]+$/, 'operations/operation')}`,
  targetLink: LINK + path,
  region: /^.*\/regions\/[^/]+/.exec(LINK + path)?.[0],
});

export const pathOf = (link: string | undefined): string | undefined => link?.slice(link.indexOf('projects/'));

/** What keeps a subnet or a VPC from being deleted. */
function usersOf(store: Store, path: string): NetworkUser[] {
  const uses = (object: NetworkUser) =>
    [object, object.networkConfig, object.settings?.ipConfiguration, ...(object.networkInterfaces ?? [])].some((part) =>
      [part?.subnetwork, part?.network, part?.privateNetwork].some((link) => pathOf(link) === path),
    );
  return store
    .matching<NetworkUser>('.*/(subnetworks|addresses|instances|clusters|routers|firewalls)/[^/]+')
    .filter(uses);
}

function refuseInUse(store: Store, path: string): void {
  const isNatOf = ({ nats = [] }: Router) => nats.some(({ natIps }) => natIps?.some((link) => pathOf(link) === path));
  const isGuardedBy = ({ securityPolicy }: BackendService) => pathOf(securityPolicy) === path;
  const [user] = [
    ...store.matching<BackendService>('.*/backendServices/[^/]+').filter(isGuardedBy),
    ...usersOf(store, path),
    ...store.matching<Router>('.*/routers/[^/]+').filter(isNatOf),
  ];
  if (user) throw new Error(`resourceInUseByAnotherResource: ${path} is already being used by ${user.name}`);
}

function refuseChangedRanges(store: Store, subnet: Subnet, path: string, previous?: Subnet): void {
  if (!previous || !usersOf(store, path).some((user) => user.ipAllocationPolicy)) return;
  const lost = previous.secondaryIpRanges?.find(
    (old) => !subnet.secondaryIpRanges?.some(({ ipCidrRange }) => ipCidrRange === old.ipCidrRange),
  );
  if (lost) throw new Error(`resourceInUseByAnotherResource: the secondary range ${lost.rangeName} is in use`);
}

function addressIn(store: Store, { subnetwork, name }: Address): string {
  const { first, size } = block(store.get<Subnet>(pathOf(subnetwork) ?? '')?.ipCidrRange ?? '10.99.0.0/24');
  return formatAddress(first + 2 + numberFor(name, Math.min(size - 8, 200)));
}

function withBootDisk(store: Store, instance: Machine, path: string) {
  const disk = path.replace('/instances/', '/disks/');
  const sourceImage = `${LINK}projects/debian-cloud/global/images/debian-12-bookworm-v20261201`;
  store.set(disk, { name: instance.name, sizeGb: '10', sourceImage, type: 'diskTypes/pd-standard' });
  return {
    status: 'RUNNING',
    ...instance,
    zone: LINK + path.replace(/\/instances\/.*/, ''),
    disks: [{ boot: true, autoDelete: true, mode: 'READ_WRITE', deviceName: 'persistent-disk-0', source: LINK + disk }],
    networkInterfaces: instance.networkInterfaces.map((each) => ({ name: 'nic0', ...each })),
  };
}

const asGiven: Completion<Named> = (_, object) => object;

const COMPLETIONS = {
  networks: (_: Store, network: Named) => merged(RECORDED.network, network),
  subnetworks(store: Store, subnet: Subnet, path: string, previous?: Subnet) {
    refuseChangedRanges(store, subnet, path, previous);
    return { ...RECORDED.subnet, ...subnet };
  },
  addresses: (store: Store, address: Address) => ({
    ...RECORDED.address,
    ...(address.subnetwork && RECORDED.internalAddress),
    address: addressIn(store, address),
    ...address,
  }),
  forwardingRules: (store: Store, rule: ForwardingRule) => ({
    ...RECORDED.forwardingRule,
    ...rule,
    IPAddress: store.get<Address>(pathOf(rule.IPAddress) ?? '')?.address ?? rule.IPAddress,
  }),
  firewalls(_: Store, firewall: Firewall, _path: string, previous?: Firewall) {
    if (previous && pathOf(previous.network) !== pathOf(firewall.network))
      throw new Error("A rule's network cannot be changed.");
    return firewall;
  },
  routers(_: Store, router: Router) {
    if (router.nats?.some((nat) => nat.natIpAllocateOption === 'AUTO_ONLY' && (nat.natIps?.length ?? 0) > 0))
      throw new Error('NAT IPs cannot be specified with AUTO_ONLY.');
    // Google takes a path or a link, and always answers with the link.
    const withLinks = (nat: Nat) => ({
      ...RECORDED.nat,
      ...nat,
      natIps: nat.natIps?.map((link) => LINK + pathOf(link)),
    });
    return { ...RECORDED.router, ...router, nats: router.nats?.map(withLinks) };
  },
  instances: withBootDisk,
  networkEndpointGroups: asGiven,
  backendServices(_: Store, service: BackendService) {
    if ((service.healthChecks?.length ?? 0) > 0)
      throw new Error('A backend service with serverless groups cannot have a health check.');
    return { ...RECORDED.backendService, ...service };
  },
  urlMaps: asGiven,
  targetHttpProxies: asGiven,
  targetHttpsProxies: (_: Store, proxy: Named) => ({ ...RECORDED.httpsProxy, ...proxy }),
  sslPolicies: asGiven,
  securityPolicies(_: Store, policy: ArmorPolicy) {
    if (policy.rules.some(({ match }) => match.config.srcIpRanges.length > 10))
      throw new Error('A rule can have 10 ranges.');
    return { type: 'CLOUD_ARMOR', ...policy };
  },
} satisfies Record<string, Completion<never>>;

/** What each of Compute Engine's custom methods changes. */
const METHODS: Record<string, (request: Json) => Json> = {
  setLabels: ({ labels }) => ({ labels }),
  setMachineType: ({ machineType }) => ({ machineType }),
  expandIpCidrRange: ({ ipCidrRange }) => ({ ipCidrRange }),
  setSecurityPolicy: ({ securityPolicy }) => ({ securityPolicy }),
  stop: () => ({ status: 'TERMINATED' }),
  start: () => ({ status: 'RUNNING' }),
};

function armorRuleRoutes(store: Store): Routes {
  const policy = '/compute/v1/(projects/[^/]+/global/securityPolicies/[^/]+)';
  return {
    [`POST ${policy}/(add|patch|remove)Rule`]: ([path, verb], { json, query }) => {
      const priority = Number(query.get('priority') ?? json<ArmorRule>().priority);
      const others = store.get<ArmorPolicy>(path)!.rules.filter((rule) => rule.priority !== priority);
      store.get<ArmorPolicy>(path)!.rules = verb === 'remove' ? others : [...others, json<ArmorRule>()];
      return ok(DONE);
    },
  };
}

function dnsRoutes(store: Store): Routes {
  const zones = 'projects/[^/]+/managedZones';
  const recordPath = (zone: string, { name, type }: DnsRecord) => `${zone}/rrsets/${name}/${type}`;
  return {
    ...collection<DnsZone>(store, 'dns/v1', zones, {
      idOf: ({ name }) => name,
      complete(zone, path) {
        if (!zone.dnsName?.endsWith('.')) throw new Error(`Invalid value for 'entity.managedZone.dnsName'`);
        return { ...zone, id: `${numberFor(path, 1e9)}` };
      },
    }),
    [`PUT /dns/v1/(${zones}/[^/]+)`]: ([path], { json }) => {
      store.set(path, json());
      return ok({ status: 'done' });
    },
    [`GET /dns/v1/(${zones}/[^/]+)/rrsets`]: ([zone], { query }) => {
      const wanted = ({ name }: DnsRecord) => name === (query.get('name') ?? name);
      return store.has(zone) && ok({ rrsets: store.matching<DnsRecord>(`${zone}/rrsets/.+`).filter(wanted) });
    },
    [`POST /dns/v1/(${zones}/[^/]+)/changes`]: ([zone], { json }) => {
      const { additions = [], deletions = [] } = json<{ additions?: DnsRecord[]; deletions?: DnsRecord[] }>();
      for (const record of deletions) store.delete(recordPath(zone, record));
      for (const record of additions) store.set(recordPath(zone, record), record);
      return ok({ id: '1', status: 'done' });
    },
    [`POST /dns/v1/(${zones}/[^/]+)/rrsets`]: ([zone], { json }) => {
      store.set(recordPath(zone, json()), json());
      return ok(json());
    },
    [`GET /dns/v1/(${zones}/[^/]+/rrsets/.+)`]: store.read,
    [`DELETE /dns/v1/(${zones}/[^/]+/rrsets/.+)`]: ([path]) => store.delete(path) && ok({}),
    [`GET /dns/v1/${zones}/[^/]+/changes/1`]: () => ok({ id: '1', status: 'done' }),
  };
}

function privateServicesRoutes(store: Store): Routes {
  const connections = '/peering/v1/services/servicenetworking.googleapis.com/connections';
  const connect: Route = (_, { json }) => {
    store.set(`connections/${json().network}`, { ...json(), peering: 'servicenetworking-googleapis-com' });
    return ok({ name: 'operation', done: true });
  };
  return {
    [`POST ${connections}`]: connect,
    [`PATCH ${connections}/-`]: connect,
    [`GET ${connections}`]: (_, { query }) =>
      ok({ connections: store.matching(`connections/${query.get('network')}`) }),
  };
}

/** Compute Engine, Cloud DNS and private services access. */
export function networkRoutes(store: Store): Routes {
  const collections = Object.entries(COMPLETIONS).map(([kind, complete]) =>
    collection<Named>(store, 'compute/v1', `${SCOPE}/${kind}`, {
      idOf: ({ name }) => name,
      answer: (_, path) => operationOn(path, store.has(path) ? 'insert' : 'delete'),
      beforeDelete: (_, path) => refuseInUse(store, path),
      complete: (object, path, previous) => ({
        ...(complete as Completion<Named>)(store, object, path, previous),
        id: `${numberFor(path, 1e12)}`,
        selfLink: LINK + path,
        fingerprint: 'AAAA',
        labelFingerprint: 'AAAA',
      }),
    }),
  );
  const image = { name: 'debian-12-bookworm-v20261201', family: 'debian-12' };
  return {
    ...Object.assign({}, ...collections),
    'GET /compute/v1/(projects/[^/]+/global/(?:addresses|routes))': ([path], { query }) =>
      ok(page('items', store.matching(`${path}/[^/]+`), query)),
    'GET /compute/v1/(projects/[^/]+)/aggregated/subnetworks': ([project], { query }) => {
      const { items, nextPageToken } = page(
        'items',
        store.matching(`${project}/regions/[^/]+/subnetworks/[^/]+`),
        query,
      );
      return ok({ items: { 'regions/any': { subnetworks: items } }, nextPageToken });
    },
    [`POST /compute/v1/(${SCOPE}/\\w+/[^/]+)/(${Object.keys(METHODS).join('|')})`]: ([path, method], { json }) => {
      store.set(path, { ...store.get(path), ...METHODS[method]!(json()) });
      return ok(DONE);
    },
    [`GET /compute/v1/(${SCOPE}/disks/[^/]+)`]: store.read,
    'GET /compute/v1/projects/[^/]+/zones/([^/]+)': ([name]) => ok({ name }),
    'GET /compute/v1/(projects/[^/]+/zones/[^/]+/machineTypes/[^/]+)': ([path]) => ok({ selfLink: LINK + path }),
    'GET /compute/v1/projects/debian-cloud/global/images/family/debian-12': () => ok(image),
    ...armorRuleRoutes(store),
    'PUT /compute/v1/(projects/[^/]+/global/backendServices/[^/]+)': ([path], { json }) => {
      // Only setSecurityPolicy changes that.
      store.set(path, {
        ...store.get(path),
        ...json(),
        securityPolicy: store.get<BackendService>(path)!.securityPolicy,
      });
      return ok(DONE);
    },
    'PUT /compute/v1/(projects/[^/]+/global/urlMaps/[^/]+)': ([path], { json }) => {
      // Whatever the request leaves out is removed.
      const { name, id, selfLink, fingerprint } = store.get<Record<string, unknown>>(path)!;
      store.set(path, { name, id, selfLink, fingerprint, ...json() });
      return ok(DONE);
    },
    ...dnsRoutes(store),
    ...privateServicesRoutes(store),
  };
}
