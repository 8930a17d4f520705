import { withInstance } from '../../support/environments/settings';
import { flagsOf, INSTANCE } from '../../support/environments/sql-instances';
import { addressesOf, all, only, rolesOf, stacksOf } from '../../support/environments/stacks';

const databaseOf = (instance, more) => stacksOf(withInstance(instance, more)).database;

describe('an instance', () => {
  const stack = databaseOf({});

  test('is private, takes only TLS through a connector, and is protected and backed up in production', () => {
    expect(only(stack, INSTANCE)).toMatchObject({
      deletion_protection: true,
      lifecycle: { ignore_changes: [] },
      settings: {
        edition: 'ENTERPRISE',
        availability_type: 'REGIONAL',
        deletion_protection_enabled: true,
        connector_enforcement: 'REQUIRED',
        database_flags: [{ name: 'cloudsql.iam_authentication', value: 'on' }],
        insights_config: { query_insights_enabled: true },
        ip_configuration: {
          ipv4_enabled: false,
          ssl_mode: 'ENCRYPTED_ONLY',
          psc_config: [{ psc_enabled: true, allowed_consumer_projects: ['acme-prod'] }],
        },
        backup_configuration: {
          enabled: true,
          point_in_time_recovery_enabled: true,
          backup_retention_settings: { retained_backups: 30 },
        },
        final_backup_config: { enabled: true, retention_days: 30 },
      },
    });
    expect(only(stack, 'google_sql_database').deletion_policy).toBe('ABANDON');
  });

  test('over PSC has an address, a forwarding rule and a record for its DNS name', () => {
    expect(only(stack, 'google_compute_forwarding_rule')).toMatchObject({
      load_balancing_scheme: '',
      target: `\${${INSTANCE}.main.psc_service_attachment_link}`,
    });
    expect(only(stack, 'google_dns_record_set')).toMatchObject({
      managed_zone: 'prod-sql-europe-west8',
      name: `\${${INSTANCE}.main.dns_name}`,
      rrdatas: ['${google_compute_address.main.address}'],
    });
  });

  test('has the deployer as its first admin, and the planner as a plain login', () => {
    expect(all(stack, 'google_sql_user').map(({ name, database_roles }) => ({ name, database_roles }))).toEqual([
      { name: 'prod-deployer@acme-prod.iam', database_roles: ['cloudsqlsuperuser'] },
      { name: 'prod-planner@acme-prod.iam', database_roles: undefined },
    ]);
  });

  test('in development on private IP is zonal, destroyable, and has no endpoint', () => {
    const development = databaseOf({ connectivity: 'privateIp' }, { profile: 'development' });
    expect(only(development, INSTANCE)).toMatchObject({
      deletion_protection: false,
      settings: {
        availability_type: 'ZONAL',
        deletion_protection_enabled: false,
        ip_configuration: {
          private_network: 'projects/acme-prod/global/networks/prod',
          allocated_ip_range: 'prod-private-services',
        },
      },
    });
    expect(all(development, 'google_compute_forwarding_rule')).toEqual([]);
  });

  test('has its disk size ignored exactly when the disk grows by itself', () => {
    expect(only(databaseOf({ diskAutoresize: false }), INSTANCE).lifecycle.ignore_changes).toEqual([]);
  });

  test('has its maintenance window and deny period in the form that the provider takes', () => {
    expect(
      only(
        databaseOf({ maintenance: { day: 'monday', hour: 0, deny: { start: '2027-01-05', end: '2027-02-20' } } }),
        INSTANCE,
      ).settings,
    ).toMatchObject({
      maintenance_window: { day: 1, hour: 0 },
      deny_maintenance_period: { start_date: '2027-1-05', end_date: '2027-2-20', time: '00:00:00' },
    });
  });

  test('has a pooling block only when pooling is on', () => {
    expect(only(stack, INSTANCE).settings.connection_pool_config).toBeUndefined();
    expect(
      only(databaseOf({ tier: 'db-c4a-highmem-4', pooling: { maxPoolSize: 7 } }), INSTANCE).settings,
    ).toMatchObject({
      edition: 'ENTERPRISE_PLUS',
      disk_type: 'HYPERDISK_BALANCED',
      connection_pool_config: [{ connection_pooling_enabled: true, flags: [{ name: 'max_pool_size', value: '7' }] }],
    });
  });

  test('that is adopted is imported under its own name, and cannot be destroyed', () => {
    const adopted = databaseOf({
      adopt: { name: 'old', databases: ['orders'] },
      version: 'POSTGRES_16',
      tier: 'db-custom-2-7680',
      databases: ['orders', 'fresh'],
    });
    expect(adopted.import).toEqual([
      { to: `${INSTANCE}.main`, id: 'projects/acme-prod/instances/old' },
      { to: 'google_sql_database.main__orders', id: 'projects/acme-prod/instances/old/databases/orders' },
    ]);
    expect(only(adopted, INSTANCE)).toMatchObject({ name: 'old', lifecycle: { prevent_destroy: true } });
  });
});

