import { entries } from '../collections';
import { digest, type Place } from '../names';
import type { Connection } from './connections';
import { type OwnVariables, type SecretReference, secretReference } from './env';

/** The secrets that a workload gets, by the way in which they arrive. */
export interface Secrets {
  /** Those under `secrets`, and then its database password under each connection's name. On GKE each is a file. */
  readonly handed: readonly SecretReference[];
  /** The plain variables of `env`: secrets that it names or generates, and others under a name of its own. */
  readonly variables: readonly SecretReference[];
}

export function resolveSecrets(
  place: Place,
  named: Readonly<Record<string, string>> | undefined,
  env: OwnVariables,
  password: { secret: string; connections: readonly Connection[] } | undefined,
  /** The names that its templates use, where those cannot read a handed secret as it is. */
  inTemplates: readonly string[],
): Secrets {
  const passwords = password?.connections.map(({ prefix, instance }) =>
    secretReference(place, prefix + (instance.engine === 'postgres' ? 'PGPASSWORD' : 'MYSQL_PWD'), password.secret),
  );
  const handed = [
    ...entries(named).map(([variable, secret]) => secretReference(place, variable, secret)),
    ...(passwords ?? []),
  ];
  const renamed = entries(env.aliases).flatMap(([variable, other]) =>
    [...env.secrets, ...handed]
      .filter((secret) => secret.variable === other)
      .map((secret) => ({ ...secret, variable })),
  );
  const used = handed.filter(({ variable }) => inTemplates.includes(variable));
  return { handed, variables: [...env.secrets, ...renamed, ...used] };
}

export const allSecrets = ({ handed, variables }: Secrets): SecretReference[] => [...handed, ...variables];

export const secretVersionName = ({ project, secret, version }: SecretReference): string =>
  `projects/${project}/secrets/${secret}/versions/${version}`;

/** The Kubernetes Secret into which GKE copies a workload's secret variables. */
export const syncedSecretName = (workload: string): string => `${workload}-secrets`;

/**
 * A secret's key in it. Not the variable's name, some of which GKE refuses there. It follows the version, so that a pod which is given another secret
 * waits for it, and cannot start with the one before.
 */
export const syncedSecretKey = (secret: SecretReference): string =>
  `secret-${digest(secretVersionName(secret)).slice(0, 16)}`;
