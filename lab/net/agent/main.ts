// The one process that works inside the lab's private namespaces, on the lab's orders.
// When it ends, so does its PID namespace, and with that every process, link and file of the lab.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { requireInterface } from '../../../dataplane/io/interfaces.js';
import { setUp } from '../../../dataplane/io/links.js';
import { messageOf } from '../../../base/error.js';
import { Children } from './children.js';
import type { AgentCalls, AgentMessage, Call } from './messages.js';
import { Namespaces, runBatch } from './namespaces.js';
import { ping } from './ping.js';
import { makePrivateDir } from './private-dir.js';
import { Capture, sendFrame } from './taps.js';

const tell = (message: AgentMessage): void => void process.send!(message, () => {});

const namespaces = new Namespaces();
const children = new Children(tell);
const captures = new Map<string, Capture>();
let dir = '';

const calls: AgentCalls = {
  build(request) {
    process.env.TREESWITCH_RUN_DIR = dir = makePrivateDir(request.hosts);
    return { dir, namespaces: namespaces.build(request) };
  },
  batch: (node, tool, lines) => namespaces.within(node, () => runBatch(tool, lines)),
  setPorts(changes) {
    for (const { node, port, up } of changes)
      namespaces.within(node, () => setUp(requireInterface(port).index, up));
  },
  writeFile: (name, text) => writeFileSync(join(dir, name), text),
  spawn: (id, node, args) => namespaces.within(node, () => children.spawn(id, args)),
  signal: (id, signal) => children.signal(id, signal),
  ping: (request) => ping(request, namespaces),
  send: (node, port, frame) => namespaces.within(node, () => sendFrame(port, frame)),
  startCapture: (node, port, path) =>
    namespaces.within(node, () => void captures.set(path, new Capture(port, path))),
  stopCapture: (path) => captures.get(path)!.stop(),
};

async function answer({ id, method, args }: Call): Promise<void> {
  try {
    const value = await (calls[method] as (...args: unknown[]) => unknown)(...args);
    tell({ type: 'result', id, value });
  } catch (error) {
    tell({ type: 'error', id, message: messageOf(error) });
  }
}

// The channel closes however the lab ends, SIGKILL included.
process.on('disconnect', () => process.exit());
if (!process.connected) process.exit();
process.on('message', (call: Call) => void answer(call));
