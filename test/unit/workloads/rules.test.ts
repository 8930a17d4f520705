import { testRuleCases } from '../../support/rules';
import { WORKLOAD_CASES } from './rule-cases';

testRuleCases(WORKLOAD_CASES);
