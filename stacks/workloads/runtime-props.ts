// A workload's description as the props of the constructs that run it.
import type { PodProps } from '../../constructs/workloads/gke/pod-spec';
import { syncedVariables } from '../../constructs/workloads/gke/secret-sync';
import { unlessEmpty } from '../../constructs/terraform/place';
import { filledFiles } from '../../model/workloads/files';
import { certificatesOf, fillerOf, type Lookups, variablesOf } from '../../model/workloads/variables';
import type { Workload } from '../../model/workloads/workloads';

type Labels = Readonly<Record<string, string>>;

/** What stands for the image of a workload that others deploy. */
const YOUR_IMAGE = 'your-image:1.0.0';

/** What every runtime takes. */
export function runtimeProps(workload: Workload, labels: Labels, lookups: Lookups) {
  const { kind, container, timing } = workload;
  const env = variablesOf(workload, lookups);
  const filled = fillerOf(env, lookups);
  return {
    kind,
    ...container,
    ...timing,
    image: container.image ?? YOUR_IMAGE,
    labels,
    env,
    args: container.args?.map(filled),
    files: filledFiles(workload.files, filled),
  };
}

/** The pod that is deployed, and that `manifest` prints. */
export function podProps(workload: Workload, labels: Labels, lookups: Lookups): PodProps {
  const { name, deployed, pod, secrets } = workload;
  return {
    ...runtimeProps(workload, labels, lookups),
    ...pod,
    // A pod that others deploy is told the names of its secrets, and fetches them itself.
    secrets: deployed ? secrets.handed : [],
    secretVariables: unlessEmpty(syncedVariables(name, secrets.variables)),
    certificates: certificatesOf(workload, lookups),
  };
}
