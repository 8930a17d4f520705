import { createInterface } from 'node:readline/promises';
import { Failure, wrongUsage } from '../errors';

/** Has the user type a name, unless `--confirm` has given it. `deed` is the rest of a sentence that starts with "This". */
export async function confirm(name: string, deed: string, given: string | undefined): Promise<void> {
  if (given === undefined && !process.stdin.isTTY)
    throw wrongUsage('There is no terminal on which to ask.', `Add: --confirm ${name}`);
  let answer = given;
  if (answer === undefined) {
    const terminal = createInterface({ input: process.stdin, output: process.stderr });
    const closed = new Promise<string>((resolve) => terminal.once('close', () => resolve('')));
    answer = await Promise.race([terminal.question(`This ${deed}. Type ${name} to go on: `).catch(() => ''), closed]);
    terminal.close();
  }
  if (answer.trim() !== name) throw new Failure(`That is not '${name}', so nothing was destroyed.`);
}
