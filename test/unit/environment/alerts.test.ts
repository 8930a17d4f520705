import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { withoutPostponedAlerts } from '../../../cli/delivery/postponed-alerts';
import { synthesizeStacks } from '../../../index';
import { blocksOf } from '../../../policy/terraform-json';
import { settings } from '../../support/environments/settings';
import { folderWith } from '../../support/files';

const image = 'app:1';
const CHANNEL = 'projects/acme-prod/notificationChannels/1';
const stacks = synthesizeStacks(
  folderWith({
    'prod.ts': settings({
      alerts: { channels: [CHANNEL] },
      instances: { main: { replicas: { near: {} } } },
      workloads: {
        web: { image, domains: ['example.com'], healthPath: '/health' },
        api: { image, domains: ['example.com/api'], healthPath: '/health' },
        admin: { image, domains: ['admin.example.com'], healthPath: '/health', sourceRanges: ['203.0.113.0/24'] },
        report: { image, kind: 'job', schedule: '@daily' },
        migrate: { image, kind: 'job' },
        chart: {},
        hook: { image, runtime: 'cloudRun' },
        nightly: { image, runtime: 'cloudRun', kind: 'job', schedule: '0 3 * * *' },
      },
    }),
  }),
);
const ofType = (type) => Object.assign({}, ...Object.values(stacks).map(({ resource }) => resource[type]));
const policies = ofType('google_monitoring_alert_policy');

function filterOf(name) {
  const [{ condition_threshold, condition_matched_log }] = policies[name].conditions;
  return (condition_threshold ?? condition_matched_log).filter;
}

test('each failure has an alert, which reaches the channels and says what to run first', () => {
  const firstCommands = Object.entries(policies)
    .filter(([name]) => !/__on__(cpu|disk|connections|lag)$/.test(name))
    .map(([, { display_name, documentation }]) => `${display_name} -> ${documentation.content.split('\n')[2].trim()}`);
  expect(firstCommands.sort()).toEqual([
    'prod-admin: admin.example.com does not answer -> gkesql verify prod',
    'prod-admin: keeps crashing -> gkesql logs prod admin --since 15m',
    'prod-api: example.com does not answer -> gkesql verify prod',
    'prod-api: keeps crashing -> gkesql logs prod api --since 15m',
    'prod-hook: has crashed -> gkesql logs prod hook --since 15m',
    'prod-main-near: is down -> gcloud sql operations list --instance=prod-main-near --project=acme-prod --limit=5',
    'prod-main: is down -> gcloud sql operations list --instance=prod-main --project=acme-prod --limit=5',
    'prod-main: its daily backup failed -> gcloud sql backups create --instance=prod-main --project=acme-prod',
    'prod-nightly: Cloud Scheduler could not start it -> gkesql diff prod',
    'prod-nightly: a scheduled run failed -> gkesql logs prod nightly',
    'prod-report: a scheduled run failed -> gkesql logs prod report',
    'prod-web: example.com does not answer -> gkesql verify prod',
    'prod-web: keeps crashing -> gkesql logs prod web --since 15m',
  ]);
  for (const { notification_channels, documentation } of Object.values(policies)) {
    expect(notification_channels).toEqual([CHANNEL]);
    expect(documentation.content).toMatch(/^Run this first:\n\n {4}(gkesql|gcloud) /);
  }
});

test('a filter is about one workload, and not about another whose name starts with the same', () => {
  expect(filterOf('web__on__crashes')).toContain(
    'namespace_name = "prod" AND metadata.system_labels.top_level_controller_name = "web"',
  );
  const jobs = new RegExp(/involvedObject\.name =~ "(.*?)"/.exec(filterOf('report__on__failure'))[1]);
  expect(['report-29474280', 'report-two-29474280', 'report-run-x7k2p'].filter((name) => jobs.test(name))).toEqual([
    'report-29474280',
  ]);
});

test('a domain has to answer its healthPath with success, where the internet can ask for that', () => {
  const asked = Object.values(ofType('google_monitoring_uptime_check_config')).map(({ display_name, http_check }) => [
    display_name,
    http_check.path,
    http_check.accepted_response_status_codes.length === 1 ? 'success' : 'no server error',
  ]);
  expect(asked.sort()).toEqual([
    ['prod-admin: admin.example.com', '/health', 'no server error'],
    ['prod-api: example.com', '/api', 'no server error'],
    ['prod-web: example.com', '/health', 'success'],
  ]);
});

describe('an environment whose bootstrap', () => {
  async function deployableWith(roles) {
    const folder = folderWith();
    mkdirSync(join(folder, 'prod-workloads'));
    const all = [{ name: 'prod-workloads', environment: 'prod', layer: 'workloads', json: stacks['prod-workloads'] }];
    const state = roles.map((role) => ({ attributes: { role: `roles/monitoring.${role}` } }));
    const [{ json }] = await withoutPostponedAlerts(all, folder, async () => state);
    return { json, written: () => JSON.parse(readFileSync(join(folder, 'prod-workloads/cdk.tf.json'), 'utf8')) };
  }

  test('is from before these alerts deploys those that it has the roles for', async () => {
    const said = jest.spyOn(process.stderr, 'write').mockReturnValue(true);
    const { json, written } = await deployableWith(['alertPolicyEditor']);
    expect(said.mock.calls.join()).toContain('gkesql bootstrap prod');
    said.mockRestore();
    const alerts = blocksOf(json).filter(({ type }) => type.startsWith('google_monitoring'));
    expect(alerts.map(({ address }) => address.split('.')[1])).toEqual([
      'admin__on__crashes',
      'api__on__crashes',
      'nightly__on__failure',
      'web__on__crashes',
    ]);
    expect(written()).toEqual(json);
  });

  test('is current deploys them all', async () => {
    const { json } = await deployableWith(['alertPolicyEditor', 'uptimeCheckConfigEditor']);
    expect(json).toBe(stacks['prod-workloads']);
  });
});
