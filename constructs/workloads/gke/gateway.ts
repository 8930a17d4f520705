import type { TerraformResource } from 'cdktf';
import type { Construct } from 'constructs';
import { distinct } from '../../../model/collections';
import { pathRouteName, publicServiceName } from '../../../model/workloads/domains';
import { type Front, hasWholeHost } from '../../../model/workloads/fronts';
import type { Outline, Workload } from '../../../model/workloads/workloads';
import type { PublicAccess } from '../public-access';
import type { PublicFront } from '../public-front';
import { addCustomResource } from './custom-resource';
import { POLICY_API, SERVICE_PORT } from './gateway-backend';
import { metadataOf } from './metadata';

const GATEWAY_API = 'gateway.networking.k8s.io';

type Labels = Readonly<Record<string, string>>;

interface Route {
  readonly key: readonly string[];
  readonly metadata: ReturnType<typeof metadataOf>;
  /** The workload whose Gateway it is on. */
  readonly owner: Outline;
  readonly listener: 'http' | 'https';
  readonly hostnames: readonly string[];
  readonly rules: readonly object[];
}

function addRoute(scope: Construct, route: Route, dependsOn: TerraformResource[]): TerraformResource {
  const { key, metadata, owner, listener, hostnames, rules } = route;
  const namespace = owner.namespace === metadata.namespace ? undefined : owner.namespace;
  const parentRefs = [{ name: publicServiceName(owner.name), namespace, sectionName: listener }];
  const spec = { parentRefs, hostnames, rules };
  return addCustomResource(
    scope,
    key,
    { apiVersion: `${GATEWAY_API}/v1`, kind: 'HTTPRoute', metadata, spec },
    dependsOn,
  );
}

/** A Gateway takes routes from its own namespace alone, unless it names the others. */
function allowedRoutes({ routes }: Front) {
  const values = distinct(routes.map(({ workload }) => workload.namespace));
  if (values.length === 1) return undefined;
  const matchExpressions = [{ key: 'kubernetes.io/metadata.name', operator: 'In', values }];
  return { namespaces: { from: 'Selector', selector: { matchExpressions } } };
}

/** Has GKE's Gateway controller make a global external Application Load Balancer. `backend` is that of its owner. */
export function addGateway(
  scope: PublicFront,
  front: Front,
  labels: Labels,
  backend: readonly TerraformResource[],
): TerraformResource {
  const { owner } = front;
  const name = publicServiceName(owner.name);
  const metadata = metadataOf(name, owner.namespace, owner.name, labels);
  const tls = addCustomResource(scope, [...scope.key, 'tls'], {
    apiVersion: POLICY_API,
    kind: 'GCPGatewayPolicy',
    metadata,
    spec: { default: { sslPolicy: scope.tls.name }, targetRef: { group: GATEWAY_API, kind: 'Gateway', name } },
  });
  const gateway = addCustomResource(
    scope,
    [...scope.key, 'gateway'],
    {
      apiVersion: `${GATEWAY_API}/v1`,
      kind: 'Gateway',
      metadata: { ...metadata, annotations: { 'networking.gke.io/certmap': scope.certificates.name } },
      spec: {
        gatewayClassName: 'gke-l7-global-external-managed',
        addresses: [{ type: 'NamedAddress', value: scope.address.name }],
        listeners: [
          { name: 'http', protocol: 'HTTP', port: 80 },
          { name: 'https', protocol: 'HTTPS', port: 443, allowedRoutes: allowedRoutes(front) },
        ],
      },
    },
    // The policies come first and go last, so that it is never open to more than they allow.
    [tls, ...backend],
  );
  const redirect: Route = {
    key: [...scope.key, 'redirect'],
    metadata: { ...metadata, name: `${name}-redirect` },
    owner,
    listener: 'http',
    hostnames: front.domains.map(({ host }) => host),
    rules: [{ filters: [{ type: 'RequestRedirect', requestRedirect: { scheme: 'https', statusCode: 301 } }] }],
  };
  addRoute(scope, redirect, [gateway]);
  return gateway;
}

/**
 * The routes to a workload: one for its whole hosts, and one for its paths on each other host. Among a host's routes the
 * longest prefix wins. `needs` gives what has to be there before a route on a workload's Gateway.
 */
export function addRoutes(
  access: PublicAccess,
  workload: Workload,
  labels: Labels,
  needs: (owner: Outline) => TerraformResource[],
): TerraformResource[] {
  const { domains } = workload.traffic;
  const service = publicServiceName(workload.name);
  const backendRefs = [{ name: service, port: SERVICE_PORT }];
  const named = (name: string) => metadataOf(name, workload.namespace, workload.name, labels);
  const whole: Route = {
    key: [...access.key, 'route'],
    metadata: named(service),
    owner: workload,
    listener: 'https',
    hostnames: domains.filter(hasWholeHost).map(({ host }) => host),
    rules: [{ backendRefs }],
  };
  const partial = domains
    .filter((domain) => !hasWholeHost(domain))
    .map(({ host, prefixes, owner }): Route => ({
      key: [...access.key, 'route', host],
      metadata: named(pathRouteName(workload.name, host)),
      owner,
      listener: 'https',
      hostnames: [host],
      rules: prefixes.map((value) => ({ matches: [{ path: { type: 'PathPrefix', value } }], backendRefs })),
    }));
  return [whole, ...partial]
    .filter(({ hostnames }) => hostnames.length > 0)
    .map((route) => addRoute(access, route, needs(route.owner)));
}
