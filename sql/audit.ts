import type { ClientConfig } from 'pg';
import type { Instance } from '../model/database/instances';
import type { Environment } from '../model/environment/environment';
import { databaseDrift } from './audit-objects';
import { instanceDrift } from './audit-roles';
import { readDatabase, readServer } from './catalog';
import { withClient } from './client';
import type { Drift } from './drift';

/** Compares a live instance with the file, changing nothing. `login` says how to connect to a database on it. */
export async function auditInstance(
  environment: Environment,
  instance: Instance,
  login: (database: string) => ClientConfig,
  only?: string,
): Promise<Drift[]> {
  const server = await withClient(login(only ?? 'postgres'), readServer);
  const drift = [[...instanceDrift(environment, instance, server)]];
  for (const database of instance.databases.filter(({ name }) => name === (only ?? name))) {
    const { name } = database;
    const fix = `Run: gkesql deploy ${environment.name}`;
    drift.push(
      server.databases.includes(name)
        ? databaseDrift(await withClient(login(name), readDatabase), database)
        : [{ kind: 'missing-database', object: `database ${name}`, message: 'It does not exist.', sql: [], fix }],
    );
  }
  return drift.flat();
}
