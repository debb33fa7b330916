// How long traffic from a host on the root stops, when the root port of its receiver's switch loses its link.
import { once } from 'node:events';
import { setTimeout as pause } from 'node:timers/promises';
import { TRIANGLE } from '../../support/mesh.js';
import { until } from '../../support/processes.js';
import { startTree, withNetworks } from '../networks.js';
import { interfaceCounters, TRAFFIC_NEEDS } from '../traffic.js';

/** s3 has the alternate port, two switches away from s1. */
const RING_OF_FIVE = { t01: [0, 1], t12: [1, 2], t23: [2, 3], t34: [3, 4], t04: [0, 4] };
/** Each failure is the number of the switch whose link to the root is cut. In the triangle, s2 has the alternate. */
const NETWORKS = [
  { protocol: 'rstp', cables: TRIANGLE, failures: { direct: 2, indirect: 1 } },
  { protocol: 'rstp', cables: RING_OF_FIVE, failures: { unforeseen: 1 } },
  { protocol: 'pstp', cables: TRIANGLE, failures: { pstpDirect: 2, pstpIndirect: 1 } },
];

/** The topology change of a start or a repair must be over, and reflexes armed. */
const REST_MS = 4500;
const INTERVAL_MS = 0.25;
const BEFORE_CUT_MS = 150;
const AFTER_CUT_MS = 400;

/** From the last frame that arrived before the first loss to the first one after the last, less one interval. */
function gapMs(sent, arrived) {
  const latest = Math.max(...arrived);
  const isLost = (number) => number < latest && !arrived.has(number);
  const [first, last] = [sent.findIndex(isLost), sent.findLastIndex(isLost)];
  if (first === 0) throw new Error('frames were lost before the cut');
  return first < 0 ? 0 : (sent[last + 1] - sent[first - 1] - 1) * INTERVAL_MS;
}

/** Cuts the link, and repairs it once traffic has flowed again. */
async function outageMs(net, load, victim) {
  const [link, receiver] = [`t0${victim}`, `h${victim}`];
  const carried = async () => (await interfaceCounters(net, 's0', link)).tx.packets;
  await net.exec(receiver, [load, 'teach', 2, 1]);
  const carriedBefore = await carried();
  const listener = net.spawn(receiver, [load, 'listen', (BEFORE_CUT_MS + AFTER_CUT_MS) / INTERVAL_MS]);
  await until('the listener', () => listener.output.includes('ready'));
  const ip = net.spawn('s0', ['stdbuf', '-oL', 'ip', '-batch', '-']);
  ip.stdin.write(`link show dev ${link}\n`);
  await until('ip', () => ip.output.includes(link));
  const sender = net.spawn('h0', [load, 'stream', 1000 * INTERVAL_MS]);
  await until('the sender', () => sender.output.includes('ready'));
  await pause(BEFORE_CUT_MS);
  ip.stdin.write(`link set dev ${link} down\n`);
  const [status] = await once(listener, 'close');
  sender.stdin.end();
  await once(sender, 'close');
  if ((await carried()) - carriedBefore < 100) throw new Error(`${link} was not in use when it was cut`);
  ip.stdin.end(`link set dev ${link} up\n`);

  const numbers = ({ output }) => output.match(/\d+/g).map(Number);
  return status === 0 ? gapMs(numbers(sender), new Set(numbers(listener))) : Infinity;
}

/** The contenders rest side by side, and are cut in turn. */
function measureNetwork({ protocol, cables, failures }, contenders, load, figures) {
  return withNetworks(contenders.length, async (...nets) => {
    const changedMs = [];
    for (const [index, net] of nets.entries()) {
      await startTree(net, contenders[index], protocol, cables);
      changedMs.push(performance.now());
    }
    for (const [key, victim] of Object.entries(failures)) {
      for (const [index, net] of nets.entries()) {
        await pause(Math.max(changedMs[index] + REST_MS - performance.now(), 0));
        figures[contenders[index]][key] = await outageMs(net, load, victim);
        changedMs[index] = performance.now();
      }
    }
  });
}

export default {
  columns: ['treeswitch', 'sockets', 'ovs'],
  needs: TRAFFIC_NEEDS,
  figures: {
    direct: ['RSTP, foreseen: the switch has an alternate (ms)', 2],
    indirect: ['RSTP, foreseen: its neighbour has (ms)', 2],
    unforeseen: ['RSTP, unforeseen: its second neighbour has (ms)', 2],
    pstpDirect: ['PSTP: the switch has an alternate (ms)', 0],
    pstpIndirect: ['PSTP: its neighbour has (ms)', 0],
  },
  async measureAll(contenders, { load }) {
    const figures = Object.fromEntries(contenders.map((contender) => [contender, {}]));
    for (const network of NETWORKS) {
      const speakers = contenders.filter((contender) => network.protocol === 'rstp' || contender !== 'ovs');
      await measureNetwork(network, speakers, load, figures);
    }
    return figures;
  },
};
