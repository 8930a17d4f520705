import { defineEnvironment } from 'cdktf-gke-cloudsql/environment';

// Built from examples/orders-service.
const image = 'europe-west8-docker.pkg.dev/acme-gateway/apps/orders-service:1.0.0';

/** Up to 100 copies of a function share the 40 connections of one small service. With pools of their own they would need 1,000. */
export default defineEnvironment({
  project: 'acme-gateway',
  region: 'europe-west8',
  alerts: { channels: ['projects/acme-gateway/notificationChannels/1234567890'] },
  cluster: false,
  instances: { main: { databases: ['orders'] } },
  workloads: {
    gateway: { runtime: 'cloudRun', image, maxInstances: 2, poolSize: 10, access: { orders: 'writer' } },
    'place-order': { runtime: 'function', source: '../place-order', maxInstances: 100, calls: ['gateway'] },
    migrate: {
      runtime: 'cloudRun',
      kind: 'job',
      image,
      command: ['node', 'migrate.js'],
      poolSize: 1,
      access: { orders: 'migrator' },
    },
  },
});
