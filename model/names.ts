import { createHash } from 'node:crypto';
import { type Principal, principal } from './access/principal';
import type { Path } from './finding';

export const LAYERS = ['bootstrap', 'network', 'cluster', 'database', 'access', 'workloads'] as const;
export type Layer = (typeof LAYERS)[number];

/** The layers that each one needs to exist already. */
export const PREREQUISITES: Readonly<Record<Layer, readonly Layer[]>> = {
  bootstrap: [],
  network: ['bootstrap'],
  cluster: ['network'],
  database: ['network'],
  access: ['database'],
  workloads: ['cluster', 'access'],
};

/** Every layer that one needs, directly or not, earliest first. */
export const earlierLayers = (layer: Layer): Layer[] =>
  PREREQUISITES[layer].flatMap((earlier) => [...earlierLayers(earlier), earlier]);

export const stackName = (environment: string, layer: Layer): string => `${environment}-${layer}`;

/** Where a layer's state lives in the bucket. */
export const statePrefix = (environment: string, layer: Layer): string => `${environment}/${layer}`;

/** What every part of the model needs to know about its environment. */
export interface Place {
  readonly name: string;
  readonly project: string;
  readonly region: string;
  readonly production: boolean;
  /** The environment whose generated secrets, certificates and buckets this one uses instead of making its own. */
  readonly takesOver?: string;
}

export interface Account extends Principal {
  readonly id: string;
  /** The part of the file that calls for it. */
  readonly path: Path;
}

export const digest = (text: string): string => createHash('sha256').update(text).digest('hex');

/** A number below `limit` that depends on `text` alone. */
export const slotFor = (text: string, limit: number): number => parseInt(digest(text).slice(0, 8), 16) % limit;

/** `name`, or as much of it as fits together with a hash of the whole. */
export function fit(name: string, limit: number): string {
  return name.length <= limit ? name : `${name.slice(0, limit - 7).replace(/-+$/, '')}-${digest(name).slice(0, 6)}`;
}

/** The longest account id whose PostgreSQL login, `id@project.iam`, stays within 63 characters. */
export const longestAccountId = (project: string): number => Math.min(30, 63 - `@${project}.iam`.length);

function accountCalled(id: string, { project }: Place, path: Path): Account {
  return { ...principal('serviceAccount', `${id}@${project}.iam.gserviceaccount.com`), id, path };
}

export function account(place: Place, suffix: string, path: Path): Account {
  const name = `${place.name}-${suffix}`;
  return accountCalled(name.length < 6 ? `${name}-sa` : name, place, path);
}

/** An account that people impersonate. Nobody chose its name, so a long one is shortened instead of refused. */
export function sharedAccount(place: Place, target: string, role: string, path: Path): Account {
  const words = `${place.name}-as-${target.toLowerCase().replace(/[^a-z0-9]+/g, '-')}-${role}`;
  return accountCalled(fit(words, longestAccountId(place.project)), place, path);
}

/** A name as part of an environment variable's. */
export const variableName = (name: string): string => name.toUpperCase().replace(/[^A-Z0-9]/g, '_');

function addressPart(part: string): string {
  const ambiguous = /(?<![A-Za-z0-9])_|_(?![A-Za-z0-9])|_(?=(?:dot|at|x[0-9a-f]+)(?![A-Za-z0-9]))|[^\w-]/gu;
  return part.replace(ambiguous, (c) => {
    if (c === '.') return '_dot_';
    if (c === '@') return '_at_';
    return `_x${c.codePointAt(0)?.toString(16)}_`;
  });
}

/**
 * A Terraform name made of the user's own names. It is stored in state, so this spelling must never change. No two lists
 * of parts give the same name: every character that Terraform forbids, and every `_` that could be misread, is spelt out.
 */
export function addressName(parts: readonly string[]): string {
  const name = parts.map(addressPart).join('__');
  return name.replace(/^[\d-]/, (c) => `_x${c.charCodeAt(0).toString(16)}_`);
}

export const GITHUB_PROVIDER_ID = 'github';
