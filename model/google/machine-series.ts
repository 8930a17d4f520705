// What GKE does differently on some of Compute Engine's machine series.

export const seriesOf = (machineType: string): string => machineType.split('-', 1).join();

// Source: GKE's guide to boot disks (kubernetes-engine/docs/how-to/custom-boot-disks), October 2026. Series that take both
// kinds of disk are in neither list.
const PERSISTENT_DISK_SERIES = ['c2', 'c2d', 'e2', 'n1', 'n2', 'n2d', 't2a', 't2d'];
const HYPERDISK_SERIES = ['c4', 'c4a', 'c4d', 'g4', 'n4', 'n4a', 'n4d'];

export const DISK_TYPES = ['pd-standard', 'pd-balanced', 'pd-ssd', 'hyperdisk-balanced'] as const;
export type DiskType = (typeof DISK_TYPES)[number];

/** GKE's default boot disk for a machine that cannot use the other kind. */
export function bootDiskType(machineType: string): DiskType | undefined {
  if (PERSISTENT_DISK_SERIES.includes(seriesOf(machineType))) return 'pd-balanced';
  return HYPERDISK_SERIES.includes(seriesOf(machineType)) ? 'hyperdisk-balanced' : undefined;
}

// Source: compute/docs/disks/persistent-disks, October 2026.
const NO_PERSISTENT_DISK = ['a4', 'a4x', 'c4n', 'h4d', 'm4', 'm4n', 'x4', 'x5', 'z4d', 'z4m'];
const ALSO_UNSUPPORTED: Partial<Record<DiskType, readonly string[]>> = {
  'pd-standard': ['a3', 'c3', 'c3d', 'g2', 'h3', 'm3', 'z3'],
  'pd-ssd': ['h3'],
};

/** A series that the tables do not know gets the benefit of the doubt. */
export function canBootFrom(machineType: string, diskType: DiskType): boolean {
  const series = seriesOf(machineType);
  if (!diskType.startsWith('pd-')) return !PERSISTENT_DISK_SERIES.includes(series);
  return ![...HYPERDISK_SERIES, ...NO_PERSISTENT_DISK, ...(ALSO_UNSUPPORTED[diskType] ?? [])].includes(series);
}

// Source: GKE's guides to Arm nodes and to GPUs (kubernetes-engine/docs/concepts/arm-on-gke), October 2026.
const ARM_SERIES = ['a4x', 'c4a', 'n4a', 't2a'];
const GPU_SERIES = ['a2', 'a3', 'a4', 'a4x', 'g2', 'g4'];

export const isArm = (machineType: string): boolean => ARM_SERIES.includes(seriesOf(machineType));

export const hasGpu = (machineType: string): boolean => GPU_SERIES.includes(seriesOf(machineType));
