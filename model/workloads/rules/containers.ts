// What a workload's containers share with their sidecars and their namespace.
import { groupBy } from '../../collections';
import { block, formatCidr, isCidr } from '../../network/cidr';
import type { Rule } from '../../rule';
import { show } from '../../wording';
import { PROXY_ADMIN_PORT, PROXY_HEALTH_PORT, SOCKET_DIRECTORY } from '../auth-proxy';
import { CERTIFICATE_DIRECTORY, SECRET_DIRECTORY } from '../variables';

function isNamespaceOrRange(peer: string): boolean {
  if (!isCidr(peer)) return /^[a-z0-9]([a-z0-9-]{0,61}[a-z0-9])?$/.test(peer);
  const { first, prefix } = block(peer);
  return formatCidr(first, prefix) === peer;
}

export const containerRules: Rule[] = [
  {
    id: 'container-layout',
    what: 'A workload leaves its sidecar the ports, folders and CPU that it needs, and `allowFrom` holds namespaces and CIDRs.',
    why: 'One of the two containers would fail to start.',
    needs: ['workloads.*.connection', 'workloads.*.runtime'],
    *check(environment) {
      for (const workload of environment.workloads) {
        const { path, port, written } = workload;
        const listeners = workload.container.proxy?.listeners ?? [];
        const taken = listeners.flatMap((each) => [
          PROXY_HEALTH_PORT,
          PROXY_ADMIN_PORT,
          ...(each.socket ? [] : [each.port]),
        ]);
        const used = [
          { key: ['port'], number: port },
          { key: ['healthPort'], number: written.healthPort },
          ...(written.ports ?? []).map((number, index) => ({ key: ['ports', index], number })),
        ];
        for (const { key, number } of used.filter((each) => each.number && taken.includes(each.number)))
          yield {
            path: [...path, ...key],
            message: `The Auth Proxy listens on ${number}.`,
            fix: 'Use another port, such as 8080.',
          };
        if (workload.runtime === 'cloudRun' && workload.container.cpu === 8 && listeners.length > 0) {
          yield {
            path: [...path, 'cpu'],
            message: "With the Auth Proxy's vCPU, that is over Cloud Run's 8.",
            fix: "Use 6, or connection 'connector'.",
          };
        }
        for (const [index, folder] of (written.writablePaths ?? []).entries()) {
          const at = [...path, 'writablePaths', index];
          const trimmed = folder.replace(/\/+$/, '');
          if (workload.runtime !== 'gke' && trimmed !== '') {
            const message = 'Only GKE has scratch folders. Elsewhere the whole file system is writable, in memory.';
            yield { path: at, message, fix: "Remove it, or use runtime 'gke'." };
          } else if ([SOCKET_DIRECTORY, SECRET_DIRECTORY, CERTIFICATE_DIRECTORY].includes(trimmed)) {
            yield { path: at, message: `${folder} cannot be a scratch folder.`, fix: 'Use another folder.' };
          }
        }
        for (const [index, peer] of (written.allowFrom ?? []).entries()) {
          if (isNamespaceOrRange(peer)) continue;
          const fix = "Write a namespace like 'ingress', or a range with no host bits like '10.0.0.0/8'.";
          yield {
            path: [...path, 'allowFrom', index],
            message: `${show(peer)} is neither a namespace nor a range.`,
            fix,
          };
        }
      }
    },
  },
  {
    id: 'pod-security',
    severity: 'warning',
    what: 'A workload with no image sets `podSecurity` if it shares a namespace with one whose level is enforced.',
    why: 'Its default turns enforcement off for the whole namespace.',
    needs: ['workloads.*.podSecurity', 'workloads.*.image', 'workloads.*.namespace', 'cluster.existingNamespaces'],
    *check({ workloads, cluster }) {
      const inOurs = workloads.filter(
        ({ runtime, namespace }) => runtime === 'gke' && !cluster?.existingNamespaces.includes(namespace),
      );
      for (const [namespace, members] of groupBy(inOurs, (workload) => workload.namespace)) {
        if (!members.some(({ pod }) => pod.podSecurity === 'enforce')) continue;
        for (const { path } of members.filter(
          ({ pod, written }) => pod.podSecurity === 'warn' && !written.podSecurity,
        )) {
          yield {
            path: [...path, 'podSecurity'],
            message: `It has no image, so the namespace ${namespace} only warns about pods below its Pod Security level, instead of refusing them.`,
            fix: "Set podSecurity to 'enforce' if its pods meet the level, or to 'warn' to accept that. Or give it a namespace of its own.",
          };
        }
      }
    },
  },
];
