import { serversOf } from '../database/instances';
import type { Path, RuleInfo } from '../finding';
import { isCidr, isEverywhere, isPrivate } from '../network/cidr';
import { isBasicRole, POLICIES, secretKind } from '../policies';
import type { Rule } from '../rule';
import { literalsOf } from '../workloads/texts';
import type { Environment } from './environment';

export const waiverFor = ({ id }: RuleInfo, entry: Path): string =>
  `waive: { '${id}': { reason: '<reason>', resources: ['${entry.join('.')}'] } }`;

/** Each authorized network of an adopted server, with the instance that a waiver would name. */
function* authorizedNetworks({ instances }: Environment) {
  for (const instance of instances) {
    for (const { adopt, path } of serversOf(instance)) {
      for (const [index, range] of (adopt?.authorizedNetworks ?? []).entries())
        yield { range, adopt, entry: instance.path, path: [...path, 'adopt', 'authorizedNetworks', index] };
    }
  }
}

function isPublicRange(range: string): boolean {
  const cidr = range.includes('/') ? range : `${range}/32`;
  return !isCidr(cidr) || !isPrivate(cidr);
}

const untilMoved = (policy: RuleInfo, entry: Path) => `While its clients move, add ${waiverFor(policy, entry)}.`;

/** The policies that an environment file can break by itself. */
export const policyRules: Rule[] = [
  {
    ...POLICIES.publicAddress,
    *check(environment) {
      const { instances, cluster } = environment;
      const open = (entry: Path, path: Path, message: string) => ({
        path,
        message,
        fix: untilMoved(POLICIES.publicAddress, entry),
      });
      for (const instance of instances) {
        for (const { path } of serversOf(instance).filter(({ adopt }) => adopt?.publicAddress))
          yield open(instance.path, [...path, 'adopt', 'publicAddress'], 'It has a public address.');
      }
      for (const { range, adopt, entry, path } of authorizedNetworks(environment)) {
        if (adopt?.publicAddress === undefined && isPublicRange(range))
          yield open(entry, path, `${range} may connect to its public address.`);
      }
      if (cluster?.adopt?.publicAddress)
        yield open(['cluster'], ['cluster', 'adopt', 'publicAddress'], 'Its control plane has a public address.');
      if (cluster?.adopt?.publicNodes)
        yield open(['cluster'], ['cluster', 'adopt', 'publicNodes'], 'Its nodes have public addresses.');
    },
  },
  {
    ...POLICIES.openFirewall,
    *check(environment) {
      for (const { range, entry, path } of authorizedNetworks(environment)) {
        if (isEverywhere(range))
          yield {
            path,
            message: `${range} lets in the whole internet.`,
            fix: untilMoved(POLICIES.openFirewall, entry),
          };
      }
    },
  },
  {
    ...POLICIES.basicRole,
    *check({ workloads }) {
      for (const { written, path } of workloads) {
        for (const [index, role] of (written.roles ?? []).entries()) {
          if (!isBasicRole(role)) continue;
          yield {
            path: [...path, 'roles', index],
            message: `${role} is a basic role.`,
            fix: "Use a predefined role for the one service, like 'roles/pubsub.publisher'.",
          };
        }
      }
    },
  },
  {
    ...POLICIES.secretInState,
    *check({ workloads }) {
      for (const workload of workloads) {
        const { path } = workload;
        for (const { variable = '', value, at } of literalsOf(workload)) {
          const kind = secretKind(variable, value);
          if (!kind) continue;
          const fix = `Put it in Secret Manager and write { secret: '<its name>' } in its place. Databases here need no password.`;
          yield {
            path: [...path, ...at],
            message: `This looks like ${kind}, which would be stored in git and in state.`,
            fix,
          };
        }
      }
    },
  },
  {
    ...POLICIES.passwordUser,
    *check({ workloads }) {
      for (const { path } of workloads.filter((workload) => workload.password)) {
        const fix = `With connection 'proxy', any driver can use IAM. If this one cannot, add ${waiverFor(POLICIES.passwordUser, path)}.`;
        yield { path: [...path, 'auth'], message: 'It would log in with a password.', fix };
      }
    },
  },
  {
    ...POLICIES.productionBackups,
    needs: ['profile'],
    *check({ production, instances }) {
      if (!production) return;
      for (const { backups, path, adopt } of instances) {
        if (backups && backups.pointInTimeRecovery) continue;
        yield {
          path: [...path, 'backups', ...(backups ? ['pointInTimeRecovery'] : [])],
          message: `This production instance has no ${backups ? 'point-in-time recovery' : 'backups'}.`,
          fix: `${adopt ? 'Set backups to { pointInTimeRecovery: true }' : 'Remove the key'}, or add ${waiverFor(POLICIES.productionBackups, path)}.`,
        };
      }
    },
  },
  {
    ...POLICIES.productionDeletionProtection,
    needs: ['profile'],
    *check({ production, instances, cluster }) {
      if (!production) return;
      const all = [...instances, ...(cluster ? [{ ...cluster, path: ['cluster'] }] : [])];
      for (const { path, deletionProtection } of all) {
        if (deletionProtection) continue;
        const fix = `Remove the key or, to tear it down, add ${waiverFor(POLICIES.productionDeletionProtection, path)}.`;
        yield { path: [...path, 'deletionProtection'], message: 'Deletion protection is off in production.', fix };
      }
    },
  },
  {
    ...POLICIES.standingWriteAccess,
    needs: ['profile'],
    *check({ production, people }) {
      if (!production) return;
      for (const person of people.filter(({ kind }) => kind !== 'serviceAccount')) {
        for (const { database, role } of person.access.filter(
          (grant) => grant.role === 'writer' || grant.role === 'migrator',
        )) {
          yield {
            path: [...person.path, 'access', database],
            message: `${person.email} would always be a ${role} on ${database} in production.`,
            fix: `Write access: { ${database}: 'reader' }, escalate: { ${database}: '${role}' }.`,
          };
        }
      }
    },
  },
];
