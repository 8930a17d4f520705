import { ComputeFirewall } from '@cdktf/provider-google/lib/compute-firewall';
import { ServiceV1 } from '@cdktf/provider-kubernetes/lib/service-v1';
import type { TerraformResource } from 'cdktf';
import { LOAD_BALANCER_RANGES } from '../../../model/google/ranges';
import { WORKLOAD_DEFAULTS } from '../../../model/workloads/defaults';
import { publicServiceName } from '../../../model/workloads/domains';
import type { Workload } from '../../../model/workloads/workloads';
import { NAME_LABEL } from '../../../model/workloads/labels';
import type { NetworkRef } from '../../network/network-ref';
import { add } from '../../terraform/address';
import { addCustomResource } from './custom-resource';
import { DRAINING } from './timings';
import { metadataOf } from './metadata';
import type { PublicFront } from '../public-front';

const GATEWAY_API = 'gateway.networking.k8s.io';
const SERVICE_PORT = 80;
const ALL_REQUESTS = 1_000_000;

interface GatewayProps {
  readonly project: string;
  readonly name: string;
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

/** Has GKE's Gateway controller put a global external Application Load Balancer in front of a workload's pods. */
export function addGateway(front: PublicFront, workload: Workload, props: GatewayProps): TerraformResource {
  const { namespace, port, container, traffic } = workload;
  const { timeoutSeconds } = workload.timing;
  const { network } = props;
  const name = publicServiceName(workload.name);
  const metadata = metadataOf(name, namespace, workload.name, props.labels);
  const key = (part: string) => [...front.key, part];

  // GKE would add such a rule itself, but not on a Shared VPC.
  const firewall = add(front, ComputeFirewall, front.key, {
    project: network.hostProject ?? props.project,
    name: props.name,
    network: network.id,
    direction: 'INGRESS',
    sourceRanges: LOAD_BALANCER_RANGES,
    destinationRanges: [props.podRange],
    allow: [{ protocol: 'tcp', ports: [port, container.healthPort].filter(Boolean).map(String) }],
  });
  const service = add(front, ServiceV1, front.key, {
    metadata,
    spec: { selector: { [NAME_LABEL]: workload.name }, port: [{ port: SERVICE_PORT, targetPort: `${port}` }] },
  });
  const policy = (part: string, kind: string, targetRef: object, settings: object) =>
    addCustomResource(front, key(part), {
      apiVersion: 'networking.gke.io/v1',
      kind,
      metadata,
      spec: { default: settings, targetRef },
    });
  const onService = { group: '', kind: 'Service', name };
  const policies = [
    policy('tls', 'GCPGatewayPolicy', { group: GATEWAY_API, kind: 'Gateway', name }, { sslPolicy: front.tls.name }),
    policy('health', 'HealthCheckPolicy', onService, healthCheck(container)),
    policy('backend', 'GCPBackendPolicy', onService, {
      securityPolicy: front.armor?.name,
      timeoutSec: timeoutSeconds === WORKLOAD_DEFAULTS.timeoutSeconds.gateway ? undefined : timeoutSeconds,
      connectionDraining: { drainingTimeoutSec: DRAINING.connections },
      // With a policy, logs are off unless it says otherwise.
      logging: { enabled: true, sampleRate: ALL_REQUESTS },
    }),
  ];
  const gateway = addCustomResource(
    front,
    key('gateway'),
    {
      apiVersion: `${GATEWAY_API}/v1`,
      kind: 'Gateway',
      metadata: { ...metadata, annotations: { 'networking.gke.io/certmap': front.certificates.name } },
      spec: {
        gatewayClassName: 'gke-l7-global-external-managed',
        addresses: [{ type: 'NamedAddress', value: front.address.name }],
        listeners: [
          { name: 'http', protocol: 'HTTP', port: 80 },
          { name: 'https', protocol: 'HTTPS', port: 443 },
        ],
      },
    },
    // The policies come first and go last, so that it is never open to more than they allow.
    [...policies, service, firewall],
  );
  const route = (part: string, own: string, sectionName: string, rule: object) =>
    addCustomResource(
      front,
      key(part),
      {
        apiVersion: `${GATEWAY_API}/v1`,
        kind: 'HTTPRoute',
        metadata: { ...metadata, name: own },
        spec: {
          parentRefs: [{ name, sectionName }],
          hostnames: traffic.domains.map(({ host }) => host),
          rules: [rule],
        },
      },
      [gateway],
    );
  route('redirect', `${name}-redirect`, 'http', {
    filters: [{ type: 'RequestRedirect', requestRedirect: { scheme: 'https', statusCode: 301 } }],
  });
  return route('route', name, 'https', { backendRefs: [{ name, port: SERVICE_PORT }] });
}
