import { DataGoogleComputeInstance } from '@cdktf/provider-google/lib/data-google-compute-instance';
import { ProjectIamAuditConfig } from '@cdktf/provider-google/lib/project-iam-audit-config';
import { SecretManagerSecretIamMember } from '@cdktf/provider-google/lib/secret-manager-secret-iam-member';
import type { ITerraformDependable } from 'cdktf';
import { DatabasePassword } from '../constructs/access/database-password';
import { generateSecret } from '../constructs/access/generated-secret';
import { grantOnProject, principalGrantee } from '../constructs/access/iam';
import { ServiceIdentity } from '../constructs/access/service-identity';
import { grantOnBucket } from '../constructs/database/private-bucket';
import { grantLoginById, grantTunnel } from '../constructs/network/bastion';
import { add } from '../constructs/terraform/address';
import { needsBastion } from '../model/access/access';
import { distinct, distinctBy } from '../model/collections';
import { configuresAuditLogs, type Environment } from '../model/environment/environment';
import type { Account } from '../model/names';
import { generatedSecretId } from '../model/workloads/env';
import { allSecrets } from '../model/workloads/secrets';
import type { Workload } from '../model/workloads/workloads';
import { databaseAccess, type IdentityOf } from './database-access';
import type { PlatformStack } from './platform-stack';

// Impersonation is logged under IAM, although the call goes to the credentials API.
const AUDITED = {
  'cloudsql.googleapis.com': ['DATA_READ', 'DATA_WRITE'],
  'iam.googleapis.com': ['ADMIN_READ', 'DATA_READ'],
};

/** Where Cloud Functions copies a source before it builds it. */
const BUILD_BUCKETS = ['gcf-v2-sources-', 'gcf-v2-uploads-', 'run-sources-'];

function identity(stack: PlatformStack, { id }: Account, key: readonly string[], description: string): ServiceIdentity {
  return new ServiceIdentity(stack.group('accounts'), key.join('.'), {
    project: stack.project,
    accountId: id,
    key,
    description,
  });
}

function workloadIdentity(
  stack: PlatformStack,
  environment: Environment,
  workload: Workload,
  generated: ReadonlyMap<string, ITerraformDependable>,
): ReturnType<IdentityOf> {
  const { name } = workload;
  const grantee = identity(stack, workload.account, ['workload', name], `The workload ${name} in ${environment.name}`);
  const { key, member, dependsOn } = grantee;
  const password =
    workload.password &&
    new DatabasePassword(grantee, 'password', {
      ...stack.place,
      key,
      secretId: workload.password.secret,
      version: workload.password.version,
    });
  for (const role of workload.roles) grantee.grantRole(role);
  for (const { bucket, access } of workload.buckets) grantOnBucket(grantee, bucket, grantee, access);
  const secrets = distinctBy(allSecrets(workload.secrets), (each) => `${each.project}/${each.secret}`);
  for (const { project, secret } of secrets) {
    add(grantee, SecretManagerSecretIamMember, [...key, ...(project === stack.project ? [] : [project]), secret], {
      project,
      secretId: secret,
      role: 'roles/secretmanager.secretAccessor',
      member,
      dependsOn: [...dependsOn, password?.secret, generated.get(secret)].filter((each) => each !== undefined),
    });
  }
  return { grantee, password };
}

/** By each secret's id. Workloads that give the same name share one. */
function generateSecrets(stack: PlatformStack, environment: Environment): Map<string, ITerraformDependable> {
  const names = stack.takesOver ? [] : distinct(environment.workloads.flatMap(({ env }) => env.generated));
  return new Map(
    names.map((name) => {
      const secretId = generatedSecretId(environment, name);
      return [secretId, generateSecret(stack, name, { ...stack.place, secretId, regions: environment.secretRegions })];
    }),
  );
}

function functionBuilder(stack: PlatformStack, account: Account): void {
  const builder = identity(stack, account, ['builds'], 'Builds functions');
  builder.grantRole('roles/logging.logWriter');
  builder.grantRole('roles/artifactregistry.writer');
  // Without the condition, a build script could read the state and every other bucket.
  const expression = BUILD_BUCKETS.map((prefix) => `resource.name.startsWith('projects/_/buckets/${prefix}')`).join(
    ' || ',
  );
  const condition = { key: ['sources'], title: 'Function sources', expression };
  grantOnProject(builder, builder, { project: stack.project, role: 'roles/storage.objectViewer', condition });
}

function grantTunnels(stack: PlatformStack, { project, network, people }: Environment): void {
  const bastion = { id: 'bastion', project, ...network.bastion };
  const grantees = people.filter(needsBastion).map((person) => principalGrantee(person));
  for (const grantee of grantees) grantTunnel(stack, bastion, grantee);
  // Only a service account can be reached by federation.
  const accounts = grantees.filter(({ kind }) => kind === 'serviceAccount');
  if (accounts.length === 0) return;
  const { instanceId } = add(stack, DataGoogleComputeInstance, ['bastion'], {
    project,
    name: bastion.name,
    zone: bastion.zone,
  });
  for (const account of accounts) grantLoginById(stack, bastion, instanceId, account);
}

function enableAuditLogs(stack: PlatformStack, project: string): void {
  for (const [service, types] of Object.entries(AUDITED)) {
    add(stack, ProjectIamAuditConfig, service.split('.', 1), {
      project,
      service,
      auditLogConfig: types.map((logType) => ({ logType })),
    });
  }
}

export function accessLayer(stack: PlatformStack, environment: Environment): void {
  const { project, sharedAccounts, workloads, instances, functionBuilds } = environment;
  const generated = generateSecrets(stack, environment);
  const identities = new Map<string, ReturnType<IdentityOf>>();
  for (const workload of workloads)
    identities.set(workload.account.member, workloadIdentity(stack, environment, workload, generated));
  for (const account of sharedAccounts) {
    const { grant, instance } = account;
    const grantee = identity(
      stack,
      account,
      account.key,
      grant ? `${grant.role} on ${grant.database}, by impersonation` : `Admin of ${instance}, by impersonation`,
    );
    for (const person of account.impersonators) grantee.allowImpersonation(principalGrantee(person));
    identities.set(account.member, { grantee });
  }
  grantTunnels(stack, environment);
  for (const instance of instances) {
    databaseAccess(
      stack,
      environment,
      instance,
      ({ principal }) => identities.get(principal.member) ?? { grantee: principalGrantee(principal) },
    );
  }
  if (functionBuilds) functionBuilder(stack, functionBuilds.account);
  if (configuresAuditLogs(environment)) enableAuditLogs(stack, project);

  const emails = (accounts: [string, Account][]) =>
    Object.fromEntries(accounts.map(([name, { email }]) => [name, email]));
  stack.output(
    'workload_accounts',
    "Each workload's service account",
    emails(workloads.map(({ name, account }) => [name, account])),
  );
  stack.output(
    'impersonation_accounts',
    'The accounts that people impersonate',
    emails(sharedAccounts.map((account) => [account.key.join('.'), account])),
  );
  stack.output(
    'local_ports',
    'Where Terraform expects the Auth Proxy',
    Object.fromEntries(instances.map(({ id, localPort }) => [id, localPort])),
  );
}
