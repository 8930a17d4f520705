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

  /**
   * A certificate for each name, so that adding one never interrupts another. It is proved by a record of its own, so it can be
   * issued while the name still points elsewhere. All but the map's entry are named after the host, and so can change workloads.
   */
  private serve({ host, certificate: name, zone }: Domain, { project, labels: given }: PublicFrontProps): void {
    const labels = unlessEmpty(given);
    const key = ['domain', host];
    const proof = add(this, CertificateManagerDnsAuthorization, key, {
      project,
      name,
      labels,
      domain: host,
      type: 'PER_PROJECT_RECORD',
    });
    const certificate = add(this, CertificateManagerCertificate, key, {
      project,
      name,
      labels,
      managed: { domains: [host], dnsAuthorizations: [proof.id] },
    });
    add(this, CertificateManagerCertificateMapEntry, [...this.key, host], {
      project,
      name,
      labels,
      map: this.certificates.name,
      hostname: host,
      certificates: [certificate.id],
    });
    const challenge = proof.dnsResourceRecord.get(0);
    const records = {
      address: { name: `${host}.`, type: 'A', data: this.address.address },
      proof: { name: challenge.name, type: 'CNAME', data: challenge.data },
    };
    for (const [purpose, record] of Object.entries(records)) {
      if (!zone) {
        this.manualRecords.push(record);
        continue;
      }
      add(this, DnsRecordSet, [...key, purpose], {
        project: zone.project,
        managedZone: zone.name,
        name: record.name,
        type: record.type,
        ttl: 300,
        rrdatas: [record.data],
      });
    }
  }
}
