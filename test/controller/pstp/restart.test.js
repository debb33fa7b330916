import test from 'ava';
import none from '../../../dist/controller/protocols/none/index.js';
import pstp from '../../../dist/controller/protocols/pstp/index.js';
import { ACCESS, Bench, hpdu, idOf, ppdu, SETTLED, settled } from './support.js';

test('a restart within the lease changes and flushes nothing', (t) => {
  const bench = settled().restart(1800).run(10_000);
  t.deepEqual(
    bench.commands.filter(({ type }) => type !== 'send'),
    [],
  );
  t.deepEqual(bench.summary, SETTLED);
});

test('a restart ignores the last words of a neighbour that gave way', (t) => {
  for (const agoMs of [0, 20_000, 60_000]) {
    const bench = new Bench(2).hears(1, hpdu(1), ppdu(1, 0, 1)).run(5000);
    bench.receive(2, ppdu(1, 38, 90));
    bench.run(agoMs).restart(100).run(60_000);
    t.deepEqual(bench.stateChanges(2), []);
    bench.setLink(1, false);
    t.is(bench.root.rootId, idOf(50));
  }
});

test('a restart acts on worse news that came meanwhile', (t) => {
  const bench = settled();
  bench.detach();
  bench.hears(1, hpdu(1), ppdu(1, 5, 1)).attach(pstp);
  t.is(bench.root.rootPathCost, 24);
  t.deepEqual([bench.stateChanges(1), bench.stateChanges(3)], [[], ['blocking at 10000']]);
});

test('a restart after the lease serves the hold-downs again', (t) => {
  const bench = settled().restart(10_000);
  t.deepEqual(
    bench.ports.map(({ state }) => state),
    ['blocking', 'blocking', 'blocking', 'forwarding'],
  );
  t.deepEqual(bench.run(3000).summary, SETTLED);
});

test('a silent port stays blocked over a restart', (t) => {
  for (const [silentMs, downMs] of [
    [10_000, 100],
    [10_000, 60_000],
    [0, 60_000],
  ]) {
    const bench = settled().hears(3).run(silentMs).restart(downMs).run(10_000);
    t.is(bench.summary[2], 'disabled blocking silent');
  }
});

test('a tripped guard stays tripped over a restart', (t) => {
  const bench = new Bench([{ ...ACCESS, bpduGuard: true }]);
  bench.receive(1, ppdu(1, 0, 1));
  t.deepEqual(bench.restart(60_000).run(10_000).summary, ['disabled blocking bpdu-guard']);
});

test("a takeover trusts none of another protocol's trunks, and leaves edge ports alone", (t) => {
  const bench = settled().attach(none, { takeover: true }).run(3000);
  bench.clear();
  bench.attach(pstp, { takeover: true });
  t.deepEqual(
    bench.ports.map(({ state }) => state),
    ['blocking', 'blocking', 'blocking', 'forwarding'],
  );
  t.deepEqual(bench.run(3000).summary, SETTLED);
  t.deepEqual(bench.stateChanges(4), []);
});
