// The way to a copy: an endpoint and a DNS record like those of the instance that it was made from. They have the names that
// the stack would give them, so that a switch to the copy takes them over.
import type { Instance } from '../../model/database/instances';
import { endpointNameOf } from '../../model/database/switching';
import { addressName } from '../../model/names';
import type { DeployedResource } from '../../policy/review/plan';
import { textAt } from '../../policy/terraform-json';
import { Failure } from '../errors';
import type { LiveInstance, Project } from '../tools/cloud-sql';

/** One thing in Google Cloud, by gcloud's words for it. */
interface Part {
  readonly group: readonly string[];
  readonly name: string;
  /** The flags that say where it is. */
  readonly where: readonly string[];
  /** The other flags that creating it takes. */
  readonly settings: () => Promise<string[]> | string[];
}

function partsOf(project: Project, instance: Instance, state: readonly DeployedResource[], copy: LiveInstance): Part[] {
  // An instance with a private IP is reached by its address.
  if (!copy.pscServiceAttachmentLink || !copy.dnsName) return [];
  const own = state.filter(({ name }) => name === addressName(instance.primary.address));
  const valueOf = (type: string, path: string) => textAt(own.find((each) => each.type === type)?.attributes, path);
  const subnet = valueOf('google_compute_address', 'subnetwork');
  const network = valueOf('google_compute_forwarding_rule', 'network');
  const sharedZone = valueOf('google_dns_record_set', 'managed_zone');
  if (!subnet || !network || !sharedZone) {
    const { name } = project.environment;
    throw new Failure(`${name} has no endpoint for ${instance.primary.name}.`, `Deploy ${name} first.`);
  }
  const name = endpointNameOf(project.environment, copy.name);
  const where = [`--region=${copy.region}`];
  const address: Part = { group: ['compute', 'addresses'], name, where, settings: () => [`--subnet=${subnet}`] };
  const endpoint: Part = {
    group: ['compute', 'forwarding-rules'],
    name,
    where,
    settings: () => [
      `--address=${name}`,
      `--network=${network}`,
      `--target-service-attachment=${copy.pscServiceAttachmentLink}`,
      '--allow-psc-global-access',
    ],
  };
  const hasOwnZone = own.some(({ type }) => type === 'google_dns_managed_zone');
  const zone: Part = {
    group: ['dns', 'managed-zones'],
    name,
    where: [],
    settings: () => [`--dns-name=${copy.dnsName}`, '--visibility=private', `--networks=${network}`, '--description='],
  };
  const record: Part = {
    group: ['dns', 'record-sets'],
    name: copy.dnsName,
    where: [`--zone=${hasOwnZone ? name : sharedZone}`, '--type=A'],
    async settings() {
      const { address: ip } = await project.read<{ address: string }>([...address.group, 'describe', name, ...where]);
      return [`--rrdatas=${ip}`, '--ttl=300'];
    },
  };
  return [address, endpoint, ...(hasOwnZone ? [zone] : []), record];
}

const exists = (project: Project, { group, name, where }: Part) => project.find([...group, 'describe', name, ...where]);

/** `state` is the database layer's. */
export async function addRoute(...of: Parameters<typeof partsOf>): Promise<void> {
  const [project] = of;
  for (const part of partsOf(...of)) {
    if (await exists(project, part)) continue;
    await project.change([...part.group, 'create', part.name, ...part.where, ...(await part.settings())]);
  }
}

export async function removeRoute(...of: Parameters<typeof partsOf>): Promise<void> {
  const [project] = of;
  for (const part of partsOf(...of).toReversed()) {
    if (await exists(project, part)) await project.change([...part.group, 'delete', part.name, ...part.where]);
  }
}
