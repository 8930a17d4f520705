import type { Environment } from '../../model/environment/environment';
import { type Layer, statePrefix } from '../../model/names';
import type { DeployedResource } from '../../policy/plan';
import type { Json } from '../../policy/terraform-json';
import { type Caller, toolFailure, tryGcloud } from '../tools/gcloud';

interface StateFile {
  readonly resources?: { mode: string; type: string; name: string; instances: { attributes: Json }[] }[];
}

export const STATE_FILE = 'default.tfstate';

/** What a layer has deployed. Read straight from the bucket, since a layer that has left the file has no stack to ask. */
export async function readState(
  { name, stateBucket }: Environment,
  layer: Layer,
  caller: Caller,
): Promise<DeployedResource[]> {
  const { ok, stdout, output } = await tryGcloud(
    ['storage', 'cat', `gs://${stateBucket}/${statePrefix(name, layer)}/${STATE_FILE}`],
    caller,
  );
  if (!ok && /matched no objects/.test(output)) return [];
  if (!ok)
    throw toolFailure(
      `The state of ${name} cannot be read from ${stateBucket}.`,
      output,
      `If this is a new environment, run: gkesql bootstrap ${name}`,
    );
  const { resources = [] } = JSON.parse(stdout) as StateFile;
  return resources
    .filter(({ mode }) => mode === 'managed')
    .flatMap(({ type, name: own, instances }) => instances.map(({ attributes }) => ({ type, name: own, attributes })));
}
