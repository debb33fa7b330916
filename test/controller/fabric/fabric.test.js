import test from 'ava';
import { simulate } from 'treeswitch/sim';
import { encodePacket } from 'treeswitch/wire';

const started = async (source, options) =>
  (await simulate(source, { protocol: 'fabric', ...options })).run(500);
const namesOf = (sim) => sim.topology.switches.map(({ name }) => name);
const macOf = (sim, host) => sim.topology.hosts.find(({ name }) => name === host).mac;
const carried = (sim, name, port) => {
  const { txFrames, txControl } = sim.port(name, port).counters;
  return txFrames - txControl;
};

/** After this, frames between them need no controller. */
function introduce(sim, ...hosts) {
  for (const from of [...hosts, ...hosts]) for (const to of hosts) if (from !== to) sim.send(from, to);
  return sim.run(50);
}

function sendFlows(sim, count) {
  const headers = { src: macOf(sim, 'h1'), dst: macOf(sim, 'h2'), ipSrc: '10.0.0.1', ipDst: '10.0.0.2' };
  for (let srcPort = 1; srcPort <= count; srcPort++)
    sim.inject('s1', 'h1', encodePacket({ ...headers, srcPort }));
  sim.run(10);
}

for (const [source, ports] of [
  ['leaf-spine:2x4', ['s3', 's4', 's5', 's6']],
  ['ring:2', ['eth2', 'eth3']],
]) {
  test(`flows in ${source} share all shortest paths, and each arrives once`, async (t) => {
    const sim = introduce(await started(source), 'h1', 'h2');
    const counts = () => [carried(sim, 's2', 'h2'), ...ports.map((port) => carried(sim, 's1', port))];
    const before = counts();
    sendFlows(sim, 200);
    const [arrived, ...shares] = counts().map((count, index) => count - before[index]);
    t.is(arrived, 200);
    t.true(Math.min(...shares) > 120 / ports.length, String(shares));
  });
}

test('each cut of a ring is mended within 100 ms, for unicast and floods', async (t) => {
  const sim = introduce(await started('ring:5'), 'h1', 'h2', 'h3');
  for (const link of ['s1 s2', 's2 s3', 's3 s4', 's4 s5', 's1 s5']) {
    sim.do(`link ${link} down`).run(100);
    t.deepEqual([sim.send('h1', 'h3'), sim.send('h1', 'broadcast')], [['h3'], ['h2', 'h3', 'h4', 'h5']]);
    sim.do(`link ${link} up`).run(100);
  }
  t.notThrows(() => sim.check());
});

test('a flood that has crossed a link just before its cut does not come back by the new one', async (t) => {
  const names = [...'abcde'];
  const links = names.map((name, index) => ({ ends: [name, names[(index + 1) % 5]], 'delay-ms': 8 }));
  const hosts = Object.fromEntries(names.map((name) => [`h${name}`, name]));
  const sim = introduce(await started({ switches: names, hosts, links }), 'ha', 'hb').run(500);
  const receivers = [];
  sim.onEvent(({ node, text }) => text.startsWith('receives') && receivers.push(node));
  for (const neighbour of ['b', 'e']) {
    sim.do('send ha broadcast').run(10).do(`link a ${neighbour} down`).run(500);
    t.deepEqual(receivers.splice(0).sort(), ['hb', 'hc', 'hd', 'he']);
    sim.do(`link a ${neighbour} up`).run(500);
  }
});

test('a restart loses no frame, though the switches come back one by one', async (t) => {
  const sim = introduce(await started('leaf-spine:3x2'), 'h1', 'h2', 'h3');
  const names = namesOf(sim);
  const changedMs = sim.lastChangeMs;
  const streamFor = (durationMs) => {
    for (const endMs = sim.nowMs + durationMs; sim.nowMs < endMs;)
      t.deepEqual([sim.send('h1', 'h2'), sim.send('h3', 'broadcast')], [['h2'], ['h1', 'h2']]);
  };
  sim.do(...names.map((name) => `controller ${name} stop`));
  streamFor(1200);
  for (const name of names) {
    sim.do(`controller ${name} start`);
    streamFor(150);
  }
  for (const name of ['s1', 's4']) {
    sim.do(`controller ${name} restart`);
    streamFor(100);
  }
  streamFor(3500);
  t.is(sim.lastChangeMs, changedMs);
});

