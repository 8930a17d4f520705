// The one part of the access layer that Terraform cannot apply: the default role of a login that is a database's owner.
import { DatabaseError } from 'pg';
import { databaseUsername } from '../../model/access/access';
import { ADMIN_ROLE } from '../../model/access/privileges';
import type { Instance } from '../../model/database/instances';
import { loginsOn } from '../../model/environment/environment';
import { roleOption } from '../../model/workloads/connection-variables';
import { isOwnerRecord } from '../../policy/review/access-changes';
import { textAt } from '../../policy/terraform-json';
import type { SynthesizedStack } from '../../stacks/synthesize';
import { onLoopback, withClient } from '../../sql/client';
import { type OwnerLogin, ownerLogins, mayNotAlter, startAsItself, startAsOwner } from '../../sql/owner-logins';
import { Failure } from '../errors';
import { note } from '../terminal/output';
import type { Session } from './session';

const NOT_ALLOWED = '42501';

const STARTS_AS_OWNER = `
SELECT FROM pg_db_role_setting JOIN pg_database d ON d.oid = setdatabase
WHERE pg_get_userbyid(setrole) = $1 AND datname = $2 AND format('role=%s_owner', datname) = ANY (setconfig)`;

type Owners = (readonly [Instance, OwnerLogin])[];

/** Makes each login start as the owner, or stop doing so, and returns those that the admin role may not change. */
async function setDefaults(session: Session, stack: SynthesizedStack, owners: Owners, wanted: boolean) {
  const refused: OwnerLogin[] = [];
  if (owners.length === 0) return refused;
  const deployer = databaseUsername(session.environment.deployer, 'postgres');
  await session.withStack(stack, async ({ tunnel }) => {
    for (const [{ id }, owner] of owners) {
      const [, port] = [...(tunnel?.ports ?? [])].find(([instance]) => instance.id === id) ?? [];
      if (port === undefined) continue;
      await withClient(onLoopback(port, deployer, 'postgres', roleOption(ADMIN_ROLE)), async (client) => {
        const { rows } = await client.query(STARTS_AS_OWNER, [owner.login, owner.database]);
        if (rows.length > 0 === wanted) return;
        await client.query(wanted ? startAsOwner(owner) : startAsItself(owner)).catch((error) => {
          if (!(error instanceof DatabaseError) || error.code !== NOT_ALLOWED) throw error;
          refused.push(owner);
        });
      });
    }
  });
  return refused;
}

/** Those that the state has as owners and the file no longer does. A login that is deleted takes its settings with it. */
async function formerOwners(session: Session): Promise<Owners> {
  const { environment } = session;
  const records = (await session.state('access')).filter(({ type, name }) => isOwnerRecord(`${type}.${name}`));
  return records.flatMap(({ attributes }) => {
    const [login = '', database = ''] = ['login', 'database'].map((key) => textAt(attributes, `input.value.${key}`));
    const instance = environment.homes.get(database);
    const kept = instance && loginsOn(environment, instance).find(({ username }) => username === login);
    if (!kept || kept.grants.some((grant) => grant.database === database && grant.asOwner)) return [];
    return [[instance, { login, database }] as const];
  });
}

/** Before the access layer's apply, which deletes the record that says whose setting is ours to remove. */
export async function retireOwners(session: Session, stack: SynthesizedStack): Promise<void> {
  const [kept] = await setDefaults(session, stack, await formerOwners(session), false);
  if (!kept) return;
  throw new Failure(
    `${kept.login} would go on starting as the owner of ${kept.database}, and PostgreSQL does not let the admin role change that.`,
    `Have the workload itself run this, and deploy again: SET ROLE NONE; ${startAsItself(kept)}`,
  );
}

/** After the access layer's apply, whether or not that changed anything. */
export async function admitOwners(session: Session, stack: SynthesizedStack): Promise<void> {
  const { environment } = session;
  const owners = environment.instances
    .filter(({ engine }) => engine === 'postgres')
    .flatMap((instance) => ownerLogins(environment, instance).map((owner) => [instance, owner] as const));
  for (const owner of await setDefaults(session, stack, owners, true)) note(mayNotAlter(owner));
}
