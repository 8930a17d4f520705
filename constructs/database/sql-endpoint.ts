import { ComputeAddress } from '@cdktf/provider-google/lib/compute-address';
import { ComputeForwardingRule } from '@cdktf/provider-google/lib/compute-forwarding-rule';
import type { DnsRecordSet } from '@cdktf/provider-google/lib/dns-record-set';
import type { SqlDatabaseInstance } from '@cdktf/provider-google/lib/sql-database-instance';
import type { Construct } from 'constructs';
import { fit } from '../../model/names';
import type { EndpointPlace } from '../network/network-ref';
import { addressRecord, privateZone } from '../network/private-dns';
import { add, type Addressable, addressOf } from '../terraform/address';
import { unlessEmpty } from '../terraform/place';
import type { Owner } from './encryption-key';

export interface PscEndpoint {
  readonly address: ComputeAddress;
  readonly forwardingRule: ComputeForwardingRule;
  readonly record: DnsRecordSet;
}

/** The name of the endpoint's address, by which later stacks look it up. */
export const endpointName = (server: string): string => (server.includes('${') ? server : fit(server, 63));

/** An expression for the name in a private IP instance's certificate. `dns_names` may hold others, in any order. */
export function privateServicesName(instance: Addressable): string {
  const address = addressOf(instance);
  const wanted = 'entry.connection_type == "PRIVATE_SERVICES_ACCESS" && entry.dns_scope == "INSTANCE"';
  const name = `one([for entry in ${address}.dns_names : entry.name if ${wanted}])`;
  // An instance has no such name until it leaves the per-instance CA. timestamp() makes it unknown in the plan of that change.
  return `(${name} != null ? ${name} : substr(timestamp(), 0, 0))`;
}

function record(scope: Construct, owner: Owner, networkId: string, dnsName: string, address: string, zone?: string) {
  const { key, name, project, labels } = owner;
  const managedZone = zone ?? privateZone(scope, key, { project, networkId, labels }, endpointName(name), dnsName).name;
  return addressRecord(scope, key, { project, managedZone, name: dnsName, rrdatas: [address] });
}

/** The Auth Proxy dials a PSC instance by its DNS name, so the record is as necessary as the endpoint. */
export function pscEndpoint(
  scope: Construct,
  instance: SqlDatabaseInstance,
  owner: Owner,
  networkId: string,
  place: EndpointPlace,
): PscEndpoint {
  const common = {
    project: owner.project,
    region: owner.region,
    name: endpointName(owner.name),
    labels: unlessEmpty(owner.labels),
  };
  const address = add(scope, ComputeAddress, owner.key, {
    ...common,
    addressType: 'INTERNAL',
    subnetwork: place.subnet,
  });
  const forwardingRule = add(scope, ComputeForwardingRule, owner.key, {
    ...common,
    network: networkId,
    ipAddress: address.selfLink,
    target: instance.pscServiceAttachmentLink,
    loadBalancingScheme: '',
    // Clients in the home region reach replicas elsewhere, and the other way round after a promotion.
    allowPscGlobalAccess: true,
    // An endpoint cannot be aimed elsewhere, and the provider cannot tell so from a target that is not known yet.
    lifecycle: { replaceTriggeredBy: [`${addressOf(instance)}.id`] },
  });
  return {
    address,
    forwardingRule,
    record: record(scope, owner, networkId, instance.dnsName, address.address, place.dnsZone),
  };
}

/** Lets a direct client reach a private IP instance by the name in its certificate. */
export function privateServicesRecord(
  scope: Construct,
  instance: SqlDatabaseInstance,
  owner: Owner,
  networkId: string,
): DnsRecordSet {
  return record(scope, owner, networkId, `\${${privateServicesName(instance)}}`, instance.privateIpAddress);
}
