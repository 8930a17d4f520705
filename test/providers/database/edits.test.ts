import { describeEdits } from '../../support/edits/suite';
import { EDITS } from './edit-cases';

describeEdits('edits of the database keys', EDITS);
