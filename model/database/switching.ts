// An instance's entry can be switched to another instance in Cloud SQL: a restored copy, or a promoted replica.
import { addressName, fit, type Place } from '../names';

/** What is needed of an instance here. */
interface Instance {
  readonly id: string;
  readonly primary: { readonly address: readonly string[]; readonly ownName: string };
  readonly replicas: readonly { readonly ownName: string }[];
}

/**
 * What stands for an instance in the addresses of whatever belongs to one instance in Cloud SQL. After a switch it is another,
 * so that the old endpoint and grants can stay until the workloads have left them.
 */
export const addressStem = (id: string, ownName: string, switchedTo: string | undefined): string =>
  switchedTo === undefined || switchedTo === ownName ? id : `${id}@${switchedTo}`;

/** The instance's key, from its stem as an address spells it. */
export const idInStem = (stem: string): string => stem.replace(/_at_.*$/, '');

/** A resource's name as it is without any switch, which is how extensions and waivers know it. */
export function unswitched(name: string, instances: readonly Instance[]): string {
  return instances.reduce(
    (text, { id, primary }) => text.replace(addressName(primary.address), addressName([id])),
    name,
  );
}

/** With its project's id, an instance's name may have 98 characters. This leaves room for the time and a replica's key. */
const LONGEST_BASE = 34;

const baseOf = ({ primary }: Instance): string => fit(primary.ownName, LONGEST_BASE);

/** The same time always gives the same name, so asking twice makes one copy. */
export function copyName(instance: Instance, from: 'at' | 'backup', time: Date): string {
  const digits = time.toISOString().replace(/\D/g, '');
  return `${baseOf(instance)}-${from}-${digits.slice(0, 8)}-${digits.slice(8, 14)}`;
}

/** The point in time that an instance is a copy of, if it is one. */
export function timeOfCopy(instance: Instance, name: string): Date | undefined {
  const parts = /^(.*)-at-(\d{4})(\d\d)(\d\d)-(\d\d)(\d\d)(\d\d)$/.exec(name);
  if (parts?.[1] !== baseOf(instance)) return undefined;
  return new Date(`${parts.slice(2, 5).join('-')}T${parts.slice(5).join(':')}Z`);
}

/** Whether a name is the instance's own, or that of one of its copies or replicas. */
export function isNamedAfter(instance: Instance, name: string): boolean {
  const isCopy = /^(.*?)-(at|backup)-\d{8}-\d{6}/.exec(name)?.[1] === baseOf(instance);
  return isCopy || [instance.primary, ...instance.replicas].some(({ ownName }) => ownName === name);
}

/** A replica that an environment takes over already has an endpoint of its own name, in the first environment's VPC. */
export const endpointPrefixOf = ({ name, takesOver }: Place): string => (takesOver ? `${name}-` : '');

export function endpointNameOf(place: Place, server: string): string {
  return fit(endpointPrefixOf(place) + server, 63);
}
