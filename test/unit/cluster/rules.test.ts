import { testRuleCases } from '../../support/rules';
import { CLUSTER_CASES } from './rule-cases';

testRuleCases(CLUSTER_CASES);
