// The one process that works inside the lab's private namespaces, on the lab's orders.
// When it ends, so does its PID namespace, and with that every process, link and file of the lab.
import { requireInterface } from '../../../dataplane/io/interfaces.js';
import { setUp } from '../../../dataplane/io/links.js';
import { request } from '../../../dataplane/io/netlink.js';
import { messageOf } from '../../../base/error.js';
import { type Child, launchChild } from '../../processes/child.js';
import type { AgentCalls, AgentMessage, Call } from './messages.js';
import { Namespaces, runBatch } from './namespaces.js';
import { ping } from './ping.js';
import { makePrivateDir } from './private-dir.js';
import { Capture, sendFrame } from './taps.js';

const tell = (message: AgentMessage): void => void process.send!(message, () => {});

const namespaces = new Namespaces();
const children = new Map<number, Child>();
const captures = new Map<string, Capture>();

const calls: AgentCalls = {
  build(request) {
    const dir = makePrivateDir(request.hosts);
    process.env.TREESWITCH_RUN_DIR = dir;
    return { dir, namespaces: namespaces.build(request) };
  },
  batch: (node, tool, lines) => namespaces.within(node, () => runBatch(tool, lines)),
  setPorts(changes) {
    for (const { node, port, up } of changes)
      namespaces.within(node, () => request(setUp(requireInterface(port).index, up)));
  },
  launch(id, launch) {
    const child = launchChild(launch, (event) => {
      if (event.type === 'exit') children.delete(id);
      tell({ type: 'child', id, event });
    });
    children.set(id, child);
  },
  order: (id, order) => children.get(id)?.order(order),
  signal: (id, signal) => children.get(id)?.signal(signal),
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
