// A pod's files. Most are in a ConfigMap. One with a secret in it is written to memory as the pod starts.
import type { DeploymentV1SpecTemplateSpecContainer as Container } from '@cdktf/provider-kubernetes/lib/deployment-v1';
import { type ContainerFile, fileKey } from '../../../model/workloads/files';
import { unlessEmpty } from '../../terraform/place';
import { hardened, resources } from './container-parts';
import { GCLOUD_IMAGE } from './secret-fetchers';

const STORED = 'files';
const COMPOSED = 'composed-files';

const FOLDER = '/files';
const READY = `${FOLDER}/.ready`;

/** The content of the ConfigMap, or undefined if no file needs one. */
export function filesMap(files: readonly ContainerFile[] = []) {
  const data = Object.fromEntries(files.flatMap((file) => ('text' in file ? [[fileKey(file.path), file.text]] : [])));
  const binaryData = Object.fromEntries(
    files.flatMap((file) => ('base64' in file ? [[fileKey(file.path), file.base64]] : [])),
  );
  if (!unlessEmpty(data) && !unlessEmpty(binaryData)) return undefined;
  return { data: unlessEmpty(data), binaryData: unlessEmpty(binaryData) };
}

const composedAmong = (files: readonly ContainerFile[]) => files.filter((file) => 'composed' in file);

/** Each file by itself, so that the rest of its folder stays as the image has it. */
export const fileMounts = (files: readonly ContainerFile[]) =>
  files.map((file) => ({
    name: 'composed' in file ? COMPOSED : STORED,
    mountPath: file.path,
    subPath: fileKey(file.path),
    readOnly: true,
  }));

export const fileVolumes = (files: readonly ContainerFile[], configMap: string | undefined) => [
  ...(configMap ? [{ name: STORED, configMap: { name: configMap } }] : []),
  ...(composedAmong(files).length > 0 ? [{ name: COMPOSED, emptyDir: { medium: 'Memory' } }] : []),
];

interface WriterProps extends Pick<Container, 'env' | 'envFrom'> {
  readonly runAsUser: number;
  /** Whether it is a sidecar, which holds the application back until it has written, and then sleeps. */
  readonly stays: boolean;
}

/** Kubernetes puts each file together in a variable, so that no user's text is ever part of the script. */
export function fileWriters(
  files: readonly ContainerFile[],
  { env, envFrom, runAsUser, stays }: WriterProps,
): Container[] {
  const composed = composedAmong(files).map((file, index) => ({ ...file, variable: `GKESQL_FILE_${index}` }));
  if (composed.length === 0) return [];
  const writes = composed.map(({ variable, path }) => `printf %s "$${variable}" > ${FOLDER}/${fileKey(path)}`);
  // The application's own PATH is among the variables. A sidecar that is restarted must not write under its feet.
  const once = `test -e ${READY} || { ${[...writes, `: > ${READY}`].join(' && ')}; } || exit 1`;
  const stay = ['PATH=/usr/bin:/bin', 'trap "exit 0" TERM', 'sleep infinity & wait'];
  const ready = { exec: { command: ['/bin/sh', '-c', `test -e ${READY}`] }, periodSeconds: 1, failureThreshold: 300 };
  return [
    {
      name: 'files',
      image: GCLOUD_IMAGE,
      command: ['/bin/sh', '-c', [once, ...(stays ? stay : [])].join('; ')],
      env: [
        ...(Array.isArray(env) ? env : []),
        ...composed.map((file) => ({ name: file.variable, value: file.composed })),
      ],
      envFrom,
      resources: resources(0.05, 64),
      securityContext: hardened(runAsUser),
      volumeMount: [{ name: COMPOSED, mountPath: FOLDER }],
      startupProbe: stays ? ready : undefined,
    },
  ];
}
