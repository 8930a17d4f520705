// Cloud SQL's instances and operations, as gcloud prints them.
import type { Environment } from '../../model/environment/environment';
import { Failure } from '../errors';
import { type Caller, describe, gcloud, toolFailure, tryGcloud } from './gcloud';

export interface LiveInstance {
  readonly name: string;
  readonly region: string;
  readonly state: string;
  readonly createTime?: string;
  readonly masterInstanceName?: string;
  readonly dnsName?: string;
  readonly pscServiceAttachmentLink?: string;
  readonly settings: {
    readonly deletionProtectionEnabled?: boolean;
    readonly databaseFlags?: readonly { name: string; value: string }[];
    readonly ipConfiguration?: { readonly ipv4Enabled?: boolean };
    readonly backupConfiguration?: {
      readonly pointInTimeRecoveryEnabled?: boolean;
      readonly binaryLogEnabled?: boolean;
      readonly transactionLogRetentionDays?: number;
    };
  };
}

/** The name of a replica's primary, which Google gives as project:name. */
export const primaryOf = ({ masterInstanceName }: Pick<LiveInstance, 'masterInstanceName'>): string | undefined =>
  masterInstanceName?.split(':').at(-1);

export interface Operation {
  readonly name: string;
  readonly operationType: string;
  readonly status: string;
  readonly error?: { readonly errors?: readonly { readonly code?: string; readonly message?: string }[] };
}

const NOT_FOUND = /\b404\b|not found|no instance found|does not exist/i;

/** gcloud on an environment's project, as one caller. */
export class Project {
  constructor(
    readonly environment: Environment,
    readonly caller: Caller,
  ) {}

  read<T>(args: readonly string[]): Promise<T> {
    return describe(args, this.environment, this.caller);
  }

  async change(args: readonly string[]): Promise<void> {
    await gcloud([...args, `--project=${this.environment.project}`], this.caller);
  }

  /** Nothing for what is not there. Any other failure is thrown, so that it is never taken for that. */
  async find<T>(args: readonly string[]): Promise<T | undefined> {
    const flags = [`--project=${this.environment.project}`, '--format=json'];
    const { ok, stdout, output } = await tryGcloud([...args, ...flags], this.caller);
    if (ok) return JSON.parse(stdout);
    if (NOT_FOUND.test(output)) return undefined;
    throw toolFailure(`gcloud ${args.slice(0, 4).join(' ')} failed.`, output);
  }

  instance(name: string): Promise<LiveInstance | undefined> {
    return this.find(['sql', 'instances', 'describe', name]);
  }

  instances(): Promise<LiveInstance[]> {
    return this.read(['sql', 'instances', 'list']);
  }
}

export function refuseFailed({ error }: Operation, what: string, fix: string): void {
  if (!error) return;
  const reasons = (error.errors ?? []).map(({ code, message }) => message ?? code);
  throw new Failure(`${what}: ${reasons.join('; ')}`, fix);
}
