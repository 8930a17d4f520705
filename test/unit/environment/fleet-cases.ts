import { settings, withWorkload } from '../../support/environments/settings';

const onVpc = (cidr, more) => settings({ network: { cidr, existing: { name: 'corp' } }, ...more });

const LOST = settings({
  instances: { main: { replicas: { far: { region: 'europe-west4' } } } },
  buckets: { uploads: {} },
  workloads: { api: { image: 'app:1', domains: ['shop.example.com'], env: { KEY: { generate: 'key' } } } },
});
const takingOver = (more) => ({
  ...LOST,
  region: 'europe-west4',
  takesOver: 'a',
  instances: { main: { switchedTo: 'a-main-far' } },
  ...more,
});

/** Each is a folder of two files: `first` is a.ts, and `breaks` or `nearMiss` is b.ts. */
export const FLEET_CASES = [
  {
    rule: 'takeover',
    path: 'takesOver',
    first: LOST,
    breaks: takingOver({ project: 'acme-other' }),
    nearMiss: takingOver(),
  },
  {
    rule: 'takeover',
    path: 'workloads.api.env',
    first: LOST,
    breaks: takingOver({ workloads: { api: { env: { KEY: { generate: 'new-key' } } } } }),
    nearMiss: takingOver(),
  },
  {
    rule: 'takeover',
    path: 'workloads.api.domains.0',
    first: LOST,
    breaks: takingOver({ workloads: { api: { image: 'app:1', domains: ['new.example.com'] } } }),
    nearMiss: takingOver(),
  },
  {
    rule: 'takeover',
    severity: 'warning',
    path: 'instances.main',
    first: LOST,
    breaks: takingOver({ instances: { main: {} } }),
    nearMiss: takingOver(),
  },
  {
    rule: 'takeover',
    path: 'instances.main.connectivity',
    first: LOST,
    breaks: takingOver({ instances: { main: { switchedTo: 'a-main-far', connectivity: 'privateIp' } } }),
    nearMiss: takingOver(),
  },
  {
    rule: 'shared-name',
    path: 'instances.main',
    first: LOST,
    breaks: settings({ region: 'europe-west4', instances: { main: { switchedTo: 'a-main-far' } } }),
    nearMiss: takingOver(),
  },
  {
    rule: 'shared-identity',
    path: 'workloads.api.namespace',
    first: withWorkload({ namespace: 'shop' }),
    breaks: withWorkload({ namespace: 'shop' }),
    nearMiss: withWorkload({ namespace: 'shop' }, { project: 'acme-other' }),
  },
  {
    rule: 'shared-identity',
    path: 'workloads.api.namespace',
    first: withWorkload({}),
    breaks: withWorkload({ namespace: 'a' }),
    nearMiss: withWorkload({}),
  },
  {
    rule: 'shared-name',
    path: 'stateBucket',
    first: settings({ stateBucket: 'state' }),
    breaks: settings({ stateBucket: 'state' }),
    nearMiss: settings({ stateBucket: 'state-b' }),
  },
  {
    rule: 'shared-range',
    path: 'network.cidr',
    first: onVpc('10.16.0.0/14'),
    breaks: onVpc('10.16.0.0/16'),
    nearMiss: onVpc('10.20.0.0/14'),
  },
  {
    rule: 'deploy-order',
    path: 'deployAfter',
    first: settings(),
    breaks: settings({ deployAfter: 'c' }),
    nearMiss: settings({ deployAfter: 'a' }),
  },
  {
    rule: 'deploy-order',
    path: 'deployAfter',
    first: settings(),
    breaks: settings({ deployAfter: 'b' }),
    nearMiss: settings({ deployAfter: 'a' }),
  },
  {
    rule: 'shared-audit-logs',
    severity: 'warning',
    path: 'auditLogs',
    first: settings({ auditLogs: true }),
    breaks: settings(),
    nearMiss: settings({ auditLogs: false }),
  },
  {
    rule: 'shared-name',
    path: 'workloads.web.domains.0',
    first: withWorkload({ domains: ['example.com'] }),
    breaks: settings({ workloads: { web: { domains: ['example.com'] } } }),
    nearMiss: settings({ workloads: { web: { domains: ['b.example.com'] } } }),
  },
  {
    rule: 'image-access',
    path: 'workloads.api.image',
    first: settings({ project: 'acme-dev', registry: { readers: { 'acme-prod': { projectNumber: 1 } } } }),
    breaks: withWorkload({ runtime: 'cloudRun', image: 'europe-west8-docker.pkg.dev/acme-dev/a/api:1' }),
    nearMiss: withWorkload({ image: 'europe-west8-docker.pkg.dev/acme-dev/a/api:1' }),
  },
  {
    rule: 'image-access',
    severity: 'warning',
    path: 'workloads.api.image',
    first: settings({ project: 'acme-dev' }),
    breaks: withWorkload({ image: 'eu.gcr.io/acme-vendor/api:1' }),
    nearMiss: withWorkload({ image: 'eu.gcr.io/acme-vendor/api:1' }, { imagesFrom: ['acme-vendor'] }),
  },
  {
    rule: 'image-access',
    severity: 'warning',
    path: 'workloads.api.image',
    first: settings({ project: 'acme-dev' }),
    breaks: withWorkload({ image: 'gcr.io/library/nginx:1.27' }),
    nearMiss: withWorkload({ image: 'mirror.gcr.io/library/nginx:1.27' }),
  },
];
