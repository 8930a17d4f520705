import { MonitoringUptimeCheckConfig } from '@cdktf/provider-google/lib/monitoring-uptime-check-config';
import type { Construct } from 'constructs';
import { outsideCheckOf, type ServedDomain } from '../../model/workloads/fronts';
import type { Workload } from '../../model/workloads/workloads';
import { add } from '../terraform/address';
import { unlessEmpty } from '../terraform/place';
import { addAlert, type AlertPlace, matching } from './alert-policy';

/** The fewest that Google allows, since it bills each run. */
const CHECKED_FROM = ['ASIA_PACIFIC', 'EUROPE', 'USA_VIRGINIA'];

/** An uptime check of one of a workload's hosts, and an alert for when it fails from most places. */
export function addDomainAlert(scope: Construct, workload: Workload, domain: ServedDomain, place: AlertPlace): void {
  const { host } = domain;
  const { path, mustSucceed } = outsideCheckOf(workload, domain);
  const key = [workload.name, 'on', 'domain', host];
  const statuses = mustSucceed ? ['2XX'] : ['2XX', '3XX', '4XX'];
  const check = add(scope, MonitoringUptimeCheckConfig, key, {
    project: place.project,
    displayName: `${workload.cloudName}: ${host}`,
    userLabels: unlessEmpty(place.labels),
    period: '60s',
    timeout: '10s',
    selectedRegions: CHECKED_FROM,
    monitoredResource: { type: 'uptime_url', labels: { project_id: place.project, host } },
    httpCheck: {
      path,
      port: 443,
      useSsl: true,
      validateSsl: true,
      acceptedResponseStatusCodes: statuses.map((status) => ({ statusClass: `STATUS_CLASS_${status}` })),
    },
  });
  addAlert(scope, key, place, {
    subject: workload.cloudName,
    summary: `${host} does not answer`,
    when: {
      filter: matching({
        'resource.type': 'uptime_url',
        'metric.type': 'monitoring.googleapis.com/uptime_check/check_passed',
        'metric.labels.check_id': check.uptimeCheckId,
      }),
      // The number of places whose latest check failed.
      aggregations: [
        {
          alignmentPeriod: '1200s',
          perSeriesAligner: 'ALIGN_NEXT_OLDER',
          crossSeriesReducer: 'REDUCE_COUNT_FALSE',
          groupByFields: ['resource.label.host'],
        },
      ],
      comparison: 'COMPARISON_GT',
      thresholdValue: 1,
      duration: '60s',
    },
    first: `gkesql verify ${place.environment}`,
    next: `It checks the certificate and the load balancer. Then run \`gkesql logs ${place.environment} ${workload.name} --since 15m\`.`,
  });
}
