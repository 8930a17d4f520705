import { PrivatecaCaPool } from '@cdktf/provider-google/lib/privateca-ca-pool';
import { PrivatecaCaPoolIamMember } from '@cdktf/provider-google/lib/privateca-ca-pool-iam-member';
import { PrivatecaCertificateAuthority } from '@cdktf/provider-google/lib/privateca-certificate-authority';
import type { Construct } from 'constructs';
import { serviceAgent } from '../access/service-agents';
import { add } from '../terraform/address';
import { unlessEmpty } from '../terraform/place';
import type { Owner } from './encryption-key';

const TEN_YEARS = '315360000s';

function createPool(scope: Construct, { key, name, project, region, labels }: Owner, deletionProtection: boolean) {
  const place = { project, location: region, labels: unlessEmpty(labels) };
  // With no issuance policy, a pool allows what Cloud SQL asks for: config-based requests with DNS names.
  const pool = add(scope, PrivatecaCaPool, key, { ...place, name, tier: 'DEVOPS' });
  const authority = add(scope, PrivatecaCertificateAuthority, key, {
    ...place,
    pool: pool.name,
    certificateAuthorityId: name,
    lifetime: TEN_YEARS,
    keySpec: { algorithm: 'EC_P256_SHA256' },
    config: {
      subjectConfig: { subject: { organization: project, commonName: name } },
      x509Config: {
        caOptions: { isCa: true },
        keyUsage: { baseKeyUsage: { certSign: true, crlSign: true }, extendedKeyUsage: { serverAuth: true } },
      },
    },
    deletionProtection,
    // A pool cannot be deleted while its authority waits out a grace period.
    skipGracePeriod: !deletionProtection,
    ignoreActiveCertificatesOnDeletion: !deletionProtection,
  });
  return { name: pool.id, dependsOn: [authority] };
}

/** A given CA pool, or for `create` a new one with a root CA, that Cloud SQL may ask for certificates. */
export function usablePool(scope: Construct, given: string, owner: Owner, deletionProtection: boolean) {
  const { name, dependsOn } =
    given === 'create' ? createPool(scope, owner, deletionProtection) : { name: given, dependsOn: [] };
  const agent = serviceAgent(scope, owner.project, 'sql');
  const grant = add(scope, PrivatecaCaPoolIamMember, owner.key, {
    caPool: name,
    role: 'roles/privateca.certificateRequester',
    member: agent.member,
    dependsOn: [...dependsOn, ...(agent.dependsOn ?? [])],
    // The instance moves to its new pool before the old one, or the right to use it, is taken away.
    lifecycle: { createBeforeDestroy: true },
  });
  return { name, grant };
}
