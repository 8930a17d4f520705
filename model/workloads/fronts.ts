// Which load balancer serves which host. Workloads that share a host share the load balancer of one of them.
import { distinct, distinctBy, groupBy, sortedBy } from '../collections';
import { type Domain, splitDomain } from './domains';
import type { Outline, Workload } from './workloads';

/** A host on which a workload answers. */
export interface ServedDomain extends Domain {
  /** Its path prefixes there. The empty one is the whole host. */
  readonly prefixes: readonly string[];
  /** The workload whose load balancer, address and certificate the host has. */
  readonly owner: Outline;
}

/** One workload's load balancer. */
export interface Front {
  readonly owner: Outline;
  readonly domains: readonly ServedDomain[];
  readonly routes: readonly { readonly workload: Workload; readonly domain: ServedDomain }[];
}

/** A workload's path prefixes, by host. */
export function prefixesByHost({ written }: Outline): [string, string[]][] {
  const byHost = groupBy(distinct(written.domains).map(splitDomain), ({ host }) => host);
  return sortedBy(byHost, ([host]) => host).map(([host, entries]) => [host, entries.map(({ prefix }) => prefix)]);
}

/**
 * By host. It is the workload that has the whole host, so that adding a path never moves the address. Failing that, it is the
 * first by name.
 */
export function hostOwners(workloads: readonly Outline[]): Map<string, Outline> {
  const owners = new Map<string, Outline>();
  for (const workload of sortedBy(workloads, ({ name }) => name)) {
    for (const [host, prefixes] of prefixesByHost(workload)) {
      if (prefixes.includes('') || !owners.has(host)) owners.set(host, workload);
    }
  }
  return owners;
}

/** The load balancers that have something to lead to. */
export function frontsOf(workloads: readonly Workload[]): Front[] {
  const routes = workloads
    .filter(({ traffic }) => traffic.loadBalanced)
    .flatMap((workload) => workload.traffic.domains.map((domain) => ({ workload, domain })));
  return [...groupBy(routes, ({ domain }) => domain.owner.name).values()].map((own) => ({
    owner: own[0].domain.owner,
    domains: distinctBy(
      own.map(({ domain }) => domain),
      ({ host }) => host,
    ),
    routes: own,
  }));
}

/** Each host and path on which a workload answers, as the file lists them. */
export const addressesOf = ({ traffic }: Workload): string[] =>
  traffic.domains.flatMap(({ host, prefixes }) => prefixes.map((prefix) => host + prefix));

export const hasWholeHost = ({ prefixes }: ServedDomain): boolean => prefixes.includes('');

/**
 * What a check from the internet asks a workload for. Where it cannot reach `healthPath`, any answer short of a server's error
 * has to do.
 */
export function outsideCheckOf({ container, traffic }: Workload, { prefixes }: ServedDomain) {
  const { healthPath, healthPort } = container;
  const isRouted = prefixes.some((prefix) => `${healthPath}/`.startsWith(`${prefix}/`));
  if (healthPath && isRouted && healthPort === undefined)
    return { path: healthPath, mustSucceed: !traffic.sourceRanges };
  return { path: prefixes[0] || '/', mustSucceed: false };
}
