import { defineEnvironment, type WorkloadSettings } from 'cdktf-gke-cloudsql/environment';

const django: WorkloadSettings = {
  image: 'europe-west8-docker.pkg.dev/acme-django/apps/shop:1.4.2',
  access: { shop: 'writer' },
  // To the payment provider's API, and to the mail provider.
  internet: [443, 587],
  env: {
    SECRET_KEY: { generate: 'secret-key' },
    ALLOWED_HOSTS: 'shop.example.com',
    CELERY_BROKER_URL: { template: '${REDIS_URL}/0' },
    EMAIL_HOST: 'smtp.example.com',
    EMAIL_HOST_PASSWORD: { secret: 'smtp-password' },
  },
};
const celery = ['celery', '--app=shop'];

/** Django with Celery, behind a Next.js front end on the same host. django.extend.ts adds Redis. */
export default defineEnvironment({
  project: 'acme-django',
  region: 'europe-west8',
  alerts: { channels: ['projects/acme-django/notificationChannels/1234567890'] },
  instances: { main: { databases: ['shop'] } },
  workloads: {
    front: {
      image: 'europe-west8-docker.pkg.dev/acme-django/apps/front:3.1.0',
      domains: ['shop.example.com'],
      port: 3000,
      writablePaths: ['/app/.next/cache'],
      env: { HOSTNAME: '0.0.0.0', KEEP_ALIVE_TIMEOUT: '620000' },
    },
    web: {
      ...django,
      command: ['gunicorn', 'shop.wsgi', '--bind=:8080', '--threads=4', '--keep-alive=620'],
      domains: ['shop.example.com/api', 'shop.example.com/admin', 'shop.example.com/static'],
      healthPath: '/api/health',
      maxInstances: 6,
    },
    worker: { ...django, command: [...celery, 'worker', '--concurrency=4'], memoryMb: 1024, stopSeconds: 600 },
    beat: { ...django, command: [...celery, 'beat', '--schedule=/tmp/schedule'], singleton: true },
    migrate: { ...django, command: ['python', 'manage.py', 'migrate'], kind: 'job', access: { shop: 'migrator' } },
  },
});
