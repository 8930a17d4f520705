import { workloadRoles } from '../access/keys';
import { list, map, object, optional, required, type Value, value } from '../schema/field';
import type { PartGroup } from '../schema/parts';
import * as v from '../schema/values';
import { domain } from './domains';
import { envValue, SECRET_NAME } from './env';
import { fileValue } from './files';
import { readImage } from './image';
import { port, switchOrPorts } from './ports';
import { textOrTemplate } from './template';

const egress = object('EgressSettings', {
  cidr: required(v.cidr, 'The address range that the workload may connect to, such as `203.0.113.0/24`.'),
  ports: required(list(port), 'The ports in that range that the workload may connect to.'),
  protocol: optional(v.choice(['TCP', 'UDP']), 'Whether those ports are TCP or UDP.', { default: '`TCP`' }),
});

const secret = v.pattern(SECRET_NAME, "a Secret Manager secret's name", 'payments-api-key');

export const IAM_ROLE = /^((projects|organizations)\/[a-z0-9-]+\/)?roles\/[\w.]+$/;

const iamRole = v.pattern(IAM_ROLE, 'an IAM role', 'roles/pubsub.publisher');

const absolutePath = v.pattern(/^\/[^\s:]*$/, 'an absolute path', '/var/cache');

const lostGrants: PartGroup = { parts: ['grants'], which: 'that it loses' };

