import { Refusal, value } from '../schema/field';
import * as v from '../schema/values';
import { show } from '../wording';

export const HTTPS_PORT = 443;

export const port = v.integer(1, 65535);

export const switchOrPorts = value<boolean | number[]>('boolean | readonly number[]', (input) => {
  const fix = 'Write true for HTTPS alone, or list the ports, like [443, 587].';
  if (!Array.isArray(input))
    return v.boolean.schema.safeParse(input).data ?? new Refusal(`${show(input)} is not true, false or a list.`, fix);
  const wrong = input.findIndex((each) => !port.schema.safeParse(each).success);
  return wrong < 0 ? input.map(Number) : new Refusal(`${show(input[wrong])} is not a port from 1 to 65535.`, fix);
});

/** Ports in a fixed order, each once. */
export const ascending = (ports: readonly number[] = []): number[] => [...new Set(ports)].sort((a, b) => a - b);

/** The headless Service under whose name a workload's pods find each other. */
export const peersServiceName = (workload: string): string => `${workload}-pods`;
