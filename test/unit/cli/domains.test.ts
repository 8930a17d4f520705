import { createWorld, DEPLOYER, PLANNER } from '../../support/project/world';

let world;
beforeAll(async () => {
  world = await createWorld();
  const workloads = { web: { runtime: 'cloudRun', image: 'app:1', domains: ['shop.example.com'] } };
  world.write({
    'environments/prod.ts': { project: 'acme-prod', region: 'europe-west8', cluster: false, instances: {}, workloads },
  });
});
afterAll(() => world.stop());

test('output prints the records to add, and nothing that is sensitive', async () => {
  const outputs = {
    public_addresses: { value: { web: '203.0.113.7' } },
    dns_records: { value: [{ name: 'shop.example.com.', type: 'A', data: '203.0.113.7' }] },
    theirs: { value: 'hunter2', sensitive: true },
  };
  world.write({ 'buckets/acme-prod-prod-tfstate/prod/workloads/default.tfstate': { version: 4, outputs } });
  const { stdout } = await world.as(PLANNER, ['output', 'prod']);
  expect(stdout).toMatch(
    /^workloads.public_addresses.web +203.0.113.7\n\nAdd these.*\nshop.example.com. +A +203.0.113.7$/s,
  );
  expect(stdout).not.toContain('hunter2');
});

test.each([
  { state: 'ACTIVE', line: /^ok +the certificate of shop.example.com is active$/m, exitCode: 0 },
  {
    state: 'PROVISIONING',
    line: /^pending the certificate .* Google says: CONFIG.* gkesql output prod$/m,
    exitCode: 0,
  },
  { state: 'FAILED', line: /^FAILED +the certificate .* has to be replaced/m, exitCode: 1 },
])('verify reports a certificate that is $state', async ({ state, line, exitCode }) => {
  world.set({
    describe: {
      run: { status: { conditions: [{ type: 'Ready', status: 'True' }] } },
      'certificate-manager': { managed: { state, authorizationAttemptInfo: [{ failureReason: 'CONFIG' }] } },
    },
  });
  expect(await world.as(DEPLOYER, ['verify', 'prod'])).toMatchObject({ stdout: expect.stringMatching(line), exitCode });
});
