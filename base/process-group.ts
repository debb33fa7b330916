// Runs other people's code so that none of it is left behind.
import { type ChildProcess, spawn, type SpawnOptions } from 'node:child_process';

/** Its input ends when this process does, even by SIGKILL, which no handler here would see. */
const WATCHER = 'read -r _; kill -s KILL -- "-$1"';
/** A process that has left the group may hold the pipes open for ever. */
const DRAIN_MS = 500;

export interface ProcessGroup {
  readonly child: ChildProcess;
  /** Resolves, once its output has been read, to how it ended: as in `exited with status 1`. */
  readonly ended: Promise<string>;
  kill(): void;
}

/** A child in a process group of its own. The whole group is killed when the child ends, or this process. */
export function spawnGroup(command: string, args: readonly string[], options: SpawnOptions): ProcessGroup {
  const hasGroups = process.platform !== 'win32';
  const child = spawn(command, args, { ...options, detached: hasGroups });
  const { pid } = child;
  const watcher =
    hasGroups && pid !== undefined
      ? spawn('/bin/sh', ['-c', WATCHER, 'treeswitch-watcher', String(pid)], {
          detached: true,
          stdio: ['pipe', 'ignore', 'ignore'],
        }).on('error', () => {})
      : undefined;
  // It may end without reading, which `ended` reports.
  child.stdin?.on('error', () => {});

  let running = pid !== undefined;
  const kill = (): void => {
    try {
      if (running) process.kill(hasGroups ? -pid! : pid!, 'SIGKILL');
    } catch {
      // The group is empty already.
    }
  };
  const ended = new Promise<string>((resolve) => {
    child.on('error', (error) => resolve(`could not be started (${error.message})`));
    child.on('exit', (status, signal) => {
      kill();
      running = false;
      watcher?.kill('SIGKILL');
      const drain = setTimeout(() => child.stdio.forEach((stream) => stream?.destroy()), DRAIN_MS);
      child.on('close', () => {
        clearTimeout(drain);
        resolve(signal ? `was ended by ${signal}` : `exited with status ${status}`);
      });
    });
  });
  return { child, ended, kill };
}
