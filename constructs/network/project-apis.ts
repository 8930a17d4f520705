import { ProjectService } from '@cdktf/provider-google/lib/project-service';
import type { TerraformResource } from 'cdktf';
import { Construct } from 'constructs';
import { add } from '../terraform/address';
import { resourcesIn, waitFor } from '../terraform/dependencies';
import { TimeSleep } from '../terraform/pins';

/** Enables APIs, and holds back other resources until they answer. */
export class ProjectApis extends Construct {
  private readonly ready: TerraformResource;

  constructor(scope: Construct, id: string, { project, apis }: { project: string; apis: readonly string[] }) {
    super(scope, id);
    const services = apis.map((service) =>
      // Other environments, and people, use the same project.
      add(this, ProjectService, [service.replace('.googleapis.com', '')], {
        project,
        service,
        disableOnDestroy: false,
      }),
    );
    // An API is reported as enabled before all of its servers know. The trigger repeats the wait when one is added.
    this.ready = add(this, TimeSleep, [id], {
      create_duration: '60s',
      triggers: { apis: apis.join(' ') },
      dependsOn: services,
    });
  }

  /** Makes every other resource that is already in `scope` wait. */
  precede(scope: Construct): void {
    waitFor(
      resourcesIn(scope).filter((resource) => resource.node.scope !== this),
      [this.ready],
    );
  }
}
