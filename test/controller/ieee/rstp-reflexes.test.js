import test from 'ava';
import { deepCopy } from '../../../dist/controller/protocols/rstp/reflexes.js';
import { MockDataplane } from '../../../dist/sim/mock/index.js';
import rstp from '../../../dist/controller/protocols/rstp/index.js';
import { simulate } from '../../../dist/sim/index.js';
import { decodeBpdu } from '../../../dist/wire/index.js';
import { TRIANGLE } from '../../support/mesh.js';

const NAMES = ['s0', 's1', 's2'];
/** The link that is cut, the host that it cuts off from h0, and how many reflexes that fires at its switch. */
const FAILURES = { direct: ['t02', 2, 1], indirect: ['t01', 1, 3] };

const triangle = (options, ends = {}) =>
  simulate(
    {
      protocol: 'rstp',
      switches: Object.fromEntries(NAMES.map((name, at) => [name, 4096 * at])),
      hosts: { h0: 's0', h1: 's1', h2: 's2' },
      links: Object.entries(TRIANGLE).map(([name, pair]) => ({
        name,
        ends: ends[name] ?? pair.map((at) => NAMES[at]),
      })),
    },
    options,
  );

function rested(sim) {
  sim.run(10_000);
  for (const host of ['h0', 'h1', 'h2']) sim.send(host, 'broadcast');
  return sim;
}

for (const [kind, [link, index, fired]] of Object.entries(FAILURES)) {
  test(`reflexes alone mend the ${kind} failure of a link`, async (t) => {
    // The seed decides the order of the start, and so what each bridge last heard from the others.
    for (let seed = 0; seed <= 20; seed++) {
      const reflexes = seed > 0;
      const sim = rested(await triangle({ reflexes, seed }));
      sim.do(...NAMES.map((name) => `controller ${name} hang`), `link ${link} down`).run(10);
      t.deepEqual(sim.send('h0', `h${index}`), reflexes ? [`h${index}`] : [], `seed ${seed}`);
      t.notThrows(() => sim.do(...NAMES.map((name) => `controller ${name} resume`)).check());
    }
  });

  test(`reflexes change nothing that is said or set in the ${kind} failure`, async (t) => {
    const story = async (reflexes) => {
      const sim = rested(await triangle({ reflexes }));
      const byPort = {};
      sim.onEvent(({ kind, node, port, text }) => (byPort[`${node} ${port} ${kind}`] ??= []).push(text));
      const before = sim.status(NAMES[index]).reflexesFired;
      sim.do(`link ${link} down`).run(100);
      t.is(sim.status(NAMES[index]).reflexesFired - before, reflexes ? fired : 0);
      sim.run(9000);
      return byPort;
    };
    t.deepEqual(await story(true), await story(false));
  });
}

test('reflexes mend an indirect failure when the neighbour became an alternate without a word', async (t) => {
  const sim = await triangle({ reflexes: true });
  rested(sim.do('link t02 down').run(5000).do('link t02 up'));
  t.is(decodeBpdu(sim.port('s1', 'eth2').lastBpdu.frame).role, 'root');
  sim.do(...NAMES.map((name) => `controller ${name} hang`), 'link t01 down').run(10);
  t.deepEqual(sim.send('h0', 'h1'), ['h1']);
});

test('a host that comes and goes does not keep a bridge from preparing', async (t) => {
  const sim = rested(await triangle({ reflexes: true }));
  const { reflexesArmed } = sim.status('s2');
  t.is(sim.do('port s2 eth3 down').run(10).status('s2').reflexesArmed, 0);
  t.is(sim.do('port s2 eth3 up').run(100).status('s2').reflexesArmed, reflexesArmed);
});

test('a wrong guess at the neighbour leaves the answer to the controller', async (t) => {
  const t12 = [{ switch: 's1', cost: 300_000 }, { switch: 's2' }];
  const sim = rested(await triangle({ reflexes: true }, { t12 }));
  sim.do('link t01 down').run(10);
  t.is(sim.status('s2').reflexesFired, 1);
  t.deepEqual(sim.check().send('h0', 'h1'), ['h1']);
});

test('forecasts are made again when a timer has changed the answers', async (t) => {
  // A mended link starts topology-change timers, and the cuts fall before and after each ends.
  for (let waitMs = 3110; waitMs < 9000; waitMs += 500) {
    let created = 0;
    const protocol = { name: 'rstp', create: () => (created++, rstp.create()) };
    const sim = rested(await triangle({ reflexes: true, protocol }));
    sim
      .do('link t01 down')
      .run(5000)
      .do('link t01 up')
      .run(1500)
      .do('link t12 down', 'link t12 up')
      .run(waitMs);
    const { reflexesFired } = sim.status('s2');
    sim.do('link t02 down').check();
    t.true(sim.status('s2').reflexesFired > reflexesFired);
    t.is(created, NAMES.length, `a controller fell out of step after ${waitMs} ms`);
  }
});

function outlookOf(ports, change = () => {}) {
  const controller = rstp.create();
  change(controller);
  controller.handle({ type: 'snapshot', snapshot: new MockDataplane({ ports }).snapshot() }, 0);
  controller.handle({ type: 'tick' }, 3000);
  return controller.foresee(3000);
}

test('a bridge of many ports prepares only a few answers', (t) => {
  const trunks = (count) => Array(count).fill({ autoEdge: false });
  t.deepEqual(
    [4, 64, 1025].map((count) => outlookOf(trunks(count)).forecasts.length),
    [4, 16, 0],
  );
});

test("a controller whose handle was replaced does not act on the built-in's forecasts", (t) => {
  const wrap = (controller) => {
    const { handle } = controller;
    controller.handle = (event, nowMs) => handle(event, nowMs);
  };
  t.deepEqual(outlookOf([{ autoEdge: false }], wrap).forecasts, []);
});

test('a deep copy keeps classes and links, and shares nothing that can change', (t) => {
  class Node {
    list = [this];
    map = new Map([[this, new Set([this.list])]]);
  }
  const original = new Node();
  const copy = deepCopy(original);
  t.true(copy instanceof Node && copy.list[0] === copy && copy.map.get(copy).has(copy.list));
  t.false(copy === original || copy.list === original.list || copy.map.has(original));
});
