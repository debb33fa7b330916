import test from 'ava';
import { bridgeIdOf } from '../../../dist/wire/index.js';
import { addressOf, Bench, hpdu, idOf, MAX_COST, ppdu, SETTLED, settled, SHARED } from './support.js';

test('the worked example', (t) => {
  const bench = new Bench(Array(4).fill({ cost: 1 }), 18);
  bench.hears(1, ppdu(12, 85, 51, 0)).hears(2, ppdu(12, 85, 32, 2));
  bench
    .hears(3, ppdu(81, 0, 81, 1))
    .hears(4, ppdu(15, 31, 27, 1))
    .run(3000);
  t.deepEqual(bench.root, { rootId: idOf(12), rootPathCost: 86, rootPort: 2 });
  t.deepEqual(bench.summary, [
    'alternate blocking',
    'root forwarding',
    'designated forwarding',
    'designated forwarding',
  ]);
  t.regex(bench.port(1).reason, /on root path cost: 85 < 86$/);
  t.regex(bench.port(2).reason, /beats port 1's on bridge ID: 0020\.\w+ < 0033\.\w+$/);
  t.regex(bench.port(3).reason, /wins on root ID: 000c\.\w+ < 0051\.\w+$/);
});

test('worse news from the same sender replaces what it said', (t) => {
  const bench = new Bench(2).hears(1, ppdu(1, 10, 20)).hears(1, ppdu(1, 500, 20));
  t.is(bench.root.rootPathCost, 519);
  bench.hears(1, ppdu(20, 0, 20));
  t.is(bench.root.rootId, idOf(20));
});

test('a claim that this bridge has beaten is never taken for a path', (t) => {
  const bench = settled();
  bench.receive(3, ppdu(1, 38, 90));
  bench.setLink(2, false);
  bench.setLink(1, false);
  t.deepEqual(bench.root, { rootId: idOf(50), rootPathCost: 0, rootPort: 0 });
});

test('a port that hears its own bridge is a backup', (t) => {
  const bench = new Bench([SHARED, SHARED]).hears(2, hpdu(50), ppdu(50, 0, 50, 1)).run(3000);
  t.deepEqual(bench.summary, ['designated forwarding', 'backup blocking']);
});

test('costs saturate, and a saturated path is used', (t) => {
  for (const cost of [MAX_COST - 5, MAX_COST]) {
    const bench = new Bench(2).hears(1, ppdu(1, cost, 90)).run(20_000);
    t.deepEqual(bench.root, { rootId: idOf(1), rootPathCost: MAX_COST, rootPort: 1 });
    t.deepEqual(bench.summary, ['root forwarding', 'designated forwarding']);
    t.is(bench.ppdus(2).at(-1).rootPathCost, MAX_COST);
  }
});

test('a new port cost moves the root port', (t) => {
  const bench = settled();
  bench.setPort(1, { cost: 100 });
  t.deepEqual(bench.root, { rootId: idOf(1), rootPathCost: 38, rootPort: 2 });
  t.deepEqual(bench.run(3000).summary.slice(0, 3), ['alternate blocking', 'root forwarding', SETTLED[2]]);
});

test('a new port priority is announced at once, and blocks nothing', (t) => {
  const bench = settled();
  bench.setPort(3, { priority: 240 });
  t.like(bench.ppdus(3), [{ atMs: 10_000, portId: 0xf003 }]);
  t.deepEqual(bench.summary, SETTLED);
});

test('a better priority makes this bridge the root', (t) => {
  const bench = settled();
  bench.setPriority(0);
  t.like(bench.ppdus(1), [{ rootId: bridgeIdOf(0, addressOf(50)), rootPathCost: 0 }]);
  t.deepEqual(bench.stateChanges(3), []);
});

test('a root whose priority was made worse does not believe in its old self', (t) => {
  const bench = new Bench(2, 1).run(5000);
  bench.setPriority(200);
  bench.hears(1, hpdu(20), ppdu(1, 38, 20)).run(10_000);
  t.is(bench.root.rootId, bridgeIdOf(200, addressOf(1)));
  t.deepEqual(bench.summary, ['designated blocking', 'designated forwarding']);
});

test('ports can be added and removed', (t) => {
  const bench = settled();
  bench.removePort(1);
  t.is(bench.root.rootPort, 2);
  t.is(bench.addPort(), 1);
  t.deepEqual(bench.run(3000).summary, SETTLED);
});
