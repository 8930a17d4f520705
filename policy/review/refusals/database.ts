import { idInStem } from '../../../model/database/switching';
import { machineOf, versionParts } from '../../../model/google/tiers';
import { has as hasValue, is, textAt } from '../../terraform-json';
import { flagsIn, hasPooling } from '../effects';
import { type Declared, keptResources, type LayerEdit, type RefusedEdit } from '../layer-edit';
import { isImportedAsAnotherVersion } from './adoption';

type Objection = Omit<RefusedEdit, 'layer'>;

const IP = 'settings.ip_configuration';
const PER_INSTANCE_CA = 'GOOGLE_MANAGED_INTERNAL_CA';
const NEW_INSTANCE = 'add a new instance under another name, and move the data to it';

function lostKey({ name, has, wants, adopted }: Declared, edit: LayerEdit): Objection | undefined {
  const key = textAt(has, 'encryption_key_name');
  if (!key || wants.encryption_key_name) return undefined;
  // An adopted instance may have a key that the file never named, and whose grant is someone else's.
  const granted = edit.deployed.some(
    (each) => each.type === 'google_kms_crypto_key_iam_member' && each.name === `sql__${name}`,
  );
  if (adopted && !granted) return undefined;
  return {
    reason: `instances.${name}.encryptionKey is gone, but the instance stays encrypted with ${key}, and Cloud SQL suspends an instance that loses its key.`,
    fix: `Put the key back. To do without it, ${NEW_INSTANCE}.`,
  };
}

function changedNetwork({ name, has, wants, adopted }: Declared): Objection | undefined {
  if (!textAt(wants, `${IP}.private_network`)) return undefined;
  if (!textAt(has, `${IP}.private_network`) && is(has, `${IP}.psc_config.psc_enabled`, true)) {
    return {
      reason: `instances.${name}.connectivity is 'privateIp', but Cloud SQL cannot give a private IP to an instance that was created with PSC.`,
      fix: `Set it back to 'psc'. For a private IP, ${NEW_INSTANCE}.`,
    };
  }
  const range = textAt(has, `${IP}.allocated_ip_range`);
  const wanted = textAt(wants, `${IP}.allocated_ip_range`);
  if (adopted || !range || !wanted || range === wanted) return undefined;
  return {
    reason: `instances.${name} has its address in the range ${range}, and Cloud SQL cannot move it to ${wanted}.`,
    fix: `Set network.existing.privateServicesRange back as it was. The range can change only while no private IP instance is deployed.`,
  };
}

function abandonedCa({ name, has, wants }: Declared): Objection | undefined {
  const mode = textAt(has, `${IP}.server_ca_mode`) ?? '';
  const wanted = textAt(wants, `${IP}.server_ca_mode`);
  if (!mode.endsWith('_CAS_CA') || (wanted ?? PER_INSTANCE_CA) !== PER_INSTANCE_CA) return undefined;
  const current = mode.startsWith('CUSTOMER') ? 'customer' : 'shared';
  if (!wanted) {
    return {
      reason: `instances.${name}.serverCa is not '${current}', which ${has.name} has and cannot leave, so direct clients would check its certificate in the wrong way.`,
      fix: `Set serverCa to '${current}'${current === 'customer' ? `, and serverCaPool to '${textAt(has, `${IP}.server_ca_pool`)}'` : ''}.`,
    };
  }
  return {
    reason: `instances.${name}.serverCa is 'perInstance', but Cloud SQL cannot take an instance back to that from '${current}'.`,
    fix: `Set serverCa to '${current}'. For a CA of its own, ${NEW_INSTANCE}.`,
  };
}

