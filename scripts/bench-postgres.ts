import { once } from 'node:events';
import execa from 'execa';
import { withClient } from '../sql/client';

const gkesql = (...args: string[]) => execa(process.execPath, ['dist/cli/main.js', ...args]);

async function seconds(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

/** Starts the production sandbox, and hands over how long it took and what it printed. */
async function inSandbox(use: (readySeconds: number, urls: string) => Promise<number>): Promise<number> {
  const sandbox = gkesql('sandbox', 'prod');
  let urls = '';
  try {
    const ready = await seconds(async () => {
      urls = String(await Promise.race([sandbox.stdout && once(sandbox.stdout, 'data'), sandbox]));
    });
    return await use(ready, urls);
  } finally {
    sandbox.kill('SIGINT');
    await sandbox;
  }
}

export const sandboxSeconds = (): Promise<number> => inSandbox(async (ready) => ready);

/** The whole command, on a database of 10,000 tables that each have a key and a sequence. */
export const auditSeconds = (): Promise<number> =>
  inSandbox(async (_, urls) => {
    const urlOf = (identity: string) =>
      new RegExp(`^${identity} .*(postgresql:\\S+/orders\\S*)`, 'm').exec(urls)?.[1] ?? '';
    await withClient({ connectionString: urlOf('migrate') }, (client) =>
      client.query(
        "DO $$ BEGIN FOR n IN 1..10000 LOOP EXECUTE format('CREATE TABLE t%s (id serial PRIMARY KEY)', n); COMMIT; END LOOP; END $$",
      ),
    );
    return seconds(() => gkesql('audit', 'prod', '--url', urlOf('planner')));
  });
