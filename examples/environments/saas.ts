import { defineEnvironment } from 'cdktf-gke-cloudsql/environment';

const env = { STRIPE_KEY: { secret: 'stripe' }, SESSION_KEY: { generate: 'session-key' } };

/** A public API, a worker and a migration. saas.extend.ts adds Redis, and the images were promoted from saas-dev. */
export default defineEnvironment({
  project: 'acme-saas',
  region: 'europe-west8',
  alerts: { channels: ['projects/acme-saas/notificationChannels/1234567890'] },
  dnsZones: { 'example.com': 'example-com' },
  instances: { main: { databases: ['app'] } },
  people: {
    'group:oncall@example.com': { access: { app: 'reader' }, escalate: { app: 'writer' } },
  },
  workloads: {
    api: {
      domains: ['api.example.com'],
      healthPath: '/healthz',
      maxInstances: 10,
      access: { app: 'writer' },
      internet: true,
      env,
    },
    worker: { args: ['work'], access: { app: 'writer' }, internet: true, env },
    migrate: { kind: 'job', args: ['migrate'], access: { app: 'migrator' } },
  },
});
