import { textReport } from '../../../cli/delivery/report';
import { keptWarnings } from '../../../policy/review/adoption/kept';
import { adoptionSteps } from '../../../policy/review/adoption/steps';
import { guardedChanges } from '../../../policy/review/guarded';
import { readPlan } from '../../../policy/review/plan';
import { refusedEdits } from '../../../policy/review/refusals/all';
import { modelOf, withInstance } from '../../support/environments/settings';
import { ADOPTED } from '../database/rule-cases';

const [INSTANCE, CLUSTER] = ['google_sql_database_instance', 'google_container_cluster'];

/** The plan of one update. What is adopted has a data source of its own type and name. */
function planOf(type, before, after, { adopted = true } = {}) {
  const address = `${type}.main`;
  const resources = [
    { mode: 'managed', type, name: 'main', address, values: before },
    ...(adopted ? [{ mode: 'data', type, name: 'main', address: `data.${address}`, values: before }] : []),
  ];
  return readPlan({
    resource_changes: [
      { address, type, name: 'main', mode: 'managed', change: { actions: ['update'], before, after } },
    ],
    prior_state: { values: { root_module: { resources } } },
  });
}

const instanceWith = (settings) => ({ database_version: 'POSTGRES_16', settings: [settings] });
const addressing = (values) => instanceWith({ ip_configuration: [values] });
const backups = (values) => instanceWith({ backup_configuration: [{ enabled: true, ...values }] });
const retaining = (count) => backups({ backup_retention_settings: [{ retained_backups: count }] });
const authorizing = (...values) => addressing({ authorized_networks: values.map((value) => ({ value })) });
const flagged = (...names) => instanceWith({ database_flags: names.map((name) => ({ name, value: 'on' })) });
const pooled = (on) => instanceWith({ connection_pool_config: [{ connection_pooling_enabled: on }] });
const enforcing = (connector_enforcement) => instanceWith({ connector_enforcement });
const endpoints = (kind, values) => ({ control_plane_endpoints_config: [{ [`${kind}_config`]: [values] }] });
const ipEndpoints = (enabled) => endpoints('ip_endpoints', { enabled });
const dnsEndpoint = (allow_external_traffic) => endpoints('dns_endpoint', { allow_external_traffic });
const privately = (values) => ({ private_cluster_config: [values] });
const admitting = (...ranges) => ({
  master_authorized_networks_config: [{ cidr_blocks: ranges.map((cidr_block) => ({ cidr_block })) }],
});

/** What is said, and the resource before and after. Each can be undone without harm. */
const HARMS = [
  ['gives up its public address', INSTANCE, addressing({ ipv4_enabled: true }), addressing({ ipv4_enabled: false })],
  ['no longer authorizes 203.0.113.0/24', INSTANCE, authorizing('203.0.113.0/24', '::1'), authorizing('::1')],
  ['requires more of TLS', INSTANCE, addressing({}), addressing({ ssl_mode: 'ENCRYPTED_ONLY' })],
  ['requires the Auth Proxy', INSTANCE, enforcing('NOT_REQUIRED'), enforcing('REQUIRED')],
  ['loses its managed pool', INSTANCE, pooled(true), pooled(false)],
  ['loses the flags cloudsql.logical_decoding', INSTANCE, flagged('cloudsql.logical_decoding'), flagged()],
  ['is no longer backed up', INSTANCE, backups({}), backups({ enabled: false })],
  ['keeps 30 daily backups instead of 365', INSTANCE, retaining(365), retaining(30)],
  ['loses point-in-time recovery', INSTANCE, backups({ binary_log_enabled: true }), backups({})],
  ['loses its IP endpoints', CLUSTER, ipEndpoints(true), ipEndpoints(false)],
  ['closes its DNS endpoint', CLUSTER, dnsEndpoint(true), dnsEndpoint(false)],
  ["loses its control plane's public address", CLUSTER, privately({}), privately({ enable_private_endpoint: true })],
  ['need Cloud NAT', CLUSTER, privately({}), privately({ enable_private_nodes: true })],
  ['no longer authorizes 203.0.113.0/24', CLUSTER, admitting('203.0.113.0/24'), admitting()],
  ['takes only its authorized networks', CLUSTER, { master_authorized_networks_config: [] }, admitting()],
];

describe.each(HARMS)('"%s", of an adopted %s,', (words, type, before, after) => {
  test('is in the report, and needs --allow', () => {
    const plan = planOf(type, before, after);
    const report = textReport({ environment: 'prod', outcomes: [{ stack: 'prod-database', plan }], warnings: [] });
    expect(report.split('Cuts off clients or lessens backups')[1].split('\n')[1]).toContain(words);
    expect(guardedChanges(plan)).toHaveLength(1);
  });

  test('needs none on the way back, or for what was created here', () => {
    expect(guardedChanges(planOf(type, after, before))).toEqual([]);
    expect(guardedChanges(planOf(type, before, after, { adopted: false }))).toEqual([]);
  });
});

test('a standby is said to double the cost', () => {
  const [zonal, regional] = ['ZONAL', 'REGIONAL'].map((availability_type) => instanceWith({ availability_type }));
  expect(planOf(INSTANCE, zonal, regional).changes.flatMap(adoptionSteps)).toEqual([
    { what: 'gets a standby in another zone, which doubles its cost' },
  ]);
});

test('a public address that the file does not state is a warning, until it is waived', () => {
  const open = addressing({ ipv4_enabled: true });
  const warnings = (more) => keptWarnings(modelOf(withInstance(ADOPTED, more)), [planOf(INSTANCE, open, open)]).join();
  expect(warnings()).toContain('keeps a public address, which breaks the policy public-address');
  expect(warnings({ waive: { 'public-address': 'Its clients are moving.' } })).not.toContain('public address');
});

test('a login that has the name of one of our roles is refused, and one of those roles is not', () => {
  function refusals(login) {
    const type = 'postgresql_role';
    const [before, after] = [login, false].map((each) => ({ name: 'orders_owner', login: each }));
    const change = {
      actions: ['update'],
      importing: { id: 'orders_owner' },
      before,
      after: { ...after, inherit: true },
    };
    const { changes } = readPlan({ resource_changes: [{ address: `${type}.owner`, type, mode: 'managed', change }] });
    return refusedEdits('prod', [{ layer: 'access', stack: {}, deployed: [], changes }]);
  }
  expect(refusals(true)).toMatchObject([{ reason: expect.stringContaining('could no longer log in') }]);
  expect(refusals(false)).toEqual([]);
});

test('a login that is taken over is said to lose its other roles', () => {
  const change = { type: 'google_sql_user', action: 'import', after: { database_roles: ['wiki_reader'] } };
  expect(adoptionSteps(change)).toEqual([{ what: 'exists already, and gets wiki_reader in place of any other roles' }]);
});
