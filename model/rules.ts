import { declarationRules } from './access/declaration-rules';
import { accessRules } from './access/rules';
import { clusterRules } from './cluster/rules';
import { extensionRules } from './database/extension-rules';
import { flagRules } from './database/flag-rules';
import { limitRules } from './database/limit-rules';
import { instanceRules } from './database/rules';
import { tierRules } from './database/tier-rules';
import { catalogueRules } from './environment/catalogue-rules';
import { nameRules } from './environment/name-rules';
import { policyRules } from './environment/policy-rules';
import { referenceRules } from './environment/reference-rules';
import { capacityRules } from './network/capacity-rules';
import { rangeRules } from './network/range-rules';
import { networkRules } from './network/rules';
import type { Rule } from './rule';
import { workloadCatalogueRules } from './workloads/catalogue-rules';
import { containerRules } from './workloads/container-rules';
import { domainRules } from './workloads/domain-rules';
import { serverlessLimitRules } from './workloads/limit-rules';
import { placementRules } from './workloads/placement-rules';
import { runtimeRules } from './workloads/runtime-rules';
import { sizeRules } from './workloads/size-rules';
import { trafficRules } from './workloads/traffic-rules';
import { variableRules } from './workloads/variable-rules';

/** The rules about one environment, under their headings in the catalogue. */
export const RULE_GROUPS: Record<string, Rule[]> = {
  Names: nameRules,
  References: [...referenceRules, ...catalogueRules],
  Network: [...rangeRules, ...capacityRules, ...networkRules],
  Cluster: clusterRules,
  Instances: [...tierRules, ...flagRules, ...extensionRules, ...instanceRules, ...limitRules],
  'Access and connections': [...accessRules, ...declarationRules],
  Workloads: [
    ...runtimeRules,
    ...sizeRules,
    ...trafficRules,
    ...containerRules,
    ...variableRules,
    ...domainRules,
    ...serverlessLimitRules,
    ...workloadCatalogueRules,
    ...placementRules,
  ],
};

export const RULES: Rule[] = [...Object.values(RULE_GROUPS).flat(), ...policyRules];
