// The procedure of docs/lost-region.md, with the real command, providers and gcloud, and real PostgreSQL.
import { onLoopback, withClient } from '../../../sql/client';
import { projectNumberOf, refusal } from '../../support/google/apis/store';
import { describeWith } from '../../support/jest/tools';
import { query } from '../../support/postgres/snapshot';
import { createRecoveryWorld } from '../../support/project/recovery-world';
import { DEPLOYER, PLANNER } from '../../support/project/world';

const [FIRST, SECOND] = ['europe-west8', 'europe-west4'];
const OWNER = 'owner@example.com';
const SECOND_DEPLOYER = 'prod-b-deployer@acme-prod.iam.gserviceaccount.com';
const PROMOTED = 'projects/acme-prod/instances/prod-main-far';
const SECRET = 'projects/acme-prod/secrets/prod-generated-key';
const SLOW = 1_200_000;

const PROD = {
  project: 'acme-prod',
  region: FIRST,
  stateLocation: 'EU',
  secretRegions: [SECOND],
  cluster: false,
  alerts: false,
  dnsZones: { 'example.com': 'example-com' },
  instances: { main: { databases: ['orders'], replicas: { far: { region: SECOND } } } },
  buckets: { uploads: { location: 'EU' } },
  workloads: {
    api: {
      runtime: 'cloudRun',
      image: 'europe-docker.pkg.dev/acme-prod/apps/shop:1',
      domains: ['shop.example.com'],
      access: { orders: 'writer' },
      buckets: { uploads: 'writer' },
      env: { KEY: { generate: 'key' } },
    },
  },
};

const SECOND_FILE = `import prod from './prod';
export default {
  ...prod,
  region: '${SECOND}',
  takesOver: 'prod',
  instances: { main: { ...prod.instances.main, replicas: {}, switchedTo: 'prod-main-far' } },
};`;

const NO_WAITS = `export default {
  network: (stack) => stack.addOverride('resource.time_sleep.apis.create_duration', '0s'),
};`;

