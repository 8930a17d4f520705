// What Cloud SQL does for a restore, with a real PostgreSQL behind each instance: clones, backups and promotion.
import { query, type Running, snapshotOf } from '../postgres/snapshot';
import { addInstance, type Instance, sqlRoutes } from './apis/sql';
import { type Named, ok, page, refusal, type Store } from './apis/store';
import type { Routes } from './server';

/** An instance as it was at one time. */
interface Moment {
  readonly time: Date;
  readonly instance: Instance;
  /** Its databases and users, by what follows the instance's path. */
  readonly contents: readonly (readonly [string, object])[];
  readonly start: Awaited<ReturnType<typeof snapshotOf>>;
}

interface Operation extends Named {
  operationType: string;
  targetId: string;
  status: 'RUNNING' | 'DONE';
}

interface Binding {
  role: string;
  members: string[];
  condition?: { expression: string };
}

const PROJECT = 'projects/acme-prod';
const API = `/sql/v1beta4/${PROJECT}`;
const pathOf = (name: string) => `${PROJECT}/instances/${name}`;

export class Recovery {
  private readonly servers = new Map<string, Running>();
  private readonly started: { stop(): Promise<void> }[] = [];
  private readonly moments: Moment[] = [];
  private readonly backups: (Moment & { readonly type: string })[] = [];
  private readonly operations: Operation[] = [];

  /** `first` is behind every instance that is not made here. */
  constructor(
    private readonly store: Store,
    private readonly first: Running,
  ) {}

  serverOf(name: string): Running {
    return this.servers.get(name) ?? this.first;
  }

  /** A clone of any time from now until the next call gets the instance as it is now. */
  async remember(name: string): Promise<void> {
    this.moments.push(await this.momentOf(name));
  }

  async backUp(name: string, type: 'AUTOMATED' | 'FINAL'): Promise<void> {
    this.backups.push({ ...(await this.momentOf(name)), type });
  }

  /** What `gcloud sql instances promote-replica` leaves. */
  async promote(name: string): Promise<void> {
    const { masterInstanceName, ...replica } = this.store.get<Instance>(pathOf(name))!;
    await this.create(name, { ...(await this.momentOf(masterInstanceName!)), instance: replica });
  }

  /** The port of an instance's PostgreSQL. It throws what would stop the Auth Proxy: no grant, no name or no endpoint. */
  portFor(name: string, account: string): number {
    const { store } = this;
    const instance = store.get<{ dnsName: string; pscServiceAttachmentLink: string }>(pathOf(name));
    if (!instance) throw new Error(`${name} does not exist.`);
    const { bindings } = store.get<{ bindings: Binding[] }>(`policies/${PROJECT}`)!;
    const holds = (role: string) =>
      bindings.some(
        (each) =>
          each.role === `roles/cloudsql.${role}` &&
          each.members.some((member) => member.endsWith(`:${account}`)) &&
          each.condition?.expression.includes(`${pathOf(name)}'`),
      );
    if (!holds('client') || !holds('instanceUser')) throw new Error(`${account} is NOT_AUTHORIZED on ${name}.`);
    const records = store.matching<{ rrdatas: string[] }>(`.*/rrsets/${instance.dnsName}/A`);
    const leadsThere = store
      .matching<{ IPAddress: string; target: string }>('.*/forwardingRules/.+')
      .filter(({ target }) => target.endsWith(instance.pscServiceAttachmentLink))
      .some(({ IPAddress }) => records.some(({ rrdatas }) => rrdatas.includes(IPAddress)));
    if (!leadsThere) throw new Error(`No endpoint and DNS record lead to ${name}.`);
    return this.serverOf(name).port;
  }

  /** `usual` with these on top. */
  routes(usual: Routes): Routes {
    const postgresOf = (path: string) => ({ api: (sql: string) => query(this.serverOf(path.split('/').at(-1)!), sql) });
    return {
      ...this.restoreRoutes(),
      ...usual,
      ...sqlRoutes(this.store, postgresOf),
      'GET /stand-in/port/([^/]+)/(.+)': ([name, account]) => ok(`${this.portFor(name, account)}`),
    };
  }

