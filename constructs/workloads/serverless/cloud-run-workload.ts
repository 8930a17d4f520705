import { NEAREST_SCHEDULER } from '../../../model/google/zones';
import { CloudRunV2Job } from '@cdktf/provider-google/lib/cloud-run-v2-job';
import { CloudRunV2JobIamMember } from '@cdktf/provider-google/lib/cloud-run-v2-job-iam-member';
import { CloudRunV2Service } from '@cdktf/provider-google/lib/cloud-run-v2-service';
import type { CloudRunV2ServiceIamMember } from '@cdktf/provider-google/lib/cloud-run-v2-service-iam-member';
import { CloudSchedulerJob } from '@cdktf/provider-google/lib/cloud-scheduler-job';
import { Construct } from 'constructs';
import { entries } from '../../../model/collections';
import {
  PROXY_HEALTH_PORT,
  PROXY_IMAGE,
  PROXY_LIMITS,
  sidecarArguments,
  SOCKET_DIRECTORY,
} from '../../../model/workloads/auth-proxy';
import { RESTART_LABEL } from '../../../model/workloads/labels';
import { WORKLOAD_DEFAULTS } from '../../../model/workloads/defaults';
import type { GranteeInput } from '../../access/iam';
import { add } from '../../terraform/address';
import { need, projectOf, regionOf, unlessEmpty } from '../../terraform/place';
import { type ContainerProps, START_PERIOD_SECONDS, triesToStart, usesSockets } from '../container';
import { storeFiles } from './files';
import { allowInvoker, type ServerlessProps, type ServiceRef } from './serverless';

export interface CloudRunWorkloadProps extends ServerlessProps, ContainerProps {}

const INGRESS = {
  internal: 'INGRESS_TRAFFIC_INTERNAL_ONLY',
  loadBalancer: 'INGRESS_TRAFFIC_INTERNAL_LOAD_BALANCER',
  all: 'INGRESS_TRAFFIC_ALL',
};

const SIDECAR = 'cloud-sql-proxy';

// Direct VPC egress can take over a minute to carry a new instance's first packets.
const PATIENT = { periodSeconds: START_PERIOD_SECONDS, timeoutSeconds: 2, failureThreshold: 120 };

const LEFT_BY_GCLOUD = ['client', 'client_version'];

function startupProbe(props: ContainerProps) {
  const { healthPath: path, healthHost } = props;
  const port = props.healthPort ?? props.port ?? WORKLOAD_DEFAULTS.port;
  const httpHeaders = healthHost ? [{ name: 'Host', value: healthHost }] : undefined;
  const check = path ? { httpGet: { path, port, httpHeaders } } : { tcpSocket: { port } };
  return { ...PATIENT, ...check, failureThreshold: triesToStart(props, 'serverless') };
}

function containers(props: CloudRunWorkloadProps, project: string, fileMounts: { name: string; mountPath: string }[]) {
  const { proxy, kind = WORKLOAD_DEFAULTS.kind } = props;
  const volumeMounts = usesSockets(props) ? [{ name: 'sockets', mountPath: SOCKET_DIRECTORY }] : undefined;
  const limits = (cpu: number, memoryMb: number) => ({
    limits: { cpu: `${cpu}`, memory: `${memoryMb}Mi` },
    // Giving limits turns off billing by request unless this says otherwise.
    ...(kind === 'service' && { cpuIdle: true }),
  });
  const secrets = (props.secrets ?? []).map(({ variable, secret, version, project: home }) => ({
    name: variable,
    valueSource: {
      secretKeyRef: { secret: home === project ? secret : `projects/${home}/secrets/${secret}`, version },
    },
  }));
  const app = {
    name: 'app',
    image: props.image,
    command: props.command && [...props.command],
    args: props.args && [...props.args],
    env: [...entries(props.env).map(([name, value]) => ({ name, value })), ...secrets],
    resources: limits(props.cpu ?? WORKLOAD_DEFAULTS.cpu.serverless, props.memoryMb ?? WORKLOAD_DEFAULTS.memoryMb),
    dependsOn: proxy && [SIDECAR],
    volumeMounts: unlessEmpty([...(volumeMounts ?? []), ...fileMounts]),
    startupProbe: kind === 'job' ? undefined : startupProbe(props),
  };
  const sidecar = proxy && {
    name: SIDECAR,
    image: PROXY_IMAGE,
    args: sidecarArguments(proxy, kind),
    resources: limits(PROXY_LIMITS.cpu, PROXY_LIMITS.memoryMb),
    volumeMounts,
    // The application waits for a container only if that has a startup probe.
    startupProbe: { ...PATIENT, httpGet: { path: '/startup', port: PROXY_HEALTH_PORT } },
  };
  return { app, sidecars: sidecar ? [sidecar] : [] };
}

