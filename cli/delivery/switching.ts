// What a plan needs in order to switch to another instance, and which only Google Cloud can say.
import type { Instance } from '../../model/database/instances';
import { addressName } from '../../model/names';
import type { RefusedEdit } from '../../policy/review/layer-edit';
import type { DeployedResource } from '../../policy/review/plan';
import type { Former } from '../../policy/review/switches';
import { type Block, blocksOf, type Json, textAt, valuesAt } from '../../policy/terraform-json';
import type { Project } from '../tools/cloud-sql';

const INSTANCE = 'google_sql_database_instance';

type Objection = Omit<RefusedEdit, 'layer'>;

/** Why the entry cannot run on the instance that it names, if it cannot. */
async function unfit(project: Project, instance: Instance): Promise<Objection | undefined> {
  const { name, region } = instance.primary;
  const objection = (what: string, fix: string) => ({
    reason: `instances.${instance.id}.switchedTo names ${name}, which ${what}.`,
    fix,
  });
  const live = await project.instance(name);
  if (!live) return objection('does not exist', 'Use the name that gkesql restore printed.');
  if (live.region !== region)
    return objection(`is in ${live.region}`, 'To run in that region, see docs/lost-region.md.');
  if (live.masterInstanceName) {
    const promote = `gcloud sql instances promote-replica ${name} --project=${project.environment.project}`;
    return objection('is still a replica', `Promote it first, which cannot be undone: ${promote}`);
  }
  if (live.state !== 'RUNNABLE')
    return objection(`is ${live.state}, and not running`, 'Wait for it, or run gkesql restore again.');
  if (!live.settings.ipConfiguration?.ipv4Enabled || instance.adopt) return undefined;
  return objection(
    'has a public address, so it is no copy of this instance, and would lose its clients',
    'To take in an instance that others use, see docs/adopting.md.',
  );
}

/** A reverted edit must not take the application back to old data, or to an empty instance. */
function goingBack({ id, switchedTo, primary: { ownName } }: Instance, name: string): Objection | undefined {
  if (switchedTo !== undefined) return undefined;
  return {
    reason: `instances.${id} runs on ${name}, and without switchedTo it would go back to ${ownName}, which lacks all that was written since.`,
    fix: `Put back switchedTo: '${name}'. If you do mean to go back, write switchedTo: '${ownName}'.`,
  };
}

/** `stored` is the database layer's state before any move. */
export async function switchRefusals(project: Project, stored: readonly DeployedResource[], { primaries }: Former) {
  const isDeployed = ({ primary }: Instance) =>
    stored.some(
      ({ type, name, attributes }) => type === INSTANCE && attributes.name === primary.name && !name.includes('__'),
    );
  const switching = project.environment.instances.filter((each) => each.switchedTo !== undefined && !isDeployed(each));
  const objections = [
    ...primaries.map(({ instance, name }) => goingBack(instance, name)),
    ...(await Promise.all(switching.map((instance) => unfit(project, instance)))),
  ];
  return objections.flatMap((objection): RefusedEdit[] => (objection ? [{ layer: 'database', ...objection }] : []));
}

/** The id by which to import something, if it exists. */
async function importId(project: Project, { type, body }: Block, server: string): Promise<string | undefined> {
  const name = textAt(body, 'name') ?? '';
  const home = `projects/${project.environment.project}`;
  const ifFound = async (id: string, ...args: string[]) => ((await project.find(args)) ? id : undefined);
  const regional = (collection: string, group: string) =>
    ifFound(
      `${home}/regions/${body.region}/${collection}/${name}`,
      ...['compute', group, 'describe', name, `--region=${body.region}`],
    );
  switch (type) {
    case INSTANCE:
      return ifFound(`${home}/instances/${name}`, 'sql', 'instances', 'describe', name);
    case 'google_sql_database':
      return ifFound(
        `${home}/instances/${server}/databases/${name}`,
        ...['sql', 'databases', 'describe', name, `--instance=${server}`],
      );
    case 'google_compute_address':
      return regional('addresses', 'addresses');
    case 'google_compute_forwarding_rule':
      return regional('forwardingRules', 'forwarding-rules');
    case 'google_dns_managed_zone':
      return ifFound(`${home}/managedZones/${name}`, 'dns', 'managed-zones', 'describe', name);
    default:
      // Creating a DNS record or a grant takes over one that is there.
      return undefined;
  }
}

/** The imports of what an instance that is switched to has already, apart from its logins. It only reads. */
export async function switchImports(project: Project, stack: Json, deployed: readonly DeployedResource[]) {
  const known = new Set([...deployed.map(({ type, name }) => `${type}.${name}`), ...valuesAt(stack, 'import.to')]);
  const added = blocksOf(stack).filter(({ mode, address }) => mode === 'resource' && !known.has(address));
  const imports: { to: string; id: string }[] = [];
  for (const instance of project.environment.instances.filter(({ switchedTo }) => switchedTo !== undefined)) {
    const stem = addressName(instance.primary.address);
    const own = added.filter(({ type, address }) => `${address}__`.startsWith(`${type}.${stem}__`));
    const ids = await Promise.all(own.map((block) => importId(project, block, instance.primary.name)));
    imports.push(...own.flatMap(({ address }, index) => (ids[index] ? [{ to: address, id: ids[index] }] : [])));
  }
  return imports;
}
