import { existsSync } from 'node:fs';
import { loadProtocol } from '../../controller/runtime/load.js';
import type { Lab } from '../net/lab.js';
import { startLab } from '../net/start.js';
import type { ProcessMode } from '../processes/pool.js';
import type { Topology } from '../../topology/model.js';
import { withProtocol } from '../../topology/protocol.js';

export interface StartUpOptions {
  readonly protocol?: string;
  readonly manual?: readonly string[];
  readonly processes?: ProcessMode;
}

/** Starts a lab and shows how far it is: a running count on a terminal, and one line a step elsewhere. */
export async function startUp(
  topology: Topology,
  { protocol, manual, processes }: StartUpOptions,
): Promise<Lab> {
  // A misspelt name is refused at once. Someone's own code runs only in the controllers.
  if (protocol !== undefined && !existsSync(protocol)) await loadProtocol(protocol);

  const { stderr } = process;
  let lineOpen = false;
  const onProgress = (step: string, done: number, total: number): void => {
    const line = total > 1 ? `${step} ${done}/${total}` : step;
    lineOpen = stderr.isTTY && done < total;
    if (stderr.isTTY) stderr.write(`\r${line}${lineOpen ? '' : '\n'}`);
    else if (done === total) stderr.write(`${line}\n`);
  };
  try {
    return await startLab(withProtocol(topology, protocol), { manual, processes, onProgress });
  } finally {
    if (lineOpen) stderr.write('\n');
  }
}
