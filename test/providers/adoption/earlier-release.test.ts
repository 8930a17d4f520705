// Until 24fe7a7, adoption gave everything our defaults. What was adopted then must stay as that left it.
import { Fleet } from '../../support/edits/fleet';
import { releaseAt, synthesizeFolder } from '../../support/edits/synthesize';
import { folderWith } from '../../support/files';
import { describeWith } from '../../support/jest/tools';
import { KUBERNETES_TOOLS } from '../../support/kubernetes/api-server';

const image = 'europe-docker.pkg.dev/acme/apps/app:1';

const fileWith = (project, cluster, instance, more = {}) => ({
  project,
  region: 'europe-west8',
  network: {
    existing: {
      name: 'corp',
      subnets: { nodes: 'gke', podRange: 'pods', serviceRange: 'services' },
      privateServicesRange: 'managed',
    },
    ranges: { nodes: '10.1.0.0/20', pods: '10.4.0.0/14', services: '10.1.16.0/20', privateServices: '10.2.0.0/16' },
  },
  cluster: { adopt: { name: 'legacy', location: 'europe-west8' }, ...cluster },
  instances: {
    main: {
      adopt: { name: 'legacy-db', databases: ['orders'] },
      version: 'POSTGRES_16',
      tier: 'db-custom-2-7680',
      databases: ['orders'],
      ...instance,
    },
  },
  ...more,
});

const FILES = {
  plain: fileWith('acme-plain', {}, {}, { workloads: { api: { image, namespace: 'default' } } }),
  stated: fileWith(
    'acme-stated',
    { endpoint: 'private', authorizedNetworks: ['10.200.0.0/16'], releaseChannel: 'stable', nodePools: { ours: {} } },
    {
      connectivity: 'privateIp',
      flags: { log_min_duration_statement: 500 },
      backups: { retainedCount: 10 },
      serverCa: 'shared',
      replicas: { near: {} },
    },
    { labels: { team: 'shop' } },
  ),
};

const WATCHED = /^(google_container_|google_sql_|postgresql_|kubernetes_(namespace|network_policy))/;

describeWith(KUBERNETES_TOOLS, 'what an earlier release has adopted', () => {
  let fleet, first, reviews, results;

  beforeAll(async () => {
    const directory = folderWith(Object.fromEntries(Object.entries(FILES).map(([name, file]) => [`${name}.ts`, file])));
    const environmentsOf = (stacks) =>
      Object.entries(FILES).map(([name, file]) => ({
        name,
        file,
        stacks: stacks[name],
        includes: (layer) => layer !== 'bootstrap',
      }));
    const released = await synthesizeFolder(directory, await releaseAt('24fe7a7'));
    const current = environmentsOf(await synthesizeFolder(directory));
    fleet = await Fleet.start({ kubernetes: true });
    first = await fleet.deploy(environmentsOf(released));
    reviews = await fleet.review(current);
    results = await fleet.deploy(current);
  }, 1_800_000);
  afterAll(() => fleet.stop());

  test.each(Object.keys(FILES))('is not changed by an upgrade: %s', (name) => {
    expect(first.get(name).errors).toEqual([]);
    expect(first.get(name).changes.filter(({ address }) => WATCHED.test(address))).not.toEqual([]);
    expect(reviews.get(name)).toEqual({ errors: [], refusals: [], guarded: false });
    expect(results.get(name)).toMatchObject({ errors: [], pendingAfterOne: [] });
    expect(results.get(name).changes.filter(({ address }) => WATCHED.test(address))).toEqual([]);
  });
});
