// A command is loaded when it is run, so that `check` pays for neither cdktf nor pg.
export const COMMANDS = {
  audit: async () => (await import('./commands/cloud/audit')).audit,
  bootstrap: async () => (await import('./commands/cloud/bootstrap')).bootstrap,
  check: async () => (await import('./commands/offline/check')).check,
  connect: async () => (await import('./commands/cloud/connect')).connect,
  deploy: async () => (await import('./commands/cloud/deploy')).deploy,
  destroy: async () => (await import('./commands/cloud/destroy')).destroy,
  diff: async () => (await import('./commands/cloud/diff')).diff,
  explain: async () => (await import('./commands/offline/explain')).explain,
  images: async () => (await import('./commands/offline/images')).images,
  import: async () => (await import('./commands/cloud/import')).importEnvironment,
  init: async () => (await import('./commands/offline/init')).init,
  list: async () => (await import('./commands/offline/list')).list,
  logs: async () => (await import('./commands/cloud/logs')).logs,
  manifest: async () => (await import('./commands/offline/manifest')).manifest,
  output: async () => (await import('./commands/cloud/output')).output,
  policy: async () => (await import('./commands/offline/policy')).policy,
  restart: async () => (await import('./commands/cloud/restart')).restart,
  restore: async () => (await import('./commands/cloud/restore')).restore,
  run: async () => (await import('./commands/cloud/run')).run,
  sandbox: async () => (await import('./commands/offline/sandbox')).sandbox,
  sql: async () => (await import('./commands/offline/sql')).sql,
  synth: async () => (await import('./commands/offline/synth')).synth,
  verify: async () => (await import('./commands/cloud/verify')).verify,
};

/** It takes the command's arguments and then its options, and returns an exit code or nothing. */
export type Run = (...args: unknown[]) => number | void | Promise<number | void>;