export const workload = object('WorkloadSettings', {
  runtime: optional(
    v.choice(['gke', 'cloudRun', 'function'], { cloudfunction: 'function', cloudfunctions: 'function' }),
    'Whether the workload runs on the GKE cluster, on Cloud Run, or as a Cloud Run function.',
    {
      default: '`gke`',
      replaces: ['whatRuns', { parts: ['kubernetesObjects'], with: ['grant'] }, 'googleApiZones'],
    },
  ),
  kind: optional(
    v.choice(['service', 'job']),
    'Whether the workload is a `service`, which keeps running, or a `job`, which finishes.',
    {
      default: '`service`',
      replaces: [{ parts: ['whatRuns'], with: ['autoscaler', 'disruptionBudget'] }],
    },
  ),
  namespace: optional(v.reference, 'On GKE, the Kubernetes namespace that the workload runs in.', {
    default: "the environment's name",
    replaces: [
      { parts: ['kubernetesObjects'], with: ['grant'] },
      { parts: ['namespace'], which: 'that no workload names any more' },
    ],
  }),
  image: optional(
    value('string', readImage),
    'The container image to run, with a tag or a digest. One that changes with each release is better kept in `<environment>.images.json`.',
    {
      only: ['containers'],
      default: 'none: it gets its identity and settings only',
      replaces: [
        'gkeJob',
        {
          parts: ['whatRuns'],
          with: ['service', 'autoscaler', 'disruptionBudget', 'networkPolicies'],
          when: 'when the image is removed',
        },
        { parts: ['googleApiZones'], when: 'when the image is removed' },
      ],
    },
  ),
  command: optional(
    list(v.text),
    "The program to run, with its first arguments, in place of the image's entry point.",
    {
      only: ['containers'],
      replaces: ['gkeJob'],
    },
  ),
  args: optional(
    list(textOrTemplate),
    'The arguments to pass in place of those that the image has. Each is text or a `{ template }`.',
    {
      only: ['containers'],
      replaces: ['gkeJob'],
    },
  ),
  source: optional(v.reference, "The folder that holds a function's source code, relative to the environment file.", {
    only: ['functions'],
    replaces: [
      'sourceArchive',
      { parts: ['whatRuns'], when: 'when the source is removed' },
      {
        parts: ['bucket', 'account', 'grants'],
        which: 'that build functions',
        when: "when the last function's source is removed",
      },
    ],
  }),
  entryPoint: optional(
    v.pattern(/^[A-Za-z_][\w.-]*$/, "a function's name", 'handler'),
    "The name under which a function's source code registers its HTTP handler.",
    {
      only: ['functions'],
      default: '`handler`',
    },
  ),
  language: optional(
    v.pattern(/^[a-z]+\d+$/, 'a Cloud Functions runtime', 'python313', v.lowerCase),
    'The language and version that a function runs on, such as `nodejs22` or `python312`.',
    {
      only: ['functions'],
      default: '`nodejs22`',
    },
  ),
  env: optional(
    map('variable', envValue),
    'Environment variables. Each is text, which reaches the container unchanged; or `{ from }`, one of our variables under another name; or `{ secret }`, a Secret Manager secret; or `{ generate }`, a random secret that is made once; or `{ template }`, text in which `${NAME}` stands for another variable.',
    {
      replaces: [
        { parts: ['generatedSecret'], which: 'that nothing names any more' },
        lostGrants,
        { parts: ['secretSync'], when: 'when it has no secret left' },
        'gkeJob',
      ],
    },
  ),
  files: optional(
    map('path', fileValue),
    "Read-only files, by their path in the container. Each is text, a `{ template }`, or `{ source }`, the path of a file beside the environment's. A change restarts the workload.",
    {
      only: ['containers'],
      replaces: [
        { lead: 'their', parts: ['configMap'], when: 'when the last one is removed' },
        { parts: ['storedFiles'], which: 'that change', with: ['grant'] },
        'gkeJob',
      ],
    },
  ),
  secrets: optional(
    map('variable', secret),
    'Secret Manager secrets that it may read, by name or as `name/versions/3`. On GKE each arrives as a file; for a plain variable, use `env`.',
    { replaces: [lostGrants, 'gkeJob'] },
  ),
  schedule: optional(
    v.pattern(/^.+$/, 'a cron schedule', '0 3 * * *', (s) => s.replace(/\s+/g, ' ')),
    "A job's cron schedule, which is read in its `timeZone`.",
    {
      only: ['jobs'],
      replaces: [
        { parts: ['retiredGkeJob'], when: 'when it gains a schedule' },
        { lead: 'its', parts: ['cronJob'], when: 'when a job on GKE loses its schedule' },
        { lead: 'its', parts: ['schedulerJob', 'grant'], when: 'when a job on Cloud Run loses its schedule' },
      ],
    },
  ),
  timeZone: optional(v.timeZone, "The time zone of a job's schedule, by its name in the tz database.", {
    only: ['withSchedule'],
    default: 'UTC',
  }),
  timeoutSeconds: optional(
    v.integer(1, 604800),
    'How many seconds a job or a request may take before it is stopped. On GKE, that is a request through `domains`.',
    {
      only: ['timed'],
      default: '1800 for a job; for a request, 30 on GKE and otherwise 60',
    },
  ),
  minInstances: optional(v.integer(0, 100000), 'The fewest copies of a service that are kept running.', {
    only: ['services'],
    default: 'on GKE 2, or 1 in development; otherwise 0',
    replaces: [{ parts: ['autoscaler'], when: 'when it reaches `maxInstances`' }],
  }),
  maxInstances: optional(
    v.integer(1, 100000),
    'The most copies that a service scales to or, for a job, how many tasks run at once.',
    {
      default: '2; 1 for a job',
      replaces: [{ parts: ['autoscaler', 'disruptionBudget'], when: 'when it no longer needs them' }, 'gkeJob'],
    },
  ),
  singleton: optional(
    v.boolean,
    'Whether the service is one copy and never two, as a scheduler must be. The old copy has stopped before the new one starts.',
    { only: ['gke', 'services'], default: '`false`', replaces: ['autoscaler', 'disruptionBudget'] },
  ),
  cpu: optional(v.decimal(0.01, 256), 'How many vCPUs each copy of the workload gets, such as 0.5.', {
    default: '0.25 on GKE; otherwise 1',
    replaces: ['gkeJob'],
  }),
  memoryMb: optional(v.integer(16, 1048576), 'How much memory each copy of the workload gets, in MiB.', {
    default: '512',
    replaces: ['gkeJob'],
  }),
  port: optional(port, 'The port that the application listens on. On GKE, giving one creates a Service.', {
    only: ['containers', 'services'],
    default: '8080',
    replaces: [{ parts: ['service'], when: 'when it is removed' }],
  }),
  ports: optional(
    list(port),
    'On GKE, more TCP ports, which are open to its callers and among its own pods. Those find each other under the name `<name>-pods`.',
    {
      only: ['gke', 'services'],
      replaces: [{ lead: 'the', parts: ['service'], which: 'that lists its pods', when: 'when it is removed' }],
    },
  ),
  healthPath: optional(
    v.pattern(/^\/\S*$/, 'an absolute path', '/healthz'),
    'The HTTP path, such as `/health`, that probes and load balancers request to see whether the application is well.',
    {
      only: ['containers', 'services'],
      default: 'a TCP probe, if it has a port',
    },
  ),
  healthPort: optional(port, 'The port on which `healthPath` answers, if the application has a second one for that.', {
    only: ['containers', 'services'],
    default: 'its `port`',
  }),
  startSeconds: optional(
    v.integer(1, 86400),
    'How many seconds a new copy may take to pass its health check before it is stopped.',
    { only: ['containers', 'services'], default: '180 on GKE; 240 on Cloud Run' },
  ),
  stopSeconds: optional(v.integer(1, 86400), 'How many seconds a copy has to finish its work after SIGTERM.', {
    only: ['containers'],
    default: 'on GKE 60, or 90 with `domains`; on Cloud Run 10, which is also the most',
    replaces: ['gkeJob'],
  }),
  domains: optional(
    list(domain),
    'Public host names on which this GKE or Cloud Run service answers, over HTTPS. With a path, as in `example.com/api`, it gets only the requests under that path, and other workloads may share the host.',
    {
      only: ['containers', 'services'],
      replaces: [
        { lead: "a removed name's", parts: ['certificate', 'dnsRecords'] },
        {
          parts: ['loadBalancer'],
          with: ['loadBalancerAddress', 'firewallRule', 'service'],
          when: 'when the last name is removed',
        },
      ],
    },
  ),
  sourceRanges: optional(list(v.cidr), 'The only address ranges that may connect to its `domains`.', {
    only: ['withDomains'],
    default: 'anyone may',
    replaces: [{ parts: ['armorPolicy'], when: 'when it is removed' }],
  }),
  access: optional(
    map('database', workloadRoles),
    "The role or roles that the workload's login has on each database. `owner` is for an application that migrates as it starts: every connection acts as the owner.",
    {
      replaces: [{ parts: ['grants', 'logins'], which: 'that it loses' }, 'monitorRoles', 'gkeJob'],
    },
  ),
  readFrom: optional(
    map('database', v.reference),
    'For each database, the name of the replica that the workload reads it from.',
    {
      replaces: ['gkeJob'],
    },
  ),
  connection: optional(
    v.choice(['proxy', 'connector', 'direct']),
    "How the workload reaches its databases: through an Auth Proxy beside it, with Google's connector library, or directly over TLS.",
    {
      default: '`proxy`; `connector` for a function',
      replaces: [{ parts: ['configMap'], which: 'of a `direct` client' }, 'gkeJob'],
    },
  ),
  socket: optional(v.boolean, 'Whether the proxy listens on a Unix socket instead of loopback TCP.', {
    only: ['withProxy'],
    default: '`false`',
    replaces: ['gkeJob'],
  }),
  poolSize: optional(
    v.integer(1, 10000),
    'How many connections each copy may hold to each database. The workload gets it as `DB_POOL_SIZE`.',
    {
      default: '5',
      replaces: ['gkeJob'],
    },
  ),
  auth: optional(
    v.choice(['iam', 'password']),
    'Whether the workload logs in to its databases by IAM or with a generated password, which needs the `password-user` waiver.',
    {
      default: '`iam`',
      replaces: [{ lead: 'its', parts: ['login', 'password', 'grants'] }, 'gkeJob'],
    },
  ),
  passwordVersion: optional(
    v.integer(1),
    "A counter for the workload's generated password. Raise it to have the next deploy make a new one.",
    {
      only: ['withPassword'],
      default: '1',
      replaces: [{ parts: ['password'], with: ['login'] }, 'gkeJob'],
    },
  ),
  calls: optional(list(v.reference), 'Other workloads that it calls. It gets the right, the route and `<NAME>_URL`.', {
    replaces: [lostGrants, { lead: "a callee's", parts: ['service'], which: 'that has no other cause' }, 'gkeJob'],
  }),
  buckets: optional(
    map('bucket', v.choice(['reader', 'writer'])),
    'Whether the workload may read or also write each bucket that the top-level `buckets` creates.',
    {
      replaces: [lostGrants, 'gkeJob'],
    },
  ),
  roles: optional(list(iamRole), "More IAM roles that the workload's service account gets on the whole project.", {
    replaces: [lostGrants],
  }),
  ingress: optional(
    v.choice(['internal', 'loadBalancer', 'all']),
    'From where a Cloud Run service or a function accepts requests.',
    {
      only: ['serverless', 'services'],
      default: '`internal`; `loadBalancer` with `domains`',
    },
  ),
  anonymous: optional(
    v.boolean,
    'Whether a Cloud Run service or a function answers callers that send no identity token.',
    {
      only: ['serverless', 'services'],
      default: '`false`; `true` with `domains`',
      replaces: [{ lead: "a function's", parts: ['grant'], which: 'to everyone', when: 'when it is turned off' }],
    },
  ),
  egress: optional(list(egress), "On GKE, more destinations that the workload's network policy lets it connect to.", {
    only: ['gke'],
  }),
  internet: optional(
    switchOrPorts,
    'On GKE, the TCP ports of any public address that the workload may connect to, such as `[443, 587]`. `true` is `[443]`.',
    { only: ['gke'], default: '`false`' },
  ),
  allowFrom: optional(
    list(v.reference),
    "On GKE, the namespaces and address ranges that may reach the workload's port, besides the workloads that list it under `calls`.",
    {
      only: ['gke', 'services'],
      replaces: [{ parts: ['service'], when: 'if nothing else calls for one' }],
    },
  ),
  nodePool: optional(
    v.reference,
    "On GKE, the name of the node pool to run on. The workload then tolerates that pool's taints.",
    {
      only: ['gke'],
      replaces: ['gkeJob'],
    },
  ),
  runAsUser: optional(
    v.integer(0, 2147483647),
    'On GKE, the numeric id of the user that the container runs as. 0, for root, lowers its namespace to the `baseline` Pod Security level.',
    { only: ['gke'], default: '65532', replaces: ['gkeJob'] },
  ),
  podSecurity: optional(
    v.choice(['enforce', 'warn']),
    "On GKE, whether the workload's namespace refuses pods below its Pod Security level, or only warns. One workload's `warn` holds for the whole namespace.",
    { only: ['gke'], default: '`enforce`; `warn` for a workload with no image' },
  ),
  writablePaths: optional(
    list(absolutePath),
    "On GKE, the folders besides `/tmp` that the container may write to, each of which starts empty. The rest of the file system is read-only unless `'/'` is among them, as it always is on Cloud Run.",
    {
      replaces: ['gkeJob'],
    },
  ),
});

export const WORKLOAD_KEYS = workload.shape.keys;

export type WorkloadFile = Value<typeof workload>;
