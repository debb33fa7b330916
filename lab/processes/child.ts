// A managed dataplane or controller, as a child of this process. It ends when this process does.
import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { packagePath } from '../../base/package-root.js';
import type { Order, Report, Role } from './orders.js';

export interface Launch {
  readonly role: Role;
  /** What `ps` shows. */
  readonly label: string;
  /** The file of the network namespace to run in. */
  readonly netns?: string;
  /** It will run someone's own controller. */
  readonly ownCode: boolean;
}

export type ChildEvent =
  | Report
  | { readonly type: 'line'; readonly line: string }
  | { readonly type: 'exit'; readonly how: string; readonly orderly: boolean };

export interface Child {
  order(order: Order): void;
  signal(signal: NodeJS.Signals): void;
}

/** The listener's last event is one `exit`. */
export type Launcher = (launch: Launch, listener: (event: ChildEvent) => void) => Child;

export const launchChild: Launcher = ({ role, label, netns, ownCode }, listener) => {
  const [program, ...args] = [
    ...(netns ? ['nsenter', `--net=${netns}`] : []),
    ...[process.execPath, packagePath('dist/cli/main.js'), role, '--managed', label],
  ];
  // Node parses these certificates at every start, and our own code has no use for them.
  const env = ownCode ? process.env : { ...process.env, NODE_EXTRA_CA_CERTS: undefined };
  const child = spawn(program!, args, { env, stdio: ['ignore', 'pipe', 'pipe', 'ipc'] });
  let running = true;
  const ended = (how: string, orderly = false): void => {
    if (running) listener({ type: 'exit', how, orderly });
    running = false;
  };
  child.on('error', (error) => ended(error.message));
  child.on('close', (status, signal) => ended(signal ?? `status ${status}`, status === 0));
  child.on('message', (report: Report) => listener(report));
  for (const input of [child.stdout!, child.stderr!]) {
    createInterface({ input }).on('line', (line) => listener({ type: 'line', line }));
  }
  return {
    // A failure to send means that it has gone, which `close` reports.
    order: (order) => void child.send(order, () => {}),
    signal: (signal) => void child.kill(signal),
  };
};
