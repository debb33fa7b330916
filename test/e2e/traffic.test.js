// Real hosts' traffic across real trunks, with every offload and MTU at its default.
import ava from 'ava';
import { Net, NETWORK } from '../support/netns.js';
import { until } from '../support/processes.js';
import { bytes } from '../support/tap.js';
import { needing } from '../support/tools.js';
import { hostsOnSwitch, twoSwitches } from './networks.js';
import { checksumErrors, enableIpv6, transfer } from './transfer.js';

const test = needing(ava.serial, ...NETWORK);

for (const tag of ['poli', 'poli-plain', 'dot1q']) {
  test(`TCP, segmented UDP and full-size frames cross a ${tag} trunk whole, over IPv4 and IPv6`, async (t) => {
    const { net, a, b } = await twoSwitches(t, `protocol=none tag=${tag}`);
    const full = await b.receives(a.probe({ to: b.mac, length: 1514 }));
    t.is(full.length, 1514);
    await enableIpv6(net, a, b);
    for (const address of [b.ip, 'fd00::b']) {
      t.true((await transfer(net, 'tcp', address, 16 << 20)).intact, `TCP to ${address}`);
      t.deepEqual(
        await transfer(net, 'udp', address, 28_001),
        { intact: true, reads: 21 },
        `UDP to ${address}`,
      );
    }
    t.deepEqual(new Set(await checksumErrors(net)), new Set([0]));
  });
}

test('each tag is right on the wire, in both directions', async (t) => {
  for (const [style, tag] of [
    ['poli', '82002002'],
    ['poli-plain', '82000002'],
    ['dot1q', '81000002'],
  ]) {
    const { net, a, b: trunk } = await hostsOnSwitch(t, 'a', 'b');
    await net.switch('s', `1 protocol=none tag=${style}\npa 2\npb T\n`);
    for (const length of [60, 1000]) {
      const out = await trunk.receives(a.probe({ from: 'de:ad:be:ef:09:01', length }));
      t.deepEqual([out.toString('hex', 12, 18), out.length], [`${tag}88b5`, length + 4]);
      const back = await a.receives(trunk.probe({ tag, length }));
      t.deepEqual([back.toString('hex', 12, 14), back.length], ['88b5', length - 4]);
    }
  }
});

test('jumbo frames pass where the MTUs allow, and one that is refused costs no other', async (t) => {
  const { net, a, b, c } = await hostsOnSwitch(t, 'a', 'b', 'c');
  await net.ip('s', 'link set pa mtu 9000', 'link set pb mtu 9000');
  for (const host of ['a', 'b']) await net.ip(host, 'link set eth0 mtu 9000');
  const { dataplane } = await net.switch('s', '1 protocol=none\npa 1\npb 1\npc 1\n');

  // Stopped, so that all three are in one batch.
  dataplane.kill('SIGSTOP');
  const marks = [60, 9014, 60].map((length) => a.probe({ length }));
  await until(
    'the frames',
    async () => JSON.parse(await net.ip('s', 'link show pa'))[0].stats64.rx.packets === 3,
  );
  dataplane.kill('SIGCONT');
  await Promise.all([b.receives(marks[2]), c.receives(marks[2])]);
  t.deepEqual(
    b.frames.map((frame) => frame.length),
    [60, 9014, 60],
  );
  t.deepEqual(
    c.frames.map((frame) => frame.length),
    [60, 60],
  );
  t.deepEqual((await net.status('s')).port('pc').drops, { 'over-mtu': 1 });
});

test('a runt is delivered whole, or dropped by name', async (t) => {
  const { net, a, b } = await hostsOnSwitch(t, 'a', 'b');
  await net.switch('s', '1 protocol=none\npa 1\npb 1\n');
  const runts = ['88b5', '0800', '88b5 01'].map((rest) => bytes(`ffffffffffff ${a.mac} ${rest}`));
  for (const frame of [...runts, bytes(`ffffffffffff ${a.mac} 8200 00`)]) a.send(frame);
  await a.reaches(b);
  t.deepEqual(
    b.frames.filter((frame) => frame.length < 60),
    runts,
  );
  t.deepEqual((await net.status('s')).port('pa').drops, { runt: 1 });
});

test('tagged and double-tagged frames from an access port reach no other VLAN', async (t) => {
  const { net, a, b, c, d: trunk } = await hostsOnSwitch(t, 'a', 'b', 'c', 'd');
  await net.switch('s', '1 protocol=none tag=dot1q\npa 1\npb 2\npc 1\npd T native=1\n');
  const tags = [
    '81000002',
    '88a80002',
    '82000002',
    '81000001 81000002',
    '81000000 81000002',
    '88a80000 81000002',
    '81000000 82000002',
  ];
  for (const tag of tags) for (const length of [60, 1000]) a.probe({ tag, length });
  const last = a.probe({ tag: '8100e000' });
  await Promise.all([c.receives(last), trunk.receives(last)]);
  t.deepEqual(
    [b, c, trunk].map((host) => host.frames.length),
    [0, 1, 1],
  );
  t.deepEqual((await net.status('s')).port('pa').drops, { 'tagged-on-access': 8, 'double-tag': 6 });
});

test("what the switch's own machine sends is not taken for an arrival", async (t) => {
  const { net, a, b } = await hostsOnSwitch(t, 'a', 'b');
  await net.switch('s', '1 protocol=none\npa 1\npb 1\n');
  const mark = (await net.tap('s', 'pa')).probe();
  await a.receives(mark);
  await a.reaches(b);
  t.is(b.copies(mark).length, 0);
});

test('a PSTP triangle blocks one port, floods one copy, and heals a cut', async (t) => {
  const net = await Net.create(t);
  await net.namespace('s0', 's1', 's2');
  for (const [a, b] of ['01', '02', '12']) await net.cable(`s${a}`, `t${a}${b}`, `s${b}`, `t${a}${b}`);
  const [a, b] = [await net.host('a', 's0', 'p'), await net.host('b', 's2', 'p')];
  const files = ['p 1\nt01 T\nt02 T', 't01 T\nt12 T', 'p 1\nt02 T\nt12 T'];
  const stream = a.stream(b);
  await Promise.all(files.map((ports, index) => net.switch(`s${index}`, `${index}\n${ports}\n`)));
  await net.until(
    's2',
    'the tree',
    (s2) =>
      s2.ports.map((port) => `${port.role} ${port.state}`).join() ===
      'designated forwarding,root forwarding,alternate blocking',
  );
  await stream.flows(100);
  await net.ip('s0', 'link set t02 down');
  await net.until('s2', 'the new tree', (s2) => s2.port('t12').state === 'forwarding');
  await stream.flows(100);
  t.is((await stream.stop()).duplicates, 0);
});
