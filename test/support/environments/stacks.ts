import { expect } from '@jest/globals';
import { blocksOf } from '../../../policy/terraform-json';
import { synthesize } from '../../../stacks/synthesize';
import type { Body, Stack, Stacks } from '../terraform/formats';
import { modelOf } from './settings';
import { isolation } from '../../../model/load/isolation';

type ProjectGrant = { readonly member: string; readonly role: string; readonly condition?: { readonly title: string } };

/** The stacks of a file, by layer. They must pass policy. */
export function stacksOf(given: unknown, name = 'prod'): Stacks {
  return synthesize(
    [{ name, file: '', isolate: isolation(), environment: modelOf(given, name), findings: [], spareWaivers: [] }],
    ({ stacks, findings }) => {
      expect(findings).toEqual([]);
      return Object.fromEntries(stacks.map(({ layer, json }) => [layer, json]));
    },
  );
}

export const all = (stack: Stack, type: string): Body[] => Object.values(stack.resource?.[type] ?? {});

export function only(stack: Stack, type: string): Body {
  expect(all(stack, type)).toHaveLength(1);
  return all(stack, type)[0]!;
}

export const addressesOf = (stack: Stack): string[] =>
  blocksOf(stack).flatMap(({ mode, address }) => (mode === 'resource' ? [address] : []));

/** A member's project roles, each with the title of its condition. */
export const rolesOf = (stack: Stack, member: string): string[] =>
  (all(stack, 'google_project_iam_member') as ProjectGrant[])
    .filter((grant) => grant.member === member)
    .map(({ role, condition }) => (condition ? `${role} on ${condition.title}` : role))
    .sort();
