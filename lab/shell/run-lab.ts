// `treeswitch lab`, from start-up to clean-up.
import { playEvents } from '../net/events.js';
import { startLab } from '../net/start.js';
import { loadTopology } from '../topology/load.js';
import { withProtocol } from '../topology/protocol.js';
import { startupProgress } from './progress.js';
import { runPrompt } from './prompt.js';
import { runScript } from './script.js';
import { Shell } from './shell.js';

export interface LabOptions {
  readonly protocol?: string;
  readonly manual?: readonly string[];
}

/** Resolves to false if a script was read and something in it failed. */
export async function runLab(source: string, options: LabOptions): Promise<boolean> {
  const topology = withProtocol(await loadTopology(source), options.protocol);
  const progress = startupProgress();
  const lab = await startLab(topology, { ...progress, manual: options.manual }).finally(() => progress.end());
  const shell = new Shell(lab);
  try {
    void playEvents(lab);
    const session = process.stdin.isTTY ? runPrompt(shell) : runScript(shell, process.stdin);
    const outcome = await Promise.race([session, lab.sandbox.ended]);
    if (outcome instanceof Error) throw outcome;
    await shell.finish();
    return outcome;
  } finally {
    await lab.close();
  }
}
