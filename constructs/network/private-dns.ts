import { DnsManagedZone } from '@cdktf/provider-google/lib/dns-managed-zone';
import { DnsRecordSet } from '@cdktf/provider-google/lib/dns-record-set';
import type { Construct } from 'constructs';
import { GOOGLE_APIS_RANGE } from '../../model/google/ranges';
import { block, formatAddress } from '../../model/network/cidr';
import { add } from '../terraform/address';
import { unlessEmpty } from '../terraform/place';

export interface ZonePlace {
  readonly project: string;
  readonly networkId: string;
  readonly labels?: Readonly<Record<string, string>>;
}

export function privateZone(scope: Construct, key: readonly string[], place: ZonePlace, name: string, dnsName: string) {
  return add(scope, DnsManagedZone, key, {
    project: place.project,
    name,
    dnsName,
    visibility: 'private',
    privateVisibilityConfig: { networks: [{ networkUrl: place.networkId }] },
    labels: unlessEmpty(place.labels),
  });
}

export function addressRecord(
  scope: Construct,
  key: readonly string[],
  record: { project: string; managedZone: string; name: string; rrdatas: string[] },
) {
  return add(scope, DnsRecordSet, key, { ...record, type: 'A', ttl: 300 });
}

/** Sends Google's APIs and Cloud Run to private.googleapis.com, whose four addresses a network policy can name. */
export function pinGoogleApis(scope: Construct, id: string, place: ZonePlace, networkName: string): DnsManagedZone[] {
  const { first, size } = block(GOOGLE_APIS_RANGE);
  const rrdatas = Array.from({ length: size }, (_, offset) => formatAddress(first + offset));
  return Object.entries({ googleapis: 'googleapis.com.', run: 'run.app.' }).map(([label, domain]) => {
    const zone = privateZone(scope, [id, label], place, `${networkName}-${label}`, domain);
    addressRecord(scope, [id, label], { project: place.project, managedZone: zone.name, name: `*.${domain}`, rrdatas });
    return zone;
  });
}
