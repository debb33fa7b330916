// MSTP in the simulator, which holds every tree to the central one and watches each VLAN for loops.
import { join } from 'node:path';
import test from 'ava';
import { simulate } from '../../../dist/sim/index.js';
import { hasLoop, unsettled } from '../../../dist/topology/settled.js';
import { REPOSITORY } from '../../support/processes.js';

const example = async (options) => (await simulate(join(REPOSITORY, 'configs/mstp.yaml'), options)).check();
const inInstance = (sim, name, port, id) =>
  sim.port(name, port).instances.find(({ instance }) => instance === id);
const uplinks = (sim, id) => ['core1', 'core2'].map((core) => inInstance(sim, 'access', core, id).state);

test('in the example each group of VLANs has its own uplink, and either can carry both', async (t) => {
  const sim = await example();
  t.deepEqual(uplinks(sim, 1), ['forwarding', 'blocking']);
  t.deepEqual(uplinks(sim, 2), ['blocking', 'forwarding']);
  for (const fault of [[], ['link access core2 down'], ['link access core2 up', 'link access core1 down']]) {
    sim.do(...fault).run(20);
    t.deepEqual([sim.send('files', 'staff'), sim.send('course', 'student')], [['staff'], ['student']]);
    t.deepEqual([sim.send('staff', 'broadcast'), sim.send('student', 'broadcast')], [['files'], ['course']]);
    sim.check();
  }
});

test('a restart moves no port in any tree, and starts no topology change', async (t) => {
  const sim = await example();
  const events = [];
  sim.onEvent(
    ({ kind, text }) =>
      (['state', 'role'].includes(kind) || /topology change|proposal/.test(text)) && events.push(text),
  );
  sim.do(...['access', 'core1', 'core2'].map((name) => `controller ${name} restart`)).check();
  t.deepEqual(events, []);
});

test('when the lease runs out, a trunk blocks in every instance', async (t) => {
  const sim = (await example()).do('controller access hang').run(2600);
  t.deepEqual([...uplinks(sim, 1), ...uplinks(sim, 2)], Array(4).fill('blocking'));
  t.is(inInstance(sim, 'access', 'staff', 1).state, 'forwarding');
  sim.do('controller access resume').check();
});

test('a switch that changes to rstp and back keeps nothing of the other', async (t) => {
  const sim = (await example()).do('swap access rstp').check();
  t.deepEqual(uplinks(sim, 2), ['forwarding', 'blocking']);
  t.is(sim.status('access').instanceRoots, undefined);
  t.deepEqual(uplinks(sim.do('swap access mstp').check(), 2), ['blocking', 'forwarding']);
});

test('actions set a priority or a cost in one instance', async (t) => {
  const sim = (await example()).do('msti-priority core1 2 0').check();
  t.deepEqual(uplinks(sim, 2), ['forwarding', 'blocking']);
  t.deepEqual(uplinks(sim.do('msti-cost access 1 core1 900000').check(), 1), ['blocking', 'forwarding']);
  t.throws(() => sim.do('msti-priority core1 3 0'), { message: /no instance 3 \(it has 1, 2\)/ });
});

test('a region is one hop to the outside, and leaves by one master port', async (t) => {
  const inside = { region: 'r', msti1: 10 };
  const sim = await simulate({
    protocol: 'mstp',
    switches: {
      root: { protocol: 'rstp', priority: 0 },
      a: inside,
      b: inside,
      c: inside,
      far: { protocol: 'stp' },
    },
    links: ['root a', { ends: 'root c', cost: 11 }, 'a b', 'b c', 'c far'].map((link) => ({
      cost: 10,
      ends: link,
      ...(link.ends && link),
    })),
  });
  sim.check();
  t.deepEqual(
    ['a', 'b', 'c', 'far'].map((name) => sim.status(name).root.rootPathCost),
    [10, 10, 10, 20],
  );
  t.like(
    sim.status('c').instanceRoots.find(({ instance }) => instance === 0),
    { rootId: sim.status('a').bridge.id, rootPathCost: 20 },
  );
  const masters = () => ['a', 'c'].map((name) => inInstance(sim, name, 'root', 1).role);
  t.deepEqual(masters(), ['master', 'alternate']);
  sim.do('link root a down').check();
  t.deepEqual(masters(), ['disabled', 'master']);
});

test('64 instances each get their own tree', async (t) => {
  const ids = Array.from({ length: 64 }, (_, index) => 64 * index + 1);
  const rootedAt = (rest) =>
    Object.fromEntries(ids.flatMap((id) => (id % 3 === rest ? [[`msti${id}-priority`, 0]] : [])));
  const sim = await simulate({
    ...{
      protocol: 'mstp',
      region: 'r',
      ...Object.fromEntries(ids.map((id) => [`msti${id}`, `${id}-${id + 9}`])),
    },
    switches: { a: rootedAt(0), b: rootedAt(1), c: rootedAt(2) },
    links: ['a b', 'b c', 'a c'],
  });
  t.deepEqual([...sim.run(3000).treeFaults(), ...sim.violations], []);
  t.is(sim.port('b', 'a').lastBpdu.frame.length, 17 + 102 + 64 * 16);
  t.deepEqual(
    [1, 65, 129].map((id) => inInstance(sim, 'a', 'b', id).role),
    ['root', 'designated', 'designated'],
  );
});

test('the judges see a wrong tree and a loop that are in one instance alone', async (t) => {
  const sim = await example();
  const view = sim.view();
  t.false(hasLoop(view));
  view.statuses.get('access').ports[0].instances[1].state = 'forwarding';
  t.true(hasLoop(view));
  t.deepEqual(unsettled(view), [
    'access:eth1 in instance 2 is forwarding, but should be blocking as an alternate port',
  ]);

  const open = ({ number }) => ({ type: 'instance-state', instance: 2, port: number, state: 'forwarding' });
  const handle = ({ snapshot }) => ({ commands: snapshot?.ports.map(open) ?? [] });
  const reckless = await simulate(sim.topology, { protocol: { name: 'open', create: () => ({ handle }) } });
  t.like(reckless.run(100).violations, [{ kind: 'loop', vlan: 20 }]);
  t.regex(reckless.violations[0].message, /^frames of VLAN 20 can circle/);
});
