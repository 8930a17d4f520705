import { describeEdits } from '../../support/edits/suite';
import { EDITS } from './edit-cases';

describeEdits('edits of the environment keys', EDITS);
