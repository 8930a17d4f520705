/** Ports in a fixed order, each once. */
export const ascending = (ports: readonly number[] = []): number[] => [...new Set(ports)].sort((a, b) => a - b);

/** The headless Service under whose name a workload's pods find each other. */
export const peersServiceName = (workload: string): string => `${workload}-pods`;
