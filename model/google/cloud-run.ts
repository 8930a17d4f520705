// Source: Cloud Run's pages on CPU and memory limits (run/docs/configuring/services), October 2026.

/** Cloud Run's memory limits, in MiB, for each vCPU count. */
export const SERVERLESS_MEMORY = new Map([
  [1, [128, 4096]],
  [2, [128, 8192]],
  [4, [2048, 16384]],
  [6, [4096, 24576]],
  [8, [4096, 32768]],
]);
