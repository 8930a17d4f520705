import { listOf } from '../wording';

interface Part {
  readonly noun: string;
  readonly plural: boolean;
  readonly article: 'the' | 'a' | 'its' | '';
  /** What holds whenever the part goes. It follows the noun, after a comma. */
  readonly aside?: string;
}

const one = (noun: string, more: Partial<Part> = {}): Part => ({ noun, plural: false, article: 'the', ...more });
const many = (noun: string, more: Partial<Part> = {}): Part => one(noun, { plural: true, ...more });

/** What a change to a key can replace or delete. The edit tests know the resources that each part stands for. */
export const PARTS = {
  // The network
  vpc: one('VPC'),
  subnet: one('subnet'),
  privateServicesRange: one('private services range'),
  nat: one('Cloud NAT', { article: '' }),
  outboundAddresses: many('outbound addresses'),
  firewallRule: one('firewall rule'),
  firewallRules: many('firewall rules'),
  bastion: one('bastion'),
  endpoint: one('endpoint'),
  endpoints: many('endpoints'),
  dnsRecord: one('DNS record'),
  dnsRecords: many('DNS records'),
  dnsZones: many('DNS zones'),
  googleApiZones: many("DNS zones for Google's APIs after the last workload on GKE"),

  // The cluster
  cluster: one('cluster'),
  nodePool: one('node pool'),
  nodePools: many('node pools'),
  adoptedPool: one('pool', { aside: 'which leaves the state but goes on running' }),

  // Data
  instance: one('instance'),
  replica: one('replica'),
  replicas: many('replicas'),
  database: one('database itself', { aside: 'which leaves the state but keeps its data' }),
  extension: one('extension'),
  schema: one('schema'),
  createdKey: one('created key', { article: 'a' }),
  createdCaPool: one('created CA pool', { article: 'a' }),
  bucket: one('bucket'),
  alerts: many('alerts'),

  // Access
  account: one('account'),
  accounts: many('accounts'),
  grant: one('grant'),
  grants: many('grants'),
  login: one('login'),
  logins: many('logins'),
  roles: many('roles'),
  monitorRoles: many('monitor roles that nobody holds any more', { article: '' }),
  password: one('password'),
  auditConfiguration: one('audit configuration'),
  identityPool: one('identity pool'),

  // Workloads
  whatRuns: one('what runs', { article: '' }),
  gkeJob: one('GKE Job', { article: 'a', aside: 'which then runs again' }),
  /** One that is deleted for good, and so does not run again. */
  retiredGkeJob: one('GKE Job', { article: 'a' }),
  cronJob: one('CronJob'),
  schedulerJob: one('Scheduler job'),
  kubernetesObjects: many('Kubernetes objects', { article: 'its' }),
  namespace: one('namespace', { article: 'a' }),
  service: one('Service', { article: 'its' }),
  autoscaler: one('autoscaler', { article: 'its' }),
  disruptionBudget: one('disruption budget', { article: 'its' }),
  networkPolicies: many('network policies', { article: 'its' }),
  configMap: one('ConfigMap'),
  generatedSecret: one('generated secret', { article: 'a' }),
  secretSync: one('secret sync', { article: 'its' }),
  storedFiles: many("stored copies of Cloud Run's files"),
  sourceArchive: one('source archive'),
  repository: one('repository'),
  images: many('images'),
  certificate: one('certificate'),
  loadBalancer: one('load balancer'),
  loadBalancerAddress: one('address'),
  armorPolicy: one('Cloud Armor policy'),
} satisfies Record<string, Part>;

export type PartId = keyof typeof PARTS;

type Some<T> = readonly [T, ...T[]];

/**
 * Parts that go together, read as "<lead> <parts> <which>, with its <with>, <when>".
 * The edit tests see only `parts` and `with`, so the other words must not name more that goes.
 */
export interface PartGroup {
  /** Stands in place of the first part's article: "a removed", "every". */
  readonly lead?: string;
  readonly parts: Some<PartId>;
  /** Narrows the parts down: "that it loses". */
  readonly which?: string;
  /** What belongs to the parts, and goes with them. */
  readonly with?: Some<PartId>;
  /** The condition, with its conjunction: "when it is removed", "unless it only grows". */
  readonly when?: string;
  /** A sentence to follow the whole list, without its full stop. */
  readonly note?: string;
}

export type Replaces = Some<PartId | PartGroup>;

const groupsOf = (replaces: Replaces): PartGroup[] =>
  replaces.map((entry) => (typeof entry === 'string' ? { parts: [entry] } : entry));

export const partsOf = (replaces: Replaces): PartId[] => [
  ...new Set(groupsOf(replaces).flatMap((group) => [...group.parts, ...(group.with ?? [])])),
];

const joined = (separator: string, ...words: (string | undefined)[]): string => words.filter(Boolean).join(separator);

function nouns(ids: Some<PartId>, which?: string): string {
  const words = ids.map((id, index) => {
    const { noun, aside } = PARTS[id];
    return joined(', ', index === ids.length - 1 ? joined(' ', noun, which) : noun, aside);
  });
  return listOf(words);
}

function clause({ lead, parts, which, with: belongings, when }: PartGroup): string {
  const first = PARTS[parts[0]];
  const owner = first.plural || parts.length > 1 ? 'their' : 'its';
  const head = joined(' ', lead ?? first.article, nouns(parts, which));
  return joined(', ', head, belongings && `with ${owner} ${nouns(belongings)}`, when);
}

/** The rest of "A change replaces or deletes ...", without the last full stop. */
export function inWords(replaces: Replaces): string {
  const groups = groupsOf(replaces);
  const clauses = groups.map(clause);
  // Among commas, a condition would seem to hold for its neighbours too, and an inner list would run into the outer one.
  const nested = groups.some(({ when }) => when) || clauses.slice(0, -1).some((words) => words.includes(','));
  const separator = nested ? '; ' : ', ';
  const list = joined(`${separator}and `, clauses.slice(0, -1).join(separator), clauses.at(-1));
  return joined('. ', list, ...groups.map(({ note }) => note));
}
