import { dependable, type ITerraformDependable, TerraformResource } from 'cdktf';
import type { Construct } from 'constructs';

export const resourcesIn = (scope: Construct): TerraformResource[] =>
  scope.node.findAll().filter(TerraformResource.isTerraformResource);

/** Adds to the `depends_on` of resources that exist already. */
export function waitFor(resources: readonly TerraformResource[], prerequisites: readonly ITerraformDependable[]): void {
  if (prerequisites.length === 0) return;
  for (const resource of resources) {
    resource.dependsOn = [...(resource.dependsOn ?? []), ...prerequisites.map(dependable)];
  }
}
