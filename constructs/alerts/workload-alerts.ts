import type { Construct } from 'constructs';
import type { Workload } from '../../model/workloads/workloads';
import { addAlert, type Alert, type AlertPlace, matching } from './alert-policy';

type Condition = Alert['when'];

const inCluster = ({ name, location }: ClusterName) => ({
  'resource.labels.cluster_name': name,
  'resource.labels.location': location,
});

interface ClusterName {
  readonly name: string;
  readonly location: string;
}

/** Kubernetes waits up to five minutes before it restarts a container, so a quarter of an hour always has two. */
const podsRestart = ({ name, namespace }: Workload, cluster: ClusterName): Condition => ({
  filter: matching({
    'resource.type': 'k8s_container',
    ...inCluster(cluster),
    'resource.labels.namespace_name': namespace,
    'metadata.system_labels.top_level_controller_name': name,
    'metric.type': 'kubernetes.io/container/restart_count',
  }),
  aggregations: [{ alignmentPeriod: '900s', perSeriesAligner: 'ALIGN_DELTA' }],
  comparison: 'COMPARISON_GT',
  thresholdValue: 1,
  duration: '0s',
});

/** GKE logs the cluster's events. A CronJob's Jobs have its name and a number. */
const cronJobFails = ({ name, namespace }: Workload, cluster: ClusterName): Condition => ({
  logged: matching(
    {
      'resource.type': 'k8s_cluster',
      ...inCluster(cluster),
      'jsonPayload.involvedObject.kind': 'Job',
      'jsonPayload.involvedObject.namespace': namespace,
    },
    `jsonPayload.involvedObject.name =~ "^${name}-[0-9]+$"`,
    'jsonPayload.reason = ("BackoffLimitExceeded" OR "DeadlineExceeded")',
  ),
});

/** Cloud Run has no metric for this. Its own log has an error for a failed start or too much memory, and a line for each exit. */
const instanceCrashes = ({ cloudName, region }: Workload): Condition => ({
  logged: matching(
    {
      'resource.type': 'cloud_run_revision',
      'resource.labels.service_name': cloudName,
      'resource.labels.location': region,
    },
    'log_id("run.googleapis.com/varlog/system")',
    '(severity >= ERROR OR textPayload =~ "Container called exit[(][1-9]")',
  ),
});

const executionFails = ({ cloudName, region }: Workload): Condition => ({
  filter: matching({
    'resource.type': 'cloud_run_job',
    'resource.labels.job_name': cloudName,
    'resource.labels.location': region,
    'metric.type': 'run.googleapis.com/job/completed_execution_count',
    'metric.labels.result': 'failed',
  }),
  aggregations: [{ alignmentPeriod: '300s', perSeriesAligner: 'ALIGN_SUM' }],
  comparison: 'COMPARISON_GT',
  thresholdValue: 0,
  duration: '0s',
});

const schedulerFails = ({ cloudName }: Workload): Condition => ({
  logged: matching(
    { 'resource.type': 'cloud_scheduler_job', 'resource.labels.job_id': cloudName },
    'severity >= ERROR',
  ),
});

/** Alerts for a service that keeps crashing, or for a scheduled job that fails. `cluster` is for one on GKE. */
export function addWorkloadAlerts(
  scope: Construct,
  workload: Workload,
  place: AlertPlace,
  cluster?: ClusterName,
): void {
  const { name, kind, timing, cloudName: subject } = workload;
  const command = (verb: string) => `gkesql ${verb} ${place.environment} ${name}`;
  const alert = (topic: string, rest: Omit<Alert, 'subject'>) =>
    addAlert(scope, [name, 'on', topic], place, { ...rest, subject });
  if (kind === 'service') {
    alert('crashes', {
      summary: cluster ? 'keeps crashing' : 'has crashed',
      when: cluster ? podsRestart(workload, cluster) : instanceCrashes(workload),
      first: `${command('logs')} --since 15m`,
      next: 'If a release caused it, see "Roll back" in docs/releasing.md. If it ran out of memory, raise `memoryMb`.',
    });
    return;
  }
  if (!timing.schedule) return;
  alert('failure', {
    summary: 'a scheduled run failed',
    when: cluster ? cronJobFails(workload, cluster) : executionFails(workload),
    first: command('logs'),
    next: `Once the cause is mended, run it with \`${command('run')}\`.`,
  });
  if (cluster) return;
  alert('start', {
    summary: 'Cloud Scheduler could not start it',
    when: schedulerFails(workload),
    first: `gkesql diff ${place.environment}`,
    next: `It shows whether the job or its grant is gone. Deploy, and then run it with \`${command('run')}\`.`,
  });
}
