import type { Rule } from '../rule';
import { list, object, optional, required, switchable } from '../schema/field';
import * as v from '../schema/values';

const channel = v.pattern(
  /^projects\/[a-z0-9-]+\/notificationChannels\/\d+$/,
  'the full name of a notification channel',
  'projects/acme-prod/notificationChannels/1234567890',
);

const alertSettings = object('AlertSettings', {
  channels: required(
    list(channel),
    'The Cloud Monitoring notification channels that get the alerts, each as `projects/P/notificationChannels/ID`.',
  ),
  connectionsPercent: optional(
    v.integer(1, 100),
    'The percentage of `max_connections` in use above which an alert fires.',
    { default: '80' },
  ),
  cpuPercent: optional(v.integer(1, 100), "The percentage of an instance's CPU in use above which an alert fires.", {
    default: '80',
  }),
  diskPercent: optional(v.integer(1, 100), "The percentage of an instance's disk in use above which an alert fires.", {
    default: '85',
  }),
  replicaLagSeconds: optional(
    v.integer(1),
    'How many seconds a replica may fall behind its primary before an alert fires.',
    { default: '60' },
  ),
});

export const alerts = switchable(alertSettings);

export const alertsRule: Rule = {
  id: 'production-alerts',
  severity: 'warning',
  what: 'A production environment has `alerts`, or sets it to `false`.',
  why: 'Nobody would be told that the site or a database is down, or that a backup has failed.',
  needs: ['profile', 'alerts'],
  *check({ production, project, written, instances, workloads }) {
    const runsSomething = instances.length > 0 || workloads.some(({ deployed }) => deployed);
    if (!production || !runsSomething || written.alerts !== undefined) return;
    yield {
      path: ['alerts'],
      message: 'This production environment has no alerts, so nobody is told when it is down.',
      fix: `Add alerts: { channels: ['projects/${project}/notificationChannels/<id>'] }, or alerts: false if something else watches it.`,
    };
  },
};

export const ALERT_DEFAULTS = { connectionsPercent: 80, cpuPercent: 80, diskPercent: 85, replicaLagSeconds: 60 };
