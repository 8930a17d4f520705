import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseAllDocuments } from 'yaml';
import { synthesizeStacks } from '../../../index';
import { findingsOf, withWorkload } from '../../support/environments/settings';
import { all, only, stacksOf } from '../../support/environments/stacks';
import { folderWith } from '../../support/files';
import { gkesql } from '../../support/project/cli';

const image = 'app:1';
const NOT_TEXT = Buffer.from([0xff, 0xfe, 0x00, 0x0a]);

const folder = folderWith({
  'prod.ts': withWorkload({
    image,
    access: { orders: 'reader' },
    env: { KEY: { secret: 'key' } },
    files: {
      '/etc/app/windows.ini': { source: 'config/windows.ini' },
      '/etc/app/store.jks': { source: 'store.jks' },
      '/etc/app/database.ini': { template: 'database=${PGDATABASE}\n' },
      '/etc/app/key.ini': { template: 'password="${KEY}" $1\n' },
    },
  }),
  'config/windows.ini': '\ufeffa\r\nb\rc',
});
writeFileSync(join(folder, 'store.jks'), NOT_TEXT);

const { 'prod-workloads': stack } = synthesizeStacks(folder);
const { metadata, spec: pod } = only(stack, 'kubernetes_deployment_v1').spec.template;
const keyOf = (path) => pod.container[0].volume_mount.find(({ mount_path }) => mount_path === path).sub_path;

test('a source is stored byte for byte, and a template filled in', () => {
  const { data, binary_data } = stack.resource.kubernetes_config_map_v1.api__files;
  expect(data).toEqual({
    [keyOf('/etc/app/windows.ini')]: '${""}\ufeffa\r\nb\rc',
    [keyOf('/etc/app/database.ini')]: 'database=orders\n',
  });
  expect(binary_data).toEqual({ [keyOf('/etc/app/store.jks')]: NOT_TEXT.toString('base64') });
});

test('a change to either kind changes the pod', () => {
  expect(metadata.annotations['gkesql/files']).toMatch(/api__files\.data.*api__files\.binary_data/);
});

test("a file with a secret in it is put together in the pod, from text that is not in the writer's script", () => {
  const [writer] = pod.init_container;
  expect(writer.env.at(-1)).toEqual({ name: 'GKESQL_FILE_0', value: 'password="$(KEY)" $$1\n' });
  expect(writer.command.at(-1)).toContain(`"$GKESQL_FILE_0" > /files/${keyOf('/etc/app/key.ini')}`);
});

test('a source with a key in it is refused', () => {
  const source = join(folderWith({ 'key.pem': '-----BEGIN PRIVATE KEY-----\ne\u0301' }), 'key.pem');
  expect(findingsOf(withWorkload({ files: { '/key.pem': { source } } }))).toMatchObject([
    { path: 'workloads.api.files./key.pem', message: expect.stringContaining('a private key') },
  ]);
});

test('on Cloud Run, a folder is a secret that only the workload may read, with a version for each file', () => {
  const files = { '/config/a.ini': 'a', '/config/b.ini': 'b', '/other/c': 'c' };
  const { workloads, network } = stacksOf(withWorkload({ image, runtime: 'cloudRun', files }));
  const { volumes, containers } = only(workloads, 'google_cloud_run_v2_service').template;
  expect(containers[0].volume_mounts.map(({ mount_path }) => mount_path)).toEqual(['/config', '/other']);
  expect(volumes.map(({ secret }) => secret.items.map(({ path }) => path))).toEqual([['a.ini', 'b.ini'], ['c']]);
  expect(all(workloads, 'google_secret_manager_secret_iam_member').map(({ member }) => member)).toEqual(
    Array(2).fill('serviceAccount:prod-api@acme-prod.iam.gserviceaccount.com'),
  );
  expect(all(network, 'google_project_service').map(({ service }) => service)).toContain(
    'secretmanager.googleapis.com',
  );
});

test('manifest prints their ConfigMap after the template', async () => {
  const { stdout } = await gkesql(['manifest', 'prod', 'api', '--environments', folder]);
  const { data, binaryData } = parseAllDocuments(stdout, { version: '1.1' })[3].toJS();
  expect(data).toEqual({
    [keyOf('/etc/app/windows.ini')]: '\ufeffa\r\nb\rc',
    [keyOf('/etc/app/database.ini')]: 'database=orders\n',
  });
  expect(binaryData).toEqual({ [keyOf('/etc/app/store.jks')]: NOT_TEXT.toString('base64') });
});

test("the sandbox writes them to a folder, with the caller's value for a secret", async () => {
  const command = ['sh', '-c', 'cd "$GKESQL_FILES/etc/app" && cat database.ini key.ini'];
  const args = ['sandbox', 'prod', '--environments', folder, '--as', 'api', '--', ...command];
  const { stdout } = await gkesql(args, { env: { ...process.env, KEY: 'mine' } });
  expect(stdout).toBe('database=orders\npassword="mine" $1');
});
