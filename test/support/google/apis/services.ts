import { createHash } from 'node:crypto';
import type { Json } from '../../../../policy/terraform-json';
import type { Routes } from '../server';
import { monitoringRoutes } from './monitoring';
import { RECORDED } from './recorded';
import { collection, type CollectionOptions, merged, type Named, ok, projectNumberOf, type Store } from './store';

interface Bucket extends Named {
  location: string;
}

interface SecretVersion extends Named {
  state: 'ENABLED' | 'DESTROYED';
}

interface NamedOptions extends Pick<CollectionOptions, 'answer'> {
  readonly defaults?: Json;
}

const REGIONAL = 'projects/[^/]+/locations/[^/]+';

const operation = (response: object) => ({ name: 'operation', done: true, response });

/** A collection whose objects get their id from a query parameter, and their path as their name. */
const named = (parameter: string, { defaults = {}, ...more }: NamedOptions = {}) => ({
  idOf: (_: Json, query: URLSearchParams) => query.get(parameter),
  complete: (object: Json, name: string) => ({ ...merged(defaults, object), name }),
  ...more,
});

/** The id of a deleted CA pool can never be used again. */
function caPoolRoutes(store: Store): Routes {
  const deleted = new Set<string>();
  return collection(store, 'ca/v1', `${REGIONAL}/caPools`, {
    ...named('caPoolId', { answer: operation }),
    complete(pool, name) {
      if (!deleted.has(name)) return { ...pool, name };
      throw new Error(
        `Previously used CaPool ids may not be reused. A \`CaPool\` for \`${name}\` has previously been deleted`,
      );
    },
    beforeDelete: (_, name) => deleted.add(name),
  });
}

function keyRoutes(store: Store): Routes {
  const authorities = `${REGIONAL}/caPools/[^/]+/certificateAuthorities`;
  return {
    ...collection(store, 'kms/v1', `${REGIONAL}/keyRings`, named('keyRingId')),
    ...collection(
      store,
      'kms/v1',
      `${REGIONAL}/keyRings/[^/]+/cryptoKeys`,
      named('cryptoKeyId', { defaults: RECORDED.cryptoKey }),
    ),
    ...caPoolRoutes(store),
    ...collection(
      store,
      'ca/v1',
      authorities,
      named('certificateAuthorityId', { defaults: { state: 'STAGED' }, answer: operation }),
    ),
    [`POST /ca/v1/(${authorities}/[^/]+):(enable|disable)`]: ([path, method]) =>
      ok(operation(Object.assign(store.get<Json>(path)!, { state: `${method.toUpperCase()}D` }))),
  };
}

function secretRoutes(store: Store): Routes {
  // A secret answers to its project's number as well as its id.
  const canonical = (path: string) => path.replace(/(?<=^projects\/)[a-z][^/]+/, projectNumberOf);
  const secret = '/secrets/v1/(projects/[^/]+/secrets/[^/:]+)';
  const version = '/secrets/v1/(projects/[^/]+/secrets/[^/]+/versions/\\d+)';
  const describe = ([path]: readonly [string, ...string[]]) =>
    store.has(canonical(path)) && ok({ ...store.get(canonical(path)), payload: undefined });
  return {
    ...collection<Named>(store, 'secrets/v1', 'projects/[^/]+/secrets', {
      idOf: (_, query) => query.get('secretId'),
      complete: (object, path) => ({ ...object, name: canonical(path) }),
      beforeDelete: ({ name }) => store.remove(name),
    }),
    [`POST ${secret}:addVersion`]: ([path], { json }) => {
      const name = `${canonical(path)}/versions/${store.matching(`${canonical(path)}/versions/.+`).length + 1}`;
      store.set(name, { ...json(), name, state: 'ENABLED', createTime: '2026-01-01T00:00:00Z' });
      return describe([name]);
    },
    [`GET ${version}`]: describe,
    [`GET ${version}:access`]: ([path]) => store.read([canonical(path)]),
    [`POST ${version}:enable`]: describe,
    [`POST ${version}:destroy`]: ([path]) => {
      store.get<SecretVersion>(canonical(path))!.state = 'DESTROYED';
      return describe([path]);
    },
  };
}

function bucketRoutes(store: Store): Routes {
  const object = (bucket: string, name: string) => `b/${bucket}/o/${name}`;
  return {
    ...collection<Bucket>(store, 'storage/v1', 'b', {
      idOf: ({ name }) => name,
      complete: (bucket) => ({
        ...RECORDED.bucket,
        ...bucket,
        location: bucket.location.toUpperCase(),
        id: bucket.name,
        projectNumber: '1',
      }),
    }),
    'GET /storage/v1/b/([^/]+)/o': ([bucket]) => ok({ items: store.matching(object(bucket, '.+')) }),
    'GET /storage/v1/b/[^/]+/anywhereCaches/?': () => ok({}),
    'POST /upload/storage/v1/b/([^/]+)/o': ([bucket], { query, bytes }) => {
      const body = bytes.toString('latin1');
      const part = body.split(body.slice(0, body.indexOf('\r\n')))[2]!;
      const md5Hash = createHash('md5')
        .update(part.slice(part.indexOf('\r\n\r\n') + 4, -2), 'latin1')
        .digest('base64');
      const name = query.get('name')!;
      store.set(object(bucket, name), { bucket, name, md5Hash, generation: '1', storageClass: 'STANDARD' });
      return store.read([object(bucket, name)]);
    },
    'GET /storage/v1/(b/[^/]+/o/.+)': store.read,
    'DELETE /storage/v1/(b/[^/]+/o/.+)': ([path]) => store.delete(path) && [204, ''],
  };
}

/** What Cloud Run stores for a service that is sent with no traffic. */
const TO_NEWEST_REVISION = { type: 'TRAFFIC_TARGET_ALLOCATION_TYPE_LATEST', percent: 100 };

/** Cloud Run takes a whole service or job on each update, and gives a service's ingress container a port. */
function cloudRunRoutes(store: Store, kind: string, parameter: string, defaults: Json = {}): Routes {
  const pattern = `${REGIONAL}/${kind}`;
  const options = named(parameter, { defaults: { launchStage: 'GA', ...defaults }, answer: operation });
  return {
    ...collection(store, 'run/v2', pattern, options),
    [`PATCH /run/v2/(${pattern}/[^/:]+)`]: ([path], { json }) => {
      store.set(path, options.complete(json(), path));
      return ok(operation(store.get<Json>(path)!));
    },
  };
}

/** Cloud KMS, CA Service, Secret Manager, Cloud Storage, Monitoring, Cloud Run, functions and Scheduler. */
export const serviceRoutes = (store: Store): Routes => ({
  ...keyRoutes(store),
  ...secretRoutes(store),
  ...bucketRoutes(store),
  ...cloudRunRoutes(store, 'services', 'serviceId', { traffic: [TO_NEWEST_REVISION] }),
  ...cloudRunRoutes(store, 'jobs', 'jobId'),
  ...collection(store, 'functions/v2', `${REGIONAL}/functions`, named('functionId', { answer: operation })),
  // Scheduler's jobs would have the same paths as Cloud Run's, so they are stored with their API's version in front.
  ...collection<Named>(store, 'scheduler', `v1/${REGIONAL}/jobs`, {
    idOf: ({ name }) => name.split('/').at(-1)!,
    complete: (job) => ({ state: 'ENABLED', ...job }),
  }),
  [`POST /scheduler/(v1/${REGIONAL}/jobs/[^/]+):resume`]: store.read,
  ...monitoringRoutes(store),
});
