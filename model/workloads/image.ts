import { Refusal } from '../schema/field';
import { show } from '../wording';

// The grammar of github.com/distribution/reference, by which Docker, containerd and Kubernetes read an image's name.
const HOST = /^([a-z0-9]([a-z0-9-]*[a-z0-9])?(\.[a-z0-9]([a-z0-9-]*[a-z0-9])?)*|\[[a-f0-9:]+\])(:\d+)?$/i;
const PATH_PART = /^[a-z0-9]+((\.|_|__|-+)[a-z0-9]+)*$/;
const TAG = /^\w[\w.-]{0,127}$/;
const DIGEST = /^(sha256:[a-f0-9]{64}|sha384:[a-f0-9]{96}|sha512:[a-f0-9]{128})$/;

interface ImageParts {
  /** Missing for Docker Hub. */
  readonly host?: string;
  readonly path: readonly string[];
  readonly tag?: string;
  readonly digest?: string;
}

export function imageParts(image: string): ImageParts {
  const [, name = '', tag, digest] = /^([^@]*?)(?::([^/@:]*))?(?:@(.*))?$/s.exec(image) ?? [];
  const [first = '', ...rest] = name.split('/');
  const hasHost = rest.length > 0 && /[.:]|^localhost$/.test(first);
  return { host: hasHost ? first : undefined, path: hasHost ? rest : [first, ...rest], tag, digest };
}

const EXAMPLE = "Write it like 'europe-docker.pkg.dev/acme/apps/api:1.4.2'.";

function imageFault(image: string): { why: string; fix: string } | undefined {
  const { host, path, tag, digest } = imageParts(image);
  if (/(^|[/:@-])v?undefined([/:@.-]|$)/.test(image) || tag === 'null')
    return {
      why: 'a part of it was not set when the file ran',
      fix: 'Keep the image in <environment>.images.json, with: gkesql images',
    };
  if (image.includes('://')) return { why: 'it is not a URL', fix: `Write ${show(image.replace(/^.*:\/\//, ''))}.` };
  if (path.some((part) => /[A-Z]/.test(part))) {
    const lowered = image.replace(path.join('/'), path.join('/').toLowerCase());
    return { why: 'only its tag may have capitals', fix: `Write ${show(lowered)}.` };
  }
  if (!HOST.test(host ?? 'docker.io') || !path.every((part) => PATH_PART.test(part)) || path.join('/').length > 255)
    return { why: 'its name is malformed', fix: EXAMPLE };
  if (tag !== undefined && !TAG.test(tag))
    return { why: 'a tag is 1 to 128 letters, digits, _, . and -, and starts with none of the last two', fix: EXAMPLE };
  if (digest !== undefined && !DIGEST.test(digest))
    return {
      why: 'a digest is sha256: and 64 hexadecimal digits',
      fix: 'Give the whole digest, or a tag after a colon.',
    };
  return undefined;
}

export function readImage(input: unknown): string | Refusal {
  if (typeof input !== 'string' || input.length > 1024)
    return new Refusal(`${show(input)} is not a container image.`, EXAMPLE);
  const fault = imageFault(input.trim());
  return fault ? new Refusal(`${show(input)} is not a container image: ${fault.why}.`, fault.fix) : input.trim();
}

/** The project whose Artifact Registry holds an image, if it is in one. Other hosts under gcr.io, such as Docker Hub's mirror, have no projects. */
export const registryProjectOf = (image: string): string | undefined =>
  /^(?:[a-z0-9-]+-docker\.pkg\.dev|(?:(?:us|eu|asia)\.)?gcr\.io)\/([^/]+)\//.exec(image)?.[1];
