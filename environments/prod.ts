import { defineEnvironment } from 'cdktf-gke-cloudsql/environment';
import { github } from './_shared';

export default defineEnvironment({
  project: 'acme-prod',
  region: 'europe-west8',
  alerts: { channels: ['projects/acme-prod/notificationChannels/1234567890'] },
  github,
  labels: { environment: 'prod' },
  network: { cidr: '10.24.0.0/14' },
  cluster: { nodePools: { main: { machineType: 'e2-standard-4', minNodes: 3, maxNodes: 12 } } },
  instances: {
    main: { version: 'POSTGRES_17', tier: 'db-custom-2-7680', databases: ['orders', 'billing'] },
  },
  people: {
    'group:engineering@example.com': { access: { orders: 'reader' } },
    'group:oncall@example.com': { access: { orders: 'reader', billing: 'reader' }, escalate: { orders: 'writer' } },
    'user:dba@example.com': { administers: ['main'] },
  },
  workloads: {
    api: { namespace: 'shop', maxInstances: 10, poolSize: 5, access: { orders: 'writer' } },
    invoices: { namespace: 'finance', access: { billing: 'writer', orders: 'reader' } },
    migrate: { namespace: 'shop', kind: 'job', poolSize: 1, access: { orders: 'migrator', billing: 'migrator' } },
  },
});
