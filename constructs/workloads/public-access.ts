import { ComputeSecurityPolicy } from '@cdktf/provider-google/lib/compute-security-policy';
import { Construct } from 'constructs';
import { RANGES_IN_A_RULE } from '../../model/workloads/domains';
import { add } from '../terraform/address';
import { TerraformData } from '../terraform/pins';

interface PublicAccessProps {
  readonly project: string;
  /** The name of each of its resources in Google Cloud. */
  readonly name: string;
  /** Its hosts, each with its path if it has one. */
  readonly addresses: readonly string[];
  /** @default anyone may connect */
  readonly sourceRanges?: readonly string[];
}

const DEFAULT_RULE_PRIORITY = 2147483647;

function armorRules(sourceRanges: readonly string[]) {
  const rule = (priority: number, action: string, srcIpRanges: string[]) => ({
    priority,
    action,
    match: { versionedExpr: 'SRC_IPS_V1', config: { srcIpRanges } },
  });
  const allowed = Array.from({ length: Math.ceil(sourceRanges.length / RANGES_IN_A_RULE) }, (_, index) =>
    rule(1000 + index, 'allow', sourceRanges.slice(index * RANGES_IN_A_RULE, (index + 1) * RANGES_IN_A_RULE)),
  );
  return [...allowed, rule(DEFAULT_RULE_PRIORITY, 'deny(403)', ['*'])];
}

/** Who may reach one workload from the internet. It is also the scope of the workload's side of its load balancers. */
export class PublicAccess extends Construct {
  /** What the names of its resources in Terraform start with. */
  readonly key: readonly string[];
  readonly armor?: ComputeSecurityPolicy;

  constructor(scope: Construct, workload: string, { project, name, addresses, sourceRanges }: PublicAccessProps) {
    super(scope, workload);
    this.key = [workload, 'https'];
    this.armor =
      sourceRanges &&
      add(this, ComputeSecurityPolicy, this.key, {
        project,
        name,
        rule: armorRules(sourceRanges),
        // So that the load balancer lets go of it before it is deleted.
        lifecycle: { createBeforeDestroy: true },
      });
    // No one resource says who can reach which name, so this records it for a plan's report.
    add(this, TerraformData, this.key, { input: { hosts: addresses, from: sourceRanges ?? [] } });
  }
}
