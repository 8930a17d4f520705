import { KmsCryptoKey } from '@cdktf/provider-google/lib/kms-crypto-key';
import { KmsCryptoKeyIamMember } from '@cdktf/provider-google/lib/kms-crypto-key-iam-member';
import { KmsKeyRing } from '@cdktf/provider-google/lib/kms-key-ring';
import type { Construct } from 'constructs';
import { addressName } from '../../model/names';
import { serviceAgent } from '../access/service-agents';
import { add } from '../terraform/address';
import { forget, setDeletionPolicy } from '../terraform/pins';
import { unlessEmpty } from '../terraform/place';

/** A resource that something regional is made for. */
export interface Owner {
  readonly key: readonly string[];
  readonly name: string;
  readonly project: string;
  readonly region: string;
  readonly labels?: Readonly<Record<string, string>>;
}

const NINETY_DAYS = '7776000s';

function createKey(scope: Construct, key: string[], { name, project, region, labels }: Owner, service: string): string {
  const ring = add(scope, KmsKeyRing, key, { project, location: region, name });
  const cryptoKey = add(scope, KmsCryptoKey, key, {
    keyRing: ring.id,
    name: service,
    rotationPeriod: NINETY_DAYS,
    labels: unlessEmpty(labels),
  });
  // Deleting would destroy every version, and with them the backups that outlive an instance.
  setDeletionPolicy(cryptoKey, 'ABANDON');
  return cryptoKey.id;
}

/** A given key, or for `create` a new one, that the service's agent may use. */
export function usableKey(scope: Construct, given: string, owner: Owner, service: 'sql' | 'gke') {
  const key = [service, ...owner.key];
  const name = given === 'create' ? createKey(scope, key, owner, service) : given;
  const agent = serviceAgent(scope, owner.project, service);
  const grant = add(scope, KmsCryptoKeyIamMember, key, {
    cryptoKeyId: name,
    role: 'roles/cloudkms.cryptoKeyEncrypterDecrypter',
    member: agent.member,
    dependsOn: agent.dependsOn,
    // GKE needs the old key and the new one while it rewrites its Secrets.
    lifecycle: service === 'gke' ? { createBeforeDestroy: true } : undefined,
  });
  return { name, grant };
}

/**
 * For something that has no key in the file. If it had one, it is still encrypted with it when Terraform comes to the grant,
 * and would stop working without.
 */
export function keepFormerKeyGrant(scope: Construct, ownerKey: readonly string[], service: 'sql' | 'gke'): void {
  forget(scope, `${KmsCryptoKeyIamMember.tfResourceType}.${addressName([service, ...ownerKey])}`);
}
