import { defineEnvironment, type WorkloadSettings } from 'cdktf-gke-cloudsql/environment';

const VERSION = '4.16.0';
const CLICKHOUSE = 'clickhouse.example.com';

const env = {
  // Otherwise it listens on the pod's name only.
  HOSTNAME: '0.0.0.0',
  NEXTAUTH_URL: 'https://langfuse.example.com',
  SALT: { generate: 'salt' },
  ENCRYPTION_KEY: { generate: 'encryption-key' },
  CLICKHOUSE_URL: `https://${CLICKHOUSE}:8443`,
  CLICKHOUSE_USER: 'langfuse',
  CLICKHOUSE_PASSWORD: { secret: 'clickhouse-password' },
  CLICKHOUSE_CLUSTER_ENABLED: 'false',
  LANGFUSE_USE_GOOGLE_CLOUD_STORAGE: 'true',
  LANGFUSE_S3_EVENT_UPLOAD_BUCKET: { from: 'EVENTS_BUCKET' },
};

const both: WorkloadSettings = {
  cpu: 2,
  memoryMb: 4096,
  runAsUser: 1001,
  buckets: { events: 'writer' },
  // To the models' APIs, and to ClickHouse.
  internet: true,
  egress: [{ cidr: '203.0.113.10/32', ports: [8443, 9440] }],
};

/** Langfuse from its published images, by its own variables. langfuse.extend.ts adds Redis; ClickHouse is elsewhere. */
export default defineEnvironment({
  project: 'acme-langfuse',
  region: 'europe-west8',
  alerts: { channels: ['projects/acme-langfuse/notificationChannels/1234567890'] },
  instances: { main: { databases: ['langfuse'] } },
  buckets: { events: {} },
  workloads: {
    web: {
      ...both,
      image: `docker.io/langfuse/langfuse:${VERSION}`,
      domains: ['langfuse.example.com'],
      port: 3000,
      healthPath: '/api/public/ready',
      writablePaths: ['/app/web/.next/cache'],
      // It migrates both databases as it starts, PostgreSQL through DIRECT_URL.
      access: { langfuse: ['writer', 'migrator'] },
      env: {
        ...env,
        DIRECT_URL: { from: 'MIGRATION_DATABASE_URL' },
        NEXTAUTH_SECRET: { generate: 'nextauth-secret' },
        CLICKHOUSE_MIGRATION_URL: `clickhouse://${CLICKHOUSE}:9440`,
        CLICKHOUSE_MIGRATION_SSL: 'true',
      },
    },
    worker: {
      ...both,
      image: `docker.io/langfuse/langfuse-worker:${VERSION}`,
      port: 3030,
      healthPath: '/api/ready',
      access: { langfuse: 'writer' },
      env,
    },
  },
});
