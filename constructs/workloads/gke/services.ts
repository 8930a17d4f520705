import { ServiceV1 } from '@cdktf/provider-kubernetes/lib/service-v1';
import type { Construct } from 'constructs';
import { NAME_LABEL } from '../../../model/workloads/labels';
import { peersServiceName } from '../../../model/workloads/ports';
import { add } from '../../terraform/address';
import type { metadataOf } from './metadata';
import type { PodProps } from './pod-spec';

/** A Service with several ports has to name each. */
const named = (ports: readonly number[]) =>
  [...new Set(ports)].map((port) => ({ name: `tcp-${port}`, port, targetPort: `${port}` }));

/** Adds the Services of a Deployment, and returns the one for its callers if it has a port for them. */
export function addServices(
  scope: Construct,
  metadata: ReturnType<typeof metadataOf>,
  { port, ports = [] }: PodProps,
): ServiceV1 | undefined {
  const { name } = metadata;
  const selector = { [NAME_LABEL]: name };
  if (ports.length > 0) {
    add(scope, ServiceV1, [name, 'pods'], {
      metadata: { ...metadata, name: peersServiceName(name) },
      // Pods that form a cluster are ready only once they have found each other.
      spec: { selector, clusterIp: 'None', publishNotReadyAddresses: true, port: named(ports) },
    });
  }
  if (port === undefined) return undefined;
  const offered = ports.length > 0 ? named([port, ...ports]) : [{ port, targetPort: `${port}` }];
  return add(scope, ServiceV1, [name], { metadata, spec: { selector, port: offered } });
}
