import type { Environment } from '../../model/environment/environment';
import { type Layer, stackName, statePrefix } from '../../model/names';
import type { DeployedResource } from '../../policy/review/plan';
import type { Json } from '../../policy/terraform-json';
import { Failure } from '../errors';
import { type Caller, toolFailure, tryGcloud } from '../tools/gcloud';
import { refuseAnotherProject } from './known-projects';

interface StateFile {
  readonly lineage?: string;
  readonly serial?: number;
  readonly outputs?: Record<string, { value: unknown; sensitive?: boolean }>;
  readonly resources?: { mode: string; type: string; name: string; instances: { attributes: Json }[] }[];
}

export const STATE_FILE = 'default.tfstate';

/** How a project that was never bootstrapped answers: it has neither the bucket nor the account. */
const NOT_BOOTSTRAPPED = /\b404\b|not found|NOT_FOUND|Failed to impersonate/;

function unreadable(environment: Environment, output: string): Failure {
  const { name, stateBucket } = environment;
  const { message, fix } = toolFailure(`The state of ${name} cannot be read from ${stateBucket}.`, output);
  if (fix && !NOT_BOOTSTRAPPED.test(output)) return new Failure(message, fix);
  const advice = [
    ...(fix ? [fix] : []),
    `If you have changed its project, its stateBucket or its file's name, set that back. An environment cannot move, and bootstrap would start a second, empty one while the first goes on running.`,
    `If this is a new environment, run: gkesql bootstrap ${name}`,
  ];
  return new Failure(message, advice.join('\n'));
}

function parsed(text: string): StateFile | undefined {
  try {
    const state = JSON.parse(text);
    return typeof state?.version === 'number' ? state : undefined;
  } catch {
    return undefined;
  }
}

/** A damaged state is rarely more than a few writes from a whole one. */
const VERSIONS_TRIED = 5;

/** The newest of the bucket's versions of a state that is whole, as a URL with its generation. */
async function lastWholeVersion(url: string, caller: Caller) {
  const { stdout } = await tryGcloud(['storage', 'ls', '--all-versions', url], caller);
  const versions = stdout.split(/\s+/).filter((line) => line.startsWith(`${url}#`));
  const generation = (version: string) => Number(version.slice(url.length + 1));
  for (const version of versions.toSorted((a, b) => generation(b) - generation(a)).slice(0, VERSIONS_TRIED)) {
    const state = parsed((await tryGcloud(['storage', 'cat', version], caller)).stdout);
    if (state) return { version, state };
  }
  return undefined;
}

function damaged(stack: string, url: string, what: string, version: string | undefined): Failure {
  const fix = version
    ? `Put back its last whole version, and then read gkesql diff: gcloud storage cp '${version}' ${url}`
    : `No whole version of it was found. List them all with: gcloud storage ls --all-versions --long ${url}`;
  return new Failure(`The state of ${stack} ${what}, so nothing was done with it.`, fix);
}

/** Read straight from the bucket, since a layer that has left the file has no stack to ask. */
async function readStateFile(environment: Environment, layer: Layer, caller: Caller): Promise<StateFile> {
  const url = `gs://${environment.stateBucket}/${statePrefix(environment.name, layer)}/${STATE_FILE}`;
  const { ok, stdout, output } = await tryGcloud(['storage', 'cat', url], caller);
  if (!ok && !/matched no objects/.test(output)) {
    refuseAnotherProject(environment);
    throw unreadable(environment, output);
  }
  const state = ok ? parsed(stdout) : undefined;
  if (state) return state;
  const last = await lastWholeVersion(url, caller);
  // Terraform would take a missing state for an empty one, and set out to create what exists.
  if (!ok && !last?.state.resources?.length) return {};
  throw damaged(stackName(environment.name, layer), url, ok ? 'is cut short or damaged' : 'is missing', last?.version);
}

/** A layer's outputs, without any that Terraform marks as sensitive. */
export async function readOutputs(environment: Environment, layer: Layer, caller: Caller): Promise<Json> {
  const { outputs = {} } = await readStateFile(environment, layer, caller);
  const shown = Object.entries(outputs).filter(([, { sensitive }]) => !sensitive);
  return Object.fromEntries(shown.map(([name, { value }]) => [name, value]));
}

/** An environment's states, each read once until it is changed. */
export class States {
  private readonly files = new Map<Layer, Promise<StateFile>>();

  constructor(
    private readonly environment: Environment,
    private readonly caller: Caller,
  ) {}

  /** What a layer has deployed. */
  async resources(layer: Layer): Promise<DeployedResource[]> {
    const { resources = [] } = await this.file(layer);
    return resources
      .filter(({ mode }) => mode === 'managed')
      .flatMap(({ type, name, instances }) => instances.map(({ attributes }) => ({ type, name, attributes })));
  }

  /** Text that differs after every apply that changes the layer's state. */
  async version(layer: Layer): Promise<string> {
    const { lineage, serial } = await this.file(layer);
    return `${lineage}/${serial}`;
  }

  forget(layer: Layer): void {
    this.files.delete(layer);
  }

  private file(layer: Layer): Promise<StateFile> {
    const file = this.files.get(layer) ?? readStateFile(this.environment, layer, this.caller);
    this.files.set(layer, file);
    return file;
  }
}
