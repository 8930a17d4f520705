import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { type Plan, readPlan } from '../../policy/review/plan';
import type { Json } from '../../policy/terraform-json';
import { Failure } from '../errors';
import { Child, type Result, run, tail, type ProcessVariables, withoutPostgresVariables } from '../tools/processes';
import type { FolderOptions } from '../load';
import { relay } from '../terminal/activity';
import { startedBy, untilStopped } from './stopping';
import { applyingSavedPlan, PLAN_FILE, terraformBinary } from './binary';
import { withoutDecoration } from './diagnostics';
import { keepLockFile } from './lock-files';
import { STACK_FILE } from './run-folder';

/** The order of stacks is ours to keep, as the flag that allows just one drops it. */
const UNATTENDED = ['--auto-approve', '--ignore-missing-stack-dependencies'];

const CDKTF_SETTINGS = {
  // Plain lines, instead of a screen that is redrawn.
  CI: 'true',
  // cdktf would turn on one plugin cache for the whole machine, in which any other run can replace this one's providers.
  CDKTF_DISABLE_PLUGIN_CACHE_ENV: 'true',
};

function cdktfBinary(): string {
  for (const from of [resolve('package.json'), __filename]) {
    try {
      const manifest = createRequire(from).resolve('cdktf-cli/package.json');
      return resolve(manifest, '..', JSON.parse(readFileSync(manifest, 'utf8')).bin.cdktf);
    } catch {
      // Try the next place.
    }
  }
  throw new Failure(
    'cdktf-cli is not installed.',
    'Run: gkesql init. It keeps your files, and installs one that runs on this Node.',
  );
}

/** What init says when a stack needs a provider that the shared ones lack, such as a module's, or one that only its state names. */
const NOT_SHARED = /Failed to query available provider packages|Failed to install provider/;

export interface CdktfOptions extends FolderOptions {
  readonly runFolder: string;
  readonly stack: string;
  readonly env: ProcessVariables;
  /** Whether its account cannot even lock the state. */
  readonly readOnly?: boolean;
  /** What `installProviders` returned. */
  readonly providers: ProcessVariables;
}

/** A plan, or what Terraform printed when it could not make one. */
export type Planned = { plan: Plan; json: string } | { output: string };

/** After an apply, a plan that says this is not read. That would start every provider once more, for its schema. */
const NOTHING_PENDING = /^No changes\. Your infrastructure matches the configuration\.$/m;
const EMPTY: Planned = { plan: { changes: [], deployed: [], pending: false }, json: '{}' };

/** The real cdktf CLI, on one synthesized stack. */
export class Cdktf {
  constructor(private readonly options: CdktfOptions) {}

  get folder(): string {
    return join(this.options.runFolder, this.options.stack);
  }

  /** Replaces this run's copy of the stack. */
  rewrite(stack: Json): void {
    writeFileSync(join(this.folder, STACK_FILE), JSON.stringify(stack, null, 2));
  }

  /** `cdktf diff`, and then the plan that it saved. */
  plan(): Promise<Planned> {
    return this.savedBy(() => this.initializing(['diff'], {}));
  }

  /** A later plan, of all or of some addresses. The folder is initialized by then, and Terraform alone is some seconds faster. */
  planAgain(only: readonly string[] = []): Promise<Planned> {
    return this.savedBy(() => {
      const targets = only.map((address) => `-target=${address}`);
      const args = ['plan', '-input=false', '-no-color', `-out=${PLAN_FILE}`, ...targets];
      const terraform = new Child(terraformBinary(), args, { cwd: this.folder, env: this.variables });
      return untilStopped(terraform, () => (terraform.pid ? [terraform.pid] : []));
    }, EMPTY);
  }

  /** `cdktf deploy`, of the last plan and nothing else. */
  deploy(onLine: (line: string) => void): Promise<Result> {
    return this.cdktf(['deploy', ...UNATTENDED], applyingSavedPlan(this.options.runFolder), onLine);
  }

  destroy(): Promise<Result> {
    return this.initializing(['destroy', ...UNATTENDED], {});
  }

  /** Takes resources out of the state, and leaves them as they are. */
  async forget(addresses: readonly string[]): Promise<void> {
    await this.terraform(['init', '-input=false']);
    await this.terraform(['state', 'rm', ...addresses]);
  }

  /** Reads the plan that `planning` saves. */
  private async savedBy(planning: () => Promise<Result>, whenEmpty?: Planned): Promise<Planned> {
    rmSync(join(this.folder, PLAN_FILE), { force: true });
    const { ok, output } = await planning();
    if (!ok) return { output };
    if (whenEmpty && NOTHING_PENDING.test(output)) return whenEmpty;
    const json = await this.terraform(['show', '-json', PLAN_FILE]);
    return { plan: readPlan(JSON.parse(json)), json };
  }

  private async terraform(args: readonly string[]): Promise<string> {
    const { ok, stdout, output } = await run(terraformBinary(), args, { cwd: this.folder, env: this.variables });
    if (!ok) throw new Failure(`terraform ${args[0]} failed in ${this.options.stack}.\n${tail(output)}`);
    return stdout;
  }

  private get variables(): ProcessVariables {
    const unlocked = this.options.readOnly && { TF_CLI_ARGS_plan: `${process.env.TF_CLI_ARGS_plan ?? ''} -lock=false` };
    return {
      ...withoutPostgresVariables(),
      ...unlocked,
      CHECKPOINT_DISABLE: '1',
      DISABLE_VERSION_CHECK: '1',
      ...this.options.env,
    };
  }

  /** A command that starts with `terraform init`. It takes the shared providers if they are enough. */
  private async initializing(args: string[], env: ProcessVariables): Promise<Result> {
    const { providers, environments, stack } = this.options;
    let result = await this.cdktf(args, { ...env, ...providers });
    if (!result.ok && providers.TF_CLI_ARGS_init && NOT_SHARED.test(result.output))
      result = await this.cdktf(args, env);
    if (!/terraform init failed/.test(result.output)) keepLockFile(environments, stack, this.folder);
    return result;
  }

  private async cdktf(
    [command = '', ...flags]: string[],
    env: ProcessVariables,
    onLine = (line: string) => relay(this.options.stack, line),
  ): Promise<Result> {
    const { stack, runFolder } = this.options;
    const args = [
      command,
      stack,
      ...flags,
      '--skip-synth',
      '--skip-provider-lock',
      '--no-color',
      '--app=false',
      `--output=${runFolder}`,
    ];
    const cdktf = new Child(process.execPath, [cdktfBinary(), ...args], {
      env: { ...this.variables, ...env, ...CDKTF_SETTINGS },
      // A plan's text has values in it.
      onLine: command === 'diff' ? undefined : (line) => onLine(withoutDecoration(line, stack)),
    });
    // Signalling cdktf itself ends it with an AbortError.
    return untilStopped(cdktf, () => startedBy(cdktf));
  }
}
