// Constructs that many environments do not use. Their bindings would add half again to every synth, so each is loaded
// when it is first called for.
/* eslint-disable @typescript-eslint/no-require-imports */

export const gkeWorkload = (): typeof import('../constructs/workloads/gke-workload') =>
  require('../constructs/workloads/gke-workload');
export const networkPolicy = (): typeof import('../constructs/workloads/network-policy') =>
  require('../constructs/workloads/network-policy');
export const cloudRun = (): typeof import('../constructs/workloads/cloud-run-workload') =>
  require('../constructs/workloads/cloud-run-workload');
export const cloudFunction = (): typeof import('../constructs/workloads/cloud-function') =>
  require('../constructs/workloads/cloud-function');
export const sqlAlerts = (): typeof import('../constructs/database/sql-alerts') =>
  require('../constructs/database/sql-alerts');
export const databasePassword = (): typeof import('../constructs/access/database-password') =>
  require('../constructs/access/database-password');
export const packageRoot = (): typeof import('../index') => require('../index');
export const instanceLookup = (): typeof import('@cdktf/provider-google/lib/data-google-sql-database-instance') =>
  require('@cdktf/provider-google/lib/data-google-sql-database-instance');
