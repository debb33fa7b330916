import { setTimeout as pause } from 'node:timers/promises';
import test from 'ava';
import { TREESWITCH, until } from '../../support/processes.js';
import { frameOf } from '../../support/tap.js';
import { needing } from '../../support/tools.js';
import { hostsOnSwitch } from '../networks.js';
import { ATTACHMENTS, ingressOf, KERNEL, Scripted, threeHosts } from './rig.js';

const real = needing(test.serial, ...KERNEL);
const LEASE_MS = 2500;

/** Whether one unicast frame arrives. */
async function passes(from, to) {
  const mark = from.probe({ to: to.mac });
  return until('it', () => to.copies(mark).length > 0, 300).catch(() => false);
}

for (const attach of ATTACHMENTS) {
  real(`by ${attach}, a stopped dataplane goes quiet by its deadline, and then carries on`, async (t) => {
    const { s, a, b } = await threeHosts(t, { attach });
    await s.cache(a, b);
    await s.whileStopped(async () => {
      await pause(LEASE_MS);
      t.false(await passes(a, b));
    });
    await s.cache(a, b);
  });

  real(`by ${attach}, a killed dataplane is quiet at once, and the next leaves nothing of it`, async (t) => {
    const { net, s, a, b } = await threeHosts(t, { attach });
    await s.cache(a, b);
    s.process.kill('SIGKILL');
    await s.process.exited;
    t.false(await passes(a, b));
    t.deepEqual(await ingressOf(net, 'pa'), attach === 'clsact' ? ['clsact', 'bpf'] : []);
    await Scripted.start(t, net, 's', '1\npb 1\n', { mode: 'off' });
    t.deepEqual(await ingressOf(net, 'pa'), []);
  });
}

real("with the lease, the kernel's flows end but for those between edge ports", async (t) => {
  const { s, a, b, c } = await threeHosts(t, { b: '1 edge=no' });
  await s.cache(a, b);
  await s.cache(b, a);
  await s.cache(a, c);
  s.hangController();
  await s.command();
  const leaseEnd = pause(LEASE_MS);
  // The dataplane renews its own deadline until shortly before, and cannot block anything when the time comes.
  await pause(LEASE_MS - 700);
  await s.whileStopped(async () => {
    await leaseEnd;
    t.deepEqual(await Promise.all([passes(a, b), passes(b, a)]), [false, false]);
  });
  await s.cache(a, c);
});

real("clsact shares somebody's ingress qdisc, and leaves it and their filter", async (t) => {
  const prepare = async (net) => {
    await net.exec('s', 'tc qdisc add dev pa ingress'.split(' '));
    await net.exec('s', 'tc filter add dev pa ingress pref 5 u32 match u32 0 0'.split(' '));
  };
  const { net, s, a, b } = await threeHosts(t, { attach: 'clsact', prepare });
  await s.cache(a, b);
  t.deepEqual(await ingressOf(net, 'pa'), ['ingress', 'bpf', 'u32']);
  await net.configure('s', { type: 'remove-port', name: 'pa' });
  await until('the filter to go', async () => (await ingressOf(net, 'pa')).join() === 'ingress,u32');
});

real('a port whose filter somebody removes goes back to its socket, and says so', async (t) => {
  const { net, s, a, b } = await threeHosts(t, { attach: 'clsact' });
  await s.cache(a, b);
  await net.exec('s', 'tc qdisc delete dev pa clsact'.split(' '));
  await a.reaches(b, { to: b.mac });
  const { fastPath } = await net.until('s', 'a reason', (status) => status.fastPath.reason);
  t.regex(fastPath.reason, /^pa: its tc filter was removed/);
  await s.cache(b, a);
});

real('a port that is shaped leaves the fast path, and returns with its qdisc gone', async (t) => {
  const { net, s, a, b } = await threeHosts(t);
  await s.cache(a, b);
  await net.exec('s', 'tc qdisc add dev pb root tbf rate 1mbit burst 2k limit 20k'.split(' '));
  await net.until('s', 'a reason', ({ fastPath }) => fastPath.reason === 'pb: its egress has a queue');
  await a.reaches(b, { to: b.mac });
  t.false(await s.whileStopped(() => passes(a, b)));
  await s.cache(b, a);
  await net.exec('s', 'tc qdisc delete dev pb root'.split(' '));
  await s.cache(a, b);
});

