import { defineEnvironment } from 'cdktf-gke-cloudsql/environment';

const image = 'europe-west8-docker.pkg.dev/acme-events/apps/events:1.0.0';

/** Two services with Pub/Sub between them, which events.extend.ts adds. */
export default defineEnvironment({
  project: 'acme-events',
  region: 'europe-west8',
  alerts: { channels: ['projects/acme-events/notificationChannels/1234567890'] },
  cluster: false,
  instances: {},
  protect: ['google_pubsub_topic', 'google_pubsub_subscription'],
  workloads: {
    api: { runtime: 'cloudRun', image },
    worker: { runtime: 'cloudRun', image, kind: 'job', args: ['drain'], schedule: '*/5 * * * *' },
  },
});
