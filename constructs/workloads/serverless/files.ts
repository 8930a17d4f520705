// Cloud Run can mount only secrets, buckets and file shares. So a folder of files is a secret, with a version for each.
import { posix } from 'node:path';
import { SecretManagerSecret } from '@cdktf/provider-google/lib/secret-manager-secret';
import { SecretManagerSecretIamMember } from '@cdktf/provider-google/lib/secret-manager-secret-iam-member';
import { SecretManagerSecretVersion } from '@cdktf/provider-google/lib/secret-manager-secret-version';
import type { Construct } from 'constructs';
import { groupBy } from '../../../model/collections';
import { digest } from '../../../model/names';
import type { ContainerFile } from '../../../model/workloads/files';
import { add, addressOf } from '../../terraform/address';
import { TerraformData } from '../../terraform/pins';
import { unlessEmpty } from '../../terraform/place';
import type { ServerlessProps, ServiceRef } from './serverless';

/** The revision that is serving keeps its files until the next one has taken over. */
const KEPT_UNTIL_REPLACED = { createBeforeDestroy: true };

const short = (text: string) => digest(text).slice(0, 8);

function storeFile(scope: Construct, key: readonly string[], secret: SecretManagerSecret, file: ContainerFile) {
  if ('composed' in file)
    throw new Error(`${scope.node.path}: Cloud Run cannot put ${file.path} together from variables.`);
  const content = 'text' in file ? file.text : file.base64;
  // Write-only, so that a plan needs no right to read secrets. This shows the content in a plan, and notices a change.
  const record = add(scope, TerraformData, key, { triggers_replace: { path: file.path, content } });
  const version = add(scope, SecretManagerSecretVersion, key, {
    secret: secret.id,
    secretDataWo: content,
    secretDataWoVersion: 1,
    isSecretDataBase64: 'base64' in file,
    lifecycle: { ...KEPT_UNTIL_REPLACED, replaceTriggeredBy: [addressOf(record)] },
  });
  return { path: posix.basename(file.path), version: version.version };
}

/** Stores the files, and returns a volume, a mount and a grant for each folder. */
export function storeFiles(
  scope: Construct,
  { project, location, name }: ServiceRef,
  {
    files = [],
    identity,
    labels,
  }: Pick<ServerlessProps, 'identity' | 'labels'> & { readonly files?: readonly ContainerFile[] },
) {
  return [...groupBy(files, ({ path }) => posix.dirname(path))].map(([folder, own]) => {
    const key = [scope.node.id, 'files', short(folder)];
    const volume = `files-${short(folder)}`;
    const secret = add(scope, SecretManagerSecret, key, {
      project,
      // With the region, since a secret that moves is made before the old one goes.
      secretId: `${name}-${location}-${volume}`,
      labels: unlessEmpty(labels),
      replication: { userManaged: { replicas: [{ location }] } },
    });
    const grant = add(scope, SecretManagerSecretIamMember, key, {
      project,
      secretId: secret.secretId,
      role: 'roles/secretmanager.secretAccessor',
      member: identity.member,
      lifecycle: KEPT_UNTIL_REPLACED,
    });
    const items = own.map((file) => storeFile(scope, [...key, short(file.path)], secret, file));
    return {
      volume: { name: volume, secret: { secret: secret.secretId, items } },
      mount: { name: volume, mountPath: folder },
      grant,
    };
  });
}
