// Every environment's files run in this one process. What one does to it must reach neither the next, nor Terraform.

type Bag = Record<string, unknown>;

/** What was set or deleted in an object. */
type Changes = Map<string, { value: unknown } | undefined>;

function apply(bag: Bag, changes: Changes): void {
  for (const [key, change] of changes) {
    if (change) bag[key] = change.value;
    else delete bag[key];
  }
}

function changesBetween(from: Bag, to: Bag): Changes {
  const keys = new Set([...Object.keys(from), ...Object.keys(to)]);
  const differing = [...keys].filter((key) => key in from !== key in to || !Object.is(from[key], to[key]));
  return new Map(differing.map((key) => [key, key in to ? { value: to[key] } : undefined]));
}

/** Node's own globals are getters that load their modules, so they are left unread. */
function plainValues(bag: Bag): Bag {
  const plain = Object.entries(Object.getOwnPropertyDescriptors(bag)).filter(
    ([, each]) => each.enumerable && !each.get,
  );
  return Object.fromEntries(plain.map(([key, { value }]) => [key, value]));
}

/** After `process.env = { ... }`, moves what was assigned into the real variables, which are the ones that are put back. */
function reattach(real: NodeJS.ProcessEnv): void {
  if (process.env === real) return;
  const assigned = Object.entries(Object(process.env)).filter(([, value]) => value !== undefined);
  process.env = real;
  apply(real, changesBetween(real, Object.fromEntries(assigned)));
}

export type Isolate = <T>(run: () => T) => T;

/**
 * Gives one environment variables and globals of its own. Each call of the result sees what the earlier calls set, so an
 * extension sees what its environment's file did. Afterwards those and the working folder are as they were.
 */
export function isolation(): Isolate {
  const variables = process.env;
  const bags = [variables, globalThis as Bag].map((bag) => ({ bag, own: new Map() as Changes }));
  return (run) => {
    const folder = process.cwd();
    const restorers = bags.map((each) => {
      const before = plainValues(each.bag);
      apply(each.bag, each.own);
      return () => {
        const after = plainValues(each.bag);
        each.own = changesBetween(before, after);
        apply(each.bag, changesBetween(after, before));
      };
    });
    try {
      return run();
    } finally {
      reattach(variables);
      for (const restore of restorers) restore();
      if (process.cwd() !== folder) process.chdir(folder);
    }
  };
}
