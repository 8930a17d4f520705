import type { App } from 'cdktf';
import { resourcesIn } from '../constructs/terraform/dependencies';
import type { Environment } from '../model/environment/environment';
import { type Layer, LAYERS, PREREQUISITES } from '../model/names';
import { accessLayer } from './access';
import { bootstrapLayer } from './bootstrap';
import { clusterLayer } from './cluster';
import { databaseLayer } from './database';
import { atOnce, type Extension } from './extensions/extension';
import { escapeAll } from './escaping';
import { networkLayer } from './network';
import { PlatformStack } from './platform-stack';
import { withWiring } from './extensions/wiring';
import { workloadsLayer } from './workloads';

/**
 * Adds an environment's stacks to an app. A layer with nothing in it is left out. `onWired` is given the environment with the
 * extension's variables in it.
 */
export function addPlatform(
  app: App,
  raw: Environment,
  extension: Extension = {},
  onWired?: (wired: Environment) => void,
): Map<Layer, PlatformStack> {
  // The one place where users' text is escaped.
  const plain = escapeAll(raw);
  const { needs = {}, wire } = extension;
  const privateServices = plain.network.privateServices || !!needs.privateServices;
  const environment = { ...plain, network: { ...plain.network, privateServices } };
  const builders: Record<Layer, (stack: PlatformStack) => void> = {
    bootstrap: (stack) => bootstrapLayer(stack, environment, needs),
    network: (stack) => networkLayer(stack, environment, needs),
    cluster: (stack) => clusterLayer(stack, environment),
    database: (stack) => databaseLayer(stack, environment),
    access: (stack) => accessLayer(stack, environment),
    workloads(stack) {
      const wiring = atOnce('wire', wire?.(stack));
      workloadsLayer(stack, withWiring(environment, wiring), raw);
      onWired?.(withWiring(raw, wiring));
    },
  };
  const stacks = new Map<Layer, PlatformStack>();
  const nearest = (layer: Layer): PlatformStack[] =>
    PREREQUISITES[layer].flatMap((earlier) => stacks.get(earlier) ?? nearest(earlier));
  for (const layer of LAYERS) {
    const stack = new PlatformStack(app, environment, layer);
    builders[layer](stack);
    // What `wire` has left on the stack, such as an aspect, may change the workloads too.
    if (extension[layer] || (wire && layer === 'workloads'))
      atOnce(
        layer,
        stack.extend((extended) => extension[layer]?.(extended)),
      );
    // An access stack holds the instances' providers, without which their last roles could not be removed.
    if (resourcesIn(stack).length === 0 && !(layer === 'access' && environment.instances.length > 0)) {
      app.node.tryRemoveChild(stack.node.id);
      continue;
    }
    for (const earlier of nearest(layer)) stack.addDependency(earlier);
    stacks.set(layer, stack);
  }
  return stacks;
}
