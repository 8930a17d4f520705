import { existsSync, writeSync } from 'node:fs';
import { delimiter, join } from 'node:path';

// This file is loaded outside jest too, where '@jest/globals' cannot be imported.
declare const describe: typeof import('@jest/globals').describe;

export const findTool = (name: string): string | undefined =>
  [...process.env.PATH!.split(delimiter), '/usr/sbin'].map((folder) => join(folder, name)).find(existsSync);

/** `describe`, for tests that need real programs. Without them the tests are reported as skipped, loudly. */
export function describeWith(tools: readonly string[], title: string, body: () => void): void {
  describeUnless(lacking(tools), title, body);
}

export const lacking = (tools: readonly string[]): string[] =>
  tools.filter((tool) => !findTool(tool)).map((tool) => `${tool} on the PATH`);

/** The same, for tests that would need the things in `missing`. */
export function describeUnless(missing: readonly string[], title: string, body: () => void): void {
  if (missing.length === 0) return describe(title, body);
  writeSync(2, `\n*** NOT RUN: "${title}" needs ${missing.join(', ')}. ***\n\n`);
  return describe.skip(title, body);
}
