import { checkFolder } from '../../../model/check';
import { folderWith } from '../../support/files';
import { FLEET_CASES } from './fleet-cases';

test.each(FLEET_CASES)(
  '$rule fires at $path of the second environment, and not on a near miss',
  ({ rule, path, first, breaks, nearMiss }) => {
    expect(checkFolder(folderWith({ 'a.ts': first, 'b.ts': breaks })).findings).toMatchObject([
      { environment: 'b', rule, path, severity: 'error' },
    ]);
    expect(checkFolder(folderWith({ 'a.ts': first, 'b.ts': nearMiss })).findings).toEqual([]);
  },
);
