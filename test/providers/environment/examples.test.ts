import { join } from 'node:path';
import { checkFolder } from '../../../model/check';
import { plannerMismatch } from '../../support/google/apis/permissions';
import { describeWithDefinitions } from '../../support/kubernetes/custom-resources';
import { Fleet } from '../../support/edits/fleet';
import { synthesizeFolder } from '../../support/edits/synthesize';
import { FIXTURES } from '../../support/environments/settings';
import { ROOT } from '../../support/files';
import { KUBERNETES_TOOLS } from '../../support/kubernetes/api-server';
import { describeWith } from '../../support/jest/tools';

const CHOSEN = [
  { directory: join(ROOT, 'examples/environments'), names: ['saas', 'langfuse', 'events', 'django', 'keycloak'] },
  { directory: FIXTURES, names: ['open'] },
];

async function environmentsIn({ directory, names }) {
  const { entries } = checkFolder(directory);
  const stacks = await synthesizeFolder(directory);
  const fileOf = (name) => entries.find((entry) => entry.name === name).environment.written;
  return names.map((name) => ({ name, file: fileOf(name), stacks: stacks[name], includes: () => true }));
}

describeWith(KUBERNETES_TOOLS, 'the applications', () => {
  describeWithDefinitions('with Gateways and synced secrets', () => {
    let environments, fleet, results;
    beforeAll(async () => {
      environments = (await Promise.all(CHOSEN.map(environmentsIn))).flat();
      fleet = await Fleet.start({ kubernetes: true });
      results = await fleet.deploy(environments);
    }, 1_800_000);
    afterAll(() => fleet.stop());

    test.each(CHOSEN.flatMap(({ names }) => names))(
      '%s deploys, settles in one apply, and its pods are admitted',
      (name) => {
        const { errors, pendingAfterOne } = results.get(name);
        expect({ errors, pendingAfterOne }).toEqual({ errors: [], pendingAfterOne: [] });
      },
    );

    test('Langfuse finds its database, Redis, bucket and secrets under its own names', async () => {
      const { data } = await fleet.kubernetes.get('/api/v1/namespaces/langfuse/configmaps/web-settings');
      expect(data).toMatchObject({
        DIRECT_URL: expect.stringContaining('role%3Dlangfuse_owner'),
        REDIS_HOST: '10.17.1.3',
        LANGFUSE_S3_EVENT_UPLOAD_BUCKET: data.EVENTS_BUCKET,
      });
      const { spec } = await fleet.kubernetes.get('/apis/apps/v1/namespaces/langfuse/deployments/web');
      const names = spec.template.spec.containers[0].env.map(({ name }) => name);
      expect(names).toEqual(['CLICKHOUSE_PASSWORD', 'ENCRYPTION_KEY', 'NEXTAUTH_SECRET', 'SALT']);
    });

    test('a generated secret is 64 hexadecimal characters, and is in no state', () => {
      const [{ payload }] = fleet.cloud.store.matching('.*/secrets/langfuse-generated-encryption-key/versions/1');
      const value = atob(payload.data);
      expect(value).toMatch(/^[0-9a-f]{64}$/);
      for (const { terraform } of fleet.batches.values()) expect(terraform.state()).not.toContain(value);
    });

    test("the planner's role holds what a plan reads, and no more", async () => {
      const stacks = environments.flatMap((environment) => Object.values(environment.stacks));
      expect(plannerMismatch(await fleet.requestsOfPlan(), stacks)).toEqual({ lacks: [], spare: [] });
    });
  });
});
