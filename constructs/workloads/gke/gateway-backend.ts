import { ComputeFirewall } from '@cdktf/provider-google/lib/compute-firewall';
import { ServiceV1 } from '@cdktf/provider-kubernetes/lib/service-v1';
import type { TerraformResource } from 'cdktf';
import { LOAD_BALANCER_RANGES } from '../../../model/google/ranges';
import { WORKLOAD_DEFAULTS } from '../../../model/workloads/defaults';
import { frontName, publicServiceName } from '../../../model/workloads/domains';
import { NAME_LABEL } from '../../../model/workloads/labels';
import type { Workload } from '../../../model/workloads/workloads';
import type { NetworkRef } from '../../network/network-ref';
import { add } from '../../terraform/address';
import type { PublicAccess } from '../public-access';
import { addCustomResource } from './custom-resource';
import { metadataOf } from './metadata';
import { DRAINING } from './timings';

export const SERVICE_PORT = 80;
export const POLICY_API = 'networking.gke.io/v1';
const ALL_REQUESTS = 1_000_000;

interface BackendProps {
  readonly project: string;
  readonly labels: Readonly<Record<string, string>>;
  readonly network: NetworkRef;
  readonly podRange: string;
}

function healthCheck({ healthPath, healthPort, healthHost }: Workload['container']) {
  const port = healthPort
    ? { portSpecification: 'USE_FIXED_PORT', port: healthPort }
    : { portSpecification: 'USE_SERVING_PORT' };
  const config = healthPath
    ? { type: 'HTTP', httpHealthCheck: { ...port, requestPath: healthPath, host: healthHost } }
    : { type: 'TCP', tcpHealthCheck: port };
  return { checkIntervalSec: 5, timeoutSec: 5, healthyThreshold: 1, unhealthyThreshold: 2, config };
}

/** What a Gateway needs to reach a workload's pods: their Service, its policies and a firewall rule. */
export function addGatewayBackend(access: PublicAccess, workload: Workload, props: BackendProps): TerraformResource[] {
  const { namespace, port, container } = workload;
  const { timeoutSeconds } = workload.timing;
  const { network } = props;
  const name = publicServiceName(workload.name);
  const metadata = metadataOf(name, namespace, workload.name, props.labels);
  // GKE would add such a rule itself, but not on a Shared VPC.
  const firewall = add(access, ComputeFirewall, access.key, {
    project: network.hostProject ?? props.project,
    name: frontName(workload),
    network: network.id,
    direction: 'INGRESS',
    sourceRanges: LOAD_BALANCER_RANGES,
    destinationRanges: [props.podRange],
    allow: [{ protocol: 'tcp', ports: [port, container.healthPort].filter(Boolean).map(String) }],
  });
  const service = add(access, ServiceV1, access.key, {
    metadata,
    spec: { selector: { [NAME_LABEL]: workload.name }, port: [{ port: SERVICE_PORT, targetPort: `${port}` }] },
  });
  const policy = (part: string, kind: string, settings: object) =>
    addCustomResource(access, [...access.key, part], {
      apiVersion: POLICY_API,
      kind,
      metadata,
      spec: { default: settings, targetRef: { group: '', kind: 'Service', name } },
    });
  const health = policy('health', 'HealthCheckPolicy', healthCheck(container));
  const backend = policy('backend', 'GCPBackendPolicy', {
    securityPolicy: access.armor?.name,
    timeoutSec: timeoutSeconds === WORKLOAD_DEFAULTS.timeoutSeconds.gateway ? undefined : timeoutSeconds,
    connectionDraining: { drainingTimeoutSec: DRAINING.connections },
    // With a policy, logs are off unless it says otherwise.
    logging: { enabled: true, sampleRate: ALL_REQUESTS },
  });
  return [health, backend, service, firewall];
}
