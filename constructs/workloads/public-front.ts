import { CertificateManagerCertificate } from '@cdktf/provider-google/lib/certificate-manager-certificate';
import { CertificateManagerCertificateMap } from '@cdktf/provider-google/lib/certificate-manager-certificate-map';
import { CertificateManagerCertificateMapEntry } from '@cdktf/provider-google/lib/certificate-manager-certificate-map-entry';
import { CertificateManagerDnsAuthorization } from '@cdktf/provider-google/lib/certificate-manager-dns-authorization';
import { ComputeGlobalAddress } from '@cdktf/provider-google/lib/compute-global-address';
import { ComputeSslPolicy } from '@cdktf/provider-google/lib/compute-ssl-policy';
import { DnsRecordSet } from '@cdktf/provider-google/lib/dns-record-set';
import { Construct } from 'constructs';
import type { Domain } from '../../model/workloads/domains';
import { add } from '../terraform/address';
import { unlessEmpty } from '../terraform/place';

interface PublicFrontProps {
  readonly project: string;
  /** The name of each of its resources in Google Cloud. */
  readonly name: string;
  readonly labels: Readonly<Record<string, string>>;
  readonly domains: readonly Domain[];
  /** Whether the certificates exist already, as another environment's. */
  readonly borrowsCertificates?: boolean;
}

export interface DnsRecord {
  readonly name: string;
  readonly type: string;
  readonly data: string;
}

/** What a workload's load balancer shows the internet, whichever runtime is behind it: an address, certificates and a TLS policy. */
export class PublicFront extends Construct {
  /** What the names of its resources in Terraform start with. */
  readonly key: readonly string[];
  readonly address: ComputeGlobalAddress;
  readonly certificates: CertificateManagerCertificateMap;
  readonly tls: ComputeSslPolicy;
  /** The records for which no zone was given. */
  readonly manualRecords: DnsRecord[] = [];

  constructor(scope: Construct, workload: string, props: PublicFrontProps) {
    super(scope, workload);
    const { project, name, domains } = props;
    const labels = unlessEmpty(props.labels);
    this.key = [workload, 'https'];
    this.address = add(this, ComputeGlobalAddress, this.key, { project, name, labels });
    this.certificates = add(this, CertificateManagerCertificateMap, this.key, { project, name, labels });
    this.tls = add(this, ComputeSslPolicy, this.key, { project, name, minTlsVersion: 'TLS_1_2', profile: 'MODERN' });
    for (const domain of domains) this.serve(domain, props);
  }

  /** All but the map's entry are named after the host, and so can change workloads. */
  private serve(domain: Domain, props: PublicFrontProps): void {
    const { host, certificate: name } = domain;
    const { project } = props;
    this.record(domain, 'address', { name: `${host}.`, type: 'A', data: this.address.address });
    const certificate = props.borrowsCertificates
      ? `projects/${project}/locations/global/certificates/${name}`
      : this.issue(domain, props);
    add(this, CertificateManagerCertificateMapEntry, [...this.key, host], {
      project,
      name,
      labels: unlessEmpty(props.labels),
      map: this.certificates.name,
      hostname: host,
      certificates: [certificate],
    });
  }

  /**
   * A certificate for each name, so that adding one never interrupts another. It is proved by a record of its own, so it can be
   * issued while the name still points elsewhere.
   */
  private issue(domain: Domain, { project, labels: given }: PublicFrontProps): string {
    const { host, certificate: name } = domain;
    const labels = unlessEmpty(given);
    const key = ['domain', host];
    const proof = add(this, CertificateManagerDnsAuthorization, key, {
      project,
      name,
      labels,
      domain: host,
      type: 'PER_PROJECT_RECORD',
    });
    const challenge = proof.dnsResourceRecord.get(0);
    this.record(domain, 'proof', { name: challenge.name, type: 'CNAME', data: challenge.data });
    const managed = { domains: [host], dnsAuthorizations: [proof.id] };
    return add(this, CertificateManagerCertificate, key, { project, name, labels, managed }).id;
  }

  private record({ host, zone }: Domain, purpose: 'address' | 'proof', record: DnsRecord): void {
    if (!zone) {
      this.manualRecords.push(record);
      return;
    }
    add(this, DnsRecordSet, ['domain', host, purpose], {
      project: zone.project,
      managedZone: zone.name,
      name: record.name,
      type: record.type,
      ttl: 300,
      rrdatas: [record.data],
    });
  }
}
