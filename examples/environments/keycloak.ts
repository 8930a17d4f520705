import { defineEnvironment } from 'cdktf-gke-cloudsql/environment';

/** Keycloak from its published image, by its own variables. Its pods find each other through the database. */
export default defineEnvironment({
  project: 'acme-keycloak',
  region: 'europe-west8',
  alerts: { channels: ['projects/acme-keycloak/notificationChannels/1234567890'] },
  instances: { main: { databases: ['keycloak'] } },
  workloads: {
    keycloak: {
      image: 'docker.io/keycloak/keycloak:26.4.0',
      args: ['start'],
      domains: ['login.example.com'],
      cpu: 1,
      memoryMb: 2048,
      runAsUser: 1000,
      // As it starts, it builds itself in its own folders, and then migrates.
      writablePaths: ['/'],
      startSeconds: 600,
      access: { keycloak: 'owner' },
      poolSize: 20,
      healthPort: 9000,
      healthPath: '/health/ready',
      // The pods' shared caches, and how they notice that one has gone.
      ports: [7800, 57800],
      // To identity providers, and to the mail provider.
      internet: [443, 587],
      env: {
        KC_DB: 'postgres',
        KC_DB_URL: { from: 'JDBC_URL' },
        KC_DB_USERNAME: { from: 'PGUSER' },
        KC_DB_POOL_MAX_SIZE: { from: 'DB_POOL_SIZE' },
        KC_HOSTNAME: 'https://login.example.com',
        KC_HTTP_ENABLED: 'true',
        KC_PROXY_HEADERS: 'xforwarded',
        KC_HEALTH_ENABLED: 'true',
        KC_BOOTSTRAP_ADMIN_USERNAME: 'admin',
        KC_BOOTSTRAP_ADMIN_PASSWORD: { generate: 'first-admin' },
      },
    },
  },
});
