// What a virtual machine hands over through a TAP, some of which the kernel cannot describe to a packet socket.
import { createHash } from 'node:crypto';
import { fileURLToPath } from 'node:url';
import ava from 'ava';
import { NETWORK } from '../support/netns.js';
import { buildOffloaded, offload, patterned } from '../support/packets.js';
import { until } from '../support/processes.js';
import { frameOf } from '../support/tap.js';
import { needing, PYTHON, succeeds } from '../support/tools.js';
import { hostsOnSwitch } from './networks.js';
import { enableIpv6, TRAFFIC } from './transfer.js';

process.env.TREESWITCH_FAST_PATH = 'off';

const TUN = succeeds(
  ['unshare', '-Urn', 'ip', 'tuntap', 'add', 'mode', 'tap'],
  'sudo modprobe tun, and make /dev/net/tun writable',
);
const test = needing(ava, ...NETWORK, TUN);
const UFO = { kind: 3, segment: 1440 };
const MACHINE = '02:00:00:00:00:01';

/** Resolves to a function that hands over an offload header and a frame. */
async function startMachine(net) {
  const child = net.spawn('s', [PYTHON, fileURLToPath(new URL('machine.py', import.meta.url))]);
  await until('the TAP', () => child.output.includes('ready'));
  await net.ip('s', 'link set vm up');
  return (...parts) => child.stdin.write(`${Buffer.concat(parts).toString('hex')}\n`);
}

const probe = (payload) => [offload({}), frameOf({ from: MACHINE, payload })];

async function untilThrough(send, host, mark) {
  await until(`a probe marked ${mark}`, () => {
    send(...probe(mark));
    return host.copies(mark).length > 0;
  });
}

test("a TAP's UDP super-frames reach a host's socket, and cost no other frame", async (t) => {
  const { net, a, b } = await hostsOnSwitch(t, 'a', 'b');
  const send = await startMachine(net);
  await net.switch('s', '1 protocol=none tag=dot1q\nvm 1\npa 1\npb 1\n');
  await untilThrough(send, a, 'open');
  await enableIpv6(net, b);
  await net.ip('b', 'address add fd00::2/64 dev eth0 nodad');

  const payload = patterned(9000);
  for (const [version, address] of [
    [4, b.ip],
    [6, 'fd00::2'],
  ]) {
    const receiver = net.spawn('b', [...TRAFFIC, 'receive', 'udp', address, 3 * payload.length]);
    await until('the receiver', () => receiver.output.includes('ready'));
    const stack = { transport: 'udp', version, addresses: `${b.mac} ${MACHINE}` };
    for (let round = 0; round < 3; round++) {
      send(...buildOffloaded(stack, payload, UFO));
      send(...probe(`between ${version}`));
    }
    const [, digest, reads] = await until('the datagrams', () => /^(\w{64}) (\d+)/m.exec(receiver.output));
    const expected = createHash('sha256').update(payload).update(payload).update(payload).digest('hex');
    t.deepEqual([digest, reads], [expected, '3']);
  }
  await untilThrough(send, a, 'after');
  t.is(a.copies('between').length, 6);
  t.deepEqual((await net.status('s')).port('vm').drops, {});
});

test('a ring that such a frame has stopped is given up, and from then on they cost no other frame', async (t) => {
  const { net, b } = await hostsOnSwitch(t, 'b');
  const send = await startMachine(net);
  // Behind a macvlan, nothing tells the switch that its port is a TAP.
  await net.ip('s', 'link add name port link vm type macvlan mode passthru', 'link set port up');
  await net.switch('s', '1 protocol=none tag=dot1q\nport T native=1\npb T native=1\n');
  await untilThrough(send, b, 'open');
  const addresses = `020000000099 ${MACHINE}`;
  const datagram = buildOffloaded({ transport: 'udp', version: 4, addresses }, patterned(4000), UFO);
  send(...datagram);
  await untilThrough(send, b, 'again');
  t.true((await net.status('s')).port('port').drops['bad-offload'] >= 1);

  for (let round = 0; round < 20; round++) {
    send(...datagram);
    send(offload({}), frameOf({ from: MACHINE, tag: '81000002', payload: 'between' }));
  }
  await untilThrough(send, b, 'after');
  t.deepEqual(
    b.copies('between').map((frame) => frame.toString('hex', 12, 16)),
    Array(20).fill('81000002'),
  );
  t.deepEqual((await net.status('s')).port('pb').drops, { 'bad-offload': 20 });
});
