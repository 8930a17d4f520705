import type { TerraformResource } from 'cdktf';
import { waitFor } from '../constructs/terraform/dependencies';
import { checkJobRemains } from '../constructs/workloads/gke/job-check';
import type { Environment } from '../model/environment/environment';
import type { Workload } from '../model/workloads/workloads';
import { workloadAlerts } from './workloads/alerts';
import { gkeWorkloads } from './workloads/gke';
import { lookupsIn } from './workloads/lookups';
import type { PlatformStack } from './platform-stack';
import { outputPublicFronts } from './workloads/public-fronts';
import { serverlessWorkloads } from './workloads/serverless';

/** Terraform waits for a GKE job, so new code can be held back until the migration of its database has finished. */
function migrateFirst(stack: PlatformStack, running: Map<Workload, TerraformResource>): void {
  for (const [job, resource] of [...running].filter(([{ migrates }]) => migrates.length > 0)) {
    const waiting = [...running].filter(([{ migrations }]) => migrations.includes(job.name)).map(([, each]) => each);
    if (waiting.length > 0) waitFor(waiting, [resource, checkJobRemains(stack, job, resource)]);
  }
}

export function workloadsLayer(stack: PlatformStack, environment: Environment, raw: Environment): void {
  const context = { stack, environment, raw, lookups: lookupsIn(stack) };
  const { cluster, workloads } = environment;
  migrateFirst(stack, new Map([...(cluster ? gkeWorkloads(context, cluster) : []), ...serverlessWorkloads(context)]));
  outputPublicFronts(stack, workloads);
  workloadAlerts(stack, environment);
  const places = workloads.map(({ name, runtime, namespace, cloudName }) => [
    name,
    runtime === 'gke' ? `${namespace}/${name}` : cloudName,
  ]);
  stack.output('workload_names', "Each workload's name in Kubernetes or Cloud Run", Object.fromEntries(places));
}
