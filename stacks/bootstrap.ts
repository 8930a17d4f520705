import { ProjectIamCustomRole } from '@cdktf/provider-google/lib/project-iam-custom-role';
import { ProjectIamMember } from '@cdktf/provider-google/lib/project-iam-member';
import { GitHubFederation } from '../constructs/access/github-federation';
import { principalGrantee } from '../constructs/access/iam';
import { ServiceIdentity } from '../constructs/access/service-identity';
import { PrivateBucket } from '../constructs/database/private-bucket';
import { ProjectApis } from '../constructs/network/project-apis';
import { add } from '../constructs/terraform/address';
import { setDeletionPolicy } from '../constructs/terraform/pins';
import { type AutomationRole, DEPLOYER_ROLES, PLANNER_ROLES } from '../model/access/automation-roles';
import { permissionsToRead, plannerRoleId } from '../model/access/planner-role';
import { distinct } from '../model/collections';
import { BOOTSTRAP_APIS } from '../model/environment/apis';
import type { Environment } from '../model/environment/environment';
import type { ExtensionNeeds } from './extensions/extension';
import type { PlatformStack } from './platform-stack';

function grantPlannerRole(
  stack: PlatformStack,
  environment: Environment,
  planner: ServiceIdentity,
  more: readonly string[] = [],
): void {
  const { name, project } = environment;
  const role = add(stack, ProjectIamCustomRole, ['planner'], {
    project,
    roleId: plannerRoleId(environment),
    title: `Planner of ${name}`,
    description: 'The reads that a Terraform plan makes',
    permissions: distinct([...permissionsToRead(), ...more]),
  });
  setDeletionPolicy(role, 'ABANDON');
  add(stack, ProjectIamMember, ['planner', 'reads'], {
    project,
    role: `projects/${project}/roles/${role.roleId}`,
    member: planner.member,
    dependsOn: planner.dependsOn,
  });
}

export function bootstrapLayer(stack: PlatformStack, environment: Environment, needs: ExtensionNeeds): void {
  const { name, project, github } = environment;
  const apis = new ProjectApis(stack, 'apis', { project, apis: BOOTSTRAP_APIS });
  const state = new PrivateBucket(stack, 'state', {
    ...stack.place,
    name: environment.stateBucket,
    location: environment.stateLocation,
  });
  const deployer = new ServiceIdentity(stack, 'deployer', {
    project,
    accountId: environment.deployer.id,
    description: `Deploys ${name}`,
  });
  const planner = new ServiceIdentity(stack, 'planner', {
    project,
    accountId: environment.planner.id,
    description: `Plans ${name}, read-only`,
  });
  const rolesOf = (ours: readonly AutomationRole[], more: readonly string[] = []) =>
    distinct([...ours.map(({ role }) => role), ...more]);
  for (const role of rolesOf(DEPLOYER_ROLES, needs.deployerRoles)) deployer.grantRole(role);
  for (const role of rolesOf(PLANNER_ROLES, needs.plannerRoles)) planner.grantRole(role);
  grantPlannerRole(stack, environment, planner, needs.plannerPermissions);
  state.grant(planner, 'reader');
  for (const principal of environment.deployers) {
    for (const identity of [deployer, planner]) identity.allowImpersonation(principalGrantee(principal));
  }
  if (github) {
    const { provider } = new GitHubFederation(stack, 'github', {
      ...github,
      project,
      poolId: environment.githubPool,
      environment: name,
      deployer,
      planner,
    });
    stack.output('workload_identity_provider', 'For google-github-actions/auth', provider.name);
  }
  apis.precede(stack);
  stack.output('state_bucket', "Where every layer's state is kept", state.bucket.name);
  stack.output('deployer_account', 'The account that deploys', deployer.email);
  stack.output('planner_account', 'The account that plans', planner.email);
}
