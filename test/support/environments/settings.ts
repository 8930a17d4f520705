import { join } from 'node:path';
import { expect } from '@jest/globals';
import { checkSettings } from '../../../model/check';
import type { Environment } from '../../../model/environment/environment';
import type { Finding } from '../../../model/finding';
import { ROOT } from '../files';

export const FIXTURES = join(ROOT, 'test/fixtures/environments');

/** Every folder of environments in the repository. */
export const FOLDERS = [join(ROOT, 'environments'), join(ROOT, 'examples/environments'), FIXTURES];

// Tests write files that are wrong on purpose, so these take any keys and values.

/** The smallest useful file, with some keys added or replaced. */
export const settings = (more: object = {}) => ({
  project: 'acme-prod',
  region: 'europe-west8',
  instances: { main: { databases: ['orders'] } },
  alerts: false,
  ...more,
});

export const withInstance = (instance: object, more: object = {}) =>
  settings({ instances: { main: { databases: ['orders'], ...instance } }, ...more });

export const withWorkload = (workload: unknown, more: object = {}) =>
  settings({ workloads: { api: workload }, ...more });

export const findingsOf = (given: unknown, name = 'prod'): Finding[] => checkSettings(name, given, FIXTURES).findings;

/** The model of a file that must have no error. A test may write `undefined` for a key that it leaves out. */
export function modelOf(given: unknown, name = 'prod'): Environment {
  const { environment, findings } = checkSettings(name, given, FIXTURES);
  expect(findings.filter(({ severity, rule }) => severity === 'error' && rule !== 'unset-protection')).toEqual([]);
  return environment!;
}
