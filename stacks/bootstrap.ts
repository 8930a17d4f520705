import { GitHubFederation } from '../constructs/access/github-federation';
import { principalGrantee } from '../constructs/access/iam';
import { ServiceIdentity } from '../constructs/access/service-identity';
import { PrivateBucket } from '../constructs/database/private-bucket';
import { ProjectApis } from '../constructs/network/project-apis';
import { DEPLOYER_ROLES, PLANNER_ROLES } from '../model/access/automation-roles';
import { BOOTSTRAP_APIS } from '../model/environment/apis';
import type { Environment } from '../model/environment/environment';
import type { PlatformStack } from './platform-stack';

export function bootstrapLayer(stack: PlatformStack, environment: Environment): void {
  const { name, project, written } = environment;
  const apis = new ProjectApis(stack, 'apis', { project, apis: BOOTSTRAP_APIS });
  const state = new PrivateBucket(stack, 'state', { ...stack.place, name: environment.stateBucket });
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
  for (const { role } of DEPLOYER_ROLES) deployer.grantRole(role);
  for (const { role } of PLANNER_ROLES) planner.grantRole(role);
  state.grant(planner, 'reader');
  for (const principal of environment.deployers) {
    for (const identity of [deployer, planner]) identity.allowImpersonation(principalGrantee(principal));
  }
  if (written.github) {
    const { provider } = new GitHubFederation(stack, 'github', {
      ...written.github,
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
