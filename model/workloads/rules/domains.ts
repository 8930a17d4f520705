import { entries, repeats } from '../../collections';
import type { Rule } from '../../rule';
import { listOf, show } from '../../wording';
import { dnsForm, MANUAL, publicServiceName, splitDomain, zoneEntryOf } from '../domains';
import type { Workload } from '../workloads';

/** Each entry of `domains` as it is listed, with its place in the file. */
export const listedDomains = (workloads: readonly Workload[]) =>
  workloads.flatMap((workload) =>
    (workload.written.domains ?? []).map((entry, index) => ({
      entry,
      ...splitDomain(entry),
      workload,
      path: [...workload.path, 'domains', index],
    })),
  );

/** An HTTPRoute takes no more host names, and no more rules. */
const MOST_ON_GKE = 16;

/** What GKE's HealthCheckPolicy accepts. */
const HEALTH_PATH = /^\/[A-Za-z0-9/._~%!?$&'()*+,;=:-]*$/;

export const domainRules: Rule[] = [
  {
    id: 'domain-clash',
    what: 'A host name, or a path on it, belongs to one workload. Workloads that share a host have the same runtime.',
    why: "Its record can point to only one load balancer, and GKE's cannot lead to Cloud Run.",
    needs: ['workloads.*.runtime'],
    *check({ workloads }) {
      const listed = listedDomains(workloads);
      for (const [{ entry, host, workload, path }, first] of repeats(listed, (each) => each.entry)) {
        if (workload === first.workload) continue;
        yield {
          path,
          message: `${entry} is also a domain of ${first.workload.name}.`,
          fix: `Give each workload its own host name, or its own path, like '${host}/${workload.name}'.`,
        };
      }
      for (const [{ entry, host, workload, path }, first] of repeats(listed, (each) => each.host)) {
        if (workload.runtime === first.workload.runtime || entry === first.entry) continue;
        yield {
          path,
          message: `${first.workload.name} answers on ${host} too, and one load balancer cannot serve both GKE and Cloud Run.`,
          fix: `Give both the same runtime, or use a host name of its own, like '${workload.name}.${host}'.`,
        };
      }
    },
  },
  {
    id: 'domain-zone',
    what: 'If there is a `dnsZones`, each of its keys is a domain, and every host name is under one of them.',
    why: 'A mistyped name would get a load balancer, but never a record or a certificate.',
    needs: ['dnsZones'],
    *check({ workloads, written: { dnsZones } }) {
      const suffixes = entries(dnsZones).map(([suffix]) => suffix);
      const malformed = suffixes.filter((suffix) => !/^[a-z0-9-]+(\.[a-z0-9-]+)+$/.test(dnsForm(suffix)));
      for (const suffix of malformed) {
        const fix = "Write the domain, and then its zone's name: { 'example.com': 'example-com' }.";
        yield { path: ['dnsZones', suffix], message: `${show(suffix)} is not a domain.`, fix };
      }
      if (suffixes.length === 0 || malformed.length > 0) return;
      for (const { host, path } of listedDomains(workloads).filter((each) => !zoneEntryOf(each.host, dnsZones))) {
        yield {
          path,
          message: `${host} is not under ${listOf(suffixes, 'or')}.`,
          fix: `Correct it, or add its zone to dnsZones. To add its records yourself, write '${host}': '${MANUAL}' there.`,
        };
      }
    },
  },
  {
    id: 'domain-route',
    what: 'Nothing else about a workload with `domains` keeps its load balancer from it, or lets requests around `sourceRanges`.',
    why: 'The domain would answer nobody, or more people than the file says.',
    needs: ['workloads.*.runtime', 'workloads.*.domains', 'workloads.*.sourceRanges'],
    *check({ workloads, workloadsByName }) {
      for (const workload of workloads.filter(({ traffic }) => traffic.domains.length > 0)) {
        const { name, path, written, runtime, namespace } = workload;
        const { ingress, domains } = workload.traffic;
        const problem = (key: string, message: string, fix: string) => ({ path: [...path, key], message, fix });
        if (written.sourceRanges?.length === 0)
          yield problem('sourceRanges', 'With no range, nobody could connect.', 'Add a range, or remove the key.');
        if (runtime === 'cloudRun' && ingress === 'internal')
          yield problem('ingress', 'Internal ingress refuses the load balancer.', 'Remove it.');
        if (runtime === 'cloudRun' && ingress === 'all' && written.sourceRanges)
          yield problem('ingress', 'Anyone could go around sourceRanges, by the run.app address.', 'Remove it.');
        if (runtime !== 'gke') continue;
        if (domains.length > MOST_ON_GKE)
          yield problem('domains', `A GKE service can have ${MOST_ON_GKE} host names.`, 'Split it into two workloads.');
        for (const { host } of domains.filter(({ prefixes }) => prefixes.length > MOST_ON_GKE))
          yield problem(
            'domains',
            `A GKE service can have ${MOST_ON_GKE} paths on ${host}.`,
            'Use shorter prefixes, which cover more.',
          );
        if (written.healthPath && !HEALTH_PATH.test(written.healthPath))
          yield problem(
            'healthPath',
            "The load balancer's health check does not accept this path.",
            "Use one like '/healthz'.",
          );
        const namesake = workloadsByName.get(publicServiceName(name));
        if (namesake?.runtime === 'gke' && namesake.namespace === namespace)
          yield problem(
            'domains',
            `Its load balancer needs the name ${namesake.name}, which a workload has.`,
            'Rename that one.',
          );
      }
    },
  },
];
