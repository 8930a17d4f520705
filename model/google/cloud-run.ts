// Source: Cloud Run's pages on CPU and memory limits (run/docs/configuring/services), October 2026.

/** Cloud Run's memory limits, in MiB, for each vCPU count. */
export const SERVERLESS_MEMORY = new Map([
  [1, { least: 128, most: 4096 }],
  [2, { least: 128, most: 8192 }],
  [4, { least: 2048, most: 16384 }],
  [6, { least: 4096, most: 24576 }],
  [8, { least: 4096, most: 32768 }],
]);
