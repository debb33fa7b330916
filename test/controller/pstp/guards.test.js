import test from 'ava';
import { ACCESS, Bench, hpdu, idOf, ieeeBpdu, NO_ROOT, ppdu } from './support.js';

test('an HPDU ends an edge port, which then serves a hold-down', (t) => {
  const bench = new Bench([ACCESS]).run(5000).hears(1, hpdu(90)).run(2000);
  t.false(bench.port(1).edge);
  t.deepEqual(bench.stateChanges(1), ['forwarding at 0', 'blocking at 5000', 'forwarding at 6500']);
  t.like(bench.ppdus(1)[0], { atMs: 5000, sequence: 0 });
});

test('BPDU guard shuts a port until its link cycles, and the claim counts for nothing', (t) => {
  for (const frame of [hpdu(1), ppdu(1, 0, 1), ieeeBpdu(1)]) {
    const bench = new Bench([{ ...ACCESS, bpduGuard: true }]).run(5000);
    bench.receive(1, frame);
    t.is(bench.root.rootId, idOf(50));
    t.deepEqual(bench.run(60_000).summary, ['disabled blocking bpdu-guard']);
    bench.setLink(1, false);
    bench.setLink(1, true);
    t.deepEqual(bench.summary, ['designated forwarding']);
  }
});

test('an IEEE bridge blocks a port for as long as it is heard', (t) => {
  for (const port of [{}, ACCESS]) {
    const bench = new Bench([port]).run(5000).hears(1, ieeeBpdu(1));
    t.deepEqual(bench.summary, ['disabled blocking mismatch']);
    t.deepEqual(bench.run(20_000).hears(1).run(5900).summary, ['disabled blocking mismatch']);
    t.deepEqual(bench.run(2000).summary, ['designated forwarding']);
  }
});

test('a mismatched port goes on sending PPDUs, so that the stranger sees the mismatch too', (t) => {
  const bench = new Bench([ACCESS]).run(5000).hears(1, ieeeBpdu(1)).run(3000);
  t.deepEqual(
    bench.ppdus(1).map(({ rootId }) => rootId),
    [NO_ROOT, NO_ROOT, NO_ROOT],
  );
});

test("a host's HPDU, or a burst of them, does not leave a port silent, even after a restart", (t) => {
  const bench = new Bench([{}, ACCESS]).run(5000);
  bench.clear();
  for (const port of [1, 1, 1, 2, 2, 2]) bench.run(50).receive(port, hpdu(90));
  bench.run(10_000);
  t.deepEqual(bench.stateChanges(1), []);
  t.deepEqual(bench.restart(100).run(10_000).summary, ['designated forwarding', 'designated forwarding']);
});

test('a truncated PPDU is ignored, and a padded one is read', (t) => {
  const bench = new Bench(1).hears(1, ppdu(1, 0, 1).slice(0, 40));
  t.is(bench.root.rootId, idOf(50));
  t.is(bench.hears(1, Uint8Array.of(...ppdu(1, 0, 1), 0, 0, 0, 0)).root.rootId, idOf(1));
});
