// What is still deployed for an instance that its entry has been switched away from.
import { type Instance, serversOf } from '../../model/database/instances';
import { idInStem } from '../../model/database/switching';
import { addressName } from '../../model/names';
import { blocksOf, type Json, textAt } from '../terraform-json';
import type { Move } from './layer-edit';
import type { DeployedResource, Plan } from './plan';

const INSTANCE = 'google_sql_database_instance';

/** These stay in Google Cloud as they are, and leave the state. */
const KEPT = [INSTANCE, 'google_sql_database', 'google_sql_user'];

const ENDPOINT = [
  'google_compute_address',
  'google_compute_forwarding_rule',
  'google_dns_managed_zone',
  'google_dns_record_set',
];

const GRANT = /^(.*__cloudsql__(?:client|instanceUser)__on__)(.+)$/;

interface OfServer {
  readonly resource: DeployedResource;
  /** Its address, in two parts. The second starts with its instance's stem. */
  readonly before: string;
  readonly key: string;
}

const addressOf = ({ before, key }: OfServer) => before + key;

function ofServer(resource: DeployedResource): OfServer[] {
  const { type, name } = resource;
  if ([...KEPT, ...ENDPOINT].includes(type)) return [{ resource, before: `${type}.`, key: name }];
  const [, grantee, key] = (type === 'google_project_iam_member' && GRANT.exec(name)) || [];
  return key ? [{ resource, before: `${type}.${grantee}`, key }] : [];
}

/** The name in Cloud SQL of the server that something other than a database or a login is, or leads to. */
function serverName({ resource, key }: OfServer, deployed: readonly DeployedResource[]): unknown {
  const granted = /\/instances\/([^']+)'/.exec(textAt(resource.attributes, 'condition.expression') ?? '')?.[1];
  return granted ?? deployed.find(({ type, name }) => type === INSTANCE && name === key)?.attributes.name;
}

export interface Former {
  /** For a server that the file still has under another address, as it has a promoted replica. */
  readonly moves: readonly Move[];
  readonly forgotten: readonly string[];
  /** The endpoints and grants through which the workloads reach the old instance, until they have moved. */
  readonly routes: readonly string[];
  /** The instances that are left, by their entry's key. */
  readonly primaries: readonly { readonly instance: Instance; readonly name: string }[];
}

/** Sorts what the database or access layer has deployed for instances that the file has left. */
export function formerIn(
  instances: readonly Instance[],
  stack: Json | undefined,
  deployed: readonly DeployedResource[],
): Former {
  const wanted = new Set(blocksOf(stack).map(({ address }) => address));
  const taken = new Set(deployed.map(({ type, name }) => `${type}.${name}`));
  const former = { moves: [] as Move[], forgotten: [] as string[], routes: [] as string[] };
  const primaries: Former['primaries'][number][] = [];
  for (const each of deployed.flatMap(ofServer)) {
    const [stem = ''] = each.key.split('__');
    const instance = instances.find(({ id }) => addressName([id]) === idInStem(stem));
    const address = addressOf(each);
    if (!instance || stem === addressName(instance.primary.address) || wanted.has(address)) continue;
    const { type, attributes } = each.resource;
    if (type === INSTANCE && each.key === stem) primaries.push({ instance, name: String(attributes.name) });
    const isServerOrRoute = type === INSTANCE || !KEPT.includes(type);
    const heir = isServerOrRoute && serversOf(instance).find(({ name }) => name === serverName(each, deployed));
    const to = heir && each.before + addressName(heir.address);
    if (to && wanted.has(to) && !taken.has(to)) former.moves.push({ from: address, to });
    else former[KEPT.includes(type) ? 'forgotten' : 'routes'].push(address);
  }
  return { ...former, primaries };
}

/** What to tell whoever reviews or deploys a switch. */
export function switchWarnings(environment: string, plans: Iterable<Plan>): string[] {
  return [...plans]
    .flatMap(({ changes }) => changes)
    .filter(({ type, address, action }) => type === INSTANCE && action === 'forget' && !address.includes('__'))
    .map(({ before }) => before?.name)
    .map(
      (name) =>
        `${environment} leaves ${name}, and whatever only that has. Unless it was deleted, it keeps running and is billed, with its replicas, until you run: gkesql restore ${environment} --discard ${name}`,
    );
}
