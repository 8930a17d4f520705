import { SecretManagerSecret } from '@cdktf/provider-google/lib/secret-manager-secret';
import { SecretManagerSecretVersion } from '@cdktf/provider-google/lib/secret-manager-secret-version';
import type { Construct } from 'constructs';
import { addressName } from '../../model/names';
import { add } from '../terraform/address';
import { ephemeral } from '../terraform/pins';
import { unlessEmpty } from '../terraform/place';

interface GeneratedSecretProps {
  readonly project: string;
  /** Where it is stored, which cannot change afterwards. */
  readonly regions: readonly string[];
  readonly secretId: string;
  readonly labels: Readonly<Record<string, string>>;
}

/** Digits, and six more characters: 256 bits as hexadecimal, which suits a salt, a signing key and an AES key alike. */
const HEXADECIMAL = { length: 64, upper: false, lower: false, special: true, override_special: 'abcdef' };

/** A random value that is written once, to Secret Manager, and is in no plan or state. */
export function generateSecret(
  scope: Construct,
  name: string,
  props: GeneratedSecretProps,
): SecretManagerSecretVersion {
  const { project, regions, secretId, labels } = props;
  const key = ['generated', name];
  const secret = add(scope, SecretManagerSecret, key, {
    project,
    secretId,
    labels: unlessEmpty(labels),
    replication: { userManaged: { replicas: regions.map((location) => ({ location })) } },
  });
  return add(scope, SecretManagerSecretVersion, key, {
    secret: secret.id,
    secretDataWo: ephemeral(scope, ['random_password', addressName(key), 'result'], HEXADECIMAL),
    secretDataWoVersion: 1,
    // Whoever rotates it by hand adds a version and disables this one, which must stay that way.
    lifecycle: { ignoreChanges: ['enabled'] },
  });
}
