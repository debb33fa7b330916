// What real kernels hand over, across real switches: tunnels, BIG TCP and GRO.
import ava from 'ava';
import { NETWORK } from '../support/netns.js';
import { until } from '../support/processes.js';
import { needing, program, PYTHON, succeeds } from '../support/tools.js';
import { twoSwitches } from './networks.js';
import { checksumErrors, enableIpv6, transfer } from './transfer.js';

process.env.TREESWITCH_FAST_PATH = 'off';

const VXLAN = succeeds(
  ['unshare', '-Urn', 'ip', 'link', 'add', 'type', 'vxlan', 'id', '1', 'dstport', '4789'],
  'sudo modprobe vxlan',
);
const test = needing(ava.serial, ...NETWORK, VXLAN, program('ethtool'));

/** Each tunnel's outer IP version, and its options. */
const TUNNELS = [
  [4, 'dstport 4789 noudpcsum'],
  [4, 'dstport 1234 udpcsum'],
  [6, 'dstport 1235'],
  [4, 'dstport 1236 udpcsum remcsumtx remcsumrx'],
];

const AWAIT_BIG_FRAME = `
import socket
capture = socket.socket(socket.AF_PACKET, socket.SOCK_RAW, 0)
capture.bind(("p", 3))
print("ready", flush=True)
while len(capture.recv(1 << 17)) < 1 << 17: pass
print("seen")`;

async function addTunnels(net, host, peer, number) {
  await net.exec(host.name, ['tee', '/proc/sys/net/ipv6/conf/default/disable_ipv6'], { input: '0' });
  const lines = TUNNELS.flatMap(([version, options], id) => [
    `link add vx${id} type vxlan id ${id} ${options} remote ${version === 4 ? peer.ip : `fd00::${peer.name}`} dev eth0`,
    `address add 10.1.${id}.${number}/24 dev vx${id}`,
    `address add fd01:${id}::${number}/64 dev vx${id} nodad`,
    `link set vx${id} up`,
  ]);
  await net.ip(host.name, ...lines);
}

async function offloadDrops(net) {
  const ports = [...(await net.status('s0')).ports, ...(await net.status('s1')).ports];
  return ports.flatMap(({ drops }) =>
    ['bad-offload', 'rx-too-big', 'over-mtu'].filter((reason) => drops[reason]),
  );
}

for (const tag of ['poli', 'dot1q']) {
  test(`TCP and segmented UDP in VXLAN, and what GRO has joined, cross a ${tag} trunk`, async (t) => {
    const { net, a, b } = await twoSwitches(t, `protocol=none tag=${tag}`);
    await enableIpv6(net, a, b);
    await Promise.all([addTunnels(net, a, b, 1), addTunnels(net, b, a, 2)]);
    for (const id of TUNNELS.keys()) {
      const [tcpTo, udpTo] = id % 2 ? [`10.1.${id}.2`, `fd01:${id}::2`] : [`fd01:${id}::2`, `10.1.${id}.2`];
      t.true((await transfer(net, 'tcp', tcpTo, 1 << 20)).intact, `TCP to ${tcpTo}`);
      t.deepEqual(await transfer(net, 'udp', udpTo, 28_001), { intact: true, reads: 21 }, `UDP to ${udpTo}`);
    }

    // The sender cuts its own segments, and the switch's port joins them.
    await net.exec('a', ['ethtool', '-K', 'eth0', 'tso', 'off', 'tx-udp-segmentation', 'off']);
    for (const list of ['off', 'on']) {
      await net.exec('s0', [
        'ethtool',
        '-K',
        'p',
        'gro',
        'on',
        'rx-udp-gro-forwarding',
        'on',
        'rx-gro-list',
        list,
      ]);
      t.true((await transfer(net, 'tcp', b.ip, 1 << 20)).intact, `TCP, rx-gro-list ${list}`);
      t.deepEqual(
        await transfer(net, 'udp', b.ip, 28_001),
        { intact: true, reads: 21 },
        `UDP, rx-gro-list ${list}`,
      );
    }
    t.deepEqual(await offloadDrops(net), []);
    t.deepEqual(new Set(await checksumErrors(net)), new Set([0]));
  });
}

for (const tag of ['poli', 'dot1q']) {
  test(`BIG TCP's super-frames of over 64 KB cross a ${tag} trunk`, async (t) => {
    const { net, a, b } = await twoSwitches(t, `protocol=none tag=${tag}`);
    await enableIpv6(net, a, b);
    await net.ip('a', 'link set eth0 gso_max_size 500000');
    const capture = net.spawn('s0', [PYTHON, '-c', AWAIT_BIG_FRAME]);
    await until('the capture', () => capture.output.includes('ready'));
    t.true((await transfer(net, 'tcp', 'fd00::b', 32 << 20)).intact);
    await until('a frame of over 64 KB', () => capture.output.includes('seen'));
    t.deepEqual(await offloadDrops(net), []);
    t.deepEqual(new Set(await checksumErrors(net)), new Set([0]));
  });
}
