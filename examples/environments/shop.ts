import { defineEnvironment } from 'cdktf-gke-cloudsql/environment';

// Built from examples/orders-service.
const image = 'europe-west8-docker.pkg.dev/acme-shop/apps/orders-service:1.0.0';

/** A service and its migration on GKE. A new image runs the migration, and only then rolls out the service. */
export default defineEnvironment({
  project: 'acme-shop',
  region: 'europe-west8',
  alerts: { channels: ['projects/acme-shop/notificationChannels/1234567890'] },
  instances: { main: { databases: ['orders'] } },
  workloads: {
    api: { image, port: 8080, healthPath: '/healthz', maxInstances: 10, access: { orders: 'writer' } },
    migrate: { image, command: ['node', 'migrate.js'], kind: 'job', poolSize: 1, access: { orders: 'migrator' } },
  },
});