function impossibleVersion({ name, address, has, wants }: Declared, edit: LayerEdit): Objection | undefined {
  if (edit.changes.some((change) => change.address === address && isImportedAsAnotherVersion(change))) return undefined;
  const running = String(has.database_version);
  const wanted = String(wants.database_version);
  const from = versionParts(running);
  const to = versionParts(wanted);
  const samePatches = from.major === to.major && from.patch !== undefined && to.patch !== undefined;
  if (from.engine !== to.engine || to.major < from.major || (samePatches && Number(to.patch) < Number(from.patch))) {
    return {
      reason: `instances.${name}.version is ${wanted}, but the instance runs ${running}, and Cloud SQL only upgrades.`,
      fix: `Set version to '${running}' or a later one. For ${wanted}, ${NEW_INSTANCE}.`,
    };
  }
  if (running === wanted || from.major !== to.major || to.patch === undefined) return undefined;
  const behind = keptResources(edit, 'google_sql_database_instance').find(
    (replica) => replica.has.master_instance_name === has.name && replica.has.database_version !== wanted,
  );
  return (
    behind && {
      reason: `instances.${name}.version is ${wanted}, but a new minor version has to reach the replicas before their primary.`,
      fix: `Upgrade each replica first, as in: gcloud sql instances patch ${behind.has.name} --database-version=${wanted}`,
    }
  );
}

/** The provider changes the edition in a request of its own, before any other setting. */
function hastyDowngrade({ name, address, has, wants }: Declared, edit: LayerEdit): Objection | undefined {
  // An adopted instance's edition is an expression, which only the plan works out.
  const planned = edit.changes.find((change) => change.address === address)?.after ?? wants;
  if (!is(has, 'settings.edition', 'ENTERPRISE_PLUS') || !is(planned, 'settings.edition', 'ENTERPRISE'))
    return undefined;
  const tier = textAt(wants, 'settings.tier') ?? '';
  if (machineOf(tier).family === 'shared') {
    return {
      reason: `instances.${name}.tier is ${tier}, but Cloud SQL cannot move an Enterprise Plus instance to a shared core.`,
      fix: "Deploy tier 'db-custom-1-3840' first.",
    };
  }
  const pooled = hasPooling(has);
  const longLogs = Number(textAt(has, 'settings.backup_configuration.transaction_log_retention_days')) > 7;
  if (!pooled && !longLogs) return undefined;
  return {
    reason: `instances.${name} would become Enterprise while it still has ${pooled ? 'pooling' : 'more than 7 days of logs'}, which only Enterprise Plus offers.`,
    fix: 'Keep the tier and edition for one deploy with no pooling and at most 7 days of logs, and change them in the next.',
  };
}

const NAME_CASE = 'lower_case_table_names';

function changedNameCase({ name, has, wants }: Declared): Objection | undefined {
  const running = flagsIn(has).get(NAME_CASE) ?? '0';
  const keepsOtherFlags = hasValue(wants, 'settings.dynamic.database_flags');
  const wanted = flagsIn(wants).get(NAME_CASE) ?? (keepsOtherFlags ? running : '0');
  if (wanted === running) return undefined;
  return {
    reason: `instances.${name}.flags would make ${NAME_CASE} ${wanted}, but the instance has ${running}, and MySQL fixes that when it is created.`,
    fix: `Set ${NAME_CASE} to ${running}. For ${wanted}, ${NEW_INSTANCE}.`,
  };
}

const CHECKS = [lostKey, changedNetwork, abandonedCa, impossibleVersion, hastyDowngrade, changedNameCase];

/** A replica follows its primary in all of these, so only primaries are reported. */
export function databaseRefusals(edit: LayerEdit): RefusedEdit[] {
  const primaries = keptResources(edit, 'google_sql_database_instance').filter(
    ({ wants }) => !hasValue(wants, 'master_instance_name'),
  );
  const objections = primaries
    .map((primary) => ({ ...primary, name: idInStem(primary.name) }))
    .flatMap((primary) => CHECKS.flatMap((check) => check(primary, edit) ?? []));
  return objections.map((objection) => ({ layer: edit.layer, ...objection }));
}
