// A workload as the cluster has it, with whatever extensions and admission have added.
import type { Workload } from '../../../model/workloads/workloads';
import { type GkeTarget, notDeployed } from '../target';

export interface ContainerSpec {
  readonly name: string;
  readonly [field: string]: unknown;
}

export interface PodTemplate {
  readonly metadata?: {
    readonly labels?: Readonly<Record<string, string>>;
    readonly annotations?: Readonly<Record<string, string>>;
  };
  readonly spec: {
    readonly containers: readonly ContainerSpec[];
    readonly affinity?: object;
    readonly [field: string]: unknown;
  };
}

/** The spec of a Deployment or of a Job. */
export interface DeployedSpec {
  readonly template: PodTemplate;
  readonly paused?: boolean;
  readonly completions?: number;
  readonly activeDeadlineSeconds?: number;
}

type Deployed = { readonly spec: DeployedSpec & { readonly jobTemplate?: { readonly spec: DeployedSpec } } };

export function resourceOf({ kind, timing }: Workload): string {
  if (kind === 'service') return 'deployments';
  return timing.schedule ? 'cronjobs' : 'jobs';
}

export async function deployedSpec(target: GkeTarget): Promise<DeployedSpec> {
  const { kubectl, workload } = target;
  const object = [`${resourceOf(workload)}/${workload.name}`, `--namespace=${workload.namespace}`];
  const text = await kubectl.text(['get', ...object, '--ignore-not-found', '--output=json']);
  if (text.trim() === '') throw notDeployed(target);
  const { spec }: Deployed = JSON.parse(text);
  return spec.jobTemplate?.spec ?? spec;
}