  stop(): Promise<unknown> {
    return Promise.all(this.started.map((server) => server.stop()));
  }

  private async momentOf(name: string): Promise<Moment> {
    const path = pathOf(name);
    const contents = [...this.store]
      .filter(([key]) => key.startsWith(`${path}/`))
      .map(([key, object]) => [key.slice(path.length), object] as const);
    const instance = structuredClone(this.store.get<Instance>(path)!);
    return { instance, contents, start: await snapshotOf(this.serverOf(name)), time: new Date() };
  }

  private async create(name: string, { instance, contents, start }: Moment): Promise<void> {
    const server = await start();
    this.started.push(server);
    this.servers.set(name, server);
    const made = { ...structuredClone(instance), name, state: 'RUNNABLE', createTime: new Date().toISOString() };
    addInstance(this.store, 'acme-prod', made);
    for (const [key, object] of contents) this.store.set(pathOf(name) + key, { ...object, instance: name });
  }

  private async copy(operationType: string, name: string, moment: Moment) {
    if (this.store.has(pathOf(name))) return refusal(409, 'The Cloud SQL instance already exists.');
    await this.create(name, moment);
    this.operations.push({ name: `copy-${this.operations.length}`, operationType, targetId: name, status: 'RUNNING' });
    return ok(this.operations.at(-1));
  }

  private restoreRoutes(): Routes {
    const { store, moments, backups, operations } = this;
    const momentsOf = (name: string) => moments.filter(({ instance }) => instance.name === name);
    /** Each is still running the first two times that it is read. */
    const reads = new Map<Operation, number>();
    function read(operation: Operation): Operation {
      reads.set(operation, (reads.get(operation) ?? 0) + 1);
      return { ...operation, status: reads.get(operation)! > 2 ? 'DONE' : 'RUNNING' };
    }
    return {
      [`GET ${API}/instances/([^/]+)/getLatestRecoveryTime`]: ([name]) =>
        ok({ earliestRecoveryTime: momentsOf(name)[0]?.time, latestRecoveryTime: new Date() }),
      [`POST ${API}/instances/([^/]+)/clone`]: ([name], { json }) => {
        const { destinationInstanceName, pointInTime } = json<{ cloneContext: Record<string, string> }>().cloneContext;
        const moment = momentsOf(name).findLast(({ time }) => time <= new Date(pointInTime!));
        if (!moment) throw new Error('The point in time is before the earliest that can be restored.');
        // A clone has the settings of its source, but for its maintenance window.
        const source = store.get<Instance>(pathOf(name))!;
        const instance = { ...source, settings: { ...source.settings, maintenanceWindow: undefined } };
        return this.copy('CLONE', destinationInstanceName!, { ...moment, instance });
      },
      [`GET ${API}/backups`]: (_, { query: parameters }) => {
        const listed = backups.map(({ instance, type, time }, index) => ({
          name: `${PROJECT}/backups/backup-${index}`,
          instance: instance.name,
          type,
          state: 'SUCCESSFUL',
          backupInterval: { startTime: time },
        }));
        return ok(page('backups', listed, parameters));
      },
      [`POST ${API}/instances/([^/]+)/restoreBackup`]: ([name], { json }) => {
        const backup = backups[Number(json<{ backup: string }>().backup.split('-').at(-1))]!;
        // Google restores no flags, and no settings of the backups.
        const settings = { ...backup.instance.settings, databaseFlags: undefined, backupConfiguration: {} };
        return this.copy('RESTORE_VOLUME', name, { ...backup, instance: { ...backup.instance, settings } });
      },
      [`GET ${API}/operations/(copy-\\d+)`]: ([name]) => ok(read(operations.find((each) => each.name === name)!)),
      [`GET ${API}/operations`]: (_, { query: parameters }) =>
        ok({ items: operations.filter(({ targetId }) => targetId === parameters.get('instance')).map(read) }),
    };
  }
}
