// What an update does to an adopted instance, in words.
import { requiredFlags } from '../../../model/database/instances';
import { engineOf } from '../../../model/google/tiers';
import { listOf } from '../../../model/wording';
import { is, textAt } from '../../terraform-json';
import { changedFlags } from '../effects';
import { harm, type Sides, type Step } from './step';

const IP = 'settings.ip_configuration';
const BACKUPS = 'settings.backup_configuration';
const RETAINED = `${BACKUPS}.backup_retention_settings.retained_backups`;
const LOG_DAYS = `${BACKUPS}.transaction_log_retention_days`;
const FINAL = 'settings.final_backup_config';

const NO_RESTART = 'That restarts nothing';

function* neededByUs(sides: Sides): Generator<Step> {
  const flags = changedFlags(sides.change);
  if (flags.some((name) => name.endsWith('iam_authentication')))
    yield { what: `gets IAM logins, which gkesql needs. ${NO_RESTART}, and passwords keep working` };
  if (flags.includes('activate_all_roles_on_login'))
    yield { what: `activates all of a user's roles at login, which gkesql needs. ${NO_RESTART}` };
  if (sides.gained('settings.data_api_access').includes('ALLOW_DATA_API'))
    yield { what: "gets the Data API, through which gkesql creates MySQL's roles. Google names no restart for that" };
  if (!sides.before(`${IP}.private_network`) && sides.after(`${IP}.private_network`)) {
    const network = sides.after(`${IP}.private_network`).split('/').at(-1);
    yield {
      what: `gets a private address in the network ${network}, which gkesql needs, and can never give it up. That restarts the database`,
    };
  }
  const projects = sides.gained(`${IP}.psc_config.allowed_consumer_projects`);
  if (projects.length > 0)
    yield {
      what: `takes Private Service Connect endpoints from ${listOf(projects)}, which gkesql needs. ${NO_RESTART}`,
    };
}

/** From the mode that takes the most clients to the one that takes the fewest. */
const SSL_MODES = ['ALLOW_UNENCRYPTED_AND_ENCRYPTED', 'ENCRYPTED_ONLY', 'TRUSTED_CLIENT_CERTIFICATE_REQUIRED'];

function* clients(sides: Sides): Generator<Step> {
  if (sides.turnsOff(`${IP}.ipv4_enabled`)) {
    const address = `${sides.before('public_ip_address')} `.trimStart();
    yield harm(
      `gives up its public address ${address}for good, which cuts off every client that uses it, with or without a proxy`,
    );
  }
  if (sides.turnsOn(`${IP}.ipv4_enabled`)) yield { what: 'gets a public address' };
  const [lost, gained] = [
    sides.lost(`${IP}.authorized_networks.value`),
    sides.gained(`${IP}.authorized_networks.value`),
  ];
  if (lost.length > 0)
    yield harm(`no longer authorizes ${listOf(lost)}, which cuts off the clients there that have no proxy`);
  if (gained.length > 0) yield { what: `authorizes ${listOf(gained)}` };

  const strictness = (mode: string) => Math.max(SSL_MODES.indexOf(mode), 0);
  const tighter = strictness(sides.after(`${IP}.ssl_mode`)) - strictness(sides.before(`${IP}.ssl_mode`));
  if (tighter > 0) yield harm('requires more of TLS, which cuts off the clients that connect without it');
  if (tighter < 0) {
    const takes = sides.after(`${IP}.ssl_mode`) === 'ENCRYPTED_ONLY' ? 'a client certificate' : 'TLS';
    yield { what: `takes connections without ${takes}` };
  }
  if (sides.gained('settings.connector_enforcement').includes('REQUIRED'))
    yield harm('requires the Auth Proxy or a connector, which cuts off every client that connects directly');
  if (sides.lost('settings.connector_enforcement').includes('REQUIRED'))
    yield { what: 'takes direct connections, without the Auth Proxy or a connector' };

  const isCas = sides.after(`${IP}.server_ca_mode`).endsWith('_CAS_CA');
  if (isCas && (sides.differs(`${IP}.server_ca_mode`) || sides.differs(`${IP}.server_ca_pool`)))
    yield harm('gets another certificate authority, which cuts off the clients that trust only the old one');
  if (sides.turnsOff('settings.connection_pool_config.connection_pooling_enabled'))
    yield harm('loses its managed pool, which cuts off the clients that connect to that');
}

function* backups(sides: Sides): Generator<Step> {
  const lowers = (path: string) => Number(sides.after(path) || Infinity) < Number(sides.before(path));
  const raises = (path: string) => Number(sides.after(path)) > Number(sides.before(path));
  const fromTo = (path: string, what: string) =>
    `keeps ${sides.after(path)} ${what} instead of ${sides.before(path) || 0}`;
  if (sides.turnsOff(`${BACKUPS}.enabled`)) yield harm('is no longer backed up');
  if (sides.turnsOn(`${BACKUPS}.enabled`)) yield { what: 'gets daily backups' };
  for (const logs of [`${BACKUPS}.point_in_time_recovery_enabled`, `${BACKUPS}.binary_log_enabled`]) {
    if (sides.turnsOff(logs)) yield harm('loses point-in-time recovery, and the logs that it has');
    if (sides.turnsOn(logs)) yield { what: 'gets point-in-time recovery' };
  }
  if (sides.turnsOff(`${FINAL}.enabled`)) yield harm('no longer gets a final backup when it is deleted');
  const amounts = {
    [RETAINED]: 'daily backups',
    [LOG_DAYS]: 'days of logs',
    [`${FINAL}.retention_days`]: 'days of its final backup',
  };
  const hadBackups = is(sides.change.before, `${BACKUPS}.enabled`, true);
  for (const [path, what] of Object.entries(amounts)) {
    if (lowers(path) || raises(path)) yield { what: fromTo(path, what), harms: lowers(path) && hadBackups };
  }
}

function* flagsAndLabels(sides: Sides): Generator<Step> {
  const required = requiredFlags(engineOf(sides.after('database_version')));
  const lost = sides.lost('settings.database_flags.name');
  const set = changedFlags(sides.change).filter((name) => !lost.includes(name) && !Object.hasOwn(required, name));
  if (lost.length > 0) yield harm(`loses the flags ${listOf(lost)}, on which its clients may depend`);
  if (set.length > 0) yield { what: `gets new values for the flags ${listOf(set)}` };
  yield* sides.labels('settings.user_labels');
}

const SETTINGS = {
  'settings.tier': 'tier',
  'settings.edition': 'edition',
  'settings.disk_size': 'disk size in GB',
  'settings.disk_autoresize': "disk's automatic growth",
  'settings.deletion_protection_enabled': 'protection by Cloud SQL against deletion',
  [`${BACKUPS}.start_time`]: 'backup time',
  'settings.maintenance_window.day': 'maintenance day, counted from Monday,',
  'settings.maintenance_window.hour': 'maintenance hour',
  'settings.insights_config.query_insights_enabled': 'use of Query Insights',
};

export function* instanceSteps(sides: Sides): Generator<Step> {
  yield* neededByUs(sides);
  yield* clients(sides);
  yield* backups(sides);
  yield* flagsAndLabels(sides);
  if (sides.differs('settings.availability_type')) {
    const regional = textAt(sides.change.after, 'settings.availability_type') === 'REGIONAL';
    yield { what: regional ? 'gets a standby in another zone, which doubles its cost' : 'loses its standby' };
  }
  yield* sides.settings(SETTINGS);
}
