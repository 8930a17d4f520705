// What a pod's Auth Proxy needs of Google: GKE's metadata server, two calls of the Admin API, and the instance's port 3307.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer, type IncomingMessage } from 'node:http';
import { type AddressInfo, connect } from 'node:net';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { createServer as createTlsServer, type TLSSocket } from 'node:tls';
import execa from 'execa';
import { folderWith, writeFiles } from '../files';
import { holds } from '../google/apis/iam';
import type { Store } from '../google/apis/store';
import type { Answer } from '../google/server';
import { getJson, HOST } from './cluster';

const PROJECT = 'acme-prod';

/** In the words of kubernetes-engine/docs/troubleshooting/authentication. */
const notYetGranted = (email: string): Answer => [
  403,
  `generic::permission_denied: loading: GenerateAccessToken("${email}", ""): googleapi: Error 403: Permission 'iam.serviceAccounts.getAccessToken' denied on resource (or it may not exist).`,
];

const NOT_AUTHORIZED: Answer = [
  403,
  { error: { code: 403, message: 'boss::NOT_AUTHORIZED: Not authorized to access resource.' } },
];

interface PodList {
  readonly items: readonly { metadata: { namespace: string }; spec: { serviceAccountName: string } }[];
}

/** The Google account that the pod at an address is annotated to act as, and the member that has to be allowed to. */
async function identityAt(address: string) {
  const { items } = await getJson<PodList>('pods', '--all-namespaces', `--field-selector=status.podIP=${address}`);
  const { metadata, spec } = items[0]!;
  type Account = { metadata: { annotations: Record<string, string> } };
  const account = await getJson<Account>(
    'serviceaccount',
    spec.serviceAccountName,
    `--namespace=${metadata.namespace}`,
  );
  return {
    email: account.metadata.annotations['iam.gke.io/gcp-service-account']!,
    member: `serviceAccount:${PROJECT}.svc.id.goog[${metadata.namespace}/${spec.serviceAccountName}]`,
  };
}

async function serviceAddress(name: string): Promise<Answer> {
  const [, service, namespace] = /^([\w-]+)\.([\w-]+)\.svc\.cluster\.local$/.exec(name) ?? [];
  if (!service) return [404, ''];
  const { spec } = await getJson<{ spec: { clusterIP: string } }>('service', service, `--namespace=${namespace}`);
  return [200, spec.clusterIP];
}

/** The port of an instance's PostgreSQL. It may throw, to keep an account out. */
type PortOf = (instance: string, account: string) => number;

/** Like Cloud SQL, it lets a client in only as the login of the account that its certificate was made for. */
async function admit(client: TLSSocket, portOf: PortOf): Promise<void> {
  client.on('error', () => {});
  const [startup] = (await once(client, 'data')) as [Buffer];
  const [, user] = /user\0([^\0]+)\0/.exec(startup.toString()) ?? [];
  const { CN: login, OU: instance } = client.getPeerCertificate().subject;
  if (user !== login) return void client.destroy();
  const database = connect(portOf(`${instance}`, `${login}.gserviceaccount.com`), '127.0.0.1').on('error', () => {});
  database.write(startup);
  client.pipe(database).pipe(client);
}

export async function startGoogleForPods(store: Store, portOf: PortOf) {
  const cwd = folderWith();
  const openssl = (command: string) => execa.sync('openssl', command.split(' '), { cwd }).stdout;
  openssl(
    `req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out cert.pem -subj /CN=instance -addext subjectAltName=IP:${HOST}`,
  );
  const [key, cert] = ['key.pem', 'cert.pem'].map((file) => readFileSync(join(cwd, file), 'utf8'));
  /** When each member was first seen to have its grant. */
  const grantedAt = new Map<string, number>();
  const settings = { /** How long a new Workload Identity grant takes to work. */ propagationSeconds: 0 };

  /** A token is the account's address. */
  async function tokenFor(address: string): Promise<Answer> {
    const { email, member } = await identityAt(address);
    if (!holds(store, `projects/${PROJECT}/serviceAccounts/${email}`, member)) return notYetGranted(email);
    if (!grantedAt.has(member)) grantedAt.set(member, Date.now() + settings.propagationSeconds * 1000);
    if (Date.now() < grantedAt.get(member)!) return notYetGranted(email);
    return [200, { access_token: email, expires_in: 3600, token_type: 'Bearer' }];
  }

  async function certificateFor(request: IncomingMessage): Promise<Answer> {
    const body = (await json(request)) as { public_key: string; access_token: string };
    writeFiles(cwd, { 'client.pem': body.public_key.replaceAll('RSA ', '') });
    const login = body.access_token.replace('.gserviceaccount.com', '');
    // Every instance has the same address here, so the certificate says which one is meant.
    const [, instance] = /([\w-]+):generateEphemeralCert/.exec(request.url!) ?? [];
    const signed = openssl(
      `x509 -new -force_pubkey client.pem -subj /CN=${login}/OU=${instance} -CA cert.pem -CAkey key.pem`,
    );
    return [200, { ephemeralCert: { cert: signed } }];
  }

  async function answer(request: IncomingMessage): Promise<Answer> {
    const path = new URL(request.url!, 'http://127.0.0.1').pathname;
    if (path.startsWith('/dns/')) return serviceAddress(path.slice('/dns/'.length));
    if (path.endsWith('/service-accounts/default/token')) return tokenFor(`${request.headers['x-forwarded-for']}`);
    if (path.endsWith('/project/project-id')) return [200, PROJECT];
    if (!path.startsWith('/sql/')) return [404, ''];
    const caller = request.headers.authorization?.replace('Bearer ', '');
    if (!holds(store, `projects/${PROJECT}`, `serviceAccount:${caller}`)) return NOT_AUTHORIZED;
    if (path.endsWith(':generateEphemeralCert')) return certificateFor(request);
    const instance = { region: 'europe-west8', backendType: 'SECOND_GEN', databaseVersion: 'POSTGRES_17' };
    // An address in place of the PSC name, which only a VPC's private zone could resolve.
    return [200, { ...instance, pscEnabled: true, dnsName: HOST, serverCaCert: { cert } }];
  }

  const api = createServer(async (request, response) => {
    const [status, body] = await answer(request).catch((error): Answer => [404, `${error}`]);
    response
      .writeHead(status, { 'Metadata-Flavor': 'Google' })
      .end(typeof body === 'string' ? body : JSON.stringify(body));
  }).listen(0, HOST);
  const instance = createTlsServer({ key, cert, ca: cert, requestCert: true }, (client) => {
    admit(client, portOf).catch(() => client.destroy());
  }).listen(3307, HOST);
  await Promise.all([once(api, 'listening'), once(instance, 'listening')]);
  return {
    url: `http://${HOST}:${(api.address() as AddressInfo).port}`,
    settings,
    stop() {
      api.close().closeAllConnections();
      instance.close();
    },
  };
}
