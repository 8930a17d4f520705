import { withWorkload } from '../../support/environments/settings';
import { only, stacksOf } from '../../support/environments/stacks';

const stackOf = (workload) => stacksOf(withWorkload({ image: 'app:1', ...workload })).workloads;
const deploymentIn = (stack) => only(stack, 'kubernetes_deployment_v1');
const podIn = (stack) => deploymentIn(stack).spec.template.spec;

test('a slow start lengthens the probe, and the waits of Kubernetes and Terraform with it', () => {
  const stack = stackOf({ port: 80, startSeconds: 1201 });
  expect(podIn(stack).container[0].startup_probe).toMatchObject({
    period_seconds: 2,
    failure_threshold: 601,
    timeout_seconds: 3,
  });
  expect(deploymentIn(stack)).toMatchObject({
    spec: { progress_deadline_seconds: 1621 },
    timeouts: { update: '163m' },
  });
});

test.each([
  { workload: {}, grace: 300 },
  { workload: { port: 80 }, grace: 310 },
  { workload: { domains: ['example.com'] }, grace: 420 },
])('stopSeconds counts from SIGTERM with $workload', ({ workload, grace }) => {
  expect(podIn(stackOf({ ...workload, stopSeconds: 300 })).termination_grace_period_seconds).toBe(grace);
});

describe('health on a second port, behind a domain', () => {
  const workload = { domains: ['www.example.com', 'example.com'], healthPath: '/ready', healthPort: 9000 };
  const host = [{ name: 'Host', value: 'example.com' }];

  test('is checked there under that name by the probes and the load balancer, which alone is let in', () => {
    const stack = stackOf({ ...workload, allowFrom: ['ingress'] });
    const { startup_probe, readiness_probe } = podIn(stack).container[0];
    for (const probe of [startup_probe, readiness_probe])
      expect(probe.http_get).toEqual({ path: '/ready', port: '9000', http_header: host });
    const { api__https__health: health } = stack.resource.kubernetes_manifest;
    expect(health.manifest.spec.default.config.httpHealthCheck).toEqual({
      portSpecification: 'USE_FIXED_PORT',
      port: 9000,
      requestPath: '/ready',
      host: 'example.com',
    });
    expect(only(stack, 'google_compute_firewall').allow[0].ports).toEqual(['8080', '9000']);
    const [, second] = stack.resource.kubernetes_network_policy_v1.api.spec.ingress;
    expect(second.ports).toEqual([{ port: '9000', protocol: 'TCP' }]);
    expect(second.from.filter((peer) => !peer.ip_block)).toEqual([]);
  });

  test('and by Cloud Run', () => {
    const stack = stackOf({ ...workload, runtime: 'cloudRun', startSeconds: 400 });
    expect(only(stack, 'google_cloud_run_v2_service').template.containers[0].startup_probe).toMatchObject({
      http_get: { path: '/ready', port: 9000, http_headers: host },
      failure_threshold: 200,
    });
  });
});

describe('a singleton', () => {
  test('stops before it starts again, with no wait, and no second pod can be placed while one is there', () => {
    const stack = stackOf({ singleton: true, domains: ['example.com'] });
    const { spec } = deploymentIn(stack);
    expect(spec).toMatchObject({ replicas: '1', strategy: { type: 'Recreate' } });
    expect(podIn(stack).container[0].lifecycle).toBeUndefined();
    const [term] = podIn(stack).affinity.pod_anti_affinity.required_during_scheduling_ignored_during_execution;
    expect(spec.template.metadata.labels).toMatchObject(term.label_selector[0].match_labels);
    expect(stack.resource.kubernetes_pod_disruption_budget_v1).toBeUndefined();
  });

  test('asks Autopilot for the least that it accepts of such a pod', () => {
    const file = withWorkload({ image: 'app:1', singleton: true }, { cluster: { mode: 'autopilot' } });
    expect(podIn(stacksOf(file).workloads).container[0].resources.requests).toMatchObject({ cpu: '0.5' });
  });
});

test("writablePaths: ['/'] opens the application's file system, and neither hides it nor opens the proxy's", () => {
  const pod = podIn(stackOf({ writablePaths: ['/'], access: { orders: 'reader' } }));
  expect(pod.container[0].security_context.read_only_root_filesystem).toBe(false);
  expect(pod.container[0].volume_mount.map(({ mount_path }) => mount_path)).toEqual(['/tmp']);
  expect(pod.init_container[0].security_context.read_only_root_filesystem).toBe(true);
});