/** A Cloud Run service or job with Direct VPC egress and a fixed maximum size. */
export class CloudRunWorkload extends Construct {
  readonly resource: CloudRunV2Service | CloudRunV2Job;
  readonly trigger?: CloudSchedulerJob;
  private readonly service?: ServiceRef;

  constructor(scope: Construct, id: string, props: CloudRunWorkloadProps) {
    super(scope, id);
    const { identity, network, maxInstances } = props;
    const place = { project: projectOf(this, props), location: regionOf(this, props), name: props.name ?? id };
    const folders = storeFiles(this, place, props);
    const { app, sidecars } = containers(
      props,
      place.project,
      folders.map(({ mount }) => mount),
    );
    const common = {
      ...place,
      labels: unlessEmpty(props.labels),
      // It holds no data, and protection would make removing it from the file a two-step change.
      deletionProtection: false,
      dependsOn: [...(identity.dependsOn ?? []), ...(props.dependsOn ?? []), ...folders.map(({ grant }) => grant)],
      lifecycle: { ignoreChanges: LEFT_BY_GCLOUD },
    };
    const template = {
      serviceAccount: identity.email,
      // The first generation cannot verify certificates from the shared and customer CAs.
      executionEnvironment: 'EXECUTION_ENVIRONMENT_GEN2',
      vpcAccess: {
        egress: props.allTraffic ? 'ALL_TRAFFIC' : 'PRIVATE_RANGES_ONLY',
        networkInterfaces: [
          { network: network.id, subnetwork: need(this, network.serverlessSubnet, 'network.serverlessSubnet') },
        ],
      },
      volumes: unlessEmpty([
        ...(usesSockets(props) ? [{ name: 'sockets', emptyDir: { medium: 'MEMORY', sizeLimit: '1Mi' } }] : []),
        ...folders.map(({ volume }) => volume),
      ]),
    };

    if (props.kind === 'job') {
      const task = {
        ...template,
        containers: [app, ...sidecars],
        timeout: `${props.timeoutSeconds ?? WORKLOAD_DEFAULTS.timeoutSeconds.job}s`,
        maxRetries: 2,
      };
      this.resource = add(this, CloudRunV2Job, [id], {
        ...common,
        template: { taskCount: maxInstances, parallelism: maxInstances, template: task },
      });
      this.trigger = props.schedule ? this.runOnSchedule(props, { ...place, name: this.resource.name }) : undefined;
      return;
    }
    this.resource = add(this, CloudRunV2Service, [id], {
      ...common,
      lifecycle: { ignoreChanges: [...LEFT_BY_GCLOUD, `template[0].labels["${RESTART_LABEL}"]`] },
      ingress: INGRESS[props.ingress ?? WORKLOAD_DEFAULTS.ingress],
      // Not a grant to allUsers, which domain restricted sharing refuses.
      invokerIamDisabled: props.anonymous || undefined,
      // Google's default. Left out, the provider would keep a pin that was made by hand, and no release would get a request.
      traffic: [{ type: 'TRAFFIC_TARGET_ALLOCATION_TYPE_LATEST', percent: 100 }],
      template: {
        ...template,
        containers: [{ ...app, ports: { containerPort: props.port ?? WORKLOAD_DEFAULTS.port } }, ...sidecars],
        timeout: `${props.timeoutSeconds ?? WORKLOAD_DEFAULTS.timeoutSeconds.service}s`,
        scaling: {
          minInstanceCount: props.minInstances ?? WORKLOAD_DEFAULTS.minInstances.serverless,
          maxInstanceCount: maxInstances,
        },
      },
    });
    this.service = { ...place, name: this.resource.name };
  }

  /** Lets someone call the service. */
  grantInvoke(to: GranteeInput): CloudRunV2ServiceIamMember {
    return allowInvoker(this, need(this, this.service, "kind 'service' to be called"), to);
  }

  private runOnSchedule({ schedule, timeZone, identity }: CloudRunWorkloadProps, job: ServiceRef): CloudSchedulerJob {
    const { project, location, name } = job;
    const invoker = add(this, CloudRunV2JobIamMember, [this.node.id], {
      ...job,
      role: 'roles/run.invoker',
      member: identity.member,
    });
    return add(this, CloudSchedulerJob, [this.node.id], {
      project,
      region: NEAREST_SCHEDULER[location] ?? location,
      name,
      schedule,
      timeZone: timeZone ?? WORKLOAD_DEFAULTS.timeZone,
      httpTarget: {
        httpMethod: 'POST',
        uri: `https://run.googleapis.com/v2/projects/${project}/locations/${location}/jobs/${name}:run`,
        oauthToken: { serviceAccountEmail: identity.email },
      },
      dependsOn: [invoker],
    });
  }
}
