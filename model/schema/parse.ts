import type * as z from 'zod/mini';
import { readPrincipal } from '../access/principal';
import { type EnvironmentFile, environmentFile } from '../environment/keys';
import type { Path, Problem, RuleInfo } from '../finding';
import { otherService } from '../google/other-services';
import { listOf, nearest, show } from '../wording';
import type { Shape } from './field';
import { LIMITS, oversized } from './limits';
import { plainData, TooLarge } from './plain-data';

export const schemaRules = {
  unknownKey: {
    id: 'unknown-key',
    what: 'Every key, at any depth, is one that the schema knows.',
    why: 'A misspelt key would otherwise be dropped, and its default used without a word.',
  },
  missingKey: { id: 'missing-key', what: 'Required keys are there.', why: 'They have no safe default.' },
  invalidValue: {
    id: 'invalid-value',
    what: 'Each value has the right type, form and range.',
    why: 'Google would refuse it partway through an apply.',
  },
  tooLarge: {
    id: 'too-large',
    what: `An environment has at most ${listOf(Object.entries(LIMITS).map(([noun, most]) => `${most} ${noun}`))}. A grant is one role, bucket, secret or callee that a person or workload is given.`,
    why: "Past that, a plan takes hours and runs into Google's quotas.",
  },
} satisfies Record<string, RuleInfo>;

export interface ParseResult {
  /** The file without its faulty values. Missing when too little is left to check further. */
  readonly file?: EnvironmentFile;
  readonly problems: readonly { rule: RuleInfo; problem: Problem }[];
  /** Values that were dropped, or were meant by a misspelt key. Rules that depend on them would only mislead. */
  readonly doubtful: readonly Path[];
}

type Node = Record<string | number, unknown>;

const isNode = (input: unknown): input is Node => typeof input === 'object' && input !== null;

const valueAt = (data: unknown, path: Path): unknown =>
  path.reduce((node, key) => (isNode(node) ? node[key] : undefined), data);

function shapeAt(path: Path): Shape | undefined {
  return path.reduce<Shape | undefined>((shape, key) => {
    if (!shape || shape.kind === 'value') return undefined;
    return shape.kind === 'object' ? shape.keys[key]?.shape : shape.of;
  }, environmentFile.shape);
}

interface Fault {
  readonly rule: RuleInfo;
  readonly problem: Problem;
  readonly meant?: Path;
}

function expectation(shape: Shape | undefined): { expected: string; fix: string } {
  if (shape?.kind === 'list') return { expected: 'a list', fix: 'Put the values in square brackets: [first, second].' };
  if (shape?.kind === 'map')
    return { expected: `an object keyed by ${shape.key}`, fix: `Write { <${shape.key}>: ... }.` };
  return { expected: 'an object', fix: 'Write { key: value }, or {} for the defaults.' };
}

const REDIS_EXTENSION = "export { redis as default } from 'cdktf-gke-cloudsql';";

/** The way out of an unknown key, and the key that was meant if it is a slip of the hand. */
function insteadOf(key: string, known: readonly string[]): { fix: string; meant?: string } {
  const guess = nearest(key, known);
  const service = otherService(key);
  if (service && (guess?.edits ?? Infinity) > 1) {
    const forRedis = service === 'Memorystore' ? ` For Redis, that file is one line: ${REDIS_EXTENSION}` : '';
    return {
      fix: `${service} has no key here. Add it in <environment>.extend.ts, as docs/extending.md shows.${forRedis}`,
    };
  }
  if (guess?.close) return { fix: `Did you mean '${guess.name}'?`, meant: guess.name };
  return { fix: `Remove it. The nearest key is '${guess?.name}'; the keys here are ${listOf(known)}.` };
}

function* faultsOf(issue: z.core.$ZodIssue, data: unknown): Generator<Fault> {
  const path = issue.path as Path;
  const shape = shapeAt(path);
  if (issue.code === 'unrecognized_keys' && shape?.kind === 'object') {
    const known = Object.keys(shape.keys);
    for (const key of issue.keys) {
      const { fix, meant } = insteadOf(key, known);
      const problem = { path: [...path, key], message: `Unknown key ${show(key)}.`, fix };
      yield { rule: schemaRules.unknownKey, problem, meant: meant === undefined ? undefined : [...path, meant] };
    }
    return;
  }
  const found = valueAt(data, path);
  const parent = shapeAt(path.slice(0, -1));
  const key = parent?.kind === 'object' ? parent.keys[String(path.at(-1))] : undefined;
  if (found === undefined && key) {
    const problem = { path, message: `'${path.at(-1)}' is required.`, fix: `Add it. ${key.doc}` };
    yield { rule: schemaRules.missingKey, problem };
  } else if (issue.code === 'custom') {
    yield { rule: schemaRules.invalidValue, problem: { path, message: issue.message, fix: issue.params?.fix } };
  } else {
    const { expected, fix } = expectation(shape);
    yield {
      rule: schemaRules.invalidValue,
      problem: { path, message: `Expected ${expected}, not ${show(found)}.`, fix },
    };
  }
}

function* badPrincipals(data: unknown): Generator<Fault> {
  const people = valueAt(data, ['people']);
  if (!isNode(people) || Array.isArray(people)) return;
  for (const key of Object.keys(people)) {
    const result = readPrincipal(key);
    if ('fix' in result) yield { rule: schemaRules.invalidValue, problem: { path: ['people', key], ...result } };
  }
}

/** Removes the smallest part of the file that holds `path` and that the file can do without. */
function drop(data: unknown, path: Path): Path | undefined {
  for (let end = path.length; end > 0; end--) {
    const parent = shapeAt(path.slice(0, end - 1));
    const name = String(path[end - 1]);
    if (parent?.kind === 'list' || (parent?.kind === 'object' && parent.keys[name]?.required)) continue;
    const node = valueAt(data, path.slice(0, end - 1));
    if (isNode(node)) delete node[name];
    return path.slice(0, end);
  }
  return undefined;
}

/** Reads what a file exports. Faulty values are reported and dropped, so that the rules can still check the rest. */
export function parseEnvironment(input: unknown, unset: Path[] = []): ParseResult {
  const faults: Fault[] = [];
  const doubtful: Path[] = [];
  const tooLarge = (problems: Problem[]) => ({
    problems: problems.map((problem) => ({ rule: schemaRules.tooLarge, problem })),
    doubtful,
  });
  let data: unknown;
  try {
    data = plainData(input, (problem) => faults.push({ rule: schemaRules.invalidValue, problem }), unset);
  } catch (error) {
    if (!(error instanceof TooLarge)) throw error;
    return tooLarge([{ path: [], message: error.message, fix: 'Split the environment.' }]);
  }
  const limits = [...oversized(data)];
  if (limits.length > 0) return tooLarge(limits);

  const first = environmentFile.schema.safeParse(data);
  const reported = new Set(faults.map((fault) => fault.problem.path.join('.')));
  const issues = (first.error?.issues ?? []).filter((issue) => !reported.has(issue.path.join('.')));
  faults.push(...badPrincipals(data));
  for (const issue of issues) {
    for (const fault of faultsOf(issue, data)) faults.push(fault);
  }
  if (faults.length === 0) return { file: first.data, problems: [], doubtful };

  for (const { problem, meant } of faults) {
    doubtful.push(drop(data, problem.path) ?? []);
    if (meant) doubtful.push(meant);
  }
  return { file: environmentFile.schema.safeParse(data).data, problems: faults, doubtful };
}
