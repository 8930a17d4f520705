import { createPrivateKey, createPublicKey, generateKeyPairSync } from 'node:crypto';
import { chmodSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { checkFolder } from '../../../model/check';
import { sourceFiles } from '../../../model/workloads/source-files';
import { synthesize } from '../../../stacks/synthesize';
import { withWorkload } from '../../support/environments/settings';
import { folderWith } from '../../support/files';

const FILES = ['Notes.md', 'build/out.js', 'index.js', 'lib/build', 'lib/debug.log', 'lib/keep.log', 'notes.md'];

test.each([
  { has: 'no list', lists: {}, leftOut: [] },
  {
    has: 'a .gitignore',
    lists: { '.gitignore': 'build/\r\n*.log\r\n!keep.log\r\n/notes.md\r\n' },
    leftOut: ['build/out.js', 'lib/debug.log', 'notes.md'],
  },
  {
    has: 'both lists',
    lists: { '.gcloudignore': '*.md', '.gitignore': 'build' },
    leftOut: ['Notes.md', 'notes.md'],
  },
  {
    has: 'one list that includes the other',
    lists: { '.gcloudignore': '# Ours\n#!include:.gitignore\n!build/', '.gitignore': 'build\nindex.js' },
    leftOut: ['index.js', 'lib/build'],
  },
  {
    has: 'a list of what to keep',
    lists: { '.gcloudignore': '*\n!index.js\n!lib/\n*.log' },
    leftOut: ['Notes.md', 'build/out.js', 'lib/debug.log', 'lib/keep.log', 'notes.md'],
  },
  { has: 'a virtual environment', lists: { 'build/pyvenv.cfg': '' }, leftOut: ['build/out.js'] },
])('a folder with $has leaves out $leftOut', ({ lists, leftOut }) => {
  const folder = folderWith({ ...Object.fromEntries(FILES.map((file) => [file, ''])), ...lists });
  expect(sourceFiles(folder)).toEqual(FILES.filter((file) => !leftOut.includes(file)));
});

const withSource = (files) =>
  folderWith({
    'prod.ts': withWorkload({ runtime: 'function', source: 'hook' }),
    ...Object.fromEntries(Object.entries({ 'index.js': '', ...files }).map(([name, text]) => [`hook/${name}`, text])),
  });

const KEY = generateKeyPairSync('ec', { namedCurve: 'P-256' }).privateKey.export({ type: 'pkcs8', format: 'pem' });
const LOCKED_KEY = createPrivateKey(KEY).export({
  type: 'sec1',
  format: 'pem',
  cipher: 'aes-128-cbc',
  passphrase: 'x',
});
const PGP_KEY = `-----BEGIN PGP PRIVATE KEY BLOCK-----\nVersion: GnuPG v2\n\n${KEY.split('\n')[1]}\n`;

test.each([
  { name: 'service-account.json', content: { type: 'service_account', private_key: KEY } },
  { name: 'config/acme-1a2b3c.txt', content: JSON.stringify({ type: 'service_account', private_key: 'short' }) },
  { name: 'adc.json', content: { type: 'authorized_user', refresh_token: 'x' } },
  { name: 'tls.pem', content: KEY },
  { name: 'locked.pem', content: LOCKED_KEY },
  { name: 'settings.js', content: `exports.key = ${JSON.stringify(LOCKED_KEY)};` },
  { name: 'signing.asc', content: PGP_KEY },
  { name: 'client.pk8', content: createPrivateKey(KEY).export({ type: 'pkcs8', format: 'der' }) },
  { name: 'login.ppk', content: 'PuTTY-User-Key-File-3: ssh-ed25519\nEncryption: none\n' },
  { name: 'key.b64', content: `${Buffer.from(KEY).toString('base64')}\n` },
  { name: 'from-powershell.pem', content: Buffer.from(`\ufeff${KEY}`, 'utf16le') },
  {
    name: 'impersonating.json',
    content: {
      type: 'impersonated_service_account',
      source_credentials: { type: 'authorized_user', refresh_token: 'x' },
    },
  },
  { name: 'client.p12', content: Buffer.from([0x30, 0x82]) },
])('$name is refused as a key, unless it is not uploaded', ({ name, content }) => {
  expect(checkFolder(withSource({ [name]: content })).findings).toMatchObject([
    { rule: 'key-in-source', severity: 'error', message: `'${name}' holds a key, and would be uploaded.` },
  ]);
  expect(checkFolder(withSource({ [name]: content, '.gcloudignore': name })).findings).toEqual([]);
});

test('a certificate, and code that speaks of keys, are no keys', () => {
  const folder = withSource({
    'ca.pem': '-----BEGIN CERTIFICATE-----\nMIIBszCCAVmgAwIBAgIUQwertyuiopasdfghjkl\n',
    'public.der': createPublicKey(KEY).export({ type: 'spki', format: 'der' }),
    'words.txt': 'Only letters and 1 digit\n',
    'parse.js': "text.replace('-----BEGIN PRIVATE KEY-----', '');",
    'notes.txt': `-----BEGIN PRIVATE KEY-----\n${'something: '.repeat(60)}`,
    'service-account.json': { type: 'service_account', client_email: 'a@example.com' },
  });
  expect(checkFolder(folder).findings).toEqual([]);
});

/** The Unix mode of each entry in a zip's central directory. */
function modesIn(zip) {
  const modes = {};
  for (let at = zip.indexOf('PK\x01\x02'); at >= 0; at = zip.indexOf('PK\x01\x02', at + 1))
    modes[zip.toString('utf8', at + 46, at + 46 + zip.readUInt16LE(at + 28))] = zip.readUInt16LE(at + 40) & 0o777;
  return modes;
}

test('an executable file stays executable', () => {
  const folder = withSource({ 'convert.sh': '#!/bin/sh' });
  chmodSync(join(folder, 'hook/convert.sh'), 0o700);
  const zip = synthesize(checkFolder(folder).entries, ({ stacks, folder: out }) => {
    const [{ source }] = Object.values(stacks.at(-1).json.resource.google_storage_bucket_object);
    return readFileSync(join(out, 'stacks/prod-workloads', source));
  });
  expect(modesIn(zip)).toEqual({ 'convert.sh': 0o755, 'index.js': 0 });
});
