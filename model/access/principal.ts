import { show, squash } from '../wording';

const KINDS = ['user', 'group', 'serviceAccount'] as const;

export interface Principal {
  readonly kind: (typeof KINDS)[number];
  readonly email: string;
  /** As IAM writes it: `user:ada@example.com`. */
  readonly member: string;
}

const EMAIL = /^[a-z0-9][a-z0-9._'+-]*@[a-z0-9]([a-z0-9-]*[a-z0-9])?(\.[a-z0-9]([a-z0-9-]*[a-z0-9])?)+$/;

export const principal = (kind: Principal['kind'], email: string): Principal => ({
  kind,
  email,
  member: `${kind}:${email}`,
});

/** Reads a principal as people paste it: any case, stray spaces, a service account with no prefix. */
export function readPrincipal(text: string): Principal | { message: string; fix: string } {
  const colon = text.indexOf(':');
  const email = text
    .slice(colon + 1)
    .trim()
    .toLowerCase();
  const robot = email.endsWith('.gserviceaccount.com');
  const kind = colon < 0 && robot ? 'serviceAccount' : KINDS.find((k) => squash(k) === squash(text.slice(0, colon)));
  if (email.length > 254 || !EMAIL.test(email) || (colon >= 0 && !kind)) {
    return {
      message: `${show(text)} is not a user, a group or a service account.`,
      fix: "Write 'user:', 'group:' or 'serviceAccount:' and then an email address, as in 'group:team@example.com'.",
    };
  }
  if (!kind) {
    return {
      message: `${show(text)} is ambiguous: it could be a person or a group.`,
      fix: `Write 'user:${email}' or 'group:${email}'.`,
    };
  }
  if (robot !== (kind === 'serviceAccount')) {
    return {
      message: `${show(email)} ${robot ? 'is' : 'is not'} a service account's address.`,
      fix: robot ? `Write 'serviceAccount:${email}'.` : `Write 'user:${email}' or 'group:${email}'.`,
    };
  }
  return principal(kind, email);
}

/** For text that the schema has accepted, and for callers that treat a bad principal as a programming error. */
export function toPrincipal(text: string): Principal {
  const result = readPrincipal(text);
  if ('fix' in result) throw new Error(`${result.message} ${result.fix}`);
  return result;
}
