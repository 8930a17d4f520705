// Systems that were built without this project go through the real import, with the real gcloud, and then the real provider.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { checkFolder } from '../../../model/check';
import { adoptionSteps } from '../../../policy/review/adoption/steps';
import { disruptions } from '../../../policy/review/effects';
import { Fleet } from '../../support/edits/fleet';
import { synthesizeFolder } from '../../support/edits/synthesize';
import { folderWith } from '../../support/files';
import { gcloudOn } from '../../support/google/real-gcloud';
import { RECORDED_CLUSTERS, VARIED_CLUSTERS } from '../../support/google/running/clusters';
import { RECORDED_INSTANCES, VARIED_INSTANCES } from '../../support/google/running/instances';
import { addRunning } from '../../support/google/running/project';
import { format } from '../../support/project/prettier';
import { describeWith } from '../../support/jest/tools';
import { gkesql } from '../../support/project/cli';
import { withPrintedWaivers } from '../../support/project/waivers';

const INSTANCES = { ...RECORDED_INSTANCES, ...VARIED_INSTANCES };
const CLUSTERS = { ...RECORDED_CLUSTERS, ...VARIED_CLUSTERS };

/** Each is a project and an environment. Its cluster, if there is one of that name, and these instances. */
const SYSTEMS = {
  minimal: ['minimal', 'backups'],
  addons: ['connectors', 'flags'],
  provisioned: ['cache'],
  holidays: ['denied', 'window'],
  quiet: ['encrypted'],
  confidential: ['zones', 'passwords'],
  dataplane: ['replicated'],
  'dns-and-ip': ['private'],
  'dns-only': ['mysql'],
  'own-range': ['west', 'east'],
  fleet: ['office'],
  autopilot: ['psc'],
  'public-only': ['tls', 'storage'],
};

const LAYERS = ['network', 'cluster', 'database'];

/** All that a first deploy may change in Google's description, with the words that diff must have for it. */
const NEEDED = [
  [/^settings\.databaseFlags\.cloudsql[._]iam_authentication\b/, 'gets IAM logins'],
  [/^settings\.databaseFlags\.activate_all_roles_on_login\b/, 'roles at login'],
  [/^settings\.dataApiAccess$/, 'gets the Data API'],
  [/^(settings\.ipConfiguration\.privateNetwork|ipAddresses\.PRIVATE\b)/, 'gets a private address'],
  [/^settings\.ipConfiguration\.pscConfig\.allowedConsumerProjects\.acme-/, 'Private Service Connect endpoints'],
  [/^workloadIdentityConfig\.workloadPool$/, 'gets Workload Identity'],
  [/\.dnsEndpointConfig\.allowExternalTraffic$/, 'opens its DNS endpoint'],
  [/\.authorizedNetworksConfig\.cidrBlocks\./, 'authorizes 10.'],
  [/^(settings\.userLabels|resourceLabels)\./, 'gets the labels'],
] as const;

/** Each value that says anything, by its path. The order of a list says nothing, so an item goes by its name. */
function valuesIn(node, path = ''): [string, unknown][] {
  if (typeof node !== 'object' || node === null) return node && node !== '0' ? [[path, node]] : [];
  const nameOf = (item) =>
    item.name ?? item.type ?? item.cidrBlock ?? item.startDate ?? item.resourceType ?? item.key ?? item;
  const entries = Array.isArray(node) ? node.map((item) => [nameOf(item), item]) : Object.entries(node);
  return entries.flatMap(([key, inner]) => valuesIn(inner, path ? `${path}.${key}` : key));
}