real('an address that only the kernel hears stays learned, and a silent one ages out', async (t) => {
  const { net, s, a, b } = await threeHosts(t, { bridge: 'ageing=3' });
  const streams = [a.stream(b, { to: b.mac, intervalMs: 50 }), b.stream(a, { to: a.mac, intervalMs: 50 })];
  await s.cache(a, b);
  await s.cache(b, a);
  await net.until('s', 'the silent host to go', ({ macCount }) => macCount < 3);
  const flooded = (await s.status()).port('pc').counters.txFrames;
  await streams[0].flows(100);
  const status = await s.status();
  t.deepEqual(
    status.macTable.map(({ mac }) => mac),
    [a.mac, b.mac],
  );
  t.is(status.port('pc').counters.txFrames, flooded);
  a.stop();
  b.stop();
  await net.until('s', 'all to go', ({ macCount, fastPath }) => macCount === 0 && fastPath.entries === 0);
});

real(
  'a sender at full speed is taken over again and again, with no frame twice or out of order',
  async (t) => {
    const { s, a, b } = await threeHosts(t);
    await s.cache(a, b);
    const frame = frameOf({ from: a.mac, to: b.mac, payload: 'numbered' });
    for (let round = 0; round < 12; round++) {
      await s.command({ type: 'edge', port: 3, edge: round % 2 === 1 }); // Every flow starts again.
      b.frames = [];
      await a.flood(frame, 1500, 56);
      await b.receives(a.probe({ to: b.mac }));
      const numbers = b.copies('numbered').map((copy) => copy.readUInt32BE(56));
      t.true(numbers.length > 0);
      t.is(
        numbers.findIndex((number, index) => number <= numbers[index - 1]),
        -1,
      );
    }
  },
);

real('flows that find the table full stay on the sockets, and none is dropped', async (t) => {
  const { net, s, a, b } = await threeHosts(t);
  await s.cache(a, b);
  b.child.kill();
  const delivered = async () => JSON.parse(await net.ip('b', 'link show eth0'))[0].stats64.rx.packets;
  const before = await delivered();
  let sent = 0;
  // A thousand at a time fit in the ring.
  for (let round = 0; round < 80; round++) {
    const from = `06:${(round % 40).toString(16).padStart(2, '0')}:00:00:00:00`;
    sent += await a.flood(frameOf({ from, to: b.mac }), 1000, 8);
    await until('them all to arrive', async () => (await delivered()) - before >= sent);
  }
  t.is((await delivered()) - before, 80_000);
  const { macCount, fastPath, port } = await s.status();
  t.is(macCount, 40_003);
  t.true(fastPath.entries > 0 && fastPath.entries < 40_000, `${fastPath.entries} flows`);
  t.deepEqual(port('pa').drops, {});
});

real('without the privilege, auto says why it has none and on fails with the cause', async (t) => {
  const { net, a, b } = await hostsOnSwitch(t, 'a', 'b');
  const run = (...flags) => {
    const command = [
      'setpriv',
      '--bounding-set=-bpf,-sys_admin',
      ...TREESWITCH,
      'dataplane',
      `${net.dir}/s.cfg`,
    ];
    return net.spawn('s', [...command, ...flags], { env: { TREESWITCH_FAST_PATH: 'on' } });
  };
  await net.exec('s', ['tee', `${net.dir}/s.cfg`], { input: '1 protocol=none\npa 1\npb 1\n' });
  const refused = run();
  t.is(await refused.exited, 1);
  t.regex(refused.output, /no fast path: BPF needs real root/);

  const dataplane = run('--fast-path=auto');
  net.controller('s');
  await b.reaches(a);
  await a.reaches(b, { to: b.mac });
  t.is(dataplane.output.match(/on sockets alone: BPF needs real root/g).length, 1);
  t.regex((await net.treeswitch('show', 's')).stdout, /fast path is off: BPF needs real root/);
  t.like(JSON.parse((await net.treeswitch('show', 's', '--json')).stdout).fastPath, {
    active: false,
    entries: 0,
  });
});
