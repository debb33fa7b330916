// The dataplanes and controllers, as the agent's child processes.
import { type ChildProcess, spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { packagePath } from '../../../base/package-root.js';
import type { ProcessEvent } from './messages.js';

export class Children {
  private readonly running = new Map<number, ChildProcess>();

  constructor(private readonly report: (event: ProcessEvent) => void) {}

  spawn(id: number, args: readonly string[]): void {
    const child = spawn(process.execPath, [packagePath('dist/cli/main.js'), ...args], {
      stdio: ['ignore', 'pipe', 'pipe'],
      // Node would parse all of those certificates at every start, and nothing in a lab can reach a server.
      env: { ...process.env, NODE_EXTRA_CA_CERTS: undefined },
    });
    const ended = (how: string, orderly = false): void => {
      if (this.running.delete(id)) this.report({ type: 'exit', id, how, orderly });
    };
    this.running.set(id, child);
    child.on('error', (error) => ended(error.message));
    child.on('close', (status, signal) => ended(signal ?? `status ${status}`, status === 0));
    for (const input of [child.stdout, child.stderr]) {
      createInterface({ input }).on('line', (line) => this.report({ type: 'line', id, line }));
    }
  }

  signal(id: number, signal: NodeJS.Signals): void {
    this.running.get(id)?.kill(signal);
  }
}
