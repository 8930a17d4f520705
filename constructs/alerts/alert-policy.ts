// Each metric and label here and in this folder is from Google's lists (monitoring/api/metrics_gcp, metrics_kubernetes and
// resources), October 2026.
import {
  MonitoringAlertPolicy,
  type MonitoringAlertPolicyConditionsConditionThreshold as Threshold,
} from '@cdktf/provider-google/lib/monitoring-alert-policy';
import type { Construct } from 'constructs';
import { add } from '../terraform/address';
import { unlessEmpty } from '../terraform/place';

/** What every alert of an environment shares. */
export interface AlertPlace {
  readonly environment: string;
  readonly project: string;
  readonly labels: Readonly<Record<string, string>>;
  readonly channels: readonly string[];
}

export interface Alert {
  /** What it is about, such as an instance's name. */
  readonly subject: string;
  readonly summary: string;
  /** The command to run first. */
  readonly first: string;
  /** What to do after that, as a sentence. */
  readonly next: string;
  /** It fires while a metric is past a threshold, or for each log entry that matches a filter. */
  readonly when: Threshold | { readonly logged: string };
}

/** A filter in which each field has its value. */
export const matching = (fields: Readonly<Record<string, string>>, ...more: string[]): string =>
  [...Object.entries(fields).map(([field, value]) => `${field} = "${value}"`), ...more].join(' AND ');

export function addAlert(scope: Construct, key: readonly string[], place: AlertPlace, alert: Alert) {
  const { subject, summary, first, next, when } = alert;
  const isLogged = 'logged' in when;
  return add(scope, MonitoringAlertPolicy, key, {
    project: place.project,
    displayName: `${subject}: ${summary}`,
    combiner: 'OR',
    notificationChannels: [...place.channels].sort(),
    userLabels: unlessEmpty(place.labels),
    documentation: { mimeType: 'text/markdown', content: `Run this first:\n\n    ${first}\n\n${next}` },
    // Cloud Monitoring requires a limit for an alert on logs.
    alertStrategy: isLogged ? { notificationRateLimit: { period: '1800s' } } : undefined,
    conditions: [
      {
        displayName: summary,
        ...(isLogged ? { conditionMatchedLog: { filter: when.logged } } : { conditionThreshold: when }),
      },
    ],
  });
}
