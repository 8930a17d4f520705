import { secretKind } from '../model/policies';
import { withoutReferences } from '../model/workloads/template';
import { type Block, isObject } from './terraform-json';

/** Types that keep a secret in state whatever their arguments. */
const SECRET_TYPES = {
  resource: /^(random_password|tls_private_key|google_sql_ssl_cert|google_apikeys_key)$/,
  data: /^(google_client_config|google_service_account_(access_token|id_token|jwt)|google_secret_manager_(regional_)?secret_version(_access)?|google_kms_secret|kubernetes_secret(_v1)?)$/,
};

const SECRET_ARGUMENTS =
  /^(password|root_password|secret_data|access_token|credentials|token|client_secret|client_key|private_key|shared_secret)$/;
const VARIABLE_MAPS = /^(data|environment_variables|metadata)$/;

/** An expression's value is not known here. An escaped one is text. */
const isExpression = (text: string): boolean => /^\$\{.*\}$/s.test(text);

function holdsSecret(key: string, value: string, isVariable: boolean): boolean {
  if (isVariable) return !isExpression(value) && !!secretKind(key, value);
  return (value !== '' && SECRET_ARGUMENTS.test(key)) || !!secretKind('', value);
}

/** The arguments, at any depth, that hold a secret. */
export function* secretArguments(node: unknown, variables = false): Generator<string> {
  if (Array.isArray(node)) for (const item of node) yield* secretArguments(item, variables);
  if (typeof node === 'string' && secretKind('', withoutReferences(node))) yield 'a value';
  if (!isObject(node)) return;
  const { name, value } = node;
  if (typeof name === 'string' && typeof value === 'string' && withoutReferences(value) !== value) {
    // Kubernetes puts it together from other variables, so its name says nothing of what is written here.
    if (secretKind('', withoutReferences(value))) yield name;
    return;
  }
  if (
    typeof name === 'string' &&
    typeof value === 'string' &&
    /^[A-Z]/.test(name) &&
    !isExpression(value) &&
    secretKind(name, value)
  ) {
    yield name;
    return;
  }
  for (const [key, inner] of Object.entries(node)) {
    if (key === '//') continue;
    if (typeof inner !== 'string') yield* secretArguments(inner, VARIABLE_MAPS.test(key));
    else if (holdsSecret(key, inner, variables)) yield key;
  }
}

export function* storedSecrets({ mode, type, body }: Block): Generator<string> {
  if (SECRET_TYPES[mode].test(type)) {
    yield `A ${type} keeps a secret in state.`;
  } else if (/^kubernetes_secret(_v1)?(_data)?$/.test(type) && (body.data ?? body.binary_data)) {
    yield "A Kubernetes Secret's data is kept in state.";
  } else {
    for (const argument of new Set(secretArguments(body))) {
      yield `${argument} holds a secret, which would be kept in state.`;
    }
  }
}
