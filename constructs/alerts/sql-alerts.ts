import { MonitoringAlertPolicy } from '@cdktf/provider-google/lib/monitoring-alert-policy';
import type { Construct } from 'constructs';
import { ALERT_DEFAULTS } from '../../model/database/alerts';
import { type Instance, serversOf } from '../../model/database/instances';
import type { AlertSettings } from '../../model/settings';
import { add } from '../terraform/address';
import { unlessEmpty } from '../terraform/place';

interface AlertProps extends AlertSettings {
  readonly project: string;
  readonly labels: Readonly<Record<string, string>>;
}

/** Alerts on the CPU, disk and connections of an instance and its replicas, and on the replicas' lag. */
export function addAlerts(scope: Construct, instance: Instance, props: AlertProps): void {
  const { project, cpuPercent, diskPercent, connectionsPercent, replicaLagSeconds } = { ...ALERT_DEFAULTS, ...props };
  for (const server of serversOf(instance)) {
    const { name, key, maxConnections } = server;
    const alert = (topic: string, metric: string, thresholdValue: number, summary: string) =>
      add(scope, MonitoringAlertPolicy, [...key, 'on', topic], {
        project,
        displayName: `${name}: ${summary}`,
        combiner: 'OR',
        notificationChannels: [...props.channels].sort(),
        userLabels: unlessEmpty(props.labels),
        conditions: [
          {
            displayName: summary,
            conditionThreshold: {
              filter: `resource.type = "cloudsql_database" AND resource.labels.database_id = "${project}:${name}" AND metric.type = "cloudsql.googleapis.com/database/${metric}"`,
              comparison: 'COMPARISON_GT',
              thresholdValue,
              duration: '300s',
              // PostgreSQL reports its connections for each database.
              aggregations: [
                { alignmentPeriod: '60s', perSeriesAligner: 'ALIGN_MEAN', crossSeriesReducer: 'REDUCE_SUM' },
              ],
            },
          },
        ],
      });
    alert('cpu', 'cpu/utilization', cpuPercent / 100, `CPU over ${cpuPercent}%`);
    alert('disk', 'disk/utilization', diskPercent / 100, `disk over ${diskPercent}%`);
    if (maxConnections !== undefined) {
      const metric = instance.engine === 'postgres' ? 'postgresql/num_backends' : 'network/connections';
      alert(
        'connections',
        metric,
        Math.floor((maxConnections * connectionsPercent) / 100),
        `connections over ${connectionsPercent}% of ${maxConnections}`,
      );
    }
    if (server !== instance.primary)
      alert('lag', 'replication/replica_lag', replicaLagSeconds, `more than ${replicaLagSeconds} s behind`);
  }
}
