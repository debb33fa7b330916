import test from 'ava';
import { Bench, hpdu, idOf, MAX_COST, tcn, ppdu, settled, SHARED } from './support.js';

test('five missed HPDUs block a cable until the neighbour is heard again', (t) => {
  const bench = settled().hears(1).hears(3).run(5400);
  t.is(bench.root.rootPort, 1);
  t.is(bench.run(100).root.rootPort, 2);
  bench.run(60_000);
  t.deepEqual([bench.summary[0], bench.summary[2]], Array(2).fill('disabled blocking silent'));
  t.is(bench.hears(3, hpdu(90)).run(2000).summary[2], 'designated forwarding');
});

test('a carrier cycle clears a silence', (t) => {
  const bench = settled().hears(3).run(10_000);
  bench.setLink(3, false);
  bench.setLink(3, true);
  t.is(bench.run(3000).summary[2], 'designated forwarding');
});

test('a neighbour with no HPDUs is believed until max age', (t) => {
  const bench = new Bench([{}, SHARED]);
  bench.receive(1, ppdu(1, 0, 1, 1));
  bench.receive(2, ppdu(1, 0, 1, 2));
  t.is(bench.run(39_999).root.rootId, idOf(1));
  t.is(bench.run(1).root.rootId, idOf(50));
  t.deepEqual(bench.run(2000).summary, ['disabled blocking silent', 'designated forwarding']);
});

test('a neighbour with no HPDUs may give way and stay quiet', (t) => {
  const bench = new Bench(1);
  bench.receive(1, ppdu(90, 0, 90));
  t.deepEqual(bench.run(100_000).stateChanges(1), ['forwarding at 1500']);
});

test('a neighbour that sends PPDUs every 2 s may lose two in a row', (t) => {
  const bench = new Bench(1).hears(1, hpdu(1));
  for (const gapMs of [2000, 6000, 2000]) {
    bench.receive(1, ppdu(1, 0, 1));
    bench.run(gapMs);
  }
  t.deepEqual(bench.stateChanges(1), ['forwarding at 1500']);
});

test('a neighbour that greets but no longer claims is not designated', (t) => {
  const bench = settled().hears(1, hpdu(1)).run(6500);
  t.is(bench.root.rootPort, 2);
  t.is(bench.run(2000).summary[0], 'designated forwarding');
});

test('a TCN takes a claim back at once', (t) => {
  t.is(settled().hears(1, tcn(1)).root.rootPort, 2);
});

test('on a hub, a dead sender is forgotten and the port takes over', (t) => {
  const bench = new Bench([SHARED])
    .hears(1, hpdu(1), ppdu(1, 0, 1))
    .run(5000)
    .hears(1)
    .run(7000);
  t.deepEqual(bench.summary, ['designated forwarding']);
});

test("on a hub, a rival's claim unseats the best one only if that does not answer", (t) => {
  const bench = new Bench([SHARED]).hears(1, hpdu(1), ppdu(1, 0, 1)).run(5000);
  bench.receive(1, ppdu(30, 0, 30));
  bench.run(100).receive(1, ppdu(1, 0, 1));
  t.is(bench.run(800).root.rootId, idOf(1));
  bench.hears(1, ppdu(30, 0, 30)).run(400);
  t.is(bench.root.rootId, idOf(30));
});

test('a root whose cost keeps rising is suppressed, but not for long', (t) => {
  const bench = new Bench(2).hears(1, ppdu(1, 19, 20)).run(10_000);
  for (let lap = 1; lap <= 4; lap++) bench.hears(1, ppdu(1, 19 + 57 * lap, 20));
  t.is(bench.root.rootId, idOf(50));
  t.is(bench.summary[0], 'designated blocking');
  t.regex(bench.port(1).reason, /root 0001\.\w+, which seems to be gone/);
  t.deepEqual(bench.run(1000).root, { rootId: idOf(1), rootPathCost: 266, rootPort: 1 });
});

test('a suppressed root is believed when it speaks for itself', (t) => {
  const bench = new Bench(2).hears(1, ppdu(1, 19, 20));
  for (let lap = 1; lap <= 4; lap++) bench.hears(1, ppdu(1, 19 + 57 * lap, 20));
  t.deepEqual(bench.hears(2, ppdu(1, 0, 1)).root, { rootId: idOf(1), rootPathCost: 19, rootPort: 2 });
});

test('rises that are far apart, and a flapping link, suppress nothing', (t) => {
  const bench = new Bench(2);
  for (let cost = 100; cost < 2000; cost += 100) {
    t.is(bench.hears(1, ppdu(1, cost, 20)).root.rootPathCost, cost + 19);
    bench.run(8000);
  }
  const flapping = settled();
  for (let flap = 0; flap < 20; flap++) {
    flapping.setLink(1, false);
    t.is(flapping.root.rootPort, 2);
    flapping.setLink(1, true);
    flapping.run(1000);
  }
});

test('a saturated path is withdrawn before another is taken', (t) => {
  const bench = new Bench(2)
    .hears(1, ppdu(1, MAX_COST, 30))
    .hears(2, ppdu(1, MAX_COST, 20))
    .run(10_000);
  t.is(bench.root.rootPort, 1);
  bench.setLink(1, false);
  t.is(bench.root.rootId, idOf(50));
  t.is(bench.run(1000).root.rootPort, 2);
});
