import { join } from 'node:path';
import { checkFolder } from '../../../model/check';
import { plannerMismatch } from '../../support/google/apis/permissions';
import { isListedCorrection } from '../../support/environments/corrections';
import { Fleet } from '../../support/edits/fleet';
import { destroyedBy } from '../../support/edits/replaced';
import { releaseAt, synthesizeFolder } from '../../support/edits/synthesize';
import { KUBERNETES_TOOLS } from '../../support/kubernetes/api-server';
import { describeWithDefinitions } from '../../support/kubernetes/custom-resources';
import { describeWith } from '../../support/jest/tools';

const FIXTURES = 'test/fixtures/environments';

// Each folder's environments share one Kubernetes API, so these are ones whose namespaces differ.
const ENVIRONMENTS = [
  { folder: FIXTURES, names: ['adopted', 'auto', 'full', 'guest'] },
  { folder: 'environments', names: ['prod'] },
];

const WITH_DOMAINS = [
  { folder: FIXTURES, names: ['open'] },
  { folder: 'examples/environments', names: ['saas'] },
];

// Each release's commit must be in the clone, so a shallow one cannot run this.
describeWith(KUBERNETES_TOOLS, 'an upgrade', () => {
  describe('from 1b711a3', () => testUpgrade('1b711a3', ENVIRONMENTS));
  describe('from 89c4325', () => testUpgrade('89c4325', ENVIRONMENTS));
  describeWithDefinitions('from 89c4325, with domains and synced secrets', () => testUpgrade('89c4325', WITH_DOMAINS));
});

function testUpgrade(commit, environments) {
  const outcomes = new Map();
  const planRequests = [];
  const plannedStacks = [];

  /** Deploys the release's own files with the release's code, and then the same files with today's. */
  async function upgrade(release, { folder, names }) {
    const directory = join(release, folder);
    const { entries } = checkFolder(directory);
    const [released, current] = await Promise.all([synthesizeFolder(directory, release), synthesizeFolder(directory)]);
    const environmentsOf = (stacks) =>
      names.map((name) => ({
        name,
        file: entries.find((entry) => entry.name === name).environment.written,
        stacks: stacks[name],
        includes: () => true,
      }));
    const fleet = await Fleet.start({ kubernetes: true });
    try {
      // Some of these files asked for what Google refuses. The upgrade must hold for whoever got them through.
      fleet.cloud.store.lenient = true;
      const before = await fleet.deploy(environmentsOf(released));
      fleet.cloud.store.lenient = false;
      const reviews = await fleet.review(environmentsOf(current));
      const results = await fleet.deploy(environmentsOf(current));
      plannedStacks.push(...names.flatMap((name) => Object.values(current[name])));
      planRequests.push(...(await fleet.requestsOfPlan()));
      for (const name of names) {
        outcomes.set(name, { before: before.get(name), review: reviews.get(name), result: results.get(name) });
      }
    } finally {
      await fleet.stop();
    }
  }

  beforeAll(async () => {
    const release = await releaseAt(commit);
    await Promise.all(environments.map((each) => upgrade(release, each)));
  }, 1_800_000);

  test("the planner's role holds what a plan reads, and no more", () => {
    expect(plannerMismatch(planRequests, plannedStacks)).toEqual({ lacks: [], spare: [] });
  });

  describe.each(environments.flatMap(({ names }) => names))('%s', (name) => {
    test('plans, is not refused, and settles in one apply', () => {
      const { before, review, result } = outcomes.get(name);
      expect(before.errors).toEqual([]);
      expect(review).toEqual({ errors: [], refusals: [], guarded: false });
      expect(result.errors).toEqual([]);
      expect(result.pendingAfterOne).toEqual([]);
    });

    test('replaces and deletes nothing but what docs/upgrading.md lists', () => {
      const destroyed = destroyedBy(outcomes.get(name).result.changes);
      expect(destroyed.filter(({ address }) => !isListedCorrection(address))).toEqual([]);
      expect(destroyed.map(({ action, address }) => `${action} ${address}`).sort()).toMatchSnapshot();
    });
  });
}
