import type { TerraformResource } from 'cdktf';
import { principalGrantee } from '../../constructs/access/iam';
import { PrivateBucket } from '../../constructs/database/private-bucket';
import { CloudFunction } from '../../constructs/workloads/serverless/cloud-function';
import { CloudRunWorkload } from '../../constructs/workloads/serverless/cloud-run-workload';
import { allSecrets } from '../../model/workloads/secrets';
import type { Outline, Workload } from '../../model/workloads/workloads';
import type { WorkloadContext } from './gke';
import { publishOnCloudRun } from './public-fronts';
import { runtimeProps } from './runtime-props';

const granteeOf = ({ account, name }: Outline) => principalGrantee(account, [name]);

/** Creates the Cloud Run workloads and functions, and returns the resource that runs each. */
export function serverlessWorkloads({
  stack,
  environment,
  raw,
  lookups,
}: WorkloadContext): Map<Workload, TerraformResource> {
  const { functionBuilds } = environment;
  const running = new Map<Workload, TerraformResource>();
  const services = new Map<Workload, string>();
  const sources =
    functionBuilds &&
    new PrivateBucket(stack, 'function-sources', {
      ...stack.place,
      name: functionBuilds.bucket,
      versioning: false,
      forceDestroy: true,
    });
  // A plan reads the archives.
  sources?.grant(principalGrantee(environment.planner, ['planner']), 'reader');

  for (const workload of environment.workloads.filter(({ runtime, deployed }) => runtime !== 'gke' && deployed)) {
    const { name, traffic } = workload;
    // Its folder is read here, and not by Terraform.
    const source = raw.workloadsByName.get(name)?.source;
    const props = {
      ...stack.place,
      ...runtimeProps(workload, stack.labels, lookups),
      secrets: allSecrets(workload.secrets),
      name: workload.cloudName,
      network: stack.network,
      identity: granteeOf(workload),
      ingress: traffic.ingress,
      anonymous: traffic.anonymous,
      allTraffic: traffic.allTraffic,
    };
    const created =
      source && functionBuilds && sources
        ? new CloudFunction(stack.group('workloads'), name, {
            ...props,
            source: source.folder,
            sourceBucket: sources.bucket.name,
            builder: principalGrantee(functionBuilds.account),
            entryPoint: source.entryPoint,
            language: source.language,
          })
        : new CloudRunWorkload(stack.group('workloads'), name, props);
    for (const caller of traffic.callers) created.grantInvoke(granteeOf(caller));
    services.set(workload, created.resource.name);
    running.set(workload, created.resource);
  }
  publishOnCloudRun(stack, services);
  return running;
}
