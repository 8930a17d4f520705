import { dependable, type ITerraformDependable, TerraformResource } from 'cdktf';
import type { Construct } from 'constructs';

export const resourcesIn = (scope: Construct): TerraformResource[] =>
  scope.node.findAll().filter(TerraformResource.isTerraformResource);

/** Adds to the `depends_on` of resources that exist already. */
export function waitFor(resources: readonly TerraformResource[], prerequisites: readonly ITerraformDependable[]): void {
  for (const resource of prerequisites.length > 0 ? resources : []) {
    resource.dependsOn = [...(resource.dependsOn ?? []), ...prerequisites.map(dependable)];
  }
}
