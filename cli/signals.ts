import { closeSync, openSync } from 'node:fs';
import { isatty } from 'node:tty';

// Node undoes what `nohup` does to SIGHUP, but `nohup` also leaves no standard stream on the terminal. This is
// asked at the start, since a terminal that has hung up no longer counts as one.
const TERMINALS = [0, 1, 2].filter((fd) => isatty(fd));
const ON_TERMINAL = TERMINALS.length > 0;

/** Makes a process that is not on a terminal outlive the closing of the one that it was started from. */
export function outliveTerminal(): void {
  if (!ON_TERMINAL) process.on('SIGHUP', () => {});
}

/** Calls `stop` when the process is asked to end. A parent with an IPC channel asks that by dying, too. */
export function onStopRequest(stop: () => void): void {
  for (const signal of ['SIGINT', 'SIGTERM'] as const) process.on(signal, () => stop());
  process.on('SIGHUP', () => ON_TERMINAL && stop());
  process.on('exit', dropClosedTerminals);
  if (process.send === undefined) return;
  if (!process.connected) stop();
  process.on('disconnect', () => stop());
  process.channel?.unref();
}

// As it exits, Node restores each terminal's settings, and aborts if one has hung up.
function dropClosedTerminals(): void {
  for (const fd of TERMINALS.filter((fd) => !isatty(fd))) {
    closeSync(fd);
    openSync('/dev/null', 'r+');
  }
}
