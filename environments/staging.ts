import { defineEnvironment } from 'cdktf-gke-cloudsql/environment';
import { github } from './_shared';

export default defineEnvironment({
  project: 'acme-staging',
  region: 'europe-west8',
  alerts: false,
  github,
  labels: { environment: 'staging' },
  network: { cidr: '10.20.0.0/14' },
  cluster: { nodePools: { main: { machineType: 'e2-standard-2', minNodes: 1, maxNodes: 6 } } },
  instances: {
    main: { version: 'POSTGRES_17', tier: 'db-custom-1-3840', highAvailability: false, databases: ['orders'] },
  },
  people: {
    'group:engineering@example.com': { access: { orders: 'reader' }, escalate: { orders: 'writer' } },
  },
  workloads: {
    api: { namespace: 'shop', maxInstances: 4, access: { orders: 'writer' } },
    migrate: { namespace: 'shop', kind: 'job', poolSize: 1, access: { orders: 'migrator' } },
  },
});
