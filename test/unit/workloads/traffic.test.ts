import { settings } from '../../support/environments/settings';
import { stacksOf } from '../../support/environments/stacks';

const image = 'app:1';
const resourcesOf = (workloads, more = {}) => stacksOf(settings({ workloads, ...more })).workloads.resource;

/** A rule's peers, by workload or range, and its ports. */
const summary = ({ from, to, ports }) => ({
  peers: (from ?? to).map((peer) => peer.ip_block?.cidr ?? peer.pod_selector.match_labels?.['app.kubernetes.io/name']),
  ports: ports.map(({ port }) => Number(port)),
});

test('more ports are open to its callers and among its own pods, and not to the load balancer', () => {
  const { kubernetes_network_policy_v1: policies, kubernetes_service_v1: services } = resourcesOf({
    api: { image, ports: [7900, 7800], domains: ['example.com'] },
    front: { image, calls: ['api'] },
  });
  expect(policies.api.spec.ingress.map(summary).slice(1)).toEqual([{ peers: ['front', 'api'], ports: [7800, 7900] }]);
  expect(policies.api.spec.egress.map(summary)).toContainEqual({ peers: ['api'], ports: [7800, 7900] });
  expect(policies.front.spec.egress.map(summary)).toContainEqual({ peers: ['api'], ports: [8080, 7800, 7900] });
  expect(services.api.spec.port.map(({ port }) => port)).toEqual([8080, 7800, 7900]);
  expect(services.api__pods).toMatchObject({ metadata: { name: 'api-pods' }, spec: { cluster_ip: 'None' } });
});

test.each([
  { internet: true, anywhere: [443], googleAlone: false },
  { internet: [587, 443], anywhere: [443, 587], googleAlone: false },
  { internet: [587], anywhere: [587], googleAlone: true },
  { internet: [], anywhere: undefined, googleAlone: true },
])(
  'internet: $internet opens $anywhere of public addresses, and no private one',
  ({ internet, anywhere, googleAlone }) => {
    const { egress } = resourcesOf({ api: { image, internet } }).kubernetes_network_policy_v1.api.spec;
    const to = (cidr) => egress.find((rule) => rule.to[0].ip_block?.cidr === cidr);
    expect(to('0.0.0.0/0') && summary(to('0.0.0.0/0')).ports).toEqual(anywhere);
    expect(to('0.0.0.0/0')?.to[0].ip_block.except.includes('10.0.0.0/8')).not.toBe(false);
    expect(!!to('199.36.153.8/30')).toBe(googleAlone);
  },
);

test.each([3600, undefined])('timeoutSeconds: %s reaches the load balancer on GKE', (timeoutSeconds) => {
  const { kubernetes_manifest: objects } = resourcesOf({ api: { image, domains: ['example.com'], timeoutSeconds } });
  expect(objects.api__https__backend.manifest.spec.default.timeoutSec).toBe(timeoutSeconds);
});
