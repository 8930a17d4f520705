import type { Routes } from '../server';
import { collection, merged, type Named, numberFor, type Store } from './store';

interface Displayed {
  displayName: string;
}

interface AlertPolicy extends Displayed {
  conditions: {
    conditionMatchedLog?: object;
    conditionThreshold?: { evaluationMissingData?: string; duration: string };
  }[];
  alertStrategy?: { notificationRateLimit?: object };
}

interface UptimeCheck extends Displayed, Named {
  selectedRegions?: string[];
}

/** As the API's reference states them. */
function refuseInvalid({ conditions, alertStrategy }: AlertPolicy): void {
  const onLogs = conditions.some(({ conditionMatchedLog }) => conditionMatchedLog);
  if (onLogs && conditions.length > 1) throw new Error('A policy on logs can have no other condition.');
  if (onLogs !== !!alertStrategy?.notificationRateLimit)
    throw new Error('A rate limit is required for a policy on logs, and allowed for no other.');
  if (conditions.some(({ conditionThreshold: each }) => each?.evaluationMissingData && parseInt(each.duration) < 60))
    throw new Error('A condition on missing data needs a duration of at least 60 seconds.');
}

const idOf = ({ displayName }: Displayed) => numberFor(displayName, 1e12);

/** Cloud Monitoring. */
export const monitoringRoutes = (store: Store): Routes => ({
  ...collection<AlertPolicy>(store, 'monitoring/v3', 'projects/[^/]+/alertPolicies', {
    idOf,
    complete(policy, name) {
      refuseInvalid(policy);
      return { ...policy, name };
    },
  }),
  ...collection<UptimeCheck>(store, 'monitoring/v3', 'projects/[^/]+/uptimeCheckConfigs', {
    idOf,
    complete(check, name) {
      const { selectedRegions = ['USA'] } = check;
      if (selectedRegions.length < 3 && !selectedRegions.includes('USA')) throw new Error('Three places are needed.');
      return { ...merged({ checkerType: 'STATIC_IP_CHECKERS', httpCheck: { requestMethod: 'GET' } }, check), name };
    },
    beforeDelete({ name }) {
      const policies = JSON.stringify(store.matching('projects/[^/]+/alertPolicies/.+'));
      if (policies.includes(name.split('/').at(-1)!)) throw new Error('An alerting policy still uses the check.');
    },
  }),
});
