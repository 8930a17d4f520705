export { defineEnvironment } from './environment';
export type * from './model/settings';

export {
  defineExtension,
  type Extension,
  type ExtensionNeeds,
  type WorkloadWiring,
} from './stacks/extensions/extension';
export { redis } from './stacks/extensions/redis';
export type { LayerStack, WorkloadRef } from './stacks/platform-stack';
export { type SynthesizeOptions, synthesizeStacks } from './stacks/synthesize';

export type { Finding } from './model/finding';
export { checkPolicy, type PolicyOptions } from './policy/stack-policy';

export * from './constructs';
