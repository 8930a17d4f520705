import { groupBy, repeats } from '../collections';
import { serversOf } from '../database/instances';
import type { Path } from '../finding';
import { rangeUses } from '../network/capacity';
import { overlaps } from '../network/cidr';
import type { FleetRule } from '../rule';
import { show, suggest } from '../wording';
import { listedDomains } from '../workloads/rules/domains';
import { imageAccessRule } from '../workloads/rules/image-access';
import { deployOrder } from './deploy-order';
import { accountsOf, configuresAuditLogs, type Environment } from './environment';
import { bucketsOf } from './name-rules';
import { takeoverRule } from './takeover-rule';

interface Claim {
  readonly what: string;
  readonly path: Path;
  /** The environment that may have it too, since this one takes over from that. */
  readonly from?: string;
}

/** Each thing that two environments both lay claim to, once for the second of them. */
function* contested(environments: readonly Environment[], claims: (environment: Environment) => Claim[]) {
  const all = environments.flatMap((environment) => claims(environment).map((claim) => ({ ...claim, environment })));
  for (const [claim, first] of repeats(all, ({ what }) => what)) {
    const isHandedOver = claim.from === first.environment.name || first.from === claim.environment.name;
    if (claim.environment !== first.environment && !isHandedOver) yield { ...claim, other: first.environment.name };
  }
}

export const fleetRules: FleetRule[] = [
  {
    id: 'shared-identity',
    what: 'Two environments in one project have no GKE workload with the same namespace and name.',
    why: "All of a project's clusters share one identity pool, so either cluster's pod could act as the other's.",
    *check(environments) {
      const identities = ({ project, workloads }: Environment) =>
        workloads
          .filter((w) => w.runtime === 'gke')
          .map((w) => ({ what: `${project}.svc.id.goog[${w.namespace}/${w.name}]`, path: w.path }));
      for (const { environment, what, path, other } of contested(environments, identities)) {
        const fix = `Use another namespace, such as '${environment.name}', or a project for each environment.`;
        yield [
          environment,
          { path: [...path, 'namespace'], message: `The identity ${what} is also one in ${other}.`, fix },
        ];
      }
    },
  },
  {
    id: 'shared-name',
    what: 'No two environments create or adopt the same account, instance, cluster, bucket or host name.',
    why: 'Two states would manage one object.',
    *check(environments) {
      const names = (environment: Environment) => {
        const { project, instances, cluster, stateBucket, takesOver: from } = environment;
        return [
          ...accountsOf(environment).map(({ email, path }) => ({ what: `The account ${email}`, path })),
          ...instances.flatMap(serversOf).map(({ name, path, key }) => ({
            what: `The instance ${project}:${name}`,
            path,
            from: key.length === 1 ? from : undefined,
          })),
          ...(cluster
            ? [{ what: `The cluster ${project}/${cluster.location}/${cluster.name}`, path: ['cluster'] }]
            : []),
          ...listedDomains(environment.workloads).map(({ host, path }) => ({
            what: `The host name ${host}`,
            path,
            from,
          })),
          ...bucketsOf(environment).map(({ name, path }) => ({
            what: `The bucket ${name}`,
            path,
            from: name === stateBucket ? undefined : from,
          })),
        ];
      };
      for (const { environment, what, path, other } of contested(environments, names)) {
        yield [environment, { path, message: `${what} also belongs to ${other}.`, fix: 'Rename one of them.' }];
      }
    },
  },
  {
    id: 'shared-range',
    what: 'Environments on one existing VPC create no overlapping ranges, and at most one private services connection.',
    why: 'The second to deploy would fail.',
    *check(environments) {
      const created = (environment: Environment) => {
        const { subnets = {}, privateServicesRange } = environment.network.written.existing ?? {};
        const given: Record<string, unknown> = {
          ...subnets,
          pods: subnets.nodes,
          services: subnets.nodes,
          privateServices: privateServicesRange,
        };
        return rangeUses(environment).filter((range) => range.active && !given[range.name]);
      };
      const byNetwork = groupBy(environments, ({ network }) => `${network.project}/${network.name}`);
      for (const neighbours of byNetwork.values()) {
        for (const [index, environment] of neighbours.entries()) {
          for (const other of neighbours.slice(0, index)) {
            const mine = created(environment);
            const theirs = created(other);
            const clash = mine.find(({ cidr }) => theirs.some((range) => overlaps(range.cidr, cidr)));
            if (clash) {
              const message = `The ${clash.name} range ${clash.cidr} overlaps one of ${other.name}, on the same VPC.`;
              yield [environment, { path: clash.path, message, fix: 'Give each environment its own network.cidr.' }];
            }
            if ([mine, theirs].every((ranges) => ranges.some(({ name }) => name === 'privateServices'))) {
              const fix = `Set privateServicesRange to '${other.network.privateServicesRangeName}'.`;
              yield [
                environment,
                {
                  path: ['network', 'existing'],
                  message: `${other.name} already connects private services to this VPC.`,
                  fix,
                },
              ];
            }
          }
        }
      }
    },
  },
  {
    id: 'deploy-order',
    what: '`deployAfter` names another environment, and forms no loop.',
    why: 'CI could not order the deploys.',
    *check(environments, allNames) {
      const ordered = deployOrder(environments);
      for (const environment of environments) {
        const { deployAfter } = environment.written;
        const path = ['deployAfter'];
        if (deployAfter !== undefined && !allNames.includes(deployAfter)) {
          const fix = suggest(
            deployAfter,
            allNames.filter((name) => name !== environment.name),
          );
          yield [environment, { path, message: `There is no environment ${show(deployAfter)}.`, fix }];
        } else if (!ordered.includes(environment)) {
          yield [
            environment,
            {
              path,
              message: 'Following deployAfter from here leads round a loop.',
              fix: 'Remove it from one environment.',
            },
          ];
        }
      }
    },
  },
  {
    id: 'shared-audit-logs',
    severity: 'warning',
    what: 'At most one environment in a project has `auditLogs` on.',
    why: "The setting is the whole project's. `gkesql` keeps it while another environment needs it, but plain `cdktf` does not.",
    *check(environments) {
      const claims = (environment: Environment) =>
        configuresAuditLogs(environment) ? [{ what: environment.project, path: ['auditLogs'] }] : [];
      for (const { environment, what, path, other } of contested(environments, claims)) {
        const message = `${other} sets the audit logging of ${what} too, so destroying either with plain cdktf turns it off for both.`;
        const fix =
          'Set auditLogs to false in all but the environment that will live longest. Its logging covers the whole project.';
        yield [environment, { path, message, fix }];
      }
    },
  },
  imageAccessRule,
  takeoverRule,
];
