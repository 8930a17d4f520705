import { addDomainAlert } from '../../constructs/alerts/domain-alerts';
import { addWorkloadAlerts } from '../../constructs/alerts/workload-alerts';
import type { Environment } from '../../model/environment/environment';
import { isPublic } from '../../model/workloads/workloads';
import type { PlatformStack } from '../platform-stack';

export function workloadAlerts(stack: PlatformStack, { name, alerts, cluster, workloads }: Environment): void {
  if (!alerts) return;
  const scope = stack.group('alerts');
  const place = { ...stack.place, environment: name, channels: alerts.channels };
  for (const workload of workloads) {
    if (workload.deployed) addWorkloadAlerts(scope, workload, place, workload.runtime === 'gke' ? cluster : undefined);
    if (!isPublic(workload)) continue;
    for (const domain of workload.traffic.domains) addDomainAlert(scope, workload, domain, place);
  }
}
