import { postgresInstances } from '../../model/environment/environment';
import { printable } from '../../model/finding';
import { messageOf } from '../../model/wording';
import { type Check, checksOf } from '../delivery/checks';
import { Failure } from '../errors';
import { type FolderOptions, loadEnvironment } from '../load';
import { paint, print } from '../output';
import { actingAs } from '../tools/gcloud';
import { interruption } from '../tools/interrupts';
import { Tunnel } from '../tunnel/tunnel';

async function passes({ what, cause, run }: Check): Promise<boolean> {
  try {
    await run?.();
    print(run ? `${paint('green', 'ok     ')} ${what}` : `${paint('yellow', 'skipped')} ${what}. ${cause}`);
    return true;
  } catch (error) {
    interruption.throwIfAborted();
    const reason = printable(messageOf(error).replace(/\s+/g, ' ').replace(/\.?$/, '.'));
    print(
      `${paint('red', 'FAILED ')} ${what}: ${reason} Likely cause: ${(error instanceof Failure && error.fix) || cause}`,
    );
    return false;
  }
}

export async function verify(name: string, options: FolderOptions): Promise<number> {
  const environment = loadEnvironment(name, options);
  const caller = await actingAs(environment.deployer);
  const instances = postgresInstances(environment);
  const tunnel = new Tunnel({ environment, caller, instances });
  try {
    const needed = instances.length > 0 || environment.cluster?.endpoint === 'private';
    const open =
      !needed ||
      (await passes({
        what: 'the tunnel opens',
        cause: 'The bastion is stopped, or not deployed yet.',
        run: () => tunnel.open(),
      }));
    const openTunnel = () => {
      if (!open || tunnel.failure)
        throw new Failure('There is no tunnel.', tunnel.failure?.message.replace(/\s+/g, ' '));
      return tunnel;
    };
    let failed = !open;
    for (const check of checksOf({ environment, caller, tunnel: openTunnel })) {
      if (!(await passes(check))) failed = true;
    }
    return failed ? 1 : 0;
  } finally {
    await tunnel.close();
  }
}
