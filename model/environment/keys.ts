import { github, member, person } from '../access/keys';
import { cluster } from '../cluster/keys';
import { alerts } from '../database/alerts';
import { bucket, bucketLocation, bucketName } from '../database/buckets';
import { instance } from '../database/keys';
import { network } from '../network/keys';
import { list, map, object, optional, required, type Value } from '../schema/field';
import * as v from '../schema/values';
import { waiver } from '../waivers';
import { dnsZone } from '../workloads/domains';
import { workload } from '../workloads/keys';
import { registry } from '../workloads/registry';

export const environmentFile = object('EnvironmentSettings', {
  project: required(
    v.projectId,
    'The id of the Google Cloud project that holds this environment, such as `acme-prod`.',
    { refused: 'once it is deployed' },
  ),
  region: required(
    v.region,
    'The Google Cloud region, such as `europe-west8`, in which everything runs unless a replica or a bucket names another.',
    { refused: 'once it is deployed' },
  ),
  profile: optional(
    v.choice(['production', 'development'], { prod: 'production', dev: 'development' }),
    'Which defaults apply. `production` is regional and protected from deletion, and lets people only read. `development` is zonal, cheap and easy to destroy.',
    {
      default: '`production`',
      replaces: [
        { parts: ['cluster'], with: ['nodePools'] },
        { parts: ['auditConfiguration'], when: 'when it is no longer the default' },
      ],
      refused: 'while the cluster has deletion protection',
    },
  ),
  github: optional(github, 'The GitHub repository whose workflows plan and deploy this environment.', {
    replaces: [{ parts: ['identityPool'], with: ['grants'], when: 'when it is removed' }],
  }),
  deployers: optional(
    list(member),
    'The users, groups and service accounts that may run `diff` and `deploy` outside GitHub, by impersonating the planner and the deployer.',
    {
      replaces: [{ lead: "a removed principal's", parts: ['grants'] }],
    },
  ),
  deployAfter: optional(v.reference, 'The environment that CI deploys before this one.', {
    default: 'development profiles go first, and names starting with `prod` last',
  }),
  stateBucket: optional(bucketName, "The name of the bucket for Terraform's state.", {
    default: '`<project>-<environment>-tfstate`',
    replaces: [{ parts: ['bucket'], with: ['grant'], note: 'Copy the state first' }],
  }),
  stateLocation: optional(
    bucketLocation,
    "Where the bucket for Terraform's state is. With a multi-region such as `EU`, the state outlives the loss of the environment's region.",
    { default: "the environment's region", refused: 'once it is bootstrapped, unless `stateBucket` changes too' },
  ),
  secretRegions: optional(
    list(v.region),
    "More regions that keep a copy of each generated secret, so that those outlive the loss of the environment's region.",
    { refused: 'while a generated secret is stored in other regions' },
  ),
  takesOver: optional(
    v.reference,
    'An environment in the same project whose region is lost. This one serves its domains, and uses its generated secrets, certificates and buckets instead of making its own.',
    { refused: 'while it has a generated secret' },
  ),
  network: optional(network, 'The VPC that everything runs in, and the address ranges that it uses.'),
  cluster: optional(cluster, 'The private GKE cluster that workloads run on. `false` leaves it out.', {
    default: 'a Standard cluster',
    refused: 'to turn it off before its layer is destroyed',
  }),
  instances: required(map('name', instance), 'The Cloud SQL instances, each under a short name of your choice.', {
    replaces: [{ lead: 'a removed', parts: ['instance'], with: ['endpoint', 'dnsRecord', 'logins', 'grants'] }],
    refused: 'to remove one together with what it holds',
  }),
  people: optional(
    map('principal', person),
    'The database access of each person, group or outside account, keyed by `user:`, `group:` or `serviceAccount:` and an address.',
    {
      replaces: [
        { lead: "a removed person's", parts: ['logins', 'grants'] },
        { parts: ['accounts'], which: 'that only they could impersonate' },
        'monitorRoles',
      ],
    },
  ),
  workloads: optional(
    map('name', workload),
    'Your services, jobs and functions. Each gets a service account of its own, and is deployed if it has an image or a source.',
    {
      replaces: [
        {
          parts: ['whatRuns'],
          which: 'for a removed workload',
          with: ['account', 'grants', 'logins', 'kubernetesObjects'],
          note: "Each of the workload's own keys says what else goes with it",
        },
        { parts: ['namespace'], which: 'that it leaves empty' },
        'monitorRoles',
        'googleApiZones',
      ],
      refused: 'to remove the last one before its layer is destroyed',
    },
  ),
  dnsZones: optional(
    map('domain', dnsZone),
    "For each domain, the existing Cloud DNS zone that gets the records of workloads' `domains` under it, or `'manual'`.",
    {
      default: 'you add the records yourself',
      replaces: [{ parts: ['dnsRecords'], which: 'of a domain that leaves its zone' }],
    },
  ),
  buckets: optional(
    map('name', bucket),
    'Private Cloud Storage buckets to create. A workload asks for access under its own `buckets`.',
    {
      replaces: [{ lead: 'a removed', parts: ['bucket'] }],
    },
  ),
  registry: optional(registry, "An Artifact Registry repository for the environment's images. `true` creates one.", {
    default: 'none',
    replaces: [{ parts: ['repository'], with: ['images', 'grants', 'identityPool'], when: 'when it is removed' }],
  }),
  imagesFrom: optional(
    list(v.pattern(/^[a-z][a-z0-9.-]*$/, "a project as an image's name has it", 'acme-builds', v.lowerCase)),
    'Other projects whose owners have let this environment pull their images, so that `check` need not warn.',
  ),
  alerts: optional(
    alerts,
    'Cloud Monitoring alerts for a domain or an instance that is down, a failed backup or scheduled job, a crashing workload, and load. `false` says that something else watches.',
    { replaces: [{ parts: ['alerts'], when: 'when it is removed' }] },
  ),
  auditLogs: optional(
    v.boolean,
    "Whether to turn on the project's Data Access logs for database logins and impersonation.",
    {
      default: '`true`; in development, only with pgaudit',
      replaces: [{ lead: "the project's", parts: ['auditConfiguration'], when: 'when it is turned off' }],
    },
  ),
  labels: optional(
    map('label', v.text),
    'Google Cloud labels to put on every resource that takes them, such as for billing reports.',
    {
      replaces: ['gkeJob'],
    },
  ),
  protect: optional(
    list(v.pattern(/^[a-z][a-z0-9]*(_[a-z0-9]+)+$/, 'a Terraform resource type', 'google_pubsub_topic')),
    'More Terraform resource types that `gkesql deploy` refuses to delete or replace without `--allow`.',
  ),
  waive: optional(
    map('rule', waiver),
    'Policy rules to set aside. Give each `{ reason, resources }`, or only a reason to set it aside for the whole environment.',
  ),
});

/** An environment file in its clean form: spellings settled, no defaults filled in. */
export type EnvironmentFile = Value<typeof environmentFile>;
