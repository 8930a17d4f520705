// Finds the keys among a function's files by what they hold, whatever they are called.
import { createPrivateKey } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { decodeText } from '../load/read-source';

const LARGEST_KEY = 64 * 1024;
const KEY_STORE = /\.(p12|pfx)$/i;
const HEADING = /-----BEGIN [A-Z ]*PRIVATE KEY( BLOCK)?-----(\s|\\[nr])*/;
/** What an encrypted key or a PGP one may have between its heading and its text. */
const HEADERS = /((Proc-Type|Version|Comment): .{0,500}?)?/;
const KEY_TEXT = /[A-Za-z0-9+/]{20}/;
/** The key's own text has to follow, so that code which only mentions the heading is no key. */
const PRIVATE_KEY = new RegExp(HEADING.source + HEADERS.source + KEY_TEXT.source, 's');
const PUTTY_KEY = /^PuTTY-User-Key-File-\d: /;
const BASE64 = /^[A-Za-z0-9+/=\s]+$/;

function isGoogleCredential(json: unknown): boolean {
  const { type, private_key: key, refresh_token: token, source_credentials: source } = Object(json);
  if (type === 'impersonated_service_account') return isGoogleCredential(source);
  return (type === 'service_account' && !!key) || (/authorized_user$/.test(type) && !!token);
}

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

const DER_SEQUENCE = 0x30;

/** The binary form, in which PostgreSQL's JDBC driver takes a client's key. */
function isDerKey(key: Buffer): boolean {
  if (key[0] !== DER_SEQUENCE) return false;
  return (['pkcs8', 'pkcs1', 'sec1'] as const).some((type) => {
    try {
      return !!createPrivateKey({ key, format: 'der', type });
    } catch {
      return false;
    }
  });
}

function holdsKey(bytes: Buffer): boolean {
  const text = decodeText(bytes);
  if (PRIVATE_KEY.test(text) || PUTTY_KEY.test(text) || isDerKey(bytes)) return true;
  // Google's API and Terraform hand out a service account's key in base64.
  return BASE64.test(text) ? holdsKey(Buffer.from(text, 'base64')) : isGoogleCredential(parsed(text));
}

/** Those of a source's files that hold a private key or a login to Google. */
export function keyFiles(folder: string, files: readonly string[]): string[] {
  return files.filter((file) => {
    const path = join(folder, file);
    return KEY_STORE.test(file) || (statSync(path).size <= LARGEST_KEY && holdsKey(readFileSync(path)));
  });
}
