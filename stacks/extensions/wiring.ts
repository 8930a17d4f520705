import type { Environment } from '../../model/environment/environment';
import { show, suggest } from '../../model/wording';
import { variableNames } from '../../model/workloads/variables';
import type { Workload } from '../../model/workloads/workloads';
import type { WorkloadWiring } from './extension';

function wired(workload: Workload, { env = {}, egress = [], ...rest }: WorkloadWiring): Workload {
  const [unknown] = Object.keys(rest);
  if (unknown) throw new Error(`wire gives ${workload.name} ${show(unknown)}. ${suggest(unknown, ['env', 'egress'])}`);
  const taken = variableNames(workload);
  for (const [name, value] of Object.entries(env)) {
    if (taken.includes(name))
      throw new Error(`wire gives ${workload.name} the variable ${name}, which it already has.`);
    if (typeof value !== 'string')
      throw new Error(`wire must give ${workload.name}'s ${name} as text, such as \`\${value}\`.`);
  }
  const routes = egress.map(({ cidr, ports }) => ({ cidr, ports, protocol: 'TCP' }) as const);
  return {
    ...workload,
    env: { ...workload.env, text: { ...workload.env.text, ...env } },
    traffic: { ...workload.traffic, egress: [...workload.traffic.egress, ...routes] },
  };
}

/** The environment with what an extension's `wire` has returned. */
export function withWiring(
  environment: Environment,
  wiring: Readonly<Record<string, WorkloadWiring>> = {},
): Environment {
  const names = [...environment.workloadsByName.keys()];
  const unknown = Object.keys(wiring).find((name) => !names.includes(name));
  if (unknown !== undefined)
    throw new Error(`wire names ${show(unknown)}, which is no workload. ${suggest(unknown, names)}`);
  const workloads = environment.workloads.map((workload) => {
    const own = wiring[workload.name];
    return own ? wired(workload, own) : workload;
  });
  return {
    ...environment,
    workloads,
    workloadsByName: new Map(workloads.map((workload) => [workload.name, workload])),
  };
}
