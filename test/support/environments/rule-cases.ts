import { expect, test } from '@jest/globals';
import { findingsOf, settings, withWorkload } from './settings';

export interface RuleCase {
  rule: string;
  /** @default 'error' */
  severity?: 'error' | 'warning';
  /** Where the finding points. */
  path: string;
  /** A file that breaks this rule and no other. */
  breaks: object;
  /** The nearest file that breaks none. */
  nearMiss: object;
  /** Another rule that no file this near the limit can keep. */
  despite?: string;
}

export function testRuleCases(cases: RuleCase[]): void {
  test.each(cases)(
    '$rule fires at $path, and not on a near miss',
    ({ rule, severity = 'error', path, breaks, nearMiss, despite }) => {
      const found = (file: object) => findingsOf(file).filter((finding) => finding.rule !== despite);
      expect(found(breaks)).toEqual([
        {
          environment: 'prod',
          rule,
          severity,
          path,
          message: expect.stringMatching(/\w.*\.$/),
          fix: expect.stringMatching(/\w/),
        },
      ]);
      expect(found(nearMiss)).toEqual([]);
    },
  );
}

export const IN_DEVELOPMENT = { profile: 'development' };
export const PLUS_TIER = { tier: 'db-perf-optimized-N-2' };
export const PASSWORDS_WAIVED = { waive: { 'password-user': 'It cannot use IAM.' } };

export const withNetwork = (network: unknown, more: object = {}) => settings({ network, ...more });

export const withCluster = (cluster: unknown) => settings({ cluster });

/** A cluster as Google makes one today: its Services have no range in the subnet. */
export const withAdoptedCluster = (adopt: object = {}, cluster: object = {}, ranges: object = {}) =>
  settings({
    network: {
      existing: { name: 'default', subnets: { nodes: 'default', podRange: 'pods' } },
      ranges: { nodes: '10.128.0.0/20', pods: '10.112.0.0/14', ...ranges },
    },
    cluster: { adopt: { name: 'old', location: 'europe-west8', ...adopt }, ...cluster },
  });

export const withPool = (pool: unknown, more: object = {}) =>
  settings({ cluster: { nodePools: { main: pool } }, ...more });

export const withPerson = (principal: string, person: object = { access: { orders: 'reader' } }, more: object = {}) =>
  settings({ people: { [principal]: person }, ...more });

export const withCloudRun = (workload: object, more: object = {}) =>
  withWorkload({ runtime: 'cloudRun', image: 'app:1', ...workload }, more);

/** Two workloads, of which `api` calls `other`. */
export const withCall = (caller: object, callee: object) =>
  settings({ workloads: { api: { ...caller, calls: ['other'] }, other: callee } });
