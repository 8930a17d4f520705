import { databaseUsername } from '../../model/access/access';
import { ADMIN_ROLE } from '../../model/access/privileges';
import { type Instance, serversOf } from '../../model/database/instances';
import { postgresInstances } from '../../model/environment/environment';
import { count } from '../../model/wording';
import type { Domain } from '../../model/workloads/domains';
import { frontsOf } from '../../model/workloads/fronts';
import { isPublic, type Workload } from '../../model/workloads/workloads';
import { auditInstance } from '../../sql/audit/audit';
import { onLoopback, withClient } from '../../sql/client';
import { Kubectl } from '../kubernetes/kubectl';
import { describe } from '../tools/gcloud';
import { deployerOptions } from '../tunnel/terraform-login';
import { type Check, expect, notYet, once, type Probe } from './check';
import { cloudRunCheck, cloudRunFrontChecks, withOwnTraffic } from './cloud-run-checks';
import { gatewayChecks } from './gateway-checks';

/** It takes from minutes to hours, after records that may be added by hand. */
const CERTIFICATE_PATIENCE = { minutes: 72 * 60, words: '72 hours' };

async function kubectlFor({ environment, caller, tunnel }: Probe): Promise<Kubectl> {
  const { cluster } = environment;
  expect(cluster, 'There is no cluster.');
  return Kubectl.of(environment, cluster, caller, cluster.endpoint === 'private' ? tunnel().socksPort : 0);
}

function instanceChecks({ environment, caller, tunnel }: Probe, instance: Instance): Check[] {
  const { id } = instance;
  const addresses = serversOf(instance).map(({ name }) => ({
    what: `${name} has no public address`,
    cause: 'It is not deployed, or someone gave it one by hand. Run gkesql deploy.',
    async run() {
      type Described = { ipAddresses?: { type: string }[]; settings?: { ipConfiguration?: { ipv4Enabled?: boolean } } };
      const { ipAddresses, settings } = await describe<Described>(
        ['sql', 'instances', 'describe', name],
        environment,
        caller,
      );
      expect(
        !settings?.ipConfiguration?.ipv4Enabled && !ipAddresses?.some(({ type }) => type === 'PRIMARY'),
        'It has one.',
      );
    },
  }));
  if (instance.engine !== 'postgres')
    return [...addresses, { what: `login and audit on ${id}`, cause: 'These checks support PostgreSQL only.' }];
  const login = (database: string, options?: string) =>
    onLoopback(tunnel().portOf(instance), databaseUsername(environment.deployer, 'postgres'), database, options);
  return [
    ...addresses,
    {
      what: `IAM login works on ${id}`,
      cause:
        "A new grant can take a few minutes. Otherwise check the bastion, and the instance's endpoint and DNS record.",
      run: async () => withClient(login('postgres'), (client) => client.query('SELECT 1')),
    },
    {
      what: `the deployer can act as ${ADMIN_ROLE} on ${id}`,
      cause: `Its user lost the role, or the start-up option did not arrive. Replace google_sql_user.${id}__deployer.`,
      async run() {
        const { rows } = await withClient(login('postgres', deployerOptions(environment)), (client) =>
          client.query('SELECT current_user'),
        );
        expect(rows[0].current_user === ADMIN_ROLE, `It is still ${rows[0].current_user}.`);
      },
    },
    {
      what: `the audit of ${id} is clean`,
      cause: `Something was changed by hand, or a database was adopted. Run gkesql audit ${environment.name}.`,
      async run() {
        const drift = await auditInstance(environment, instance, (database) => login(database));
        expect(
          drift.length === 0,
          `${count(drift.length, 'difference')}, such as ${drift[0]?.object}: ${drift[0]?.message}`,
        );
      },
    },
  ];
}

