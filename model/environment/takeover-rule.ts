import { distinct } from '../collections';
import type { Problem } from '../finding';
import type { FleetRule } from '../rule';
import { suggest } from '../wording';
import { listedDomains } from '../workloads/rules/domains';
import type { Environment } from './environment';

const generatedIn = ({ workloads }: Environment): string[] => distinct(workloads.flatMap(({ env }) => env.generated));

function* missingFrom(first: Environment, second: Environment): Generator<Problem> {
  const lacks = (what: string) => `${second.name} uses the ${what} of ${first.name}, which has none for this.`;
  for (const { path, env } of second.workloads) {
    for (const name of env.generated.filter((each) => !generatedIn(first).includes(each))) {
      const fix = `Create '${name}' in Secret Manager, and write { secret: '${name}' }.`;
      yield { path: [...path, 'env'], message: lacks('generated secrets'), fix };
    }
  }
  const hosts = listedDomains(first.workloads).map(({ host }) => host);
  for (const { path } of listedDomains(second.workloads).filter(({ host }) => !hosts.includes(host)))
    yield { path, message: lacks('certificates'), fix: 'Remove it, or serve it from another environment.' };
  for (const { id } of second.buckets.filter(({ name }) => !first.buckets.some((each) => each.name === name))) {
    const fix = 'Create the bucket yourself, and give its name.';
    yield { path: ['buckets', id], severity: 'warning', message: lacks('buckets'), fix };
  }
}

function* instanceProblems(first: Environment, second: Environment): Generator<Problem> {
  const replicas = first.instances.flatMap((instance) => instance.replicas);
  const here = replicas.filter(({ region }) => region === second.region).map(({ name }) => name);
  for (const { path, switchedTo, connectivity, adopt } of second.instances) {
    if (switchedTo === undefined && !adopt) {
      const fix = `Add switchedTo with the name of the promoted replica${here[0] ? `, such as '${here[0]}'` : ''}.`;
      yield { path, severity: 'warning', message: 'This instance would start empty.', fix };
    } else if (connectivity === 'privateIp' && second.network.name !== first.network.name) {
      yield {
        path: [...path, 'connectivity'],
        message: `The instance has its private address in the VPC ${first.network.name}, and would be cut off from it.`,
        fix: `Set network.existing to { name: '${first.network.name}', privateServicesRange: '${first.network.privateServicesRangeName}' }.`,
      };
    }
  }
}

function* problemsOf(second: Environment, all: readonly Environment[], names: readonly string[]): Generator<Problem> {
  const { takesOver, name } = second;
  if (takesOver === undefined) return;
  const path = ['takesOver'];
  const first = all.find((each) => each.name === takesOver && each !== second);
  if (takesOver === name || !names.includes(takesOver)) {
    const others = names.filter((each) => each !== name);
    yield {
      path,
      // Its file may have gone, while what this one uses has stayed.
      severity: takesOver === name ? 'error' : 'warning',
      message: `There is no other environment '${takesOver}', so what this one uses of it cannot be checked.`,
      fix: suggest(takesOver, others, 'Keep its file.'),
    };
  } else if (first?.takesOver !== undefined) {
    const message = `${first.name} has no secrets or certificates of its own.`;
    yield { path, message, fix: `Name '${first.takesOver}'.` };
  } else if (first && first.project !== second.project) {
    const message = `${first.name} is in the project ${first.project}, and so are its secrets and certificates.`;
    yield { path, message, fix: `Set project to '${first.project}'.` };
  } else if (first) {
    yield* missingFrom(first, second);
    yield* instanceProblems(first, second);
  }
}

export const takeoverRule: FleetRule = {
  id: 'takeover',
  what: 'An environment with `takesOver` is in the same project as that one, runs on its promoted replicas, and uses only secrets, certificates and buckets that it has.',
  why: 'It would come up without its data, or not at all.',
  *check(environments, allNames) {
    for (const environment of environments) {
      for (const problem of problemsOf(environment, environments, allNames)) yield [environment, problem];
    }
  },
};
