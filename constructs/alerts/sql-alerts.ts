import type { Construct } from 'constructs';
import { ALERT_DEFAULTS } from '../../model/database/alerts';
import { type Instance, type Server, serversOf } from '../../model/database/instances';
import type { AlertSettings } from '../../model/settings';
import { addAlert, type Alert, type AlertPlace, matching } from './alert-policy';

type AlertProps = AlertPlace & AlertSettings;

/** By the last part of each one's address. */
type Alerts = Record<string, Omit<Alert, 'subject'>>;

const resourceOf = ({ project }: AlertPlace, { name }: Server) => ({
  'resource.type': 'cloudsql_database',
  'resource.labels.database_id': `${project}:${name}`,
});

const metricOf = (place: AlertPlace, server: Server, metric: string): string =>
  matching({ ...resourceOf(place, server), 'metric.type': `cloudsql.googleapis.com/database/${metric}` });

const operationsOf = ({ project }: AlertPlace, { name }: Server): string =>
  `gcloud sql operations list --instance=${name} --project=${project} --limit=5`;

function loadAlerts(instance: Instance, server: Server, props: AlertProps): Alerts {
  const { cpuPercent, diskPercent, connectionsPercent, replicaLagSeconds } = { ...ALERT_DEFAULTS, ...props };
  const { maxConnections } = server;
  const over = (metric: string, thresholdValue: number) => ({
    filter: metricOf(props, server, metric),
    comparison: 'COMPARISON_GT',
    thresholdValue,
    duration: '300s',
    // PostgreSQL reports its connections for each database.
    aggregations: [{ alignmentPeriod: '60s', perSeriesAligner: 'ALIGN_MEAN', crossSeriesReducer: 'REDUCE_SUM' }],
  });
  const describe = `gcloud sql instances describe ${server.name} --project=${props.project}`;
  const alerts: Alerts = {
    cpu: {
      summary: `CPU over ${cpuPercent}%`,
      when: over('cpu/utilization', cpuPercent / 100),
      first: operationsOf(props, server),
      next: 'If no operation explains it, find the queries in Query Insights, or raise `tier`.',
    },
    disk: {
      summary: `disk over ${diskPercent}%`,
      when: over('disk/utilization', diskPercent / 100),
      first: describe,
      next: 'If `storageAutoResize` is off, raise `diskSizeGb`. An unused replication slot can fill a disk too.',
    },
  };
  if (maxConnections !== undefined) {
    const metric = instance.engine === 'postgres' ? 'postgresql/num_backends' : 'network/connections';
    alerts.connections = {
      summary: `connections over ${connectionsPercent}% of ${maxConnections}`,
      when: over(metric, Math.floor((maxConnections * connectionsPercent) / 100)),
      first: `gkesql explain ${props.environment}`,
      next: 'It shows what each workload is meant to open. Lower its pool or `maxInstances`, or raise `max_connections`.',
    };
  }
  if (server !== instance.primary) {
    alerts.lag = {
      summary: `more than ${replicaLagSeconds} s behind`,
      when: over('replication/replica_lag', replicaLagSeconds),
      first: describe,
      next: "A long query on the replica, or a smaller `tier` than its primary's, holds it back.",
    };
  }
  return alerts;
}

function failureAlerts(instance: Instance, server: Server, place: AlertPlace): Alerts {
  const alerts: Alerts = {
    down: {
      summary: 'is down',
      when: {
        filter: metricOf(place, server, 'up'),
        comparison: 'COMPARISON_LT',
        thresholdValue: 1,
        duration: '120s',
        aggregations: [{ alignmentPeriod: '60s', perSeriesAligner: 'ALIGN_MAX' }],
        // One that is stopped, deleted or in a lost region may report nothing at all.
        evaluationMissingData: 'EVALUATION_MISSING_DATA_ACTIVE',
      },
      first: operationsOf(place, server),
      next: 'Then see "An instance is down" in docs/operations.md.',
    },
  };
  if (server !== instance.primary || !instance.backups) return alerts;
  // Source: sql/docs/postgres/backup-recovery/view-audit-logs-for-automated-backups. A failed attempt is tried again.
  const logged = matching({
    ...resourceOf(place, server),
    logName: `projects/${place.project}/logs/cloudaudit.googleapis.com%2Fsystem_event`,
    'protoPayload.methodName': 'cloudsql.instances.automatedBackup',
    'protoPayload.metadata.windowStatus': 'STATUS_FAILED',
  });
  const ofInstance = `--instance=${server.name} --project=${place.project}`;
  alerts.backup = {
    summary: 'its daily backup failed',
    when: { logged },
    first: `gcloud sql backups create ${ofInstance}`,
    next: `That takes one now. To see why the last one failed, run \`gcloud sql backups list ${ofInstance}\`.`,
  };
  return alerts;
}

/** Alerts on the load and the failures of an instance and its replicas. */
export function addAlerts(scope: Construct, instance: Instance, props: AlertProps): void {
  for (const server of serversOf(instance)) {
    const alerts = { ...loadAlerts(instance, server, props), ...failureAlerts(instance, server, props) };
    for (const [topic, alert] of Object.entries(alerts))
      addAlert(scope, [...server.key, 'on', topic], props, { ...alert, subject: server.name });
  }
}
