// Control frames on ports with real qdiscs, under far more data than those pass.
import test from 'ava';
import { runController } from 'treeswitch';
import { NETWORK } from '../support/netns.js';
import { until } from '../support/processes.js';
import { frameOf } from '../support/tap.js';
import { ADDON, needing } from '../support/tools.js';
import { hostsOnSwitch } from './networks.js';

const real = needing(test.serial, ADDON, ...NETWORK);
const HTB = [
  'qdisc add dev pb root handle 5:0 htb default 1',
  'class add dev pb parent 5:0 classid 5:1 htb rate 1Mbit burst 15k quantum 1514',
];
const QDISCS = {
  "Mininet's htb": HTB,
  'htb with a queue of three frames': [...HTB, 'qdisc add dev pb parent 5:1 pfifo limit 3'],
  'a tree of htb classes': [
    'qdisc add dev pb root handle 1: htb default 20',
    'class add dev pb parent 1: classid 1:1 htb rate 1Mbit quantum 1514',
    'class add dev pb parent 1:1 classid 1:10 htb rate 900kbit quantum 1514',
    'class add dev pb parent 1:1 classid 1:20 htb rate 100kbit ceil 1Gbit quantum 1514',
  ],
  'tbf with a long queue': ['qdisc add dev pb root tbf rate 1Mbit burst 15000 limit 5000000'],
  'tbf with a short queue': ['qdisc add dev pb root tbf rate 1Mbit burst 3000 limit 3000'],
  'tbf that is slower than its rate says': [
    'qdisc add dev pb root stab overhead 200 tbf rate 1Mbit burst 15000 limit 5000000',
  ],
};

/** Hosts a, b and c, under a controller that opens every port and sends b a numbered BPDU every 40 ms. */
async function beaconing(t) {
  const { net, a, b, c } = await hostsOnSwitch(t, 'a', 'b', 'c');
  const bench = { net, a, b, c, sent: 0 };
  const handle = ({ type }, nowMs) => {
    if (type === 'snapshot') {
      const commands = [1, 2, 3].map((port) => ({ type: 'state', port, state: 'forwarding' }));
      return { commands, deadlineMs: nowMs };
    }
    const frame = frameOf({
      from: '02:00:00:00:00:aa',
      to: '01:80:c2:00:00:00',
      payload: `bpdu ${++bench.sent};`,
    });
    return { commands: [{ type: 'send', port: 2, frame }], deadlineMs: nowMs + 40 };
  };
  net.dataplane('s', '1\npa 1\npb 1\npc 1\n');
  const stopping = new AbortController();
  t.teardown(() => stopping.abort());
  const protocol = { name: 'beacon', create: () => ({ handle }) };
  void runController({ target: net.target('s'), protocol, signal: stopping.signal });
  await b.reaches(a);

  return Object.assign(bench, {
    tc: (...lines) => net.exec('s', ['tc', '-batch', '-'], { input: lines.join('\n') + '\n' }),
    flood: (length) => a.flood(frameOf({ from: a.mac, to: b.mac, length }), 50_000_000),
    drops: async () => (await net.status('s')).port('pb').drops['tx-busy'] ?? 0,
    async backlog() {
      const shown = await net.exec('s', ['tc', '-json', '-stats', 'qdisc', 'show', 'dev', 'pb', 'root']);
      return JSON.parse(shown)[0].backlog;
    },
    /** Resolves to those of the next 10 BPDUs that never arrive. */
    async missing() {
      const marks = Array.from({ length: 10 }, (_, index) => `bpdu ${bench.sent + 1 + index};`);
      await b.receives(`bpdu ${bench.sent + 11};`);
      return marks.filter((mark) => b.copies(mark).length !== 1);
    },
  });
}

real('every BPDU crosses each kind of qdisc, and no flood fills one', async (t) => {
  const bench = await beaconing(t);
  for (const [name, lines] of Object.entries(QDISCS)) {
    for (const length of [1500, 60]) {
      await bench.tc(...lines);
      const before = await bench.drops();
      const flood = bench.flood(length);
      await until('the port to overflow', async () => (await bench.drops()) > before);
      t.deepEqual(await bench.missing(), [], `${name}, ${length} bytes`);
      const backlog = await bench.backlog();
      t.true(backlog < 35_000, `${name} holds ${backlog} bytes in frames of ${length}`);
      bench.a.stop();
      await flood;
      await bench.tc('qdisc delete dev pb root');
      await bench.a.reaches(bench.b);
      bench.b.frames.length = 0;
    }
  }
});

real('a port follows its qdisc as that comes, changes and goes, and holds no other port up', async (t) => {
  const bench = await beaconing(t);
  const { net, a, b, c } = bench;
  const burst = (count) => a.flood(frameOf({ from: a.mac, payload: 'burst', length: 1000 }), count, 100);
  const numbers = (host) => host.copies('burst').map((frame) => frame.readUInt32BE(100));
  const inOrder = Array.from({ length: 100 }, (_, index) => index);

  await bench.tc(...HTB);
  await burst(100);
  await until('the burst', () => numbers(b).length === 100);
  t.deepEqual(numbers(b), inOrder, 'what fits the queue is held, not dropped');

  await bench.tc('class change dev pb parent 5:0 classid 5:1 htb rate 100kbit quantum 1514');
  c.frames.length = 0;
  await burst(100);
  await until('the burst on the fast port', () => numbers(c).length === 100);
  t.true((await bench.drops()) > 50, 'the slow port has no room for eight seconds of frames');
  t.true((await bench.backlog()) < 5000);

  await bench.tc('qdisc delete dev pb root');
  await a.reaches(b);
  const dropped = await bench.drops();
  b.frames.length = 0;
  await burst(100);
  await until('the burst, unshaped', () => numbers(b).length === 100);
  t.is((await net.status('s')).port('pb').drops['tx-busy'], dropped);
});
