import { DataGoogleRedisInstance } from '@cdktf/provider-google/lib/data-google-redis-instance';
import { RedisInstance } from '@cdktf/provider-google/lib/redis-instance';
import type { LayerStack } from '../platform-stack';
import type { Extension, WorkloadWiring } from './extension';

const PORT = 6379;

/**
 * An extension that adds Memorystore for Redis on the private network. Every workload gets a route to it, and `REDIS_HOST`,
 * `REDIS_PORT` and `REDIS_URL` unless it has a variable of that name.
 */
export const redis = {
  needs: {
    apis: ['redis.googleapis.com'],
    privateServices: true,
    deployerRoles: ['roles/redis.admin'],
    plannerPermissions: ['redis.instances.get'],
  },
  database(stack: LayerStack): void {
    new RedisInstance(stack, 'redis', {
      name: stack.environment,
      memorySizeGb: 1,
      tier: 'STANDARD_HA',
      connectMode: 'PRIVATE_SERVICE_ACCESS',
      authorizedNetwork: stack.network.id,
      // A queue must not lose its jobs to make room.
      redisConfigs: { 'maxmemory-policy': 'noeviction' },
      labels: stack.labels,
    });
  },
  wire(stack: LayerStack): Record<string, WorkloadWiring> {
    const { host } = new DataGoogleRedisInstance(stack, 'redis', { name: stack.environment });
    const offered = Object.entries({ REDIS_HOST: host, REDIS_PORT: `${PORT}`, REDIS_URL: `redis://${host}:${PORT}` });
    function wiring(workload: string): WorkloadWiring {
      const { variables } = stack.workload(workload);
      return {
        env: Object.fromEntries(offered.filter(([name]) => !variables.includes(name))),
        egress: [{ cidr: `${host}/32`, ports: [PORT] }],
      };
    }
    return Object.fromEntries(stack.workloads.map((name) => [name, wiring(name)]));
  },
} satisfies Extension;
