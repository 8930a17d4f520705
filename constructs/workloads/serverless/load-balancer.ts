import { ComputeBackendService } from '@cdktf/provider-google/lib/compute-backend-service';
import { ComputeGlobalForwardingRule } from '@cdktf/provider-google/lib/compute-global-forwarding-rule';
import { ComputeRegionNetworkEndpointGroup } from '@cdktf/provider-google/lib/compute-region-network-endpoint-group';
import { ComputeTargetHttpProxy } from '@cdktf/provider-google/lib/compute-target-http-proxy';
import { ComputeTargetHttpsProxy } from '@cdktf/provider-google/lib/compute-target-https-proxy';
import { ComputeUrlMap } from '@cdktf/provider-google/lib/compute-url-map';
import { groupBy } from '../../../model/collections';
import { digest } from '../../../model/names';
import { add } from '../../terraform/address';
import { unlessEmpty } from '../../terraform/place';
import type { PublicAccess } from '../public-access';
import type { PublicFront } from '../public-front';
import type { ServiceRef } from './serverless';

/** Left out, the provider would create a classic load balancer. */
const loadBalancingScheme = 'EXTERNAL_MANAGED';

/**
 * What a load balancer needs to reach a Cloud Run service. Such a backend takes no health check or firewall rule. One that is
 * `shared` is in another workload's URL map, which has to let go of it before it can be deleted.
 */
export function addCloudRunBackend(
  access: PublicAccess,
  name: string,
  service: ServiceRef,
  { shared }: { shared: boolean },
): ComputeBackendService {
  const { project } = service;
  const group = add(access, ComputeRegionNetworkEndpointGroup, access.key, {
    project,
    name,
    region: service.location,
    networkEndpointType: 'SERVERLESS',
    cloudRun: { service: service.name },
  });
  return add(access, ComputeBackendService, access.key, {
    project,
    name,
    loadBalancingScheme,
    backend: [{ group: group.id }],
    securityPolicy: access.armor?.id,
    logConfig: { enable: true, sampleRate: 1 },
    lifecycle: shared ? { createBeforeDestroy: true } : undefined,
  });
}

/** The backend for some path prefixes of one host. The empty prefix is the whole host. */
export interface BackendRoute {
  readonly host: string;
  readonly prefixes: readonly string[];
  readonly backend: string;
}

const NOT_FOUND = { faultInjectionPolicy: { abort: { httpStatus: 404, percentage: 100 } } };

/** For requests that no path takes. A URL map has to name a backend for them, even where it answers them itself. */
function fallback(routes: readonly BackendRoute[]) {
  const whole = routes.find(({ prefixes }) => prefixes.includes(''));
  return { defaultService: (whole ?? routes[0])?.backend, defaultRouteAction: whole ? undefined : NOT_FOUND };
}

function routing(routes: readonly BackendRoute[]) {
  const withPaths = [...groupBy(routes, ({ host }) => host)].flatMap(([host, own]) => {
    const pathRule = own
      .filter(({ prefixes }) => !prefixes.includes(''))
      .map(({ prefixes, backend }) => ({ service: backend, paths: prefixes.flatMap((path) => [path, `${path}/*`]) }));
    return pathRule.length > 0
      ? [{ host, matcher: { name: `host-${digest(host).slice(0, 8)}`, ...fallback(own), pathRule } }]
      : [];
  });
  return {
    ...fallback(routes),
    hostRule: unlessEmpty(withPaths.map(({ host, matcher }) => ({ hosts: [host], pathMatcher: matcher.name }))),
    pathMatcher: unlessEmpty(withPaths.map(({ matcher }) => matcher)),
  };
}

/** A global external Application Load Balancer for Cloud Run services. */
export function balanceCloudRun(
  front: PublicFront,
  { project, name }: { project: string; name: string },
  backends: readonly BackendRoute[],
): void {
  const { key } = front;
  const routes = add(front, ComputeUrlMap, key, { project, name, ...routing(backends) });
  const secure = add(front, ComputeTargetHttpsProxy, key, {
    project,
    name,
    urlMap: routes.id,
    sslPolicy: front.tls.id,
    certificateMap: `//certificatemanager.googleapis.com/${front.certificates.id}`,
  });
  const plainKey = [...key, 'redirect'];
  const plainName = `${name}-redirect`;
  const redirect = add(front, ComputeUrlMap, plainKey, {
    project,
    name: plainName,
    defaultUrlRedirect: { httpsRedirect: true, stripQuery: false, redirectResponseCode: 'MOVED_PERMANENTLY_DEFAULT' },
  });
  const plain = add(front, ComputeTargetHttpProxy, plainKey, { project, name: plainName, urlMap: redirect.id });
  const listener = { project, loadBalancingScheme, ipAddress: front.address.address };
  add(front, ComputeGlobalForwardingRule, key, { ...listener, name, portRange: '443', target: secure.id });
  add(front, ComputeGlobalForwardingRule, plainKey, {
    ...listener,
    name: plainName,
    portRange: '80',
    target: plain.id,
  });
}
