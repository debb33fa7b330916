import test from 'ava';
import { compose } from '../../../dist/view/draw/compose.js';
import { layoutOf } from '../../../dist/view/draw/layout.js';
import { simulate } from '../../../dist/sim/index.js';
import { ODDITIES } from './networks.js';

const sceneOf = async (sim) => compose(sim.view(), await layoutOf(sim.topology));
const boxesOf = ({ nodes, wires }) => [...nodes, ...wires.flatMap(({ ports }) => ports)];
const placesOf = (scene) => boxesOf(scene).map(({ id, x, y }) => [id, x, y]);
const holds = (box, { x, y }) => Math.abs(x - box.x) < box.width / 2 && Math.abs(y - box.y) < box.height / 2;

function* pointsOn(stops) {
  for (const [index, to] of stops.slice(1).entries()) {
    const from = stops[index];
    for (let share = 0; share <= 1; share += 0.02) {
      yield { x: from.x + share * (to.x - from.x), y: from.y + share * (to.y - from.y) };
    }
  }
}

const BUILT_INS = 'course ring:1 ring:2 mesh:5 line:12 grid:5x6 fattree:4 random:30'.split(' ');
const hosts = Object.fromEntries(Array.from({ length: 24 }, (_, index) => [`pc${index}`, 'a']));
const NETWORKS = [
  ...BUILT_INS.map((name) => [name, name]),
  ['a network of oddities', ODDITIES],
  ['a switch with 24 hosts', { switches: 'a b', hosts, links: ['a b'] }],
];

for (const [name, network] of NETWORKS) {
  test(`in ${name}, nothing covers a label`, async (t) => {
    const scene = await sceneOf(await simulate(network));
    const boxes = boxesOf(scene);
    const faults = new Set();
    for (const [index, a] of boxes.entries()) {
      for (const b of boxes.slice(index + 1)) {
        const reach = { ...a, width: a.width + b.width, height: a.height + b.height };
        if (holds(reach, b)) faults.add(`${a.id} covers ${b.id}`);
      }
    }
    for (const wire of scene.wires) {
      const [from, to] = [wire.from, wire.to].map((end) => boxes.find(({ id }) => id === end));
      const stops = [from, ...wire.ports, to];
      const others = boxes.filter((box) => !stops.includes(box));
      for (const point of pointsOn(stops)) {
        for (const box of others) if (holds(box, point)) faults.add(`${wire.id} runs through ${box.id}`);
      }
    }
    t.deepEqual([...faults], []);
  });
}

test('nothing moves when the tree changes, nor from one run to the next', async (t) => {
  const [first, second] = await Promise.all([simulate('random:8'), simulate('random:8')]);
  second.do('priority s5 0', 'link s1 s2 down').run(10_000);
  const [before, after] = await Promise.all([sceneOf(first), sceneOf(second)]);
  t.is(after.nodes.find(({ look }) => look === 'root').name, 's5');
  t.deepEqual(placesOf(after), placesOf(before));
});

test('a grid stands in rows, as it is numbered', async (t) => {
  const { nodes } = await sceneOf(await simulate('grid:3x3'));
  const switches = nodes.filter(({ look }) => look !== 'host').sort((a, b) => a.y - b.y || a.x - b.x);
  t.is(switches.map(({ name }) => name).join(' '), 's1 s2 s3 s4 s5 s6 s7 s8 s9');
  t.is(new Set(switches.map(({ y }) => y)).size, 3);
});

test('a scene shows hubs, backup ports, VLAN lists, and switches that are out', async (t) => {
  const sim = await simulate(ODDITIES, { protocol: 'rstp' });
  sim.run(60_000);
  const { nodes, wires } = await sceneOf(sim);
  const linesOn = (link) => wires.find((wire) => wire.link === link).ports.map(({ lines }) => lines.at(-1));
  t.like(
    nodes.find(({ name }) => name === 'lan'),
    { look: 'hub' },
  );
  t.like(
    nodes.find(({ name }) => name === 'carol'),
    { details: ['VLAN 10'] },
  );
  t.is(wires.filter(({ link }) => link === 'lan').length, 4);
  t.like(
    wires.find(({ link }) => link === 'core-left'),
    { label: 'VLAN 10,20', look: 'blocked' },
  );
  t.deepEqual(linesOn('core-left.2'), ['D FWD 4', 'R FWD 4']);
  t.deepEqual(linesOn('right-right'), ['D FWD 200k', 'B BLK 200k']);

  sim.do(
    { type: 'switch', switch: 'left', running: false },
    { type: 'controller', switch: 'right', running: false },
  );
  const looks = (await sceneOf(sim.run(100))).nodes.slice(0, 3).map(({ look }) => look);
  t.deepEqual(looks, ['root', 'stopped', 'uncontrolled']);
});