describeWith(['sshd', 'ssh', 'gcloud'], 'a region that is lost', () => {
  let world;
  let isDown = false;
  const refused = [];

  /** Whether a request is for something that only the first region has. */
  function needsFirstRegion(store, request, body) {
    const [, path] = /(projects\/[^/]+\/(?:instances|secrets)\/[^/:]+|b\/[^/]+)/.exec(request) ?? [];
    const { region, location, replication } = store.get(path) ?? {};
    const homes = replication?.userManaged.replicas.map((each) => each.location) ?? [region ?? location];
    const isMade = request.startsWith('POST') && !request.includes('/upload/') && body.toLowerCase().includes(FIRST);
    return request.includes(FIRST) || isMade || homes.every((home) => home?.toLowerCase() === FIRST);
  }

  function withOutage(routes, { store }) {
    function outage([request], { text }) {
      if (!isDown || !needsFirstRegion(store, request, text)) return undefined;
      refused.push(request);
      return refusal(400, `The region ${FIRST} is unavailable.`);
    }
    return { '(\\w+ .*)': outage, ...routes };
  }

  async function succeeding(account, args) {
    const result = await world.as(account, args);
    if (result.exitCode !== 0) throw new Error(result.all);
    return result;
  }

  const secretVersions = () => world.store.matching(`${SECRET.replace('acme-prod', projectNumberOf)}/versions/.+`);
  const addressInDns = () => world.store.matching('.*/rrsets/shop\\.example\\.com\\./A')[0]?.rrdatas[0];
  const addressOf = (name) => world.store.get(`projects/acme-prod/global/addresses/${name}-api-https`).address;
  const certificates = () => world.store.matching('.*/certificates/[^/]+').map(({ name }) => name);
  let secretBefore;

  beforeAll(async () => {
    world = await createRecoveryWorld({ adapt: withOutage });
    // The stand-in for gcloud only makes a bucket's folder.
    for (const name of ['acme-prod-prod-tfstate', 'acme-prod-prod-b-tfstate'])
      world.store.set(`b/${name}`, { id: name, name, location: 'EU', storageClass: 'STANDARD', projectNumber: '1' });
    world.store.set('projects/acme-prod/managedZones/example-com', { name: 'example-com', dnsName: 'example.com.' });
    world.describe({ run: { status: { conditions: [{ type: 'Ready', status: 'True' }] } } });
    world.write({ 'environments/prod.ts': PROD, 'environments/prod.extend.ts': NO_WAITS });
    await succeeding(OWNER, ['bootstrap', 'prod', '--retry-wait=0']);
    await succeeding(DEPLOYER, ['deploy', 'prod']);
    await query(world.postgres, "SET ROLE orders_owner; CREATE TABLE invoices AS SELECT 'paid' AS state", 'orders');
    secretBefore = structuredClone(secretVersions());
  }, SLOW);
  afterAll(() => world.stop());

  test('had its state and its generated secret elsewhere too', () => {
    const created = world.calls('gcloud').find(({ args }) => args.slice(0, 3).join(' ') === 'storage buckets create');
    expect(created.args).toContain('--location=EU');
    expect(world.store.get(SECRET).replication.userManaged.replicas).toEqual([
      { location: SECOND },
      { location: FIRST },
    ]);
    expect(secretBefore).toHaveLength(1);
  });

  test('leaves its own environment with no way to deploy', async () => {
    isDown = true;
    const { stderr } = await world.as(DEPLOYER, ['deploy', 'prod', '--layer', 'network', '--retry-wait=0']);
    expect(stderr).toContain('is unavailable');
    refused.length = 0;
  });

  test(
    'is taken over with a promotion, one file, a bootstrap and a deploy, which ask nothing of it',
    async () => {
      await world.recovery.promote('prod-main-far');
      await world.postgres.pause();
      world.write({ 'environments/prod-b.ts': SECOND_FILE, 'environments/prod-b.extend.ts': NO_WAITS });
      await succeeding(OWNER, ['bootstrap', 'prod-b', '--retry-wait=0']);
      await succeeding(SECOND_DEPLOYER, ['deploy', 'prod-b', '--retry-wait=0']);
      expect(refused).toEqual([]);
    },
    SLOW,
  );

  test('has its application in the second region, with the same data, secret, bucket, domain and certificate', async () => {
    const { template } = world.store.get(`projects/acme-prod/locations/${SECOND}/services/prod-b-api`);
    const variables = Object.fromEntries(
      template.containers.flatMap(({ env = [] }) => env).map((each) => [each.name, each]),
    );
    expect(variables.KEY.valueSource.secretKeyRef.secret).toContain('prod-generated-key');
    expect(secretVersions()).toEqual(secretBefore);
    expect(variables.UPLOADS_BUCKET.value).toBe('acme-prod-prod-uploads');
    for (const resource of [SECRET, 'b/acme-prod-prod-uploads'])
      expect(JSON.stringify(world.store.get(`policies/${resource}`))).toContain(template.serviceAccount);

    const instance = variables.DB_INSTANCE_CONNECTION_NAME.value.split(':')[2];
    const login = onLoopback(
      world.recovery.portFor(instance, template.serviceAccount),
      variables.PGUSER.value,
      'orders',
    );
    const { rows } = await withClient(login, (client) =>
      client.query("UPDATE invoices SET state = state || '!' RETURNING *"),
    );
    expect(rows).toEqual([{ state: 'paid!' }]);
    expect(world.store.get(PROMOTED).settings.backupConfiguration.enabled).toBe(true);

    expect(addressInDns()).toBe(addressOf('prod-b'));
    expect(world.store.matching('.*/certificateMaps/prod-b-api-https/.+')).toMatchObject([
      { certificates: certificates() },
    ]);
  });

  test('is left out of CI', async () => {
    const { stdout } = await succeeding(PLANNER, ['list', '--json']);
    expect(JSON.parse(stdout).environments.map(({ name }) => name)).toEqual(['prod-b']);
  });

  test(
    'has no plan, once it is back, that deletes the promoted primary or takes the domain',
    async () => {
      isDown = false;
      await world.postgres.resume();
      const { stdout } = await world.as(PLANNER, ['diff', 'prod', '--layer', 'database', 'workloads', '--format=json']);
      const { stacks, refusals } = JSON.parse(stdout);
      expect(stacks[0].changes.filter(({ action }) => action !== 'update')).toEqual([]);
      expect(refusals.map(({ reason }) => reason)).toEqual([
        expect.stringContaining('prod-main-far has been promoted'),
        expect.stringContaining('prod-b has taken over from prod'),
      ]);
      expect(await world.as(DEPLOYER, ['deploy', 'prod'])).toMatchObject({ exitCode: 1 });
    },
    SLOW,
  );

  test(
    'can be destroyed, and leaves what the second environment uses',
    async () => {
      const main = { databases: ['orders'], deletionProtection: false };
      const waive = { 'production-deletion-protection': 'It has been taken over.' };
      world.write({
        'environments/prod.ts': { ...PROD, waive, instances: { main } },
        'environments/prod-b.ts': SECOND_FILE.replace('switchedTo', 'deletionProtection: true, switchedTo'),
      });
      const kept = () => ({
        instance: world.store.get(PROMOTED),
        secret: secretVersions(),
        bucket: world.store.get('b/acme-prod-prod-uploads'),
        certificates: certificates(),
        address: addressInDns(),
      });
      const before = structuredClone(kept());
      await succeeding(DEPLOYER, ['deploy', 'prod', '--layer', 'database']);
      await succeeding(DEPLOYER, ['destroy', 'prod', '--confirm=prod', '--layer', 'database', 'access', 'workloads']);
      expect(world.store.has('projects/acme-prod/instances/prod-main')).toBe(false);
      expect(kept()).toEqual(before);
      expect(world.recovery.portFor('prod-main-far', 'prod-b-api@acme-prod.iam.gserviceaccount.com')).toBeGreaterThan(
        0,
      );
    },
    SLOW,
  );
});
