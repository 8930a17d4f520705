import { readFileSync } from 'node:fs';
import { LoadError } from './load-error';

export function decodeText(bytes: Buffer): string {
  // Windows PowerShell saves as UTF-16 with a byte-order mark. The decoder drops the mark.
  const encoding = { fffe: 'utf-16le', feff: 'utf-16be' }[bytes.toString('hex', 0, 2)] ?? 'utf-8';
  return new TextDecoder(encoding).decode(bytes);
}

export function readSource(file: string): string {
  const source = decodeText(readFileSync(file)).replace(/\r\n?/g, '\n');
  // eslint-disable-next-line no-control-regex
  const damaged = source.search(/[\u0000\ufffd]/);
  if (damaged < 0) return source;
  throw new LoadError(
    'The file is not UTF-8 text. Save it as UTF-8.',
    file,
    source.slice(0, damaged).split('\n').length,
  );
}
