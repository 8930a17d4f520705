// An instance that is adopted or switched to may have some of the file's logins already, and creating one again would fail.
import type { Instance } from '../../model/database/instances';
import type { Environment } from '../../model/environment/environment';
import type { DeployedResource } from '../../policy/review/plan';
import { blocksOf, type Json, textAt } from '../../policy/terraform-json';
import { type Caller, tryGcloud } from '../tools/gcloud';

interface SqlUser {
  readonly name: string;
  readonly host?: string;
  readonly type?: string;
}

const WITH_PASSWORD = 'BUILT_IN';

/** MySQL knows a person or a service account by the part before the @. */
const storedName = ({ engine }: Instance, name: string, type: string) =>
  engine === 'mysql' && type !== 'CLOUD_IAM_GROUP' ? name.split('@')[0] : name;

/** Nothing if they cannot be read. Terraform then tries to create each login, and reports any refusal. */
async function usersOf(project: string, instance: string, caller: Caller): Promise<SqlUser[]> {
  const list = ['sql', 'users', 'list', `--instance=${instance}`, `--project=${project}`, '--format=json'];
  const { ok, stdout } = await tryGcloud(list, caller);
  return ok ? JSON.parse(stdout) : [];
}

/** The imports of those logins. One with a password is taken over only from a copy, where it is ours. */
export async function existingLogins(
  { project, instances }: Environment,
  stack: Json,
  deployed: readonly DeployedResource[],
  caller: Caller,
): Promise<{ to: string; id: string }[]> {
  const known = new Set(deployed.map(({ type, name }) => `${type}.${name}`));
  const missing = blocksOf(stack)
    .filter(({ type, address }) => type === 'google_sql_user' && !known.has(address))
    .map(({ address, body }) => ({
      address,
      instance: textAt(body, 'instance'),
      name: textAt(body, 'name') ?? '',
      type: textAt(body, 'type') ?? WITH_PASSWORD,
    }));
  const imports = instances.map(async (instance) => {
    const { adopt, switchedTo, primary } = instance;
    const wanted = missing.filter(
      (login) => login.instance === primary.name && (switchedTo || (adopt && login.type !== WITH_PASSWORD)),
    );
    if (wanted.length === 0) return [];
    const users = await usersOf(project, primary.name, caller);
    return wanted.flatMap(({ address, name, type }) => {
      const user = users.find(
        (each) => (each.type ?? WITH_PASSWORD) === type && each.name === storedName(instance, name, type),
      );
      return user ? [{ to: address, id: [project, primary.name, user.host, user.name].filter(Boolean).join('/') }] : [];
    });
  });
  return (await Promise.all(imports)).flat();
}
