import { readFileSync, writeFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { onLoopback, withClient } from '../../../sql/client';
import type { LocalServer } from '../../../sql/sandbox/local-server';

/** Has a server ask these logins for their passwords. It trusts the rest, as the Auth Proxy's. */
export async function askForPasswords(server: LocalServer, logins: readonly string[]): Promise<void> {
  await withClient(server.superuser(), async (client) => {
    const file = (await client.query('SHOW hba_file')).rows[0].hba_file;
    writeFileSync(file, `host all ${logins.join()} 127.0.0.1/32 scram-sha-256\n${readFileSync(file, 'utf8')}`);
    await client.query('SELECT pg_reload_conf()');
  });
}

export const withPassword = (server: LocalServer, login: string, database: string, password = `${login}-secret`) => ({
  ...onLoopback(server.port, login, database),
  password,
});

/** Does its work again and again until it is stopped, and keeps count. */
export class OldApplication {
  successes = 0;
  readonly failures: string[] = [];
  private stopped = false;
  private readonly running: Promise<void>;

  constructor(private readonly work: () => Promise<unknown>) {
    this.running = this.run();
  }

  async stop(): Promise<void> {
    this.stopped = true;
    await this.running;
  }

  private async run(): Promise<void> {
    while (!this.stopped) {
      await this.work().then(
        () => this.successes++,
        (error: Error) => this.failures.push(error.message),
      );
      await setTimeout(250);
    }
  }
}
