// `treeswitch lab`, from start-up to clean-up.
import { playEvents } from '../net/events.js';
import type { Lab } from '../net/lab.js';
import { DEFAULT_LINK } from '../../topology/builder.js';
import { loadTopology } from '../../topology/load.js';
import { startUp, type StartUpOptions } from './start-up.js';
import { runPrompt } from './prompt.js';
import { runScript } from './script.js';
import { Shell } from './shell.js';

export interface LabOptions extends StartUpOptions {
  readonly web?: boolean;
  readonly webPort?: string;
}

/** Resolves to false if a script was read and something in it failed. */
export async function runLab(source: string, options: LabOptions): Promise<boolean> {
  const topology = await loadTopology(source);
  if (topology.links.some(({ delayMs, loss }) => delayMs !== DEFAULT_LINK.delayMs || loss > 0)) {
    console.error("A lab's links have no delay and no loss. Only `treeswitch sim` applies those settings.");
  }
  const lab = await startUp(topology, options);
  const shell = new Shell(lab);
  let web: { close(): Promise<void> } | undefined;
  try {
    if (options.web || options.webPort !== undefined) web = await serve(lab, options.webPort);
    void playEvents(lab);
    const session = process.stdin.isTTY ? runPrompt(shell) : runScript(shell, process.stdin);
    const outcome = await Promise.race([session, lab.sandbox.ended]);
    if (outcome instanceof Error) throw outcome;
    await shell.finish();
    return outcome;
  } finally {
    await web?.close();
    await lab.close();
  }
}

async function serve(lab: Lab, port: string | undefined): Promise<{ close(): Promise<void> }> {
  const { serveLab } = await import('../../view/web/index.js');
  const web = await serveLab(lab, { port });
  console.log(`Web view: ${web.url}`);
  return web;
}
