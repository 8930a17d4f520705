// Takes out of a draft what `check` would refuse. An adopted resource keeps what the file leaves out, so nothing is lost by that.
import { checkSettings } from '../../model/check';
import type { Finding } from '../../model/finding';
import { POLICY_IDS } from '../../model/policies';
import { ifAny, type Keys } from './draft';

const SERVER = String.raw`instances\.[^.]+(?:\.replicas\.[^.]+)?`;

/** For a finding's path: the object, and its key that can go. A list or a set of labels is all or nothing. */
const OPTIONAL = [
  new RegExp(String.raw`^(${SERVER}\.flags)\.(.+)$`, 's'),
  /^(instances\.[^.]+\.backups)\.(\w+)$/,
  new RegExp(String.raw`^(${SERVER}(?:\.adopt)?)\.(backups|maintenance|pooling|diskSizeGb|authorizedNetworks)\b`),
  /^(cluster(?:\.nodePools\.[^.]+)?)\.(zones|labels|machineType|diskType|diskSizeGb|maxPodsPerNode|releaseChannel)\b/,
  /^()(deployers)\b/,
];

const objectAt = (file: Keys, path: string) =>
  path.split('.').reduce<Keys | undefined>((node, key) => (key ? (node?.[key] as Keys | undefined) : node), file);

function dropKey(file: Keys, { path, message }: Finding): string | undefined {
  const [, place = '', key = ''] = OPTIONAL.map((pattern) => pattern.exec(path)).find(Boolean) ?? [];
  const owner = objectAt(file, place);
  if (owner?.[key] === undefined) return undefined;
  delete owner[key];
  return `${[place, key].filter(Boolean).join('.')} is left out: ${message}`;
}

function dropDatabase(file: Keys, { path, message }: Finding): string | undefined {
  const [, place, index] = /^(instances\.[^.]+)\.databases\.(\d+)$/.exec(path) ?? [];
  const instance = place === undefined ? undefined : objectAt(file, place);
  if (!instance) return undefined;
  const databases = instance.databases as string[];
  const name = databases[Number(index)] ?? '';
  instance.databases = ifAny(databases.filter((each) => each !== name));
  instance.adopt = { ...(instance.adopt as Keys), databases: instance.databases };
  if (String(instance.version).startsWith('POSTGRES')) {
    const unmanaged = instance.unmanaged as { databases?: string[] } | undefined;
    instance.unmanaged = { ...unmanaged, databases: [...(unmanaged?.databases ?? []), name] };
  }
  return `The database ${name} of ${(instance.adopt as Keys).name} is left alone: ${message}`;
}

/** The findings of a file as it would be written, without the keys that have no value. */
export const findingsOf = (name: string, file: Keys): Finding[] =>
  checkSettings(name, JSON.parse(JSON.stringify(file))).findings;

/** Changes `file`, and returns a note on each thing that it took out. */
export function prune(name: string, file: Keys): string[] {
  const errors = findingsOf(name, file).filter(
    ({ severity, rule }) => severity === 'error' && !POLICY_IDS.includes(rule),
  );
  for (const finding of errors) {
    const note = dropDatabase(file, finding) ?? dropKey(file, finding);
    if (note) return [note, ...prune(name, file)];
  }
  return [];
}
