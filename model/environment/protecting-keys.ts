// A key that is `undefined` gets its default. For these keys the default can be less safe than what the file meant to say.
import type { Path, Problem, RuleInfo } from '../finding';

export const unsetProtectionRule: RuleInfo = {
  id: 'unset-protection',
  what: 'No key that limits access or protects data is `undefined`.',
  why: 'A missing variable or a misspelt name would drop the limit without a word.',
};

/** `*` stands for any name, and a final `**` for the key and everything in it. */
const PROTECTING = {
  'limits access': [
    'github.branch',
    'network.nat',
    'cluster.endpoint',
    'cluster.existingNamespaces',
    'instances.*.hiddenTables.**',
    'instances.*.privileges.**',
    'instances.*.serverCa',
    'instances.*.serverCaPool',
    'instances.*.replicas.*.serverCaPool',
    'people.*.expires',
    'workloads.*.sourceRanges',
    'workloads.*.ingress',
    'workloads.*.anonymous',
    'workloads.*.podSecurity',
    'registry.pushFrom.*.branch',
    'waive.*.resources',
  ],
  'protects data': [
    'profile',
    'stateBucket',
    'stateLocation',
    'secretRegions',
    'auditLogs',
    'protect',
    'cluster.secretsKey',
    'cluster.deletionProtection',
    'instances.*.highAvailability',
    'instances.*.deletionProtection',
    'instances.*.backups',
    'instances.*.backups.retainedCount',
    'instances.*.backups.pointInTimeRecovery',
    'instances.*.backups.logRetentionDays',
    'instances.*.backups.finalBackupDays',
    'instances.*.encryptionKey',
    'instances.*.replicas.*.encryptionKey',
    'instances.*.pgaudit',
    'instances.*.unmanaged.**',
    'workloads.*.singleton',
    'buckets.*.versioning',
    'registry.keepDays',
  ],
  'says what is running already, and who may reach it': [
    'takesOver',
    'cluster.adopt.**',
    'instances.*.switchedTo',
    'instances.*.adopt.**',
    'instances.*.replicas.*.adopt.**',
  ],
};

function matches(pattern: string, path: Path): boolean {
  const steps = pattern.replace(/\.\*\*$/, '').split('.');
  const longEnough = pattern.endsWith('**') ? path.length >= steps.length : path.length === steps.length;
  return longEnough && steps.every((step, index) => step === '*' || step === path[index]);
}

/** `unset` holds the paths of the keys that the file sets to `undefined`. */
export function* unsetProtections(unset: readonly Path[]): Generator<Problem> {
  for (const path of unset) {
    const [purpose] = Object.entries(PROTECTING).find(([, keys]) => keys.some((key) => matches(key, path))) ?? [];
    if (!purpose) continue;
    const key = String(path.at(-1));
    yield {
      path,
      message: `${key} is undefined. It ${purpose}, so it is not left out without a word.`,
      fix: 'Give it a value. If you mean the default, leave the key out, as in: ...(condition && { key: value })',
    };
  }
}
