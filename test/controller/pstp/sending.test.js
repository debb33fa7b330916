import test from 'ava';
import { ACCESS, Bench, hpdu, idOf, NO_ROOT, tcn, ppdu, SETTLED, settled } from './support.js';

const hex = ({ frame }) => Buffer.from(frame).toString('hex');

test('the first frames, byte for byte', (t) => {
  const [hello, claim] = new Bench(1, 10).sent(1).map(hex);
  t.is(hello, 'ffffffffffff02000000000a0800ff');
  const header = '0180c2000000 02000000000a 002a 424203 0002 00 80 00000000 00';
  const body = '000a02000000000a 00000000 000a02000000000a 8001 0000 2800 0200 0400';
  t.is(claim, (header + body).replaceAll(' ', ''));
});

test('a cold bridge opens an edge port at once, and a trunk after the hold-down', (t) => {
  const bench = new Bench([ACCESS, {}]).run(3500);
  t.deepEqual([bench.stateChanges(1), bench.stateChanges(2)], [['forwarding at 0'], ['forwarding at 1500']]);
  t.deepEqual(
    bench.ppdus(2).map(({ atMs }) => atMs),
    [0, 1000, 2000, 3000],
  );
});

test('at rest every port greets once a second, and only a designated trunk claims', (t) => {
  const bench = settled().run(10_000);
  t.deepEqual(
    [1, 2, 3, 4].map((port) => bench.sent(port).length),
    [10, 10, 20, 10],
  );
  t.is(bench.ppdus(3).length, 10);
  t.true(bench.commands.every(({ type }) => type === 'send'));
});

test('each port counts its own PPDUs, modulo 100', (t) => {
  const bench = new Bench([{}, { up: false }]).run(101_000);
  bench.setLink(2, true);
  t.deepEqual(
    bench
      .ppdus(1)
      .slice(98)
      .map(({ sequence }) => sequence),
    [98, 99, 0, 1],
  );
  t.like(bench.ppdus(2), [{ sequence: 0 }]);
});

test('a flood of changes is rate-limited, and the last word gets out', (t) => {
  const bench = new Bench(2).run(5000);
  bench.clear();
  for (let cost = 2000; cost > 0; cost--) bench.hears(1, ppdu(1, cost, 20)).advance(1);
  t.true(bench.ppdus(2).length <= 6 + 2 * 10);
  t.is(bench.run(200).ppdus(2).at(-1).rootPathCost, 20);
});

test('a newcomer is greeted and answered at once', (t) => {
  const bench = settled().run(300);
  bench.receive(3, ppdu(90, 0, 90));
  t.deepEqual(
    bench.sent(3).map(({ message }) => message.kind),
    ['hpdu', 'ppdu'],
  );
  t.like(bench.ppdus(3), [{ atMs: 10_300, rootId: idOf(1) }]);
});

test('a neighbour that sends on all its ports causes no delay, answers or flushes', (t) => {
  const bench = new Bench(1).hears(1, hpdu(90), ppdu(50, 19, 90)).run(2000);
  t.deepEqual(bench.stateChanges(1), ['forwarding at 1500']);
  bench.run(8000).clear();
  t.is(bench.run(10_000).ppdus(1).length, 10);
  t.deepEqual(bench.flushed, []);
});

test('a TCN from below flushes the trunks and goes on towards the root', (t) => {
  const bench = settled();
  bench.receive(3, tcn(90));
  t.deepEqual(bench.flushed, [1, 2, 3]);
  t.like(bench.ppdus(1), [{ rootId: NO_ROOT, bridgeId: idOf(50) }]);
  t.deepEqual(bench.run(5000).summary, SETTLED);
  t.deepEqual([bench.ppdus(1).length, bench.ppdus(2).length], [2, 0]);
});

test('both the old and the new parent hear of a move', (t) => {
  const bench = settled();
  bench.setPort(1, { cost: 100 });
  t.like(bench.ppdus(1), [{ rootId: NO_ROOT }]);
  t.like(bench.run(1500).ppdus(2).at(-1), { atMs: 11_500, rootId: NO_ROOT });
});

test("a host's link going down and up flushes nothing", (t) => {
  const bench = settled();
  bench.setLink(4, false);
  bench.setLink(4, true);
  t.deepEqual(bench.run(3000).flushed, []);
});

test('a port that gives way to a claim worse than its last one takes that back', (t) => {
  const bench = new Bench(2).run(5000);
  for (let cost = 20; cost > 0; cost--) bench.hears(1, ppdu(1, cost, 20));
  bench.setLink(1, false);
  bench.hears(2, ppdu(1, 100, 90)).clear();
  t.like(bench.run(100).ppdus(2), [{ rootId: NO_ROOT }]);
});
