// Rules on real sockets, beside the kernel's fast path and the hosts' offloads.
import { join } from 'node:path';
import ava from 'ava';
import { decodePacket } from '../../dist/wire/index.js';
import { NETWORK } from '../support/netns.js';
import { REPOSITORY, scratchDir, until } from '../support/processes.js';
import { ADDON, needing } from '../support/tools.js';
import { KERNEL, threeHosts } from './fast-path/rig.js';
import { hostsOnSwitch } from './networks.js';
import { checksumErrors, transfer } from './transfer.js';

const kernel = needing(ava.serial, ...KERNEL);
const test = needing(ava.serial, ADDON, ...NETWORK);
const CONFIG = '1 tag=dot1q protocol=none\npa 1\npb 1\npc 1\n';
const addRule = (net, line) => net.configure('s', { type: 'add-rule', line });
const rulesOf = async (net) => (await net.status('s', { maxRules: 65536 })).rules;

/** Starts a controller from the body of an app's `handle(event)`. */
function startApp(t, net, body) {
  const source = `import { onTree } from ${JSON.stringify(join(REPOSITORY, 'dist/controller/index.js'))};
    export default await onTree('none', { name: 'test', create: () => ({ handle(event) { ${body} } }) });`;
  return net.controller('s', [
    '--takeover',
    '--protocol',
    join(scratchDir(t, { 'app.mjs': source }), 'app.mjs'),
  ]);
}

kernel("a rule counts the kernel's frames, and a new one stops a cached flow at once", async (t) => {
  const { net, s, a, b, c } = await threeHosts(t);
  await addRule(net, `aside type=0x88b5 dst=${b.mac} action=output:pc`);
  await s.cache(a, c, { to: b.mac });
  const [before] = await rulesOf(net);
  await s.whileStopped(() => Promise.all([1, 2, 3].map(() => c.receives(a.probe({ to: b.mac })))));
  t.like(await rulesOf(net), [{ frames: before.frames + 3, bytes: before.bytes + 180 }]);

  await addRule(net, `stop priority=200 dst=${b.mac} action=drop`);
  const mark = a.probe({ to: b.mac });
  await net.until('s', 'the drop', (status) => status.port('pa').drops.rule === 1);
  await a.reaches(c);
  t.deepEqual([b.copies(mark), c.copies(mark)], [[], []]);
});

test('a mirror of super-frames gives both ports every byte', async (t) => {
  const { net, a, b, c } = await hostsOnSwitch(t, 'a', 'b', 'c');
  await net.switch('s', `${CONFIG}rule copy in=pa proto=tcp action=mirror:pc`);
  await a.reaches(b);
  t.true((await transfer(net, 'tcp', b.ip, 300_000)).intact);
  await a.reaches(c);
  const copies = c.frames.filter((frame) => decodePacket(frame).dstPort === 5001);
  t.true(copies.reduce((bytes, frame) => bytes + frame.length - 66, 0) >= 300_000);
});

test('TCP and UDP super-frames pass through a controller as whole segments, with right checksums', async (t) => {
  const { net, a, b } = await hostsOnSwitch(t, 'a', 'b', 'c');
  await net.switch('s', `${CONFIG}rule up type=ipv4 action=controller`);
  startApp(t, net, "if (event.type === 'packet') return [{ ...event, type: 'packet-out', in: event.port }];");
  await net.until('s', 'the app', ({ app }) => app === 'test');
  await a.reaches(b);
  t.true((await transfer(net, 'tcp', b.ip, 200_000)).intact);
  t.deepEqual(await transfer(net, 'udp', b.ip, 13_600), { intact: true, reads: 10 });
  t.true((await checksumErrors(net)).every((count) => count === 0));
  t.is(Math.max(...b.frames.map(({ length }) => length)), 1514);
  // A rule counts a super-frame once, so this shows that there were some.
  const [{ frames }] = await rulesOf(net);
  t.true(frames < a.frames.length + b.frames.length - 20);
});

test('a long snapshot reaches the next controller whole, and rules expire with no controller', async (t) => {
  const { net } = await hostsOnSwitch(t, 'a', 'b', 'c');
  const { controller } = await net.switch('s', CONFIG);
  const body = `if (event.type !== 'snapshot') return;
    const { rules } = event.snapshot;
    console.log('found', rules.length, rules.at(-1)?.match.dstPort);
    return Array.from({ length: 2000 }, (_, dstPort) => ({
      type: 'add-rule',
      rule: { name: 'r' + dstPort, match: { dstPort }, action: 'drop', ttlMs: rules.length && 1000 },
    }));`;
  startApp(t, net, body);
  await controller.exited;
  await net.until('s', 'the rules', ({ ruleCount }) => ruleCount === 2000);
  const second = startApp(t, net, body);
  await until('the snapshot', () => second.output.includes('found'));
  t.regex(second.output, /found 2000 1999/);
  await until('the new rules', async () => (await rulesOf(net))[0]?.ttlMs !== 0);
  second.kill('SIGKILL');
  await net.until('s', 'their end', ({ ruleCount }) => ruleCount === 0);
});

test('set, show and trace speak of rules in the same words', async (t) => {
  const { net, a, b } = await hostsOnSwitch(t, 'a', 'b', 'c');
  await net.switch('s', CONFIG);
  const words = ['proto=tcp', 'dst-port=23'];
  await net.treeswitch('set', 's', 'add-rule', 'no-telnet', 'priority=200', ...words, 'action=drop');
  t.regex(
    (await net.treeswitch('show', 's')).stdout,
    /no-telnet +200 +proto=tcp dst-port=23 +drop +operator/,
  );
  const trace = await net.treeswitch('trace', 's', 'pa', a.mac, b.mac, ...words);
  t.regex(trace.stdout, /^drop \(rule\): it matches the operator's rule no-telnet/);
});
