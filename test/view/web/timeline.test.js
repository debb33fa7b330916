import test from 'ava';
import { simulate } from '../../../dist/sim/index.js';
import { Timeline } from '../../../dist/view/web/timeline.js';
import { ODDITIES } from '../draw/networks.js';

async function watched(protocol, network = 'course') {
  const sim = await simulate(network, { protocol });
  const timeline = new Timeline(sim.view());
  const lines = [];
  sim.watch(() =>
    lines.push(...timeline.advance(sim.view()).map(({ subject, text }) => `${subject} ${text}`)),
  );
  return { sim, timeline, lines };
}

for (const protocol of ['pstp', 'stp', 'rstp']) {
  test(`${protocol}: convergence is timed from the disturbance to the last change`, async (t) => {
    const { sim, timeline } = await watched(protocol);
    sim.run(100_000);
    t.like(timeline.convergence, { settled: true, loop: false });
    for (const action of ['link switch1 switch2 down', 'link switch1 switch2 up', 'priority switch2 0']) {
      const sinceMs = sim.nowMs;
      sim.do(action);
      // A reflex opens the alternate port in the very instant of the cut.
      const settled = protocol === 'rstp' && action.endsWith('down');
      t.like(timeline.convergence, { settled, sinceMs }, action);
      sim.run(100_000);
      t.deepEqual(timeline.convergence, {
        fault: undefined,
        settled: true,
        loop: false,
        sinceMs,
        tookMs: sim.lastChangeMs - sinceMs,
      });
    }
  });
}

test('a cut is told as link, root, role and state events', async (t) => {
  const { sim, lines } = await watched('pstp');
  sim.run(10_000);
  lines.length = 0;
  sim.do('link switch1 switch2 down').run(10_000);
  t.is(lines[0], 'rr-1-2 is cut');
  const expected = [
    'switch2 has root switch1, cost 38',
    'switch2 rr-0-2 alternate → root',
    'switch2 rr-0-2 blocking → forwarding',
    'switch1 rr-1-2 forwarding → disabled',
  ];
  t.deepEqual(
    expected.filter((line) => !lines.includes(line)),
    [],
  );
});

test('a loop is never called converged', async (t) => {
  const { sim, timeline } = await watched('none');
  sim.run(10_000);
  t.like(timeline.convergence, { settled: false, loop: true });
  sim.do('link switch1 switch2 down').run(10);
  t.false(timeline.convergence.loop);
});

test('the first convergence counts from the start, though one switch settles alone at once', async (t) => {
  const { sim, timeline } = await watched('stp', ODDITIES);
  sim.run(20_000);
  t.like(timeline.convergence, { settled: false, sinceMs: 0, tookMs: undefined });
  sim.run(40_000);
  t.like(timeline.convergence, { settled: true, tookMs: sim.lastChangeMs });
});
