import { ConfigMapV1 } from '@cdktf/provider-kubernetes/lib/config-map-v1';
import { Fn } from 'cdktf';
import type { Construct } from 'constructs';
import type { ContainerFile } from '../../../model/workloads/files';
import { add } from '../../terraform/address';
import { unlessEmpty } from '../../terraform/place';
import { filesMap } from './files';
import { metadataOf } from './metadata';

interface Holder {
  readonly name: string;
  readonly namespace: string;
  readonly labels?: Readonly<Record<string, string>>;
}

type Purpose = 'settings' | 'server-ca' | 'files';

export const configMapName = (workload: string, purpose: Purpose): string => `${workload}-${purpose}`;

/** A workload's ConfigMap. Its address is the same whether or not the workload has an image. */
export function configMap(
  scope: Construct,
  { name, namespace, labels }: Holder,
  purpose: Purpose,
  data: Readonly<Record<string, string>> | undefined,
  binaryData?: Readonly<Record<string, string>>,
) {
  return add(scope, ConfigMapV1, [name, purpose], {
    metadata: metadataOf(configMapName(name, purpose), namespace, name, labels),
    data,
    binaryData,
  });
}

/** The ConfigMap of a workload's files, if any of them needs one. */
export function filesConfigMap(scope: Construct, holder: Holder, files?: readonly ContainerFile[]) {
  const content = filesMap(files);
  return content && configMap(scope, holder, 'files', content.data, content.binaryData);
}

/**
 * Pods read a ConfigMap once, so a change to it has to change their template too. The provider stores an empty map as null at
 * first and as {} from then on, which must not count as a change.
 */
export function contentHash(map: ConfigMapV1): string {
  const filled = Object.entries({ data: map.dataInput, binary_data: map.binaryDataInput }).filter(([, given]) =>
    unlessEmpty(given),
  );
  const [first = '{}', second] = filled.map(([name]) => Fn.jsonencode(map.interpolationForAttribute(name)));
  return Fn.sha256(second ? Fn.join('', [first, second]) : first);
}
