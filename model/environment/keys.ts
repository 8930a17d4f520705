import { github, member, person } from '../access/keys';
import { cluster } from '../cluster/keys';
import { alerts } from '../database/alerts';
import { bucket, bucketName } from '../database/buckets';
import { instance } from '../database/keys';
import { network } from '../network/keys';
import { list, map, object, optional, required, type Value } from '../schema/field';
import * as v from '../schema/values';
import { workload } from '../workloads/keys';

export const environmentFile = object('EnvironmentSettings', {
  project: required(v.projectId, "The Google Cloud project's id.", { replaces: 'everything' }),
  region: required(v.region, 'The region for everything but replicas.', { replaces: 'everything' }),
  profile: optional(
    v.choice(['production', 'development'], { prod: 'production', dev: 'development' }),
    'The defaults: regional, protected and read-only for people; or zonal, cheap and destroyable.',
    { default: '`production`', replaces: 'the cluster' },
  ),
  github: optional(github, 'The repository whose workflows plan and deploy this environment.'),
  deployers: optional(list(member), 'Who may act as the deployer and the planner from a laptop.'),
  deployAfter: optional(v.reference, 'The environment that CI deploys before this one.', {
    default: 'development profiles go first, and names starting with `prod` last',
  }),
  stateBucket: optional(bucketName, "The name of the bucket for Terraform's state.", {
    default: '`<project>-<environment>-tfstate`',
    replaces: 'the bucket; copy the state first',
  }),
  network: optional(network, 'The VPC and its address plan.'),
  cluster: optional(cluster, 'The GKE cluster. `false` leaves it out.', { default: 'a Standard cluster' }),
  instances: required(map('name', instance), 'Cloud SQL instances.'),
  people: optional(map('principal', person), 'Database access for each `user:`, `group:` or `serviceAccount:`.'),
  workloads: optional(map('name', workload), 'Applications, each with an identity of its own.'),
  buckets: optional(map('name', bucket), 'Private Cloud Storage buckets for workloads.'),
  alerts: optional(alerts, 'Alerts on every instance and replica.'),
  auditLogs: optional(
    v.boolean,
    "Whether to turn on the project's Data Access logs for database logins and impersonation.",
    {
      default: '`true`; in development, only with pgaudit',
    },
  ),
  labels: optional(map('label', v.text), 'Labels for every resource that takes them.'),
  protect: optional(
    list(v.pattern(/^[a-z][a-z0-9]*(_[a-z0-9]+)+$/, 'a Terraform resource type', 'google_redis_instance')),
    'More resource types that `gkesql deploy` refuses to delete or replace unasked.',
  ),
  waive: optional(map('rule', v.text), 'Policy rules to set aside, each with a written reason.'),
});

/** An environment file in its clean form: spellings settled, no defaults filled in. */
export type EnvironmentFile = Value<typeof environmentFile>;