describeWith(['gcloud'], 'systems that were built without this project', () => {
  const folder = folderWith();
  const directory = join(folder, 'environments');
  const names = Object.keys(SYSTEMS);
  const imports = new Map();
  const planned = new Map(names.map((name) => [name, []]));
  let fleet, before, reviews, results, checked, requestsOfImport;

  /** Each instance, cluster and pool of a project, by its path. */
  const described = (project = '[^/]+') =>
    structuredClone(
      [...fleet.cloud.store].filter(([path]) =>
        new RegExp(`^projects/${project}/(instances/[^/]+|locations/[^/]+/clusters/.+)$`).test(path),
      ),
    );

  async function importSystem(name, env) {
    const project = `acme-${name}`;
    const instances = Object.fromEntries(SYSTEMS[name].map((each) => [each, INSTANCES[each]]));
    const clusters = name in CLUSTERS ? { [name]: CLUSTERS[name] } : {};
    addRunning(fleet.cloud.store, project, { instances, clusters });
    const primaries = SYSTEMS[name].filter((each) => !INSTANCES[each].masterInstanceName);
    const chosen = [
      ...primaries.map((each) => `--instance=${each}`),
      ...(name in CLUSTERS ? [`--cluster=${name}`] : []),
    ];
    const result = await gkesql(['import', name, `--project=${project}`, ...chosen], { cwd: folder, env });
    if (result.failed) throw new Error(result.all);
    const file = join(directory, `${name}.ts`);
    imports.set(name, { ...result, source: readFileSync(file, 'utf8') });
    writeFileSync(file, withPrintedWaivers(imports.get(name).source, result.stdout));
  }

  beforeAll(async () => {
    fleet = await Fleet.start({ kubernetes: false });
    const env = gcloudOn(fleet.cloud, 'owner@example.com');
    for (const name of names) await importSystem(name, env);
    requestsOfImport = [...fleet.cloud.requests];
    before = new Map(described());
    checked = await gkesql(['check'], { cwd: folder });
    if (checked.failed) throw new Error(checked.all);

    const stacks = await synthesizeFolder(directory);
    const environments = checkFolder(directory).entries.map(({ name, environment }) => ({
      name,
      file: environment.written,
      stacks: stacks[name],
      includes: (layer) => LAYERS.includes(layer),
      postgres: false,
    }));
    reviews = await fleet.review(environments);
    for (const layer of LAYERS) {
      const planOf = await fleet.batch(layer).lastPlan();
      for (const name of names) planned.get(name).push(...planOf(name).changes);
    }
    results = await fleet.deploy(environments);
  }, 1_800_000);
  afterAll(() => fleet.stop());

  test('are at least twelve recorded instances and eight recorded clusters', () => {
    expect(Object.values(SYSTEMS).flat().sort()).toEqual(Object.keys(INSTANCES).sort());
    expect(names).toEqual(expect.arrayContaining(Object.keys(CLUSTERS)));
    expect(Object.keys(RECORDED_INSTANCES).length).toBeGreaterThanOrEqual(12);
    expect(Object.keys(RECORDED_CLUSTERS).length).toBeGreaterThanOrEqual(8);
  });

  test('are only read by import', () => {
    expect(requestsOfImport.length).toBeGreaterThan(names.length);
    expect(requestsOfImport.filter((request) => !request.startsWith('GET '))).toEqual([]);
  });

  test.each(['fleet', 'own-range', 'autopilot', 'public-only'])('%s is described in a short file', (name) => {
    const { source, stdout } = imports.get(name);
    expect(`${source}\n${stdout}`).toMatchSnapshot();
  });

  describe.each(names)('%s', (name) => {
    test('gets a formatted file that needs no edit but its waivers', async () => {
      expect(imports.get(name).stdout).not.toContain('Edit the file by hand');
      expect(await format(imports.get(name).source)).toBe(imports.get(name).source);
    });

    test('deploys with no --allow, and has nothing left for a second diff', () => {
      expect(reviews.get(name)).toEqual({ errors: [], refusals: [], guarded: false });
      expect(results.get(name)).toMatchObject({ errors: [], pendingAfterOne: [] });
    });

    test('keeps every setting, apart from those that diff put into words', () => {
      const unexplained = described(`acme-${name}`).flatMap(([path, after]) => {
        const changes = planned.get(name).filter(({ before: found }) => found?.name === after.name);
        const words = changes.flatMap(adoptionSteps).map(({ what }) => what);
        const [had, has] = [before.get(path), after].map((each) => new Map(valuesIn(each)));
        const isExplained = (key) =>
          !had.has(key) && NEEDED.some(([pattern, said]) => pattern.test(key) && words.some((w) => w.includes(said)));
        return [...new Set([...had.keys(), ...has.keys()])]
          .filter((key) => key !== 'settings.settingsVersion' && !isDeepStrictEqual(had.get(key), has.get(key)))
          .filter((key) => !isExplained(key))
          .map((key) => `${path} ${key}: ${had.get(key)} became ${has.get(key)}`);
      });
      expect(unexplained).toEqual([]);
    });

    test('restarts nothing, but for an instance that gets its private address', () => {
      const isGettingAddress = (change) => adoptionSteps(change).some(({ what }) => what.includes('private address'));
      expect(disruptions(planned.get(name).filter((change) => !isGettingAddress(change)))).toEqual([]);
    });
  });
});
