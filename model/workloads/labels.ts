/** The label by which Deployments, Services and network policies find a workload's pods. Helm charts set it too. */
export const NAME_LABEL = 'app.kubernetes.io/name';

/** On a singleton's pod, with the workload's name. The pods of `gkesql run` lack it, and so may run beside that one. */
export const SINGLETON_LABEL = 'gkesql/singleton';

/** The annotation on a pod template by which `kubectl rollout restart` and `gkesql restart` replace the pods. */
export const RESTART_ANNOTATION = 'kubectl.kubernetes.io/restartedAt';

/** The label by which gcloud, and `gkesql restart`, force a new revision of a Cloud Run service. The stacks ignore it. */
export const RESTART_LABEL = 'client.knative.dev/nonce';
