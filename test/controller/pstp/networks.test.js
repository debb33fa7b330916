// Whole networks in the simulator, whose monitor reports any loop and any wrong tree.
import test from 'ava';
import { simulate } from '../../../dist/sim/index.js';

const names = (count) => Array.from({ length: count }, (_, index) => `s${index + 1}`);
const chain = (nodes) => nodes.slice(1).map((name, index) => `${nodes[index]} ${name}`);

/** Switch s1 has the lowest ID, s2 the next, and so on. */
function network(count, links, hosts = {}) {
  const switches = Object.fromEntries(names(count).map((name, priority) => [name, { priority }]));
  return simulate({ switches, links, hosts }, { protocol: 'pstp' });
}

/** The root hangs on a ring of all the others, so word of it can circle once it is gone. */
function lollipop(count, link = {}) {
  const links = [...chain(names(count)), `s${count} s2`];
  return network(
    count,
    links.map((ends) => ({ ends, ...link })),
  );
}

test('a cold network forwards within 3 s, hubs included', async (t) => {
  const hubs = await network(4, [{ ends: 's1 s2 s3' }, { ends: 's2 s3 s4' }, 's1 s4']);
  for (const sim of [hubs, await simulate('grid:5x5'), await simulate('line:60')]) {
    t.deepEqual(sim.run(3000).treeFaults(), []);
  }
});

for (const [title, build] of [
  ['a mesh', () => simulate('mesh:8')],
  ['a grid', () => simulate('grid:4x4')],
  ['a long ring in order of ID', () => simulate('ring:100')],
  ['a ring behind the root', () => lollipop(12)],
  ['a slow ring behind the root', () => lollipop(30, { 'delay-ms': 100 })],
]) {
  test(`${title} soon has a new root, however the old one goes`, async (t) => {
    for (const fault of ['switch s1 stop', 'controller s1 hang', 'priority s1 65535']) {
      const sim = (await build()).run(15_000).do(fault);
      sim.run(title.includes('slow') ? 20_000 : 10_000);
      t.deepEqual([...sim.treeFaults(), ...sim.violations], [], fault);
    }
  });
}

test('a dead root is forgotten where costs have saturated', async (t) => {
  const links = [...chain(names(30)), 's30 s25'].map((ends) => ({ ends, cost: 200_000_000 }));
  const sim = (await network(30, links)).run(15_000);
  t.like(sim.status('s28').root, { rootId: sim.status('s1').bridge.id, rootPathCost: 0xffffffff });
  sim.do('link s10 s11 down').run(30_000);
  t.deepEqual([...sim.treeFaults(), ...sim.violations], []);
});

test('no loop forms when a link goes one way just before the tree changes', async (t) => {
  // s3 stops hearing s2, and so goes on offering s2 the root by way of s4.
  const links = ['s1 s2', 's2 s3', 's3 s4', { ends: 's4 s2', cost: 100 }];
  const sim = (await network(4, links)).run(15_000);
  sim.do('one-way s2 s3 down', 'link s1 s2 down').run(30_000).do('one-way s2 s3 up');
  t.notThrows(() => sim.check());
});

test('no loop forms when a bridge beats one whose controller has just hung', async (t) => {
  const sim = (await network(3, ['s1 s2', 's1 s3', 's2 s3'])).run(15_060);
  sim.do('controller s2 hang', 'cost s3 s1 1');
  t.notThrows(() => sim.check());
});

test('no loop forms when a switch joins hubs whose designated bridge has just hung', async (t) => {
  const links = ['s1 s2', 's1 s2'].map((ends) => ({ ends, shared: true }));
  const sim = (await network(2, links)).do('switch s2 stop').run(15_060);
  sim.do('controller s1 hang', 'switch s2 start');
  t.notThrows(() => sim.check());
});

test('unicast follows a new tree through switches whose own ports did not change', async (t) => {
  const links = ['s1 s2', 's1 s3', 's2 s4', 's3 s5', 's4 s6', 's5 s6'];
  for (const change of ['link s4 s6 down', 'cost s6 s4 100']) {
    const sim = (await network(6, links, { near: 's2', far: 's6' })).run(15_000);
    sim.send('far', 'broadcast');
    t.deepEqual(sim.do(change).run(2000).send('near', 'far'), ['far'], change);
  }
});
