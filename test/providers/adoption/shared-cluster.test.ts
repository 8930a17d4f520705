// The real command, providers, kubectl and Kubernetes API, in a cluster where another team has pods.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { connect } from 'node:tls';
import execa from 'execa';
import { RECORDED_CLUSTERS } from '../../support/google/running/clusters';
import { describeWith } from '../../support/jest/tools';
import { KUBERNETES_TOOLS } from '../../support/kubernetes/api-server';
import { importInto, NO_WAIT_FOR_APIS } from '../../support/project/running-world';
import { createWholeWorld } from '../../support/project/whole-world';
import { DEPLOYER, PLANNER } from '../../support/project/world';

const image = 'europe-docker.pkg.dev/acme-prod/apps/shop:1';
const NAMESPACES = ['default', 'theirs'];

jest.setTimeout(900_000);

async function certificateOf({ hostname, port }) {
  const socket = connect({ host: hostname, port, rejectUnauthorized: false });
  await once(socket, 'secureConnect');
  const certificate = socket.getPeerX509Certificate().toString();
  socket.destroy();
  return certificate;
}

describeWith([...KUBERNETES_TOOLS, 'kubectl', 'gcloud', 'sshd', 'ssh'], "workloads beside another team's", () => {
  let world, source;

  async function kubectl(...args) {
    const { host, token } = world.kubernetes.provider;
    const flags = [`--server=${host}`, `--token=${token}`, '--insecure-skip-tls-verify', '--kubeconfig=/dev/null'];
    return (await execa('kubectl', [...flags, `--cache-dir=${join(world.folder, 'cache')}`, ...args])).stdout;
  }

  function write(workloads, cluster = '') {
    const edited = source.replace(
      '  cluster: {',
      `  workloads: ${JSON.stringify(workloads)},\n  cluster: { ${cluster}`,
    );
    world.write({ 'environments/prod.ts': edited });
  }

  const WORKLOADS = { api: { image, namespace: 'default' }, worker: { image, namespace: 'theirs' } };

  beforeAll(async () => {
    world = await createWholeWorld({ tools: ['gcloud', 'cloud-sql-proxy', 'gke-gcloud-auth-plugin'] });
    const { host, token } = world.kubernetes.provider;
    const extension = readFileSync(join(world.folder, 'environments/prod.extend.ts'), 'utf8');
    world.write({
      'environments/prod.extend.ts': extension.replace('export default {', `export default { ${NO_WAIT_FOR_APIS},`),
      'kubernetes.pem': await certificateOf(new URL(host)),
    });
    world.env.SSL_CERT_FILE = join(world.folder, 'kubernetes.pem');
    world.set({ kubernetesCredentials: { [DEPLOYER]: { token }, [PLANNER]: { token } } });
    const dnsEndpointConfig = { endpoint: new URL(host).host };
    world.describe({ container: { controlPlaneEndpointsConfig: { dnsEndpointConfig } } });

    await kubectl('create', 'namespace', 'theirs');
    for (const namespace of NAMESPACES) {
      await kubectl('create', 'serviceaccount', 'default', `--namespace=${namespace}`);
      await kubectl('run', 'old', '--image=old', '--labels=app=old', `--namespace=${namespace}`);
    }
    source = await importInto(world, { clusters: { shop: RECORDED_CLUSTERS.dataplane } }, ['--cluster=shop']);
  });
  afterAll(() => world.stop());

  test('a namespace that exists is refused by diff and by deploy, before anything is changed', async () => {
    write(WORKLOADS);
    const refusal = { exitCode: 1, all: expect.stringContaining("add 'theirs' to cluster.existingNamespaces") };
    expect(await world.as(PLANNER, ['diff', 'prod', '--layer', 'cluster', 'workloads'])).toMatchObject(refusal);
    expect(await world.as(DEPLOYER, ['deploy', 'prod'])).toMatchObject(refusal);
    expect(world.google.requests.filter((request) => request.startsWith('PUT /container'))).toEqual([]);
  });

  test('once it is listed, it is not labelled, and no policy selects their pods there or in default', async () => {
    write(WORKLOADS, "existingNamespaces: ['theirs'],");
    const before = await world.kubernetes.get('/api/v1/namespaces/theirs');
    const { exitCode, all } = await world.as(DEPLOYER, ['deploy', 'prod']);
    expect({ exitCode, all }).toMatchObject({ exitCode: 0, all: expect.stringContaining('a pod acts as its node') });
    expect(await world.kubernetes.get('/api/v1/namespaces/theirs')).toEqual(before);

    for (const namespace of NAMESPACES) {
      const { items } = await world.kubernetes.get(
        `/apis/networking.k8s.io/v1/namespaces/${namespace}/networkpolicies`,
      );
      expect(items).toHaveLength(2);
      for (const { matchLabels = {}, matchExpressions = [] } of items.map(({ spec }) => spec.podSelector)) {
        const selector = [
          ...Object.entries(matchLabels).map((pair) => pair.join('=')),
          ...matchExpressions.map(({ key }) => key),
        ];
        expect(
          await kubectl('get', 'pods', `--namespace=${namespace}`, `--selector=${selector}`, '--output=name'),
        ).toBe('');
      }
    }
  });

  test('a destroy leaves the namespace and their pods', async () => {
    const destroyed = await world.as(DEPLOYER, ['destroy', 'prod', '--layer=workloads', '--confirm=prod']);
    expect(destroyed).toMatchObject({ exitCode: 0 });
    expect(await kubectl('get', 'pods,deployments', '--all-namespaces', '--output=name')).toBe('pod/old\npod/old');
  });
});