function gkeCheck(kubectl: () => Promise<Kubectl>, { name, namespace, kind, timing }: Workload): Check {
  const inNamespace = async (...args: string[]) => (await kubectl()).text([...args, `--namespace=${namespace}`]);
  return {
    what: `${name} has rolled out`,
    cause: `Its image cannot be pulled, or it does not start. See kubectl describe pods -n ${namespace}.`,
    run() {
      if (kind === 'service') return inNamespace('rollout', 'status', `deployment/${name}`, '--timeout=120s');
      return timing.schedule
        ? inNamespace('get', `cronjob/${name}`)
        : inNamespace('wait', `job/${name}`, '--for=condition=Complete', '--timeout=30s');
    },
  };
}

interface ManagedCertificate {
  readonly state?: string;
  readonly authorizationAttemptInfo?: { failureReason?: string; details?: string }[];
}

function certificateCheck({ environment, caller }: Probe, { host, certificate, zone }: Domain): Check {
  const records = zone
    ? `Check that the domain is delegated to the zone ${zone.name}, and that no CAA record shuts out pki.goog.`
    : `Add the records that this prints: gkesql output ${environment.name}`;
  return {
    what: `the certificate of ${host} is active`,
    cause: records,
    async run() {
      const args = ['certificate-manager', 'certificates', 'describe', certificate];
      type Described = { createTime?: string; managed?: ManagedCertificate };
      const { createTime, managed = {} } = await describe<Described>(args, environment, caller);
      if (managed.state === 'ACTIVE') return;
      const [{ failureReason, details = failureReason } = {}] = managed.authorizationAttemptInfo ?? [];
      const said = details ? ` Google says: ${details}` : '';
      const since = createTime ? Date.parse(createTime) : Date.now();
      // A new one must not hold up the environments that come after this one.
      if (managed.state === 'PROVISIONING')
        throw notYet(`Google is still issuing it.${said}`, since, CERTIFICATE_PATIENCE);
      throw new Error(`Its state is ${managed.state}, and it has to be replaced.${said}`);
    },
  };
}

export function deployerChecks(probe: Probe): Check[] {
  const { cluster, instances, workloads } = probe.environment;
  const kubectl = once(() => kubectlFor(probe));
  const ownTraffic = once(() => withOwnTraffic(probe));
  const rollout = (workload: Workload) =>
    workload.runtime === 'gke'
      ? gkeCheck(kubectl, workload)
      : cloudRunCheck(probe, workload, async () => (await ownTraffic()).includes(workload));
  const fronts = frontsOf(workloads);
  const front = (workload: Workload) => [
    ...(workload.runtime === 'gke' ? gatewayChecks(probe, kubectl, workload) : cloudRunFrontChecks(probe, workload)),
    // A host that workloads share has one certificate.
    ...fronts
      .filter(({ routes }) => routes[0]?.workload === workload)
      .flatMap(({ domains }) => domains.map((domain) => certificateCheck(probe, domain))),
  ];
  const answers = {
    what: 'the cluster answers',
    cause: 'It is not deployed or is being upgraded, or gke-gcloud-auth-plugin is not installed.',
    run: async () => (await kubectl()).text(['get', '--raw=/readyz']),
  };
  return [
    ...(cluster ? [answers] : []),
    ...instances.flatMap((instance) => instanceChecks(probe, instance)),
    ...workloads.filter(({ deployed }) => deployed).map(rollout),
    ...workloads.filter(isPublic).flatMap(front),
  ];
}

/** The planner reaches an instance as people and workloads do: by grants that name it in a condition. */
export function plannerChecks({ environment, tunnel }: Probe): Check[] {
  const username = databaseUsername(environment.planner, 'postgres');
  return postgresInstances(environment).map((instance) => ({
    what: `IAM login works on ${instance.id} for the planner, whose grants have conditions`,
    cause:
      'A new grant can take a few minutes. If it lasts, the conditions do not hold, and people and workloads cannot log in either.',
    run: async () =>
      withClient(onLoopback(tunnel().portOf(instance), username, 'postgres'), (client) => client.query('SELECT 1')),
  }));
}
