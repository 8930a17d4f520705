/** What a workload gets for a key that is left out. The workload constructs take the same from here. */
export const WORKLOAD_DEFAULTS = {
  kind: 'service',
  port: 8080,
  memoryMb: 512,
  runAsUser: 65532,
  ingress: 'internal',
  entryPoint: 'handler',
  language: 'nodejs22',
  timeZone: 'Etc/UTC',
  egressProtocol: 'TCP',
  cpu: { gke: 0.25, serverless: 1 },
  timeoutSeconds: { job: 1800, service: 60, gateway: 30 },
  startSeconds: { gke: 180, serverless: 240 },
  stopSeconds: { gke: 60, loadBalanced: 90, serverless: 10 },
  /** On GKE a production profile asks for more. */
  minInstances: { gke: 1, serverless: 0 },
} as const;
