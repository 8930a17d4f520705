// Cloud SQL's machines. Source: its pages on instance settings, machine series and flags (sql/docs), October 2026.

export type Engine = 'postgres' | 'mysql';
export type Edition = 'ENTERPRISE' | 'ENTERPRISE_PLUS';

export const engineOf = (version: string): Engine => (version.startsWith('MYSQL') ? 'mysql' : 'postgres');

export const majorVersion = (version: string): number => Number(version.split('_')[1]);

/** A version's engine, its major version as a number that sorts (MySQL 8.4 is 8.04), and MySQL's minor version if it names one. */
export function versionParts(version: string): { engine: Engine; major: number; patch?: number } {
  const [first = 0, second = 0, patch] = version.split('_').slice(1).map(Number);
  return { engine: engineOf(version), major: first + second / 100, patch };
}

export interface Machine {
  readonly family: 'shared' | 'custom' | 'customN4' | 'legacy' | 'plus' | 'unknown';
  readonly edition?: Edition;
  readonly cpus?: number;
  readonly memoryMb?: number;
  /** The vCPU counts that a predefined series is known to come in. */
  readonly sizes?: readonly number[];
  readonly hyperdisk?: boolean;
}

const PLUS_SERIES: Record<string, readonly number[] | undefined> = {
  'db-perf-optimized-N': [2, 4, 8, 16, 32, 48, 64, 80, 96, 128],
  'db-c4a-highmem': [2, 4, 8, 16, 32, 48, 64, 72],
  'db-perf-optimized-C4': [2, 4, 8],
};

/** The tiers that have less than Enterprise Plus's usual 8 GB for each vCPU. */
const PLUS_MEMORY_GB: Record<string, number | undefined> = {
  'db-perf-optimized-N-128': 864,
  'db-perf-optimized-C4-2': 15,
  'db-perf-optimized-C4-4': 31,
  'db-perf-optimized-C4-8': 62,
};

/** What a tier's name says about its machine. */
export function machineOf(tier: string): Machine {
  if (tier === 'db-f1-micro') return { family: 'shared', edition: 'ENTERPRISE', cpus: 1, memoryMb: 614 };
  if (tier === 'db-g1-small') return { family: 'shared', edition: 'ENTERPRISE', cpus: 1, memoryMb: 1740 };
  const custom = /^db-custom-(N4-)?(\d+)-(\d+)$/.exec(tier);
  if (custom) {
    const size = { cpus: Number(custom[2]), memoryMb: Number(custom[3]) };
    return { family: custom[1] ? 'customN4' : 'custom', edition: 'ENTERPRISE', hyperdisk: !!custom[1], ...size };
  }
  const [, series = '', size = ''] = /^(.+)-(\d+)$/.exec(tier) ?? [];
  const cpus = Number(size);
  if (/^db-n1-(standard|highmem)$/.test(series)) return { family: 'legacy', edition: 'ENTERPRISE', cpus };
  if (/^db-(perf-optimized-\w+|c4a-highmem)$/.test(series)) {
    const hyperdisk = series !== 'db-perf-optimized-N';
    return {
      family: 'plus',
      edition: 'ENTERPRISE_PLUS',
      cpus,
      memoryMb: (PLUS_MEMORY_GB[tier] ?? cpus * 8) * 1024,
      sizes: PLUS_SERIES[series],
      hyperdisk,
    };
  }
  return { family: 'unknown' };
}

const POSTGRES_CONNECTIONS = [
  { fromMemoryGb: 120, connections: 1000 },
  { fromMemoryGb: 60, connections: 800 },
  { fromMemoryGb: 30, connections: 600 },
  { fromMemoryGb: 15, connections: 500 },
  { fromMemoryGb: 7.5, connections: 400 },
  { fromMemoryGb: 6, connections: 200 },
  { fromMemoryGb: 3.75, connections: 100 },
  { fromMemoryGb: 1, connections: 50 },
  { fromMemoryGb: 0, connections: 25 },
];

/** Cloud SQL's `max_connections` when no flag sets it. Undefined for a tier whose memory is not known. */
export function defaultMaxConnections(engine: Engine, tier: string): number | undefined {
  if (engine === 'mysql') {
    if (tier === 'db-f1-micro') return 250;
    if (tier === 'db-g1-small') return 1000;
    return 4000;
  }
  const { memoryMb } = machineOf(tier);
  if (memoryMb === undefined) return undefined;
  return POSTGRES_CONNECTIONS.find(({ fromMemoryGb }) => memoryMb >= fromMemoryGb * 1024)?.connections;
}
