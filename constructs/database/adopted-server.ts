// What makes an instance resource an adopted one: its import, what has to hold of it, and the sets that we only add to.
import type { SqlDatabaseInstance } from '@cdktf/provider-google/lib/sql-database-instance';
import type { Precondition } from 'cdktf';
import { requiredFlags } from '../../model/database/instances';
import { keepUnstated } from '../terraform/left-to-google';
import { expression, quoted, quotedList, requires } from '../terraform/live';
import { importInto, setCertificateRotation, setDynamic } from '../terraform/pins';
import { type Adoption, emptiedArguments, liveAddressing, liveSettings } from './adopted-settings';
import { CA_MODES, consumerProjects, ROTATION, type ServerContext } from './sql-settings';

/** The last three steps of a network's link or path. */
const networkOf = (link: string) => `try(regex("[^/]+/global/networks/[^/]+$", ${link}), "")`;

function routeRequirement(adoption: Adoption, { connectivity, network }: ServerContext): Precondition {
  const { name } = adoption;
  const live = liveAddressing(adoption);
  if (connectivity === 'psc') {
    return requires(
      `anytrue([for each in ${live}.psc_config : each.psc_enabled])`,
      `${name} does not have Private Service Connect. Set its connectivity to 'privateIp'.`,
    );
  }
  return requires(
    `contains(["", ${networkOf(quoted(network.id))}], ${networkOf(`${live}.private_network`)})`,
    `${name} has its private address in \${${live}.private_network}, and would lose it in another network. Name that one under network.existing.`,
  );
}

interface Expected {
  readonly region: string;
  /** For a replica, its primary's name. */
  readonly primary?: string;
  readonly encryptionKey?: string;
}

/** Where one of these does not hold, Terraform would replace the instance or cut off its clients. */
export function adoptionRequirements(adoption: Adoption, context: ServerContext, expected: Expected): Precondition[] {
  const { live, name, stated } = adoption;
  const { region, primary, encryptionKey } = expected;
  const settings = liveSettings(adoption);
  const requirements = [
    requires(
      `${live}.region == ${quoted(region)}`,
      `${name} is in \${${live}.region}, not in ${region}. Set region to that.`,
    ),
    requires(
      `${live}.master_instance_name == ${quoted(primary ?? '')}`,
      primary
        ? `${name} is not a replica of ${primary}. Take it out of replicas.`
        : `${name} is a replica of \${${live}.master_instance_name}. Adopt that instance, and this one under its replicas.`,
    ),
    requires(
      `${settings}.activation_policy != "NEVER"`,
      `${name} is stopped. Start it with: gcloud sql instances patch ${name} --activation-policy=ALWAYS`,
    ),
    routeRequirement(adoption, context),
  ];
  if (encryptionKey) {
    const message = `${name} is not encrypted with that key, and an instance's key is fixed. Name the key that it has as encryptionKey, or none.`;
    requirements.push(requires(`${live}.encryption_key_name == ${quoted(encryptionKey)}`, message));
  }
  const size = primary ? undefined : (stated.diskSizeGb ?? (adoption.useDefaults ? context.diskSizeGb : undefined));
  if (size !== undefined) {
    const grows = stated.diskAutoresize ?? (adoption.useDefaults || `${settings}.disk_autoresize`);
    const message = `The disk of ${name} has \${${settings}.disk_size} GB, and cannot shrink. Set diskSizeGb to that or more.`;
    requirements.push(requires(`${grows} || ${settings}.disk_size <= ${size}`, message));
  }
  return requirements;
}

const copied = (iterator: string, names: readonly string[]) =>
  Object.fromEntries(names.map((name) => [name, expression(`${iterator}.value.${name}`)]));

/** Gives a server, besides the flags that it names, the others that the adopted one at `live` has. */
export function copyOtherFlags(instance: SqlDatabaseInstance, live: string, context: ServerContext, flags: object) {
  const named = quotedList(Object.keys({ ...flags, ...requiredFlags(context.engine) }).sort());
  setDynamic(instance, 'settings.database_flags', {
    for_each: expression(
      `[for flag in ${liveSettings({ live })}.database_flags : flag if !contains(${named}, flag.name)]`,
    ),
    content: copied('database_flags', ['name', 'value']),
  });
}

/** Our endpoint's project joins those that may connect already. */
function addPscConsumers(instance: SqlDatabaseInstance, adoption: Adoption, context: ServerContext): void {
  const ours = quotedList(consumerProjects(context));
  setDynamic(instance, 'settings.ip_configuration.psc_config', {
    for_each: expression(`${liveAddressing(adoption)}.psc_config`),
    content: {
      ...copied('psc_config', [
        'psc_enabled',
        'network_attachment_uri',
        'psc_auto_connection_policy_enabled',
        'psc_auto_dns_enabled',
        'psc_write_endpoint_dns_enabled',
      ]),
      allowed_consumer_projects: expression(`setunion(psc_config.value.allowed_consumer_projects, ${ours})`),
      dynamic: {
        psc_auto_connections: {
          for_each: expression('psc_config.value.psc_auto_connections'),
          content: copied('psc_auto_connections', ['consumer_network', 'consumer_service_project_id']),
        },
      },
    },
  });
}

/** Turns the pool on, with the flags that are stated on top of those that it has. */
function addPoolFlags(instance: SqlDatabaseInstance, adoption: Adoption): void {
  const { pooling } = adoption.stated;
  if (!pooling) return;
  const { maxPoolSize, mode } = pooling === true ? {} : pooling;
  const live = `{ for flag in flatten([for pool in ${liveSettings(adoption)}.connection_pool_config : pool.flags]) : flag.name => flag.value }`;
  const stated = Object.entries({ max_pool_size: maxPoolSize, pool_mode: mode }).flatMap(([name, value]) =>
    value === undefined ? [] : `${name} = ${quoted(`${value}`)}`,
  );
  const flags = {
    for_each: expression(`merge(${live}, { ${stated.join(', ')} })`),
    content: { name: expression('flags.key'), value: expression('flags.value') },
  };
  setDynamic(instance, 'settings.connection_pool_config', {
    for_each: expression('["on"]'),
    content: { connection_pooling_enabled: true, dynamic: { flags } },
  });
}

/** An instance that leaves its own CA gets certificates that last a year, so they have to rotate. Any other keeps its choice. */
function rotateNewCertificates(instance: SqlDatabaseInstance, adoption: Adoption): void {
  const live = liveAddressing(adoption);
  const modes = quotedList([CA_MODES.shared, CA_MODES.customer]);
  const own = `one(setintersection([${live}.server_certificate_rotation_mode], ${quotedList([ROTATION, 'NO_AUTOMATIC_ROTATION'])}))`;
  setCertificateRotation(
    instance,
    expression(`contains(${modes}, ${live}.server_ca_mode) ? ${own} : ${quoted(ROTATION)}`),
  );
}

/** Imports a server whose settings came from `adoptedSettings`. `flags` are those that it names. */
export function adoptServer(instance: SqlDatabaseInstance, adoption: Adoption, context: ServerContext, flags: object) {
  importInto(instance, `projects/${context.project}/instances/${adoption.name}`);
  keepUnstated(instance, emptiedArguments(adoption));
  if (context.connectivity === 'psc') addPscConsumers(instance, adoption, context);
  if (adoption.useDefaults) return;
  copyOtherFlags(instance, adoption.live, context, flags);
  addPoolFlags(instance, adoption);
  if (context.serverCa !== 'perInstance') rotateNewCertificates(instance, adoption);
}
