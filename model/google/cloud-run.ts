// Source: Cloud Run's pages on CPU and memory limits (run/docs/configuring/services), October 2026.

/** Cloud Run's memory limits, in MiB, for each vCPU count. */
export const SERVERLESS_MEMORY = new Map([
  [1, { least: 128, most: 4096 }],
  [2, { least: 128, most: 8192 }],
  [4, { least: 2048, most: 16384 }],
  [6, { least: 4096, most: 24576 }],
  [8, { least: 4096, most: 32768 }],
]);

/** Less than one vCPU needs the first-generation environment, and one request at a time. A function has both. */
export const LEAST_FUNCTION_CPU = 0.08;

export function functionMemory(cpu: number): { least: number; most: number } | undefined {
  if (cpu < LEAST_FUNCTION_CPU || cpu >= 1) return SERVERLESS_MEMORY.get(cpu);
  return { least: 128, most: cpu < 0.5 ? 512 : 1024 };
}

/** Source: run/docs/configuring/healthchecks and run/docs/container-contract, October 2026. */
export const LONGEST_SECONDS = { startSeconds: 600, stopSeconds: 10 };

/** Google's registries, Docker Hub and GitHub's. Source: run/docs/deploying, October 2026. */
export const CLOUD_RUN_REGISTRIES = /(^|\.)(gcr\.io|pkg\.dev|goog|docker\.io|docker\.com|ghcr\.io)$/i;

// Source: run/quotas and run/docs/configuring/vpc-direct-vpc, October 2026.

/** The lower of the default quotas, which differ by region, for the instances of one revision with Direct VPC egress. */
export const DIRECT_VPC_INSTANCES = 100;
export const MOST_VARIABLES = 1000;
export const LONGEST_VARIABLE_BYTES = 32_768;

/** A file is a version of a secret there. Source: secret-manager/quotas, October 2026. */
export const LARGEST_FILE_BYTES = 65_536;
