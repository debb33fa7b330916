import test from 'ava';
import { decodeBpdu } from '../../../dist/wire/index.js';
import { TRIANGLE } from '../../support/mesh.js';
import { NETWORK } from '../../support/netns.js';
import { needing } from '../../support/tools.js';
import { awaitStatus, build, treeswitch } from './switches.js';

const NAMES = ['s0', 's1', 's2'];
/** The link that is cut, and the host that it cuts off from h0. */
const FAILURES = { direct: ['t02', 2], indirect: ['t01', 1] };

/** Until the topology change of the start has passed every port that listens, and each switch is armed. */
async function awaitCalm(net) {
  const isCalm = ({ name, role, state, lastBpdu }) =>
    name === 'host' ||
    (role === 'designated' ? state === 'forwarding' : lastBpdu && !decodeBpdu(lastBpdu.frame).topologyChange);
  for (const name of [...NAMES, ...NAMES]) {
    await awaitStatus(
      net,
      name,
      'calm',
      ({ ports, reflexesArmed }) => reflexesArmed > 0 && ports.every(isCalm),
    );
  }
}

for (const [kind, [link, index]] of Object.entries(FAILURES)) {
  needing(test, ...NETWORK)(`real switches answer the ${kind} failure by reflex`, async (t) => {
    const { net, nodes } = await build(
      t,
      NAMES.map(() => treeswitch('rstp')),
      TRIANGLE,
    );
    await awaitCalm(net);
    const before = await Promise.all(['s1', 's2'].map((name) => net.status(name)));
    // Unicast to a learned address, which arrives again only once the switches on the way have flushed it.
    await nodes[index].host.reaches(nodes[0].host);
    const streams = [
      nodes[0].host.stream(nodes[index].host, { to: nodes[index].host.mac, intervalMs: 10 }),
      nodes[3 - index].host.stream(nodes[index].host, { intervalMs: 10 }),
    ];
    for (const stream of streams) await stream.flows();
    await net.ip('s0', `link set dev ${link} down`);
    // One answers the lost link, and the other its BPDU. How the rest is shared with the controllers depends on the load.
    for (const { bridge, reflexesFired } of before) {
      await awaitStatus(net, bridge.name, 'a reflex', (now) => now.reflexesFired > reflexesFired);
    }
    for (const stream of streams) {
      await stream.flows(5);
      t.is((await stream.stop()).duplicates, 0);
    }
  });
}
