import test from 'ava';
import { simulate } from '../../dist/sim/index.js';
import { encodeHpdu } from '../../dist/wire/index.js';

const TRIANGLE = { switches: 'a b c', hosts: { ha: 'a', hc: 'c' }, links: ['a b', 'b c', 'a c'] };
const settled = async (source = TRIANGLE, options = {}) => (await simulate(source, options)).check();
const statesOf = (sim, name) => sim.status(name).ports.map(({ state }) => state);

async function timelineOf(seed, look = () => {}) {
  const sim = await simulate(
    { ...TRIANGLE, ageing: 3, links: ['a b', 'b c', { ends: 'a c', loss: 0.2 }] },
    { seed },
  );
  const events = [];
  sim.onEvent((event) => events.push(event));
  sim.watch(() => look(sim));
  sim.run(5000).do('send ha broadcast').run(5000).do('link a b down').run(10_000);
  return [events, sim.view()];
}

test('the same seed gives the same run, watched or not, and another seed another', async (t) => {
  t.deepEqual(await timelineOf(5), await timelineOf(5, (sim) => sim.view()));
  t.notDeepEqual(await timelineOf(5), await timelineOf(6));
});

test('on the course network, the three intended pairs alone can talk', async (t) => {
  const sim = await settled('course');
  const hosts = sim.topology.hosts.map(({ name }) => name);
  for (const host of hosts) sim.send(host, 'broadcast');
  const pairs = hosts.flatMap((a) =>
    hosts.filter((b) => a < b && sim.send(a, b).length === 1).map((b) => `${a} ${b}`),
  );
  t.deepEqual(pairs, ['host0 host2', 'host1 host4', 'host3 host5']);
  t.is(sim.port('switch2', 'switch0').state, 'blocking');
});

test('a frame takes as long as its links, and is lost with one that is cut under it', async (t) => {
  const slow = { ...TRIANGLE, links: ['a b', { ends: 'a c', 'delay-ms': 40 }] };
  const sim = await settled(slow, { protocol: 'none' });
  const startMs = sim.nowMs;
  t.deepEqual(sim.send('ha', 'hc'), ['hc']);
  t.is(sim.nowMs - startMs, 42);
  sim.do('send ha hc').run(20).do('link a c down', 'link a c up').run(100);
  t.is(sim.port('c', 'a').counters.rxFrames, 1);
});

test('a lossy link loses about its share', async (t) => {
  const sim = await settled({ ...TRIANGLE, links: [{ ends: 'a c', loss: 0.25 }] }, { protocol: 'none' });
  const arrived = Array.from({ length: 1000 }, () => sim.send('ha', 'hc')).flat().length;
  t.true(arrived > 700 && arrived < 800, `${arrived}`);
});

test('a one-way failure keeps the carrier and the other direction', async (t) => {
  const sim = await settled({ ...TRIANGLE, links: ['a c'] }, { protocol: 'none' });
  sim.do('one-way a c down');
  t.deepEqual([sim.send('ha', 'hc'), sim.send('hc', 'ha'), sim.port('c', 'a').up], [[], ['ha'], true]);
  t.is(sim.treeFaults(), undefined);
});

test('a port or switch that goes down takes the carrier from a cable, and not from a hub', async (t) => {
  const sim = await settled({ switches: 'a b c', links: ['a b', 'a b c'] });
  sim.do('port a eth1 down', 'port a eth2 down');
  t.deepEqual(
    sim.status('b').ports.map(({ up }) => up),
    [false, true],
  );
  sim.check().do('switch a stop');
  t.false(sim.view().statuses.has('a'));
  t.throws(() => sim.status('a'), { message: /a is stopped/ });
  sim.do('switch a start').check();
  t.deepEqual(statesOf(sim, 'a'), ['forwarding', 'forwarding']);
});

for (const [fault, mend] of [
  ['stop', 'start'],
  ['hang', 'resume'],
]) {
  test(`after "controller ${fault}" the lease holds and then blocks all but edge ports, until "${mend}"`, async (t) => {
    const sim = await settled();
    sim.do(`controller a ${fault}`).run(1900);
    t.deepEqual(statesOf(sim, 'a'), ['forwarding', 'forwarding', 'forwarding']);
    sim.run(700);
    t.deepEqual(statesOf(sim, 'a'), ['blocking', 'blocking', 'forwarding']);
    t.is(sim.check().status('c').root.rootId, sim.status('b').bridge.id);
    t.deepEqual(sim.do(`controller a ${mend}`).check().send('ha', 'hc'), ['hc']);
  });
}

test('a restart, and a hang within the lease, change nothing', async (t) => {
  const sim = await settled();
  t.is(sim.do('controller c restart').settle(), 0);
  t.is(sim.do('controller c hang').run(1000).do('controller c resume').settle(), 0);
  t.like(sim.status('c'), { controllerAttached: true, leaseExpiries: 0 });
});

test('switches may run different protocols, and swap them', async (t) => {
  const sim = await settled(TRIANGLE, { protocol: 'rstp', protocols: { b: 'stp' } });
  const protocols = () => ['a', 'b', 'c'].map((name) => sim.status(name).protocol);
  t.deepEqual(protocols(), ['rstp', 'stp', 'rstp']);
  sim.do('swap a stp', 'swap a pstp', 'swap b pstp', 'swap c pstp').check();
  t.deepEqual(protocols(), ['pstp', 'pstp', 'pstp']);
});

test('a controller that throws is named, and leaves its switch blocked', async (t) => {
  const broken = { name: 'broken', create: () => ({ handle: (event) => event.no.such.thing }) };
  const sim = await simulate(TRIANGLE, { protocols: { b: broken } });
  t.throws(() => sim.check(), {
    message: /^controller at .*: b: controller broken failed on a snapshot event: [^\n]*$/,
  });
  t.deepEqual(statesOf(sim, 'b'), ['blocking', 'blocking']);
});

test('an injected frame reaches the controller', async (t) => {
  const sim = await settled();
  t.false(sim.inject('a', 'ha', encodeHpdu('02:00:00:00:00:99')).run(10).port('a', 'ha').edge);
});

test('watchers hear of changes until they stop', async (t) => {
  const sim = await settled();
  const heard = [];
  const stop = sim.watch((switches) => heard.push(switches));
  sim.run(10_000).do('link b c down');
  stop();
  sim.do('link b c up');
  t.deepEqual(heard, [['b', 'c']]);
});

test('mistakes in calling it are named', async (t) => {
  await t.throwsAsync(simulate({ switches: 'a', links: ['a b'] }), {
    message: /^links.0: there is no switch "b"/,
  });
  await t.throwsAsync(simulate('ring:3', { seed: -1 }), { message: /"-1" is no valid seed/ });
  await t.throwsAsync(simulate('ring:3', { protocols: { s9: 'stp' } }), {
    message: /s9, which is no switch/,
  });
  const sim = await simulate('ring:3');
  t.throws(() => sim.run(NaN), { message: /milliseconds/ });
  t.throws(() => sim.do('link s1 s2 down', 'link s1 s9 down'), { message: /"s9"/ });
  t.is(sim.view().cutLinks.size, 0);
});

test('controllers arm reflexes unless they are told not to', async (t) => {
  const armed = async (options) =>
    (await simulate('ring:3', { protocol: 'rstp', ...options })).check().status('s2').reflexesArmed;
  t.true((await armed({})) > 0);
  t.true((await armed({ reflexes: true })) > 0);
  t.is(await armed({ reflexes: false }), 0);
});
