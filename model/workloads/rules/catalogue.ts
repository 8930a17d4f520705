// Whether Google has the images, runtimes and roles that a workload names.
import type { Problem } from '../../finding';
import { CLOUD_RUN_REGISTRIES } from '../../google/cloud-run';
import { FUNCTION_RUNTIMES, RUNTIMES_READ_ON } from '../../google/function-runtimes';
import { isBasicRole } from '../../policies';
import type { Rule } from '../../rule';
import { listOf, show } from '../../wording';
import { imageParts } from '../image';
import { unknownRoleFix } from '../role-names';

type Fault = Omit<Problem, 'path'>;

const RUNTIMES = new Map(Object.entries(FUNCTION_RUNTIMES));

/** Months, so that a runtime whose support was about to end counts as ended. */
const isDeprecated = (name: string): boolean =>
  (RUNTIMES.get(name)?.deprecated ?? '9999').slice(0, 7) <= RUNTIMES_READ_ON.slice(0, 7);

function runtimeFault(language: string): Fault | undefined {
  const current = [...RUNTIMES.keys()].filter((name) => !isDeprecated(name));
  const alike = current.filter((name) => name.startsWith(language.replace(/\d+$/, '')));
  const fix = `Use ${listOf((alike.length > 0 ? alike : current).map(show), 'or')}.`;
  const runtime = RUNTIMES.get(language);
  if (!runtime)
    return { severity: 'warning', message: `${show(language)} is not a known runtime.`, fix: `It may be new. ${fix}` };
  const { decommissioned = 'a day that is not yet set' } = runtime;
  if (decommissioned < RUNTIMES_READ_ON) return { message: `Google retired ${language} on ${decommissioned}.`, fix };
  if (!isDeprecated(language)) return undefined;
  return {
    severity: 'warning',
    message: `${language} is deprecated, and cannot be deployed from ${decommissioned}.`,
    fix,
  };
}

/** How a permission ends. A predefined role ends in a noun, such as `publisher`. */
const PERMISSION = /^roles\/\w+\.\w+\.(?!(user|approver|builder|editor|viewer|writer|attacher|admin|v1)$)\w+$/;

function roleFault(role: string, project: string): Fault | undefined {
  const [, owner] = /^projects\/([a-z][^/]*)\//.exec(role) ?? [];
  if (owner && owner !== project)
    return {
      message: `A custom role of ${owner} cannot be granted on ${project}.`,
      fix: `Define it in ${project}, or in the organization.`,
    };
  const name = role.replace(/^roles\//, '');
  if (PERMISSION.test(role))
    return {
      severity: 'warning',
      message: `${name} looks like a permission, not a role.`,
      fix: "Give a role that includes it, like 'roles/pubsub.publisher'.",
    };
  if (/^\w+$/.test(name) && name !== 'browser' && !isBasicRole(role))
    return {
      severity: 'warning',
      message: `${role} is not a predefined role.`,
      fix: `If it is a custom one, write 'projects/${project}/roles/${name}'.`,
    };
  const fix = unknownRoleFix(role);
  return fix ? { severity: 'warning', message: `${role} is not a known role.`, fix } : undefined;
}

export const workloadCatalogueRules: Rule[] = [
  {
    id: 'image-registry',
    what: "A Cloud Run image is in Google's registries, Docker Hub or GitHub's, and an Artifact Registry image names its project and repository.",
    why: 'It could not be pulled.',
    needs: ['workloads.*.runtime'],
    *check({ workloads }) {
      for (const { written, runtime, path: at } of workloads) {
        const { host = 'docker.io', path: parts } = imageParts(written.image ?? '');
        const path = [...at, 'image'];
        if (runtime === 'cloudRun' && !CLOUD_RUN_REGISTRIES.test(host)) {
          const fix = 'Copy the image to Artifact Registry, or pull it through a remote repository there.';
          yield { path, message: `Cloud Run cannot pull from ${host}.`, fix };
        } else if (host.endsWith('-docker.pkg.dev') && parts.length < 3) {
          const fix = `Write it like '${host}/<project>/<repository>/<image>:<tag>'.`;
          yield { path, message: 'An image in Artifact Registry has a project, a repository and a name.', fix };
        }
      }
    },
  },
  {
    id: 'function-runtime',
    what: "A function's `language` is not retired. One that is deprecated, or that this version does not know, is a warning.",
    why: 'Google refuses to deploy the function.',
    needs: ['workloads.*.runtime'],
    *check({ workloads }) {
      for (const { written, runtime, path } of workloads) {
        const fault = runtime === 'function' && written.language && runtimeFault(written.language);
        if (fault) yield { path: [...path, 'language'], ...fault };
      }
    },
  },
  {
    id: 'role-name',
    what: "A custom role in `roles` is this project's or the organization's. A permission, a misspelt role, or one that a common service is not known to have, is a warning.",
    why: 'IAM refuses the grant.',
    *check({ workloads, project }) {
      for (const { written, path } of workloads) {
        for (const [index, role] of (written.roles ?? []).entries()) {
          const fault = roleFault(role, project);
          if (fault) yield { path: [...path, 'roles', index], ...fault };
        }
      }
    },
  },
];
