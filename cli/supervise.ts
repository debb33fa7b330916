// Keeps a dataplane and its controller running, as two child processes.
import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as pause } from 'node:timers/promises';
import type { Log } from '../base/log.js';
import { packagePath } from '../base/package-root.js';
import { onStopRequest } from './signals.js';

/** A controller that lived this long is restarted at once, which is within the lease. */
const HEALTHY_MS = 3000;
const MAX_BACKOFF_MS = 5000;
const KILL_AFTER_MS = 3000;

/** Runs two treeswitch command lines until the dataplane ends, and resolves to its exit status. */
export async function supervise(
  dataplaneArgs: string[],
  controllerArgs: string[],
  log: Log,
): Promise<number> {
  const stopping = new AbortController();
  let dataplane: ChildProcess | undefined;
  let controller: ChildProcess | undefined;
  onStopRequest(() => stopping.abort());
  stopping.signal.addEventListener('abort', () => [controller, dataplane].forEach(stop));

  async function keepController(): Promise<void> {
    let backoffMs = 0;
    while (!stopping.signal.aborted) {
      const startedMs = performance.now();
      controller = start(controllerArgs);
      const status = await ended(controller);
      if (stopping.signal.aborted) return;
      // It was replaced, or told to stop, by someone who wants to run another.
      if (status === 0) return log.info('the controller has left, and the dataplane carries on');
      if (performance.now() - startedMs > HEALTHY_MS) backoffMs = 0;
      log.warn(`the controller died (${status}); restarting it`);
      await pause(backoffMs, undefined, { signal: stopping.signal }).catch(() => {});
      backoffMs = Math.min(backoffMs * 2 || 100, MAX_BACKOFF_MS);
    }
  }

  let controllerDone: Promise<void> | undefined;
  let status: number | string;
  do {
    dataplane = start(dataplaneArgs);
    // Not before the dataplane has its name, or the controller could attach to somebody else's.
    dataplane.once('message', () => void (controllerDone = keepController()));
    status = await ended(dataplane);
    // Only a child that Node is still starting dies of SIGHUP. Whether that stops the switch is decided here.
  } while (status === 'SIGHUP' && !stopping.signal.aborted);
  const asked = stopping.signal.aborted;
  if (!asked && typeof status === 'string') log.error(`the dataplane died (${status})`);
  stopping.abort();
  await controllerDone;
  return asked || status === 0 ? 0 : 1;
}

// The IPC channel closes if this process is killed, and that ends the child too.
function start(args: string[]): ChildProcess {
  return fork(packagePath('dist/cli/main.js'), args, { stdio: ['ignore', 'inherit', 'inherit', 'ipc'] });
}

async function ended(child: ChildProcess): Promise<number | string> {
  const [code, signal] = (await once(child, 'exit')) as [number | null, string];
  return code ?? signal;
}

function stop(child: ChildProcess | undefined): void {
  if (child?.kill()) setTimeout(() => child.kill('SIGKILL'), KILL_AFTER_MS).unref();
}