describe('a replica in another region', () => {
  const { network, database, access } = stacksOf(
    withInstance(
      {
        flags: { work_mem: 8192 },
        encryptionKey: 'create',
        serverCa: 'customer',
        replicas: { far: { region: 'us-east1' }, near: {} },
      },
      {
        workloads: { api: { access: { orders: 'reader' } } },
        alerts: { channels: ['projects/acme-prod/notificationChannels/1'] },
      },
    ),
  );
  const { main, main__far: far, main__near: near } = database.resource[INSTANCE];

  test("has its primary's edition, flags and protection, and no backups", () => {
    expect(far).toMatchObject({
      region: 'us-east1',
      master_instance_name: `\${${INSTANCE}.main.name}`,
      deletion_protection: true,
      settings: { edition: 'ENTERPRISE', deletion_protection_enabled: true },
    });
    expect(flagsOf(far)).toEqual(flagsOf(main));
    expect(far.settings.backup_configuration).toBeUndefined();
  });

  test('has its own subnet, zone, endpoint, record and IAM condition', () => {
    expect(network.resource.google_compute_subnetwork['vpc__us-east1'].ip_cidr_range).toBe('10.16.134.0/23');
    expect(database.resource.google_compute_forwarding_rule.main__far).toMatchObject({
      region: 'us-east1',
      allow_psc_global_access: true,
    });
    expect(database.resource.google_dns_record_set.main__far.managed_zone).toBe(
      network.resource.google_dns_managed_zone['vpc__sql__us-east1'].name,
    );
    expect(rolesOf(access, 'serviceAccount:prod-api@acme-prod.iam.gserviceaccount.com')).toEqual(
      expect.arrayContaining([
        'roles/cloudsql.client on prod-main-far',
        'roles/cloudsql.instanceUser on prod-main-far',
      ]),
    );
  });

  test("has a key and a CA of its own, which Cloud SQL's agent is given first, while one nearby shares the primary's", () => {
    expect(far).toMatchObject({
      encryption_key_name: '${google_kms_crypto_key.sql__main__far.id}',
      depends_on: ['google_kms_crypto_key_iam_member.sql__main__far', 'google_privateca_ca_pool_iam_member.main__far'],
    });
    expect(database.resource.google_kms_crypto_key_iam_member.sql__main__far.depends_on).toEqual([
      'google_workload_identity_service_agent.project__sql',
    ]);
    expect(near.encryption_key_name).toBeUndefined();
    expect(near.settings.ip_configuration.server_ca_pool).toBe('${google_privateca_ca_pool.main.id}');
    expect(all(database, 'google_kms_crypto_key').map((key) => key.deletion_policy)).toEqual(['ABANDON', 'ABANDON']);
  });

  test('is watched for lag as well as for connections, CPU and disk', () => {
    const alerts = database.resource.google_monitoring_alert_policy;
    function thresholds(server) {
      const found = {};
      for (const [name, { conditions }] of Object.entries(alerts)) {
        if (!name.startsWith(`${server}__on__`) || /__(down|backup)$/.test(name)) continue;
        const metric = name.split('__').at(-1);
        found[metric] = conditions[0].condition_threshold.threshold_value;
      }
      return found;
    }
    expect(thresholds('main')).toEqual({ connections: 320, cpu: 0.8, disk: 0.85 });
    expect(thresholds('main__far')).toEqual({ connections: 320, cpu: 0.8, disk: 0.85, lag: 60 });
    expect(alerts.main__far__on__lag.notification_channels).toEqual(['projects/acme-prod/notificationChannels/1']);
  });
});

test.each([
  { serverCa: 'perInstance', mode: 'GOOGLE_MANAGED_INTERNAL_CA', rotation: undefined },
  { serverCa: 'shared', mode: 'GOOGLE_MANAGED_CAS_CA', rotation: 'AUTOMATIC_ROTATION_DURING_MAINTENANCE' },
  { serverCa: 'customer', mode: 'CUSTOMER_MANAGED_CAS_CA', rotation: 'AUTOMATIC_ROTATION_DURING_MAINTENANCE' },
])('serverCa $serverCa rotates exactly when certificates last a year', ({ serverCa, mode, rotation }) => {
  const { server_ca_mode, server_certificate_rotation_mode } = only(databaseOf({ serverCa }), INSTANCE).settings
    .ip_configuration;
  expect(server_ca_mode).toEqual(mode);
  expect(server_certificate_rotation_mode).toEqual(rotation);
});

describe('connector enforcement', () => {
  const enforcementOf = (instance) =>
    all(databaseOf(instance), INSTANCE).map(({ settings }) => settings.connector_enforcement);

  test('is off on a PSC instance with a replica, as Cloud SQL allows only one of the two', () => {
    expect(enforcementOf({ replicas: { near: {} } })).toEqual(['NOT_REQUIRED', 'NOT_REQUIRED']);
  });

  test('stays on with private IP', () => {
    expect(enforcementOf({ connectivity: 'privateIp', replicas: { near: {} } })).toEqual(['REQUIRED', 'REQUIRED']);
  });
});

test("an instance with no key has Terraform forget a former key's grant, not delete it", () => {
  const grant = 'google_kms_crypto_key_iam_member.sql__main';
  expect(addressesOf(databaseOf({ encryptionKey: 'create' }))).toContain(grant);
  expect(databaseOf({}).removed).toEqual([{ from: grant, lifecycle: { destroy: false } }]);
  expect(databaseOf({ encryptionKey: 'create' }).removed).toBeUndefined();
});

test('pooling is turned off in so many words where the edition allows it', () => {
  const { settings } = only(databaseOf({ tier: 'db-perf-optimized-N-2' }), INSTANCE);
  expect(settings.connection_pool_config).toEqual([{ connection_pooling_enabled: false }]);
});

test('a primary takes its replicas along in an upgrade, and in a replacement', () => {
  const { main, main__near } = databaseOf({ replicas: { near: {} } }).resource[INSTANCE];
  expect(main.include_replicas_for_major_version_upgrade).toBe(true);
  expect(main__near.lifecycle.ignore_changes).toContain('database_version');
  expect(main__near.lifecycle.replace_triggered_by).toEqual(['google_sql_database_instance.main.id']);
});
