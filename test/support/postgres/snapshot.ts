import { rmSync } from 'node:fs';
import { join } from 'node:path';
import execa from 'execa';
import type { ClientConfig } from 'pg';
import { withClient } from '../../../sql/client';
import { embeddedBinaries } from '../../../sql/sandbox/binaries';
import { LocalServer } from '../../../sql/sandbox/local-server';
import { folderWith } from '../files';

/** A running PostgreSQL, and the way in for its superuser. */
export interface Running {
  readonly port: number;
  superuser(database?: string): ClientConfig;
}

/** As the Admin API. */
export const query = (server: Running, sql: string, database?: string) =>
  withClient(server.superuser(database), (client) => client.query(sql));

const dataOf = async (server: Running): Promise<string> =>
  (await query(server, 'SHOW data_directory')).rows[0].data_directory;

/** Copies the files of a server that nothing is writing to, and returns the function that starts another on them. */
export async function snapshotOf(source: Running): Promise<() => Promise<Running & { stop(): Promise<void> }>> {
  const files = join(folderWith(), 'data');
  await query(source, 'CHECKPOINT');
  await execa('cp', ['--archive', await dataOf(source), files]);
  rmSync(join(files, 'postmaster.pid'));
  return async () => {
    const server = new LocalServer({ binaries: embeddedBinaries() });
    await server.start();
    const data = await dataOf(server);
    await server.pause();
    rmSync(data, { recursive: true });
    await execa('cp', ['--archive', files, data]);
    await server.resume();
    const { port } = server;
    return { port, superuser: (database) => ({ ...source.superuser(database), port }), stop: () => server.stop() };
  };
}
