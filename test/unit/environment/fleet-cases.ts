import { settings, withWorkload } from '../../support/environments';

const onVpc = (cidr, more) => settings({ network: { cidr, existing: { name: 'corp' } }, ...more });

/** Each is a folder of two files: `first` is a.ts, and `breaks` or `nearMiss` is b.ts. */
export const FLEET_CASES = [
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
];
