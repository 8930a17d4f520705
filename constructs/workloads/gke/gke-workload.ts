import type { ConfigMapV1 } from '@cdktf/provider-kubernetes/lib/config-map-v1';
import { CronJobV1 } from '@cdktf/provider-kubernetes/lib/cron-job-v1';
import { DeploymentV1 } from '@cdktf/provider-kubernetes/lib/deployment-v1';
import { HorizontalPodAutoscalerV2 } from '@cdktf/provider-kubernetes/lib/horizontal-pod-autoscaler-v2';
import { JobV1 } from '@cdktf/provider-kubernetes/lib/job-v1';
import { PodDisruptionBudgetV1 } from '@cdktf/provider-kubernetes/lib/pod-disruption-budget-v1';
import type { ServiceV1 } from '@cdktf/provider-kubernetes/lib/service-v1';
import { Construct } from 'constructs';
import { WORKLOAD_DEFAULTS } from '../../../model/workloads/defaults';
import { NAME_LABEL, RESTART_ANNOTATION } from '../../../model/workloads/labels';
import type { WorkloadIdentity } from '../../access/workload-identity';
import { add, addressOf } from '../../terraform/address';
import { setSidecar, TerraformData } from '../../terraform/pins';
import { need, unlessEmpty } from '../../terraform/place';
import { metadataOf } from './metadata';
import { isSidecar, type PodProps, podTemplate } from './pod-spec';
import { addServices } from './services';
import { configMap, contentHash, filesConfigMap } from './settings-map';
import { minReadySeconds, rolloutLimits } from './timings';

export interface GkeWorkloadProps extends PodProps {
  /** Who it runs as, and in which namespace. */
  readonly identity: WorkloadIdentity;
}

/** The provider's `ignore_annotations` does not reach a pod template. */
const RESTARTED = `spec[0].template[0].metadata[0].annotations["${RESTART_ANNOTATION}"]`;

/** The connection budget counts on this surge. */
const ROLLING = { type: 'RollingUpdate', rollingUpdate: { maxSurge: '25%', maxUnavailable: '0' } };

/** A Deployment, Job or CronJob named after the construct. A Deployment with a port gets a Service. */
export class GkeWorkload extends Construct {
  readonly resource: DeploymentV1 | JobV1 | CronJobV1;
  readonly settings: ConfigMapV1;
  readonly service?: ServiceV1;
  readonly autoscaler?: HorizontalPodAutoscalerV2;
  readonly disruptionBudget?: PodDisruptionBudgetV1;

  constructor(scope: Construct, id: string, props: GkeWorkloadProps) {
    super(scope, id);
    const { identity, labels, maxInstances, schedule } = props;
    const minInstances = props.minInstances ?? WORKLOAD_DEFAULTS.minInstances.gke;
    const timeoutSeconds = props.timeoutSeconds ?? WORKLOAD_DEFAULTS.timeoutSeconds.job;
    if (props.singleton) need(this, maxInstances === 1 || undefined, 'a maxInstances of 1 to be a singleton');
    const holder = { name: id, namespace: identity.namespace, labels };
    const metadata = metadataOf(id, identity.namespace, id, labels);
    const matchLabels = { [NAME_LABEL]: id };
    const certificates =
      unlessEmpty(props.certificates) && configMap(this, holder, 'server-ca', props.certificates ?? {});
    this.settings = configMap(this, holder, 'settings', props.env ?? {});
    const files = filesConfigMap(this, holder, props.files);
    const pod = podTemplate(id, props, {
      serviceAccountName: identity.serviceAccount.metadata.name,
      settings: this.settings.metadata.name,
      certificates: certificates?.metadata.name,
      files: files?.metadata.name,
    });

    const annotations = {
      'gkesql/settings': contentHash(this.settings),
      ...(files && { 'gkesql/files': contentHash(files) }),
    };
    const template = { ...pod, metadata: { ...pod.metadata, annotations } };
    const specPath = props.kind === 'job' && schedule ? 'spec.job_template.spec' : 'spec';
    const common = {
      metadata,
      dependsOn: [identity.binding, ...(props.dependsOn ?? [])],
      lifecycle: props.autopilot
        ? { ignoreChanges: [`${specPath}.template.spec.toleration`.replaceAll('.', '[0].')] }
        : undefined,
    };
    const job = {
      template,
      parallelism: maxInstances,
      completions: maxInstances,
      backoffLimit: 2,
      activeDeadlineSeconds: timeoutSeconds,
    };

    if (props.kind !== 'job') {
      const { timeouts, progressDeadlineSeconds } = rolloutLimits(props);
      const scales = minInstances !== maxInstances;
      this.resource = add(this, DeploymentV1, [id], {
        ...common,
        lifecycle: { ignoreChanges: [...(common.lifecycle?.ignoreChanges ?? []), RESTARTED] },
        timeouts,
        spec: {
          replicas: scales ? undefined : `${maxInstances}`,
          selector: { matchLabels },
          minReadySeconds: minReadySeconds(props),
          progressDeadlineSeconds,
          strategy: props.singleton ? { type: 'Recreate' } : ROLLING,
          template,
        },
      });
      this.service = addServices(this, metadata, props);
      if (scales) this.autoscaler = this.autoscale(metadata, minInstances, maxInstances);
      if (maxInstances !== 1) {
        this.disruptionBudget = add(this, PodDisruptionBudgetV1, [id], {
          metadata,
          spec: { maxUnavailable: '1', selector: { matchLabels } },
        });
      }
    } else if (schedule) {
      const cron = {
        schedule,
        timezone: props.timeZone ?? WORKLOAD_DEFAULTS.timeZone,
        concurrencyPolicy: 'Forbid',
        successfulJobsHistoryLimit: 1,
        failedJobsHistoryLimit: 3,
        jobTemplate: { metadata: { labels: metadata.labels }, spec: job },
      };
      this.resource = add(this, CronJobV1, [id], { ...common, spec: cron });
    } else {
      // A minute more than the Job has, so that it is Kubernetes that ends it and says why.
      const wait = `1m${timeoutSeconds}s`;
      // A Job's pods cannot be changed, yet the provider replaces it for only a few of their fields.
      const trigger = add(this, TerraformData, [id], { triggers_replace: template });
      this.resource = add(this, JobV1, [id], {
        ...common,
        lifecycle: { ...common.lifecycle, replaceTriggeredBy: [addressOf(trigger)] },
        spec: job,
        waitForCompletion: true,
        timeouts: { create: wait, update: wait },
      });
    }
    for (const [index, container] of (pod.spec.initContainer ?? []).entries()) {
      if (isSidecar(props, container)) setSidecar(this.resource, specPath, index);
    }
  }

  private autoscale(
    metadata: ReturnType<typeof metadataOf>,
    minReplicas: number,
    maxReplicas: number,
  ): HorizontalPodAutoscalerV2 {
    return add(this, HorizontalPodAutoscalerV2, [this.node.id], {
      metadata,
      spec: {
        minReplicas,
        maxReplicas,
        scaleTargetRef: { apiVersion: 'apps/v1', kind: 'Deployment', name: metadata.name },
        metric: [
          { type: 'Resource', resource: { name: 'cpu', target: { type: 'Utilization', averageUtilization: 70 } } },
        ],
      },
      dependsOn: [this.resource],
    });
  }
}
