import { checkFolder } from '../../../model/check';
import { folderWith } from '../../support/files';
import { FLEET_CASES } from './fleet-cases';

test.each(FLEET_CASES)(
  '$rule fires at $path of the second environment, and not on a near miss',
  ({ rule, severity = 'error', path, first, breaks, nearMiss }) => {
    // Two production environments in one project would also be warned about their audit logs.
    const findingsWith = (second) =>
      checkFolder(folderWith({ 'a.ts': { auditLogs: false, ...first }, 'b.ts': second })).findings;
    expect(findingsWith(breaks)).toMatchObject([{ environment: 'b', rule, path, severity }]);
    expect(findingsWith(nearMiss)).toEqual([]);
  },
);
