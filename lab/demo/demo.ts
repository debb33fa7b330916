// The course network from start to finish, with every result checked.
import { TreeswitchError } from '../../base/error.js';
import type { Lab } from '../net/lab.js';
import { hasLoop } from '../../topology/settled.js';
import type { PingMatrix } from '../net/pinger.js';
import { formatIsolation, formatMatrix, wrongPings } from '../shell/ping-report.js';
import { startUp } from '../shell/start-up.js';
import { formatTrace } from '../shell/trace-report.js';
import { formatHosts, formatTree } from '../shell/tree-report.js';
import { courseTopology } from '../../topology/course.js';

/** The pair whose path is cut. They are on the root and on a neighbour of it. */
const [FROM, TO] = ['host0', 'host2'];

/** Throws if any result is wrong. */
export async function runDemo(protocol: string | undefined): Promise<void> {
  console.log('The course network: three switches in a triangle, with two hosts each.');
  console.log('Each switch is a dataplane on raw sockets and a controller, in a private namespace.\n');
  const lab = await startUp(courseTopology(), { protocol });
  try {
    await tour(lab);
  } finally {
    await lab.close();
  }
  console.log('\nEvery result is right, and the network is gone. To try it yourself: treeswitch lab');
}

async function tour(lab: Lab): Promise<void> {
  heading('1. The switches elect a root, and block one port to break the loop');
  await showTree(lab, lab.startedMs);

  heading('2. Every host pings every other');
  console.log(`${formatHosts(lab.network)}\n`);
  const matrix = await pingAll(lab);
  console.log('\nVLANs keep hosts apart. So does the Poli tag, whose extension is the sum of the');
  console.log("nibbles of the sender's address: a host gets unicast only where its own sum is equal.");
  console.log(formatIsolation(matrix));

  heading(`3. The way from ${FROM} to ${TO}`);
  const [, active] = await showPath(lab);

  heading(`4. The link ${active} is cut, and the blocked port takes over`);
  const cutMs = performance.now();
  await lab.perform({ type: 'link', link: active!, up: false });
  await showTree(lab, cutMs);

  heading('5. The same hosts reach each other, the long way round');
  await pingAll(lab);
  console.log();
  const links = await showPath(lab);
  if (links.includes(active!)) throw wrong(`the frame still crosses ${active}`);
}

/** `wait` holds the tree to the one worked out centrally from the topology. */
async function showTree(lab: Lab, sinceMs: number): Promise<void> {
  await lab.wait();
  const view = lab.view();
  console.log(formatTree(lab.network, view, [...lab.switches.keys()]));
  if (hasLoop(view)) throw wrong('the forwarding ports form a loop');
  console.log(`\nSettled in ${((lab.changedMs - sinceMs) / 1000).toFixed(2)} s.`);
}

async function pingAll(lab: Lab): Promise<PingMatrix> {
  const matrix = await lab.pingAll();
  console.log(formatMatrix(matrix));
  const [fault] = wrongPings(matrix);
  if (fault) throw wrong(fault);
  return matrix;
}

async function showPath(lab: Lab): Promise<readonly string[]> {
  const path = await lab.trace(FROM, TO);
  console.log(formatTrace(FROM, TO, path));
  if (path.drop) throw wrong(`${FROM} should reach ${TO}`);
  return path.links;
}

function heading(text: string): void {
  console.log(`\n${text}\n${'-'.repeat(text.length)}`);
}

function wrong(what: string): TreeswitchError {
  return new TreeswitchError(`the demo has a wrong result: ${what}`, 'internal');
}
