// `<host> <command>`: the user's own shell command, run inside a node.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { TreeswitchError } from '../../base/error.js';
import type { Lab } from '../net/lab.js';
import { labEnvironment } from '../net/requirements.js';

/** Gives the command the node's name as its host name, and the node's interfaces in /sys, where it may. */
const AS_NODE = '{ hostname -- "$0"; mount -n -t sysfs sysfs /sys; } 2>/dev/null; exec sh -c "$1"';
/**
 * A shell in the lab's PID namespace cannot hand the terminal back to a process outside it. A shell
 * with job control out here takes it back.
 */
const KEEPING_THE_TERMINAL = ['sh', '-mc', 'trap : INT QUIT; "$@"; exit', 'sh'];

const INTERRUPTED = 130;

export async function runInNode(lab: Lab, node: string, command: string): Promise<void> {
  const terminal = process.stdin.isTTY;
  const [program, ...args] = [...(terminal ? KEEPING_THE_TERMINAL : []), ...commandLine(lab, node, command)];
  const child = spawn(program!, args, {
    // The rest of a script is not the command's to read.
    stdio: [terminal ? 'inherit' : 'ignore', 'inherit', 'inherit'],
    env: labEnvironment(),
  });
  const [status, signal] = (await once(child, 'exit')) as [number | null, string | null];
  // Ctrl-C is how a ping or a server is meant to end.
  if (status === 0 || (terminal && status === INTERRUPTED)) return;
  // tcpdump insists on changing to another user, and a user namespace has only the one.
  const noTcpdump = lab.sandbox.privacy.userNamespace && /\btcpdump\b/.test(command);
  const hint = noTcpdump ? '. tcpdump works only in a lab run with sudo: use `capture` or tshark' : '';
  throw new TreeswitchError(
    `the command in ${node} ended with ${signal ?? `status ${status}`}${hint}`,
    'aborted',
  );
}

/** A line to paste into another terminal, which opens a shell in the node. */
export function terminalLine(lab: Lab, node: string): string {
  const sudo = process.env.SUDO_USER ? ['sudo'] : [];
  return [...sudo, ...lab.sandbox.enter(node), '$SHELL'].join(' ');
}

function commandLine(lab: Lab, node: string, command: string): string[] {
  return [...lab.sandbox.enter(node), 'unshare', '--mount', '--uts', 'sh', '-c', AS_NODE, node, command];
}
