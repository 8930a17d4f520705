// What GKE Autopilot allows a general-purpose pod that can burst, as pods on current versions can.
// Source: kubernetes-engine/docs/concepts/autopilot-resource-requests, October 2026.

export const AUTOPILOT_MAXIMUM = { cpu: 30, memoryMb: 110 * 1024 };
const MINIMUM = { cpu: 0.05, memoryMb: 52 };

/** Autopilot rejects a smaller pod that has anti-affinity. */
export const LEAST_CPU_TO_KEEP_APART = 0.5;

const MB_PER_CPU = { least: 1024, most: 6.5 * 1024 };

/** Requests, at least as large as these, that Autopilot does not raise. A raised CPU is a multiple of a quarter. */
export function autopilotRequests(cpu: number, memoryMb: number): { cpu: number; memoryMb: number } {
  const asked = Math.max(cpu, MINIMUM.cpu);
  const enough = memoryMb > asked * MB_PER_CPU.most ? Math.ceil((4 * memoryMb) / MB_PER_CPU.most) / 4 : asked;
  return { cpu: enough, memoryMb: Math.max(memoryMb, MINIMUM.memoryMb, Math.ceil(enough * MB_PER_CPU.least)) };
}
