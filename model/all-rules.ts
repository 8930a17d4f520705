import { declarationRules } from './access/declaration-rules';
import { accessRules } from './access/rules';
import { clusterRules } from './cluster/rules';
import { alertsRule } from './database/alerts';
import { extensionRules } from './database/extension-rules';
import { flagLimitRule } from './database/flag-limits';
import { flagRules } from './database/flag-rules';
import { limitRules } from './database/limit-rules';
import { instanceRules } from './database/rules';
import { tierRules } from './database/tier-rules';
import { adoptionRule } from './environment/adoption-rules';
import { catalogueRules } from './environment/catalogue-rules';
import { nameRules } from './environment/name-rules';
import { policyRules } from './environment/policy-rules';
import { referenceRules } from './environment/reference-rules';
import { capacityRules } from './network/capacity-rules';
import { rangeRules } from './network/range-rules';
import { networkRules } from './network/rules';
import type { Rule } from './rule';
import { workloadCatalogueRules } from './workloads/rules/catalogue';
import { containerRules } from './workloads/rules/containers';
import { domainRules } from './workloads/rules/domains';
import { fileRules } from './workloads/rules/files';
import { lifecycleRules } from './workloads/rules/lifecycle';
import { serverlessLimitRules } from './workloads/rules/serverless-limits';
import { passwordRule } from './workloads/rules/password';
import { placementRules } from './workloads/rules/placement';
import { runtimeRules } from './workloads/rules/runtime';
import { sizeRules } from './workloads/rules/size';
import { templateRules } from './workloads/rules/templates';
import { trafficRules } from './workloads/rules/traffic';
import { variableRules } from './workloads/rules/variables';

/** The rules about one environment, under their headings in the catalogue. */
export const RULE_GROUPS: Record<string, Rule[]> = {
  Names: nameRules,
  References: [...referenceRules, ...catalogueRules, adoptionRule],
  Network: [...rangeRules, ...capacityRules, ...networkRules],
  Cluster: clusterRules,
  Instances: [
    ...tierRules,
    ...flagRules,
    flagLimitRule,
    ...extensionRules,
    ...instanceRules,
    ...limitRules,
    alertsRule,
  ],
  'Access and connections': [...accessRules, ...declarationRules],
  Workloads: [
    ...runtimeRules,
    ...sizeRules,
    ...lifecycleRules,
    ...trafficRules,
    passwordRule,
    ...containerRules,
    ...variableRules,
    ...templateRules,
    ...fileRules,
    ...domainRules,
    ...serverlessLimitRules,
    ...workloadCatalogueRules,
    ...placementRules,
  ],
};

export const RULES: Rule[] = [...Object.values(RULE_GROUPS).flat(), ...policyRules];
