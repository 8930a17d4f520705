import type { Environment } from '../../model/environment/environment';
import type { Account } from '../../model/names';
import { Failure } from '../errors';
import { type Result, run, tail, type Variables } from './processes';

const LOG_IN = 'Run: gcloud auth login --update-adc';

const CAUSES = [
  {
    pattern:
      /reauthenticat|invalid_grant|invalid_rapt|refreshing your current auth|do not currently have an active account|could not find default credentials/i,
    advice: `Your login is missing or has expired. ${LOG_IN}`,
  },
  {
    pattern: /Failed to impersonate|getAccessToken/,
    advice:
      'You may not impersonate that account. The file must name you under deployers, escalate or administers, and be deployed.',
  },
  {
    pattern: /4033|not authorized/,
    advice: 'IAP refused the tunnel. The file must give you some access, and a new grant takes a few minutes to work.',
  },
  {
    pattern: /4003|failed to connect to backend/,
    advice: 'IAP cannot reach the bastion. Check that it is running.',
  },
  {
    pattern: /Permission denied \(publickey\)|osLoginExternalUser/,
    advice:
      'OS Login refused you. Someone from outside the organization needs roles/compute.osLoginExternalUser on it.',
  },
  {
    pattern: /instances\/[\w-]+' was not found/,
    advice: 'There is no bastion yet. Deploy the network layer first.',
  },
  {
    pattern: /ssh.*(not found|No such file)|does not support SSH/i,
    advice: 'Install OpenSSH.',
  },
];

/** What to do about a Google tool's output, where that can be told. */
export const likelyCause = (output: string): string | undefined =>
  CAUSES.find(({ pattern }) => pattern.test(output))?.advice;

export const toolFailure = (what: string, output: string, otherwise?: string): Failure =>
  new Failure(`${what}\n${tail(output)}`, likelyCause(output) ?? otherwise);

/** Who the tools act as. */
export interface Caller {
  readonly email: string;
  /** Whether `email` is reached by impersonation, rather than being the login itself. */
  readonly impersonated: boolean;
  /** What makes gcloud, Terraform's backend and the Google provider act that way. */
  readonly env: Variables;
}

export const tryGcloud = (args: readonly string[], caller?: Caller): Promise<Result> =>
  run('gcloud', [...args, '--quiet'], { env: caller?.env });

export async function gcloud(args: readonly string[], caller?: Caller): Promise<string> {
  const { ok, stdout, output } = await tryGcloud(args, caller);
  if (!ok) throw toolFailure(`gcloud ${args.slice(0, 3).join(' ')} failed.`, output);
  return stdout;
}

export const describe = async <T>(args: readonly string[], { project }: Environment, caller?: Caller): Promise<T> =>
  JSON.parse(await gcloud([...args, `--project=${project}`, '--format=json'], caller));

/** The logged-in account itself or, given another, that one by impersonation. In CI the login already is the account. */
export async function actingAs(account?: Account): Promise<Caller> {
  const login = (await gcloud(['config', 'get', 'account'])).trim().toLowerCase();
  if (!login) throw new Failure('gcloud is not logged in.', LOG_IN);
  if (!account || account.email === login) return { email: login, impersonated: false, env: {} };
  const { email } = account;
  return {
    email,
    impersonated: true,
    env: { CLOUDSDK_AUTH_IMPERSONATE_SERVICE_ACCOUNT: email, GOOGLE_IMPERSONATE_SERVICE_ACCOUNT: email },
  };
}
