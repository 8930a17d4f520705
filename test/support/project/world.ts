import { existsSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import type execa from 'execa';
import type { Layer } from '../../../model/names';
import type { Json } from '../../../policy/terraform-json';
import { gkesql } from './cli';
import { type Files, folderWith, ROOT, writeFiles } from '../files';
import { type Google, type Routes, startGoogle } from '../google/server';
import { storageRoutes } from '../google/state-bucket';
import type { State } from '../terraform/formats';

/** What the stand-ins in test/support/bin read from world.json. */
export interface Facts {
  /** Who is logged in to gcloud. */
  readonly account?: string;
  readonly latencyMs?: number;
  readonly gcloudVersion?: string;
  /** The message with which a command fails, by its first words. */
  readonly failures?: Record<string, string>;
  /** Failures that happen only the first time. */
  readonly hiccups?: Record<string, string>;
  /** What `gcloud <group> ... describe` prints, by group. */
  readonly describe?: Record<string, object>;
  /** What gcloud prints, by a command's first words: one after another, and the last from then on. */
  readonly answers?: Record<string, readonly unknown[]>;
  /** What `gcloud iam roles list` prints. */
  readonly roles?: readonly object[];
  /** The arguments with which ssh reaches the bastion. */
  readonly ssh?: readonly string[];
  readonly postgresPort?: number;
  /** The stand-in for Google, if the Auth Proxy is to ask it for each instance's port instead. */
  readonly googleUrl?: string;
  /** The commands, by their first words, that the real gcloud runs. */
  readonly realGcloud?: {
    readonly path: string;
    readonly env: NodeJS.ProcessEnv;
    readonly commands: readonly string[];
  };
  /** What GKE's auth plugin gives each account. */
  readonly kubernetesCredentials?: Record<string, object>;
  /** The answers of `gh api`, by path, given out one after another. */
  readonly github?: Record<string, readonly unknown[]>;
}

/** One start of a stand-in. Which of the optional fields it records depends on the tool. */
export interface Call {
  readonly tool: 'gcloud' | 'ssh' | 'proxy' | 'kubectl' | 'gh';
  readonly args: readonly string[];
  readonly env?: NodeJS.ProcessEnv;
  readonly pid?: number;
  readonly kubeconfig?: Json;
  readonly body?: string;
}

export interface WorldOptions {
  /** The stand-ins to put on the PATH. */
  readonly tools?: readonly ('gcloud' | 'cloud-sql-proxy' | 'kubectl' | 'gh' | 'gke-gcloud-auth-plugin')[];
  /** What Google answers besides the state bucket. */
  readonly routes?: Routes;
  /** Whether the state bucket exists. */
  readonly bootstrapped?: boolean;
  readonly latencyMs?: number;
}

export interface World {
  readonly folder: string;
  readonly env: NodeJS.ProcessEnv;
  readonly google: Google;
  stop(): Promise<unknown>;
  set(more: Facts): void;
  /** Adds to what `gcloud <group> ... describe` prints. */
  describe(groups: Facts['describe']): void;
  write(files: Files): void;
  /** Runs gkesql, logged in as `account`. */
  as(account: string, args: readonly string[], more?: NodeJS.ProcessEnv): execa.ExecaChildProcess;
  calls(tool: Call['tool']): Call[];
  /** The addresses in a layer's state. */
  addresses(layer: Layer): string[];
  isLocked(layer: Layer): boolean;
  /** Makes a layer look deployed, with each address's attributes. */
  seed(layer: Layer, deployed?: Record<string, Json>): void;
}

export const [DEPLOYER, PLANNER] = ['deployer', 'planner'].map(
  (who) => `prod-${who}@acme-prod.iam.gserviceaccount.com`,
) as [string, string];
const BUCKET = 'buckets/acme-prod-prod-tfstate';

/** A user's project with an environment `prod`, and stand-ins for the Google around it. */
export async function createWorld({
  tools = ['gcloud', 'cloud-sql-proxy', 'kubectl'],
  routes = {},
  bootstrapped = true,
  latencyMs = 0,
}: WorldOptions = {}): Promise<World> {
  const folder = folderWith({ 'cdktf.json': readFileSync(join(ROOT, 'cdktf.json'), 'utf8') });
  for (const inner of ['bin', 'buckets', ...(bootstrapped ? [BUCKET] : [])]) mkdirSync(join(folder, inner));
  for (const tool of tools) symlinkSync(join(ROOT, 'test/support/bin', tool), join(folder, 'bin', tool));
  let facts: Facts = { latencyMs };
  const google = await startGoogle(
    {
      ...storageRoutes(join(folder, 'buckets'), { mayWrite: () => facts.account !== PLANNER }),
      ...routes,
    },
    { latencyMs },
  );
  const env = {
    ...process.env,
    ...google.env,
    STAND_IN: folder,
    PATH: join(folder, 'bin') + delimiter + process.env.PATH,
  };
  const stateFile = (layer: Layer, name = 'default.tfstate') => join(BUCKET, 'prod', layer, name);
  const world: World = {
    folder,
    env,
    google,
    stop: google.stop,
    set: (more) => writeFiles(folder, { 'world.json': (facts = { ...facts, ...more }) }),
    describe: (groups) => world.set({ describe: { ...facts.describe, ...groups } }),
    write: (files) => writeFiles(folder, files),
    as: (account, args, more) => (
      world.set({ account }),
      gkesql(args, { cwd: folder, env: { ...env, ...more }, stdin: 'ignore' })
    ),
    calls: (tool) =>
      (existsSync(join(folder, 'calls'))
        ? readFileSync(join(folder, 'calls'), 'utf8')
            .trim()
            .split('\n')
            .map((line): Call => JSON.parse(line))
        : []
      ).filter((call) => call.tool === tool),
    addresses: (layer) =>
      (JSON.parse(readFileSync(join(folder, stateFile(layer)), 'utf8')) as State).resources.map(
        ({ type, name }) => `${type}.${name}`,
      ),
    isLocked: (layer) => existsSync(join(folder, stateFile(layer, 'default.tflock'))),
    seed(layer, deployed = {}) {
      const resources = Object.entries(deployed).map(([address, attributes]) => ({
        mode: 'managed',
        type: address.split('.')[0],
        name: address.split('.')[1],
        instances: [{ attributes }],
      }));
      world.write({
        [stateFile(layer)]: {
          version: 4,
          terraform_version: '1.11.0',
          serial: 0,
          lineage: layer,
          outputs: {},
          resources,
        },
      });
    },
  };
  return world;
}

/** An extension that strips every stack down to the resources whose address matches `kept`, and then merges `added` in. */
export const extensionKeeping = (kept: RegExp, added: { [L in Layer]?: Json } = {}): string => `
const kept = ${kept};
const added = ${JSON.stringify(added)};
const strip = (layer) => (stack) => {
  const synthesize = stack.toTerraform.bind(stack);
  stack.toTerraform = () => {
    const { terraform, provider, resource = {}, '//': notes } = synthesize();
    const left = {};
    for (const [type, named] of Object.entries(resource)) {
      for (const [name, body] of Object.entries(named).filter(([own]) => kept.test(type + '.' + own))) {
        (left[type] ??= {})[name] = { ...body, depends_on: body.depends_on?.filter((address) => kept.test(address)) };
      }
    }
    const used = (map) => Object.fromEntries(Object.entries(map).filter(([name]) => Object.keys(left).some((type) => type.startsWith(name))));
    const ours = Object.keys(left).length > 0 && { resource: left, provider: used(provider) };
    return { '//': notes, terraform: { ...terraform, required_providers: used(terraform.required_providers) }, ...ours, ...added[layer] };
  };
};
export default Object.fromEntries(['bootstrap', 'network', 'cluster', 'database', 'access', 'workloads'].map((layer) => [layer, strip(layer)]));
`;
