import { resolve } from 'node:path';
import { WORKLOAD_DEFAULTS } from './defaults';
import type { WorkloadFile } from './keys';

export interface FunctionSource {
  readonly folder: string;
  readonly entryPoint: string;
  readonly language: string;
}

export function resolveSource(written: WorkloadFile, directory: string): FunctionSource | undefined {
  if (written.source === undefined) return undefined;
  return {
    folder: resolve(directory, written.source),
    entryPoint: written.entryPoint ?? WORKLOAD_DEFAULTS.entryPoint,
    language: written.language ?? WORKLOAD_DEFAULTS.language,
  };
}
