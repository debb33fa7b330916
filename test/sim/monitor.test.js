import test from 'ava';
import { Forest } from '../../dist/base/forest.js';
import { simulate } from '../../dist/sim/index.js';
import { Random } from '../../dist/base/random.js';

const kindsOf = (sim) => sim.violations.map(({ kind }) => kind);
const loopless = async (links) => {
  const sim = await simulate({ switches: 'a b c', links }, { protocol: 'none' });
  return sim.run(100).violations.length === 0;
};

/** A protocol that sets each port to `stateOf(bridge, port, nowMs)` every second. */
const scripted = (stateOf) => ({
  name: 'scripted',
  create() {
    let snapshot;
    return {
      handle(event, nowMs) {
        snapshot ??= event.snapshot;
        const commands = snapshot.ports.map(({ number: port }) => ({
          type: 'state',
          port,
          state: stateOf(snapshot.bridge.name, port, nowMs) ? 'forwarding' : 'blocking',
        }));
        return { commands, deadlineMs: nowMs + 1000 };
      },
    };
  },
});

test('the forest agrees with counting components, through random changes', (t) => {
  const random = new Random(1);
  const forest = new Forest();
  const edges = new Map();
  const verdicts = new Set();
  for (let key = 0; key < 5000; key++) {
    if (edges.size > random.between(3, 11)) {
      const old = random.pick([...edges.keys()]);
      edges.delete(old);
      forest.remove(old);
    } else {
      edges.set(key, [random.between(0, 11), random.between(0, 11)]);
      forest.add(key, ...edges.get(key));
    }
    let parts = Array.from({ length: 12 }, (_, vertex) => vertex);
    for (const [a, b] of edges.values()) parts = parts.map((part) => (part === parts[a] ? parts[b] : part));
    verdicts.add(`${forest.hasCycle} ${edges.size > 12 - new Set(parts).size}`);
  }
  t.deepEqual([...verdicts].sort(), ['false false', 'true true']);
});

test('every shape of cycle is a loop, and no shape of tree', async (t) => {
  t.false(await loopless(['a b', 'b c', 'c a']));
  t.false(await loopless(['a b', 'a b']));
  t.false(await loopless(['a a']));
  t.false(await loopless(['a b b']));
  t.false(await loopless(['a b c', 'b c']));
  t.true(await loopless(['a b', 'b c']));
  t.true(await loopless(['a b c']));
});

test('a storm on a mesh with no spanning tree ends in a report', async (t) => {
  const sim = await simulate('mesh:8', { protocol: 'none' });
  t.true(sim.run(100).send('h1', 'broadcast').length > 7);
  t.deepEqual(kindsOf(sim), ['loop', 'storm']);
  t.throws(() => sim.check(), {
    message: /storm at .*: the frame that h1 sent at 0.1 s was switched 512 times/,
  });
});

test('a loop is reported with its ports, its start and its end', async (t) => {
  const sim = await simulate('ring:3', { protocol: 'none' });
  const [loop, ...rest] = sim.run(1000).do('link s1 s2 down').violations;
  t.deepEqual(loop.ports.map(({ node }) => node).sort(), ['s1', 's2', 's3']);
  t.true(loop.timeMs < 100);
  t.is(loop.endMs, 1000);
  t.deepEqual(rest, []);
});

test('a loop that frames can only go round one way still counts', async (t) => {
  const sim = await simulate('ring:3', { protocol: 'none' });
  sim.do('one-way s1 s2 down', 'one-way s1 s3 down').run(1000);
  t.deepEqual(kindsOf(sim), []);
  sim.do('one-way s1 s3 up');
  t.deepEqual(kindsOf(sim), ['loop']);
});

test('a batch that moves the blocked port is judged whole', async (t) => {
  const protocol = scripted((name, port, nowMs) => name !== 's3' || port !== (nowMs < 5000 ? 2 : 3));
  const sim = await simulate('ring:3', { protocol });
  t.deepEqual(kindsOf(sim.run(10_000)), []);
  t.is(sim.port('s3', 'eth3').state, 'blocking');
});

test('a tree that has no loop, but is not the right one, is reported', async (t) => {
  const sim = await simulate('ring:3', { protocol: scripted((name, port) => name !== 's3' || port !== 3) });
  t.throws(() => sim.check(), {
    message: /^wrong-tree .*s3:eth3 is blocking, but should be forwarding as the root port/,
  });
});

test('a network that never comes to rest is reported', async (t) => {
  const sim = await simulate('line:2', { protocol: scripted((name, port, nowMs) => nowMs % 2000 < 1000) });
  t.is(sim.settle(), undefined);
  t.deepEqual(kindsOf(sim), ['unsettled']);
});

test('too many frames at once are refused before memory runs out', async (t) => {
  const sim = await simulate('line:2', { protocol: 'none' });
  const [{ name: host, mac }] = sim.topology.hosts;
  const send = { type: 'send', host, source: mac, destination: mac, length: 65535 };
  t.throws(() => sim.do(...Array(5000).fill(send)), { message: /more than 256 MiB of frames/ });
});
