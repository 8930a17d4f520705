import { stringify } from 'yaml';
import { show, suggest } from '../../../model/wording';
import { podManifest } from '../../../stacks/workloads/pod-manifest';
import { wrongUsage } from '../../errors';
import { type FolderOptions, loadEnvironment } from '../../load';
import { print } from '../../terminal/output';

// Kubernetes reads YAML 1.1, in which an unquoted `on` or `no` is not text.
const document = (comment: string, content: object) =>
  `# ${comment}\n${stringify(content, { version: '1.1', aliasDuplicateObjects: false, lineWidth: 0 })}`;

export function manifest(name: string, workloadName: string, options: FolderOptions): void {
  const environment = loadEnvironment(name, options);
  const inCluster = environment.workloads.filter(({ runtime }) => runtime === 'gke');
  const workload = inCluster.find((each) => each.name === workloadName);
  if (!workload) {
    const names = inCluster.map((each) => each.name);
    throw wrongUsage(
      `${name} has no workload ${show(workloadName)} on GKE.`,
      suggest(workloadName, names, 'Add one to its file.'),
    );
  }
  const { serviceAccount, settings, template, files } = podManifest(environment, workload);
  const alone = workload.timing.singleton
    ? ' It is a singleton, so give it one replica and the strategy Recreate.'
    : '';
  const documents = [
    document('gkesql deploy creates this. Tell your chart to use it, and not to create one.', serviceAccount),
    document('gkesql deploy creates this too, and fills in any value that is in angle brackets.', settings),
    document(
      `Paste this as the pod template of your Deployment or Job, in the namespace ${workload.namespace}.${alone}`,
      template,
    ),
    ...(files ? [document('gkesql deploy creates this too. It holds the files that the template mounts.', files)] : []),
  ];
  print(documents.join('---\n').trimEnd());
}
