// Runs Mininet's `mn` with the plug-in loaded, and stands in for it until it ends.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { accessSync, closeSync, constants, openSync } from 'node:fs';
import { constants as system } from 'node:os';
import { delimiter, join } from 'node:path';
import { TreeswitchError } from '../../base/error.js';
import { packagePath } from '../../base/package-root.js';

export const PLUGIN_PATH = packagePath('lab/mininet/treeswitch.py');

/** These go first, so that the user's own `--switch` or `--twait` wins. */
const DEFAULTS = ['--custom', PLUGIN_PATH, '--switch', 'treeswitch', '--controller', 'none', '--wait'];

/** Resolves to mn's exit status. */
export async function runMininet(args: readonly string[]): Promise<number> {
  if (!isInstalled('mn')) {
    throw new TreeswitchError(
      'Mininet is not installed. Run `sudo apt-get install mininet`, or use `treeswitch lab`, which needs none',
    );
  }
  // A terminal sends Ctrl-C to mn itself, and a second one would cut its clean-up short. With no
  // terminal, mn is kept out of our process group, so that it gets each signal once, from us.
  const onTerminal = succeeds(() => closeSync(openSync('/dev/tty', 'r')));
  const child = spawn('setpriv', ['--pdeathsig', 'TERM', 'mn', ...DEFAULTS, ...args], {
    stdio: 'inherit',
    detached: !onTerminal,
    env: { ...process.env, TREESWITCH_NODE: process.execPath, PYTHONDONTWRITEBYTECODE: '1' },
  });
  process.on('SIGINT', () => onTerminal || child.kill('SIGINT'));
  for (const signal of ['SIGTERM', 'SIGHUP'] as const) process.on(signal, () => child.kill(signal));
  const [status, signal] = (await once(child, 'exit')) as [number | null, NodeJS.Signals];
  return status ?? 128 + system.signals[signal];
}

function isInstalled(program: string): boolean {
  const folders = process.env.PATH?.split(delimiter) ?? [];
  return folders.some((folder) => succeeds(() => accessSync(join(folder, program), constants.X_OK)));
}

function succeeds(action: () => void): boolean {
  try {
    action();
    return true;
  } catch {
    return false;
  }
}
