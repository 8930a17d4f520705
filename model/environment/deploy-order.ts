import type { Environment } from './environment';

function rank({ production, name }: Environment): number {
  if (!production) return 0;
  return name.startsWith('prod') ? 2 : 1;
}

/** The order in which CI deploys. An environment in a `deployAfter` loop, or after one, is left out. */
export function deployOrder(environments: readonly Environment[]): Environment[] {
  const waiting = environments.toSorted((a, b) => rank(a) - rank(b));
  const ordered: Environment[] = [];
  for (;;) {
    const next = waiting.findIndex(({ written }) => !waiting.some((other) => other.name === written.deployAfter));
    if (next < 0) return ordered;
    ordered.push(...waiting.splice(next, 1));
  }
}
