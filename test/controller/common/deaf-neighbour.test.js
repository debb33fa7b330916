// The problem `unheard`. The fuzzer checks that it never appears while every link works both ways.
import test from 'ava';
import { simulate } from '../../../dist/sim/index.js';
import { Bench, hpdu, ppdu } from '../pstp/support.js';

for (const protocol of ['pstp', 'stp', 'rstp']) {
  test(`${protocol} says so while a neighbour does not hear it`, async (t) => {
    const events = [{ at: 0, do: 'one-way s1 s2 down' }];
    const sim = await simulate({
      protocol,
      switches: { s1: { priority: 0 }, s2: {} },
      links: ['s1 s2'],
      events,
    });
    t.is(sim.run(5000).port('s1', 's2').problem, '');
    t.like(sim.run(7000).port('s1', 's2'), { role: 'designated', problem: 'unheard' });
    t.regex(sim.port('s1', 's2').reason, new RegExp(`does not hear .* from ${sim.status('s2').bridge.id}`));
    t.is(sim.run(60_000).port('s1', 's2').problem, 'unheard');
    t.is(sim.port('s2', 's1').problem, '');
    t.is(sim.do('one-way s1 s2 up').run(9000).port('s1', 's2').problem, '');
    t.notThrows(() => sim.check());
  });
}

test('an RSTP neighbour that has yet to fall back to STP is not deaf, however slow the hellos', async (t) => {
  const switches = { s1: { priority: 0, protocol: 'stp', hello: 9 }, s2: { protocol: 'rstp' } };
  const sim = await simulate({ switches, links: ['s1 s2'] });
  while (sim.nowMs < 40_000) t.is(sim.run(1000).port('s1', 's2').problem, '');
});

test('a PSTP neighbour that claims on every port is deaf only if it keeps a worse root', (t) => {
  const bench = new Bench(2, 1).hears(1, hpdu(90), ppdu(1, 100, 90)).hears(2, hpdu(91), ppdu(91, 0, 91));
  t.deepEqual(bench.run(30_000).summary, ['designated forwarding', 'designated forwarding unheard']);
  t.is(bench.hears(2, hpdu(91), ppdu(1, 19, 91)).port(2).problem, '');
});
