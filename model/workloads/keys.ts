import { roles } from '../access/keys';
import { list, map, object, optional, required, type Value } from '../schema/field';
import * as v from '../schema/values';

const port = v.integer(1, 65535);

const egress = object('EgressSettings', {
  cidr: required(v.cidr, 'Where to.'),
  ports: required(list(port), 'Which ports.'),
  protocol: optional(v.choice(['TCP', 'UDP']), 'Which protocol.', { default: '`TCP`' }),
});

const secret = v.pattern(
  /^(projects\/[a-z0-9-]+\/secrets\/)?[\w-]{1,255}(\/versions\/[\w-]+)?$/,
  "a Secret Manager secret's name",
  'payments-api-key',
);

const iamRole = v.pattern(
  /^((projects|organizations)\/[a-z0-9-]+\/)?roles\/[\w.]+$/,
  'an IAM role',
  'roles/pubsub.publisher',
);

const absolutePath = v.pattern(/^\/[^\s:]*$/, 'an absolute path', '/healthz');

export const workload = object('WorkloadSettings', {
  runtime: optional(
    v.choice(['gke', 'cloudRun', 'function'], { cloudfunction: 'function', cloudfunctions: 'function' }),
    'Where it runs.',
    {
      default: '`gke`',
      replaces: 'what runs, but not its identity',
    },
  ),
  kind: optional(v.choice(['service', 'job']), 'Whether it keeps running or finishes.', {
    default: '`service`',
    replaces: 'what runs, but not its identity',
  }),
  namespace: optional(v.reference, 'Its Kubernetes namespace.', {
    default: "the environment's name",
    replaces: 'its Kubernetes objects, and deletes a namespace that no workload names any more',
  }),
  image: optional(
    v.pattern(/^[a-z0-9][\w./:@-]*$/, 'a container image', 'europe-docker.pkg.dev/acme/apps/api:1.4.2'),
    'Its container image.',
    {
      default: 'none: it gets its identity and settings only',
      replaces: 'a GKE job, which then runs again, as does any change to its pod',
    },
  ),
  command: optional(list(v.text), "Replaces the image's entry point."),
  args: optional(list(v.text), "Replaces the image's arguments."),
  source: optional(v.reference, "A function's source folder, relative to the environment file."),
  entryPoint: optional(
    v.pattern(/^[A-Za-z_][\w.-]*$/, "a function's name", 'handler'),
    'The function to call in that source.',
    {
      default: '`handler`',
    },
  ),
  language: optional(
    v.pattern(/^[a-z]+\d+$/, 'a Cloud Functions runtime', 'python313', v.lowerCase),
    "A function's language runtime.",
    {
      default: '`nodejs22`',
    },
  ),
  env: optional(map('variable', v.text), 'Environment variables. They reach the container unchanged.'),
  secrets: optional(
    map('variable', secret),
    'Secret Manager secrets that it may read, by name or as `name/versions/3`.',
  ),
  schedule: optional(
    v.pattern(/^.+$/, 'a cron schedule', '0 3 * * *', (s) => s.replace(/\s+/g, ' ')),
    "A job's cron schedule, in UTC.",
    { replaces: 'a GKE job, when it gains or loses its schedule' },
  ),
  timeoutSeconds: optional(v.integer(1, 604800), 'How long a job, or a serverless request, may take.', {
    default: '1800 for a job; 60 for a request',
  }),
  minInstances: optional(v.integer(0, 100000), 'The fewest copies of a service.', {
    default: 'on GKE 2, or 1 in development; otherwise 0',
  }),
  maxInstances: optional(v.integer(1, 100000), "The most copies of a service; a job's parallel tasks.", {
    default: '2; 1 for a job',
  }),
  cpu: optional(v.decimal(0.01, 256), 'vCPUs for each copy.', { default: '0.25 on GKE; otherwise 1' }),
  memoryMb: optional(v.integer(16, 1048576), 'Memory for each copy, in MiB.', { default: '512' }),
  port: optional(port, 'The port it listens on. On GKE, giving one creates a Service.', { default: '8080' }),
  healthPath: optional(absolutePath, 'An HTTP path for its probes.', { default: 'a TCP probe, if it has a port' }),
  access: optional(map('database', roles), 'Its role, or roles, on each database.'),
  readFrom: optional(map('database', v.reference), 'The replica from which it reads a database.'),
  connection: optional(v.choice(['proxy', 'connector', 'direct']), 'How it reaches its databases.', {
    default: '`proxy`; `connector` for a function',
  }),
  socket: optional(v.boolean, 'Whether the proxy listens on a Unix socket instead of loopback TCP.', {
    default: '`false`',
  }),
  poolSize: optional(v.integer(1, 10000), 'Connections that each copy may hold to each database.', { default: '5' }),
  auth: optional(v.choice(['iam', 'password']), 'How it logs in. A password needs the `password-user` waiver.', {
    default: '`iam`',
    replaces: 'its database login',
  }),
  passwordVersion: optional(v.integer(1), 'Raise it to rotate the password.', {
    default: '1',
    replaces: 'the password and its login',
  }),
  calls: optional(list(v.reference), 'Other workloads that it calls. It gets the right, the route and `<NAME>_URL`.'),
  buckets: optional(map('bucket', v.choice(['reader', 'writer'])), 'Its access to each of `buckets`.'),
  roles: optional(list(iamRole), 'More IAM roles for it, on the project.'),
  ingress: optional(v.choice(['internal', 'loadBalancer', 'all']), 'Where serverless requests may come from.', {
    default: '`internal`',
  }),
  anonymous: optional(v.boolean, 'Whether a serverless service answers callers with no identity.', {
    default: '`false`',
  }),
  egress: optional(list(egress), 'On GKE: more destinations for its network policy.'),
  allowFrom: optional(list(v.reference), 'On GKE: namespaces and CIDRs that may reach its port, besides its callers.'),
  nodePool: optional(v.reference, 'On GKE: the pool to run on. It tolerates the taints there.'),
  runAsUser: optional(
    v.integer(0, 2147483647),
    'On GKE: the numeric user. 0 lowers its namespace to the `baseline` level.',
    {
      default: '65532',
    },
  ),
  podSecurity: optional(
    v.choice(['enforce', 'warn']),
    "On GKE: whether its namespace refuses pods below its Pod Security level, or only warns. One workload's `warn` holds for the whole namespace.",
    { default: '`enforce`; `warn` for a workload with no image' },
  ),
  writablePaths: optional(list(absolutePath), 'On GKE: scratch folders besides `/tmp`. The rest is read-only.'),
});

export type WorkloadFile = Value<typeof workload>;
