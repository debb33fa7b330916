// An alternate port that replaces a root port whose carrier was lost.
import test from 'ava';
import { simulate } from '../../../dist/sim/index.js';
import { hpdu, ppdu, settled, tcn } from './support.js';

/** Switch s1 has the lowest ID, s2 the next, and so on. Switch s1 has the host h1, and so on. */
async function network(count, links, delayMs = 1) {
  const numbers = Array.from({ length: count }, (_, index) => index + 1);
  const sim = await simulate({
    protocol: 'pstp',
    switches: Object.fromEntries(numbers.map((number) => [`s${number}`, { priority: number }])),
    hosts: Object.fromEntries(numbers.map((number) => [`h${number}`, `s${number}`])),
    links: links.map((link) => ({ ...(link.ends ? link : { ends: link }), 'delay-ms': delayMs })),
  });
  sim.run(15_000);
  for (const number of numbers) sim.send(`h${number}`, 'broadcast');
  return sim;
}

const TRIANGLE = ['s1 s2', 's1 s3', 's2 s3'];
const TWO_BRANCHES = ['s1 s2', 's1 s3', 's2 s4', 's3 s5', 's4 s6', 's5 s6'];

test("the switch's hosts reach all others within 100 ms, and are reached while they keep quiet", async (t) => {
  for (const [count, links, cut] of [
    [3, TRIANGLE, 's1 s3'],
    [6, TWO_BRANCHES, 's4 s6'],
  ]) {
    for (let other = 1; other < count; other++) {
      for (const [from, to] of [
        [other, count],
        [count, other],
      ]) {
        const sim = (await network(count, links)).do(`link ${cut} down`).run(40);
        t.deepEqual(sim.send(`h${from}`, `h${to}`), [`h${to}`], `h${from} to h${to}`);
      }
    }
  }
});

test('so they are when another change has only just been flushed', async (t) => {
  const sim = await network(6, [...TWO_BRANCHES, { ends: 's2 s3', cost: 100 }]);
  sim.do('link s2 s3 down').run(10).send('h6', 'broadcast');
  t.deepEqual(sim.do('link s4 s6 down').run(70).send('h2', 'h6'), ['h6']);
});

test('switches below wait out a worse path, and do not wait for an equal one', async (t) => {
  const worse = (await network(4, [...TRIANGLE, 's3 s4'])).do('link s1 s3 down');
  t.deepEqual(worse.run(40).send('h1', 'h4'), []);
  t.deepEqual(worse.run(1600).send('h1', 'h4'), ['h4']);
  const equal = (await network(7, [...TWO_BRANCHES, 's6 s7'])).do('link s4 s6 down');
  t.deepEqual(equal.run(40).send('h2', 'h7'), ['h7']);
});

/** Once s3 has failed over to its dear link to s1, s2 offers a cheaper way on a port that was blocking. */
const DETOUR = [{ ends: 's1 s3', name: 'main', cost: 1 }, { ends: 's1 s3', cost: 100 }, 's1 s2', 's2 s3'];

test('the port stands in while a better path, offered in answer to the failover, serves its hold-down', async (t) => {
  for (const [from, to] of [
    ['h1', 'h3'],
    ['h3', 'h1'],
  ]) {
    const sim = (await network(3, DETOUR)).do('link main down');
    const cutMs = sim.nowMs;
    const lostAtMs = [];
    while (sim.run(10).nowMs < cutMs + 3000) {
      const atMs = sim.nowMs - cutMs;
      if (sim.send(from, to).length !== 1) lostAtMs.push(atMs);
    }
    t.deepEqual(
      lostAtMs.filter((atMs) => atMs > 35 && (atMs < 1460 || atMs > 1520)),
      [],
    );
    t.is(sim.check().port('s3', 's2').role, 'root');
  }
});

test('a controller that starts while a port stands in blocks that port', async (t) => {
  const sim = (await network(3, DETOUR)).do('link main down').run(200);
  t.true(sim.status('s3').ports.some(({ reason }) => reason.includes('own hosts')));
  t.notThrows(() => sim.do('controller s3 restart').check());
});

test('a flood that is on its way at the cut arrives at most once, and never returns to its sender', async (t) => {
  for (const sender of ['h1', 'h2', 'h3']) {
    for (let leadMs = 0; leadMs <= 35; leadMs += 5) {
      const sim = await network(3, TRIANGLE, 10);
      // The sender is noted too, as it sends.
      const takers = [];
      sim.onEvent(({ kind, node }) => kind === 'frame' && node[0] === 'h' && takers.push(node));
      sim.do(`send ${sender} broadcast`).run(leadMs).do('link s1 s3 down').run(200);
      t.deepEqual(takers, [...new Set(takers)], `${sender}, ${leadMs} ms ahead`);
    }
  }
});

test('a root port that is lost in any other way is replaced after a whole hold-down', (t) => {
  const bench = settled().hears(1, hpdu(1));
  bench.receive(1, tcn(1));
  t.deepEqual(bench.run(3000).stateChanges(2), ['forwarding at 11500']);
});

test('a port that was designated is no alternate, since its neighbour may lead back here', (t) => {
  const bench = settled();
  bench.setLink(2, false);
  bench.setLink(1, false);
  bench.hears(3, hpdu(90), ppdu(1, 38, 90)).run(3000);
  t.deepEqual(bench.stateChanges(3), ['blocking at 10000', 'forwarding at 11500']);
});

test('no loop forms when the claim on the alternate port is stale, and its sender now leads back here', async (t) => {
  // s3 no longer hears s2, which loses its way to the root and takes the one through s4 and s3.
  for (const cost of [19, 38]) {
    for (const gapMs of [0, 100, 1600, 4000, 5400]) {
      const sim = await network(4, [
        's1 s2',
        { ends: 's1 s3', cost },
        's2 s3',
        's3 s4',
        { ends: 's4 s2', cost: 100 },
      ]);
      t.is(sim.port('s3', 's2').role, 'alternate');
      sim.do('one-way s2 s3 down', 'link s1 s2 down').run(gapMs).do('link s1 s3 down');
      t.notThrows(() => sim.run(30_000).do('one-way s2 s3 up').check());
    }
  }
});
