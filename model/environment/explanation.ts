import { connectionBudgets } from '../access/budget';
import { spellRights } from '../access/declarations';
import { entries, sortedBy } from '../collections';
import { serversOf } from '../database/instances';
import { rangeUses } from '../network/capacity';
import { summaryOf } from '../workloads/summary';
import { isPublic, type Outline } from '../workloads/workloads';
import type { Environment } from './environment';
import { quotaNeeds } from './quotas';
import { runAccess } from './run-access';

export interface AccessRow {
  readonly database: string;
  readonly instance: string;
  readonly who: string;
  readonly role: string;
  /** Whether the right is held all the time, or only by impersonating an account. */
  readonly standing: boolean;
  readonly login: string;
  readonly route: string;
  /** The day on which it ends, for a person who has one. */
  readonly expires?: string;
}

const RUNTIMES = { gke: 'GKE', cloudRun: 'Cloud Run', function: 'function' };
const MODES = { proxy: 'Auth Proxy sidecar', connector: 'connector', direct: 'direct TLS' };

function accessRows(environment: Environment): AccessRow[] {
  const { logins, instances, workloads, deployer } = environment;
  const accounts = new Map(environment.sharedAccounts.map((account) => [account.member, account]));
  const everything = (id: string) =>
    (instances.find((each) => each.id === id)?.databases ?? []).map(({ name }) => ({ database: name, role: 'admin' }));
  const people = logins.flatMap(({ kind, principal, instance, username: login, grants }): AccessRow[] => {
    if (kind === 'workload') return [];
    const shared = kind === 'person' ? undefined : accounts.get(principal.member);
    const route = shared ? `tunnel, impersonating ${shared.id}` : 'tunnel';
    return (shared?.impersonators ?? [principal]).flatMap(({ member: who, expires }) =>
      (kind === 'admin' ? everything(instance) : grants).map((grant) => ({
        ...grant,
        instance,
        who,
        standing: !shared,
        login,
        route,
        expires,
      })),
    );
  });
  const applications = workloads.flatMap((workload) =>
    workload.connections.flatMap(({ database, roles, instance, server, username: login }) => {
      const steps = [
        RUNTIMES[workload.runtime],
        MODES[workload.connection],
        workload.password && 'password',
        server.key[1] && `replica ${server.key[1]}`,
        roles.includes('owner') && 'every connection may create, change and drop anything',
      ];
      const route = steps.filter(Boolean).join(', ');
      return roles.map((role) => ({
        database,
        instance: instance.id,
        who: `workload ${workload.name}`,
        role,
        standing: true,
        login,
        route,
      }));
    }),
  );
  const automation = instances.flatMap(({ id }) =>
    [deployer, ...environment.deployers].flatMap(({ member: who }) => {
      const standing = who === deployer.member;
      const route = standing ? 'tunnel' : `tunnel, impersonating ${deployer.id}`;
      return everything(id).map((grant) => ({
        ...grant,
        instance: id,
        who: standing ? 'the deployer' : who,
        standing,
        login: deployer.id,
        route,
      }));
    }),
  );
  return sortedBy([...applications, ...people, ...automation], (row) => row.database);
}

/** Where readers and writers may do something other than the usual. */
function privilegeRows({ instances }: Environment) {
  return instances
    .flatMap(({ databases }) => databases)
    .flatMap(({ name: database, declarations, temporaryTables }) => [
      ...declarations.flatMap(({ kind, name, rights }) =>
        entries(rights).map(([role, held]) => ({
          database,
          object: `${kind} ${name}`,
          role,
          may: spellRights(held) || 'nothing',
        })),
      ),
      ...temporaryTables.map((role) => ({ database, object: 'temporary tables', role, may: 'CREATE' })),
    ]);
}

/** Mermaid's brackets for each kind of node. */
const SHAPES = {
  workload: { open: '[', close: ']' },
  database: { open: '[(', close: ')]' },
  person: { open: '([', close: '])' },
};

function diagram(environment: Environment, access: readonly AccessRow[]): string {
  const ids = new Map<string, string>();
  const nodes: string[] = [];
  const node = (label: string, shape: keyof typeof SHAPES): string => {
    const { open, close } = SHAPES[shape];
    const known = ids.get(open + label);
    if (known) return known;
    const id = `n${ids.size}`;
    ids.set(open + label, id);
    nodes.push(`  ${id}${open}"${label.replace(/[^\w .:()-]/g, (c) => `#${c.charCodeAt(0)};`)}"${close}`);
    return id;
  };
  const database = (name: string, server: readonly string[]) => node(`${name} on ${server.join('.')}`, 'database');
  const edges: string[] = [];
  for (const instance of environment.instances) {
    for (const { name } of instance.databases) {
      const [primary, ...replicas] = serversOf(instance).map(({ key }) => database(name, key));
      for (const replica of replicas) edges.push(`  ${primary} ==>|replicates| ${replica}`);
    }
  }
  const workloadNode = ({ name, runtime }: Outline) => node(`${name} (${RUNTIMES[runtime]})`, 'workload');
  for (const workload of environment.workloads) {
    const from = workloadNode(workload);
    for (const { database: name, server, roles } of workload.connections)
      edges.push(`  ${from} -->|${roles.join(', ')}| ${database(name, server.key)}`);
    for (const callee of workload.traffic.callees) edges.push(`  ${from} -->|calls| ${workloadNode(callee)}`);
  }
  for (const row of access.filter(({ who }) => who.includes(':'))) {
    const from = node(row.who, 'person');
    const to = database(row.database, [row.instance]);
    const arrow = row.standing ? '-->' : '-.->';
    edges.push(`  ${from} ${arrow}|${row.role}| ${to}`);
  }
  return ['flowchart LR', ...nodes, ...edges].join('\n');
}

/** An environment as a reviewer needs to see it. This is also the shape of `gkesql explain --format json`. */
export function explanationOf(environment: Environment) {
  const access = accessRows(environment);
  return {
    environment: environment.name,
    access,
    privileges: privilegeRows(environment),
    workloads: environment.workloads.map(summaryOf),
    public: environment.workloads
      .filter(isPublic)
      .flatMap(({ name, traffic: { domains, sourceRanges = null } }) =>
        domains.flatMap(({ host, prefixes }) =>
          prefixes.map((path) => ({ host, ...(path && { path }), workload: name, sourceRanges })),
        ),
      ),
    ranges: rangeUses(environment).map(({ name, cidr, active, unit, capacity, needed }) => ({
      name,
      cidr,
      inUse: active,
      unit,
      capacity,
      needed,
      headroom: capacity - needed,
    })),
    connections: connectionBudgets(environment).map(({ server, usages, people, reserved, total }) => ({
      instance: server.key.join('.'),
      maxConnections: server.maxConnections ?? null,
      total,
      people,
      reserved,
      workloads: usages.map(({ workload, database, peakInstances, connections }) => ({
        workload: workload.name,
        database,
        peakInstances,
        poolSize: workload.poolSize,
        connections,
      })),
    })),
    run: runAccess(environment),
    quotas: quotaNeeds(environment),
    diagram: diagram(environment, access),
  };
}
