// Whether a workload's files can be put where the file says.
import { posix } from 'node:path';
import { sum } from '../../collections';
import type { Problem } from '../../finding';
import { LARGEST_FILE_BYTES } from '../../google/cloud-run';
import type { Rule } from '../../rule';
import { show } from '../../wording';
import { SOCKET_DIRECTORY } from '../auth-proxy';
import { bytesOf, filledFiles, isFromSource, LARGEST_CONFIG_MAP } from '../files';
import { isTemplate } from '../template';
import { CERTIFICATE_DIRECTORY, fillerOf, NO_LOOKUPS, SECRET_DIRECTORY, variablesOf } from '../variables';
import type { Workload } from '../workloads';
import { LONGEST_ON_LINUX } from './variables';

type Fault = Omit<Problem, 'path'>;

/** Nothing can be mounted on these, or inside them. */
const RESERVED = [SOCKET_DIRECTORY, SECRET_DIRECTORY, CERTIFICATE_DIRECTORY, '/dev', '/proc', '/sys'];

/** Folders without which no image runs. Cloud Run would hide what is in them. */
const SYSTEM_FOLDER = /^\/((usr(\/local)?\/)?(s?bin|lib|lib64)|etc|usr|var|tmp)?$/;

/** Room for the name of the variable that carries a file with a secret in it. */
const LONGEST_COMPOSED = LONGEST_ON_LINUX - 32;

const holds = (folder: string, path: string): boolean => `${path}/`.startsWith(`${folder}/`);

function faultOnCloudRun(path: string, others: readonly string[]): Fault | undefined {
  const folder = posix.dirname(path);
  if (SYSTEM_FOLDER.test(folder)) {
    return {
      message: `Cloud Run mounts a file's whole folder, which would hide all else in ${folder}.`,
      fix: `Give it a folder of its own, like '/config/${posix.basename(path)}', or use runtime 'gke'.`,
    };
  }
  const outer = others.map((other) => posix.dirname(other)).find((each) => each !== folder && holds(each, folder));
  if (outer === undefined) return undefined;
  return {
    message: `Cloud Run mounts all of ${outer} for another file, so ${folder} cannot be inside it.`,
    fix: 'Put the files in one folder, or in folders that are side by side.',
  };
}

function pathFault({ runtime, pod, files }: Workload, path: string): Fault | undefined {
  if (!/^(\/[^/:\p{Cc}]{1,255})+$/u.test(path) || posix.normalize(path) !== path)
    return {
      message: `${show(path)} is not the absolute path of a file.`,
      fix: "Write it like '/etc/app/config.yaml'.",
    };
  const fix = 'Use another path.';
  const reserved = RESERVED.find((folder) => holds(folder, path) || holds(path, folder));
  if (reserved) return { message: `${path} clashes with ${reserved}, which the platform mounts.`, fix };
  const scratch = ['/tmp', ...pod.writablePaths].find((folder) => holds(path, folder));
  if (scratch) return { message: `${path} clashes with the scratch folder ${scratch}.`, fix };
  const others = files.map((file) => file.path).filter((other) => other !== path);
  const outer = others.find((other) => holds(other, path));
  if (outer !== undefined) return { message: `${outer} is a file, so ${path} cannot be inside it.`, fix };
  return runtime === 'cloudRun' ? faultOnCloudRun(path, others) : undefined;
}

function* sizeProblems(workload: Workload): Generator<Problem> {
  const fix = 'Put it in the image or in a bucket.';
  const lookups = { ...NO_LOOKUPS, unknown: () => '' };
  const files = filledFiles(workload.files, fillerOf(variablesOf(workload, lookups), lookups));
  for (const file of files) {
    const path = [...workload.path, 'files', file.path];
    const { length } = bytesOf(file);
    if (workload.runtime === 'cloudRun' && length > LARGEST_FILE_BYTES)
      yield { path, message: `It has ${length} bytes, and a file on Cloud Run may have ${LARGEST_FILE_BYTES}.`, fix };
    else if (
      workload.runtime === 'cloudRun' &&
      length === 0 &&
      !workload.files.some((each) => each.path === file.path && isTemplate(each))
    )
      yield { path, message: 'A file on Cloud Run cannot be empty.', fix: "Write a line break, as '\\n'." };
    else if ('composed' in file && length > LONGEST_COMPOSED)
      yield {
        path,
        message: `It has ${length} bytes, and a file with a secret in it may have 128 KiB.`,
        fix: 'Split it.',
      };
  }
  const total = sum(files.filter((file) => !('composed' in file)).map((file) => bytesOf(file).length));
  if (workload.runtime === 'gke' && total > LARGEST_CONFIG_MAP)
    yield {
      path: [...workload.path, 'files'],
      message: `The files have ${total} bytes, and a ConfigMap holds 1 MiB.`,
      fix,
    };
}

const withFiles = (workloads: readonly Workload[]) => workloads.filter(({ files }) => files.length > 0);

export const fileRules: Rule[] = [
  {
    id: 'file-path',
    what: "A file's path is absolute, and clashes with no other file and none of our mounts. On Cloud Run its folder is its own.",
    why: 'The container would not start.',
    needs: ['workloads.*.runtime'],
    *check({ workloads }) {
      for (const workload of withFiles(workloads)) {
        for (const { path } of workload.files) {
          const fault = pathFault(workload, path);
          if (fault) yield { path: [...workload.path, 'files', path], ...fault };
        }
      }
    },
  },
  {
    id: 'file-content',
    what: "A file's `source` can be read. A workload's files have at most 1 MiB on GKE, and from 1 byte to 64 KiB each on Cloud Run.",
    why: 'There would be nothing to mount, or Kubernetes or Secret Manager would refuse it.',
    needs: ['workloads.*.runtime'],
    *check({ workloads, directory }) {
      for (const workload of withFiles(workloads)) {
        for (const file of workload.files) {
          const path = [...workload.path, 'files', file.path];
          const given = workload.written.files?.[file.path];
          if ('unreadable' in file && isFromSource(given))
            yield {
              path,
              message: `${show(given.source)} ${file.unreadable}.`,
              fix: `Give the path of a file of at most 1 MiB, from ${directory}.`,
            };
          const between = isTemplate(given) && !('base64' in file) ? given.template : [];
          if (between.some((piece) => typeof piece === 'string' && piece !== piece.normalize()))
            yield {
              path,
              severity: 'warning',
              message: "Terraform will rewrite some of this template's characters into Unicode's composed form (NFC).",
              fix: 'Write them in that form, or move them to a file that is not a template.',
            };
        }
        yield* sizeProblems(workload);
      }
    },
  },
];
