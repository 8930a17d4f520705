import { list, object, optional, required } from '../schema/field';
import * as v from '../schema/values';

const channel = v.pattern(
  /^projects\/[a-z0-9-]+\/notificationChannels\/\d+$/,
  'the full name of a notification channel',
  'projects/acme-prod/notificationChannels/1234567890',
);

export const alerts = object('AlertSettings', {
  channels: required(list(channel), 'Cloud Monitoring notification channels, by full name.'),
  connectionsPercent: optional(v.integer(1, 100), 'Connections in use, of `max_connections`.', { default: '80' }),
  cpuPercent: optional(v.integer(1, 100), 'CPU in use.', { default: '80' }),
  diskPercent: optional(v.integer(1, 100), 'Disk in use.', { default: '85' }),
  replicaLagSeconds: optional(v.integer(1), 'How far a replica may fall behind.', { default: '60' }),
});

export const ALERT_DEFAULTS = { connectionsPercent: 80, cpuPercent: 80, diskPercent: 85, replicaLagSeconds: 60 };
