import { testRuleCases } from '../../support/rules';
import { DATABASE_CASES } from './rule-cases';

testRuleCases(DATABASE_CASES);
