// How what an adopted database is like bears on the plan of the access layer.
import { ADMIN_ROLE } from '../../model/access/privileges';
import { addressName } from '../../model/names';
import { listOf } from '../../model/wording';
import type { DeployedResource, Plan } from '../../policy/review/plan';
import { blocksOf, has, type Json } from '../../policy/terraform-json';
import { handOverSql, type PublicRights } from '../../sql/public-rights';
import { Failure } from '../errors';

export interface AdoptedDatabase {
  /** The key of its instance. */
  readonly instance: string;
  readonly name: string;
  readonly keepsPublicRights: boolean;
  readonly database: PublicRights;
  /** Missing where the caller may not connect to the database yet. */
  readonly schema?: PublicRights;
}

/** Each grant to PUBLIC that the access layer has for these databases, with what PUBLIC has there now. */
function publicGrants(databases: readonly AdoptedDatabase[]) {
  return databases.flatMap((each) =>
    (['database', 'schema'] as const).flatMap((object) => {
      const rights = each[object];
      const address = `postgresql_grant.${addressName([each.instance, each.name, object, 'public'])}`;
      return rights ? { address, rights, kept: each.keepsPublicRights } : [];
    }),
  );
}

/** The stack with PUBLIC being granted what it has, where a pure synth could only assume PostgreSQL's defaults. */
export function withPublicRights(stack: Json, databases: readonly AdoptedDatabase[]): Json {
  const copy = structuredClone(stack);
  const bodies = new Map(blocksOf(copy).map(({ address, body }) => [address, body]));
  for (const { address, rights, kept } of publicGrants(databases)) {
    const body = bodies.get(address);
    if (body && kept) body.privileges = rights.privileges;
  }
  return copy;
}

/** The plan with the logins that depend on what it takes from PUBLIC. */
export function withDependents(plan: Plan, databases: readonly AdoptedDatabase[] = []): Plan {
  const revoked = publicGrants(databases).filter(({ kept }) => !kept);
  const changes = plan.changes.map((change) => {
    const grant = change.after && revoked.find(({ address }) => address === change.address);
    if (!grant) return change;
    const dependents = grant.rights.dependents.map(({ login, privileges }) => `${login} (${privileges.join(', ')})`);
    return { ...change, dependents };
  });
  return { ...plan, changes };
}

/** The admin role's grants on what someone else owns would do nothing, and the deploy would fail halfway. */
export function refuseForeignOwners(databases: readonly AdoptedDatabase[] = []): void {
  const refusals = databases.flatMap(({ name, database, schema }) => {
    const [ofDatabase, ofSchema] = [database.foreignOwner, schema?.foreignOwner ?? null];
    if (!ofDatabase && !ofSchema) return [];
    const owned = [
      ...(ofDatabase ? [`the database ${name} belongs to ${ofDatabase}`] : []),
      ...(ofSchema ? [`the schema public of ${name} belongs to ${ofSchema}`] : []),
    ];
    return `Refused: ${listOf(owned)}, so ${ADMIN_ROLE} cannot grant anything there. To hand it over, run this in ${name}:\n  ${handOverSql(name, ofDatabase, ofSchema)}`;
  });
  if (refusals.length === 0) return;
  throw new Failure(
    refusals.join('\n'),
    `Run it as a user who is a member of both the owner and ${ADMIN_ROLE}, as the owner itself is if it was made in Cloud SQL. The owner keeps its tables and its rights. Or list the database under unmanaged.databases instead.`,
  );
}

/** The grants that only stand for what PUBLIC had. Deleting one would revoke that, so Terraform has to forget it. */
export const keptPublicGrants = (deployed: readonly DeployedResource[]): string[] =>
  deployed
    .filter(
      ({ type, name, attributes }) =>
        type === 'postgresql_grant' && /__(database|schema)__public$/.test(name) && has(attributes, 'privileges'),
    )
    .map(({ type, name }) => `${type}.${name}`);