test('unicast leaves a spine at once when its attachment ends, and floods when its lease has', async (t) => {
  const sim = introduce(await started('leaf-spine:2x2'), 'h1', 'h2');
  for (const spine of ['s3', 's4']) {
    sim.do(`controller ${spine} stop`).run(20);
    const before = carried(sim, 's1', spine);
    sendFlows(sim, 20);
    t.is(carried(sim, 's1', spine), before);
    t.deepEqual(sim.run(3500).send('h1', 'broadcast'), ['h2']);
    sim.do(`controller ${spine} start`).run(500);
  }
  t.notThrows(() => sim.check());
});

test('a host that moves is found by its first unicast frame, and again when it moves back', async (t) => {
  const sim = introduce(await started('ring:4'), 'h1', 'h2', 'h3');
  const [roamer, h2] = [macOf(sim, 'h1'), macOf(sim, 'h2')];
  for (const place of [3, 1, 3]) {
    sim.inject(`s${place}`, `h${place}`, encodePacket({ src: roamer, dst: h2 })).run(20);
    const counts = () => [1, 3].map((number) => carried(sim, `s${number}`, `h${number}`));
    const before = counts();
    sim.send('h2', roamer);
    t.deepEqual(
      counts().map((count, index) => count - before[index]),
      place === 1 ? [1, 0] : [0, 1],
    );
  }
});

test('a VLAN that the tree does not span is still whole, and apart from the other', async (t) => {
  const sim = await started({
    switches: 'a b',
    hosts: { a1: 'a', b1: 'b', a2: { switch: 'a', vlan: 2 }, b2: { switch: 'b', vlan: 2 } },
    links: [1, 2].map((vlan) => ({ ends: 'a b', vlans: [vlan] })),
  });
  for (let round = 0; round < 3; round++, sim.run(50)) {
    const sends = ['a1 broadcast', 'a2 broadcast', 'b1 a1', 'b2 a2', 'a1 b2'];
    t.deepEqual(
      sends.map((words) => sim.send(...words.split(' ')).join()),
      ['b1', 'b2', 'a1', 'a2', ''],
    );
  }
});

test('a switch that is cabled to itself blocks both ends', async (t) => {
  const sim = (await started('ring:1')).check();
  t.like(sim.status('s1').ports, [
    { state: 'forwarding' },
    ...Array(2).fill({ role: 'backup', state: 'blocking' }),
  ]);
});

for (const protocol of ['rstp', 'stp', 'pstp']) {
  test(`a port that hears ${protocol} blocks and says so, until that switch joins the fabric`, async (t) => {
    const sim = (await started('ring:3', { protocols: { s3: protocol } })).run(40_000);
    t.like(sim.port('s1', 's3'), { state: 'blocking', problem: 'mismatch' });
    t.regex(sim.port('s1', 's3').reason, /foreign bridge/);
    t.deepEqual(sim.send('h1', 'broadcast'), ['h2']);
    t.deepEqual(sim.do('swap s3 fabric').run(1000).send('h1', 'broadcast'), ['h2', 'h3']);
    t.notThrows(() => sim.check());
  });
}

test('the rules for hosts that have fallen silent go', async (t) => {
  const sim = await started({ ageing: 10, switches: 'a b', hosts: { h1: 'a', h2: 'b' }, links: ['a b'] });
  const rules = () => sim.status('a').rules.map(({ name }) => name);
  const atFirst = rules();
  introduce(sim, 'h1', 'h2');
  t.true(rules().length > atFirst.length);
  sim.run(125_000);
  t.deepEqual(rules(), atFirst);
  t.deepEqual(sim.send('h1', 'h2'), ['h2']);
});
