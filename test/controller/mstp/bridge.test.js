// One MSTP bridge among scripted neighbours.
import test from 'ava';
import mstp from '../../../dist/controller/protocols/mstp/index.js';
import rstp from '../../../dist/controller/protocols/rstp/index.js';
import { ControllerSession } from '../../../dist/controller/runtime/session.js';
import { MockDataplane } from '../../../dist/sim/mock/index.js';
import {
  commandsOf,
  config,
  DOWNSTREAM,
  listen,
  ME,
  messages,
  ROOT,
  rst,
  standing,
  start,
  UPSTREAM,
} from '../ieee/neighbours.js';
import { lastSent, mst, msti, REGION, standingIn, startBridge } from './neighbours.js';

const flushes = (mock) =>
  commandsOf(mock, 'instance-flush').map(({ instance, port }) => `${instance}:${port}`);

/** A neighbour below this bridge that agrees in every tree. */
const agreeing = (fields) =>
  mst({
    ...{ role: 'root', agreement: true, from: DOWNSTREAM, exit: ROOT, internalCost: 900_000 },
    instances: [1, 2].map((id) => msti(id, { role: 'root', internalCost: 900_000, bridgePriority: 0x9000 })),
    ...fields,
  });

test('a bridge whose file names no region is one of its own, named for its address', (t) => {
  t.like(lastSent(start(mstp), 1).mst, {
    region: { name: '02:00:00:00:00:01', revision: 0, digest: 'ac36177f50283cd4b83821d8ab26de62' },
    remainingHops: 20,
  });
});

test('inside the region a hop adds to the internal cost, and takes a hop but no age', (t) => {
  const mock = startBridge();
  mock.receive(1, mst({ rootPathCost: 7, from: UPSTREAM }));
  const { vector, times, mst: part } = lastSent(mock, 2);
  t.deepEqual(vector, { rootId: ROOT, rootPathCost: 7, bridgeId: UPSTREAM, portId: 0x8002 });
  t.is(times.messageAgeS, 0);
  t.like(part, { region: REGION, bridgeId: ME, internalCost: 200_000, remainingHops: 19 });
  t.like(part.instances[1], {
    regionalRootId: '1002.02000000000a',
    internalCost: 200_000,
    remainingHops: 19,
  });
  t.deepEqual(standingIn(mock, 2), ['root forwarding', 'designated blocking']);
});

test('word with one hop left is not kept, in the CIST or in one instance alone', (t) => {
  const mock = startBridge();
  mock.receive(1, mst({ instances: [msti(1, { remainingHops: 1 }), msti(2, { remainingHops: 2 })] }));
  t.deepEqual(
    [mock.port(1).role, ...mock.port(1).instances.map(({ role }) => role)],
    ['root', 'designated', 'root'],
  );
  mock.receive(1, mst({ remainingHops: 1 }));
  t.is(mock.root.rootId, ME);
});

for (const [frame, reason] of [
  [mst({ region: { name: 'Lab' } }), 'is in another region: its name is "Lab", not "lab"'],
  [mst({ region: { revision: 2 } }), 'is in another region: its revision is 2, not 0'],
  [
    mst({ region: { digest: '0'.repeat(32) } }),
    `is in another region: its digest is ${'0'.repeat(32)}, not ${REGION.digest}, so it groups the VLANs otherwise`,
  ],
  [
    mst({ region: { name: '\x1b', revision: 2 } }),
    'is in another region: its name is "\\u001b", not "lab", and its revision is 2, not 0',
  ],
  [mst().subarray(0, -1), 'sends RSTP BPDUs'],
  [rst(), 'sends RSTP BPDUs'],
  [config(), 'sends STP BPDUs'],
]) {
  test(`a root port is the master port when ${frame.length} bytes show that the neighbour ${reason}`, (t) => {
    const mock = startBridge();
    mock.receive(1, frame);
    t.is(mock.port(1).reason.split('; ')[1], `a boundary port, as a neighbour ${reason}`);
    t.deepEqual(standingIn(mock, 1), ['master forwarding', 'designated blocking']);
    const sent = lastSent(mock, 2);
    t.like(sent, { vector: { rootPathCost: 200_000, bridgeId: ME }, times: { messageAgeS: 1 } });
    t.like(sent.mst.instances[0], { regionalRootId: '8001.020000000001', master: true, remainingHops: 20 });
    mock.receive(1, mst());
    t.notRegex(mock.port(1).reason, /boundary/);
    t.is(standingIn(mock, 1)[0], 'root forwarding');
  });
}

test('a port falls back to STP alone, and names its own bridge there', (t) => {
  const mock = startBridge();
  listen(mock, 8, { 1: mst(), 2: config({ rootId: DOWNSTREAM }) });
  t.like(messages(mock, 2).at(-1), {
    kind: 'config',
    vector: { rootId: ROOT, rootPathCost: 0, bridgeId: ME },
  });
  t.deepEqual(lastSent(mock, 1).mst.region, REGION);
  listen(mock, 30, { 1: mst() });
  t.deepEqual(standingIn(mock, 2), ['root forwarding', 'designated forwarding']);
});

test('a port that has heard STP waits out max age before it opens', (t) => {
  const mock = startBridge();
  mock.receive(2, config({ rootPathCost: 1, bridgeId: UPSTREAM }));
  listen(mock, 20, { 1: mst() });
  t.deepEqual(standing(mock), ['root forwarding', 'designated learning']);
});

test("an agreement opens an instance's port only if it names this bridge's way out of the region", (t) => {
  const mock = startBridge();
  mock.receive(1, mst());
  listen(mock, 40, { 1: mst(), 2: agreeing({ exit: DOWNSTREAM, rootPathCost: 5 }) });
  t.is(standingIn(mock, 1)[1], 'designated learning');
  mock.receive(2, agreeing());
  t.is(standingIn(mock, 1)[1], 'designated forwarding');
});

test("when the region's way out moves here, the instances are cut before the master port opens", (t) => {
  const mock = startBridge({ ports: 3 });
  const outside = { rootPathCost: 900_000, exit: UPSTREAM };
  mock.receive(1, mst({ ...outside, from: UPSTREAM }));
  mock.receive(2, agreeing(outside));
  t.deepEqual(standingIn(mock, 1), ['root forwarding', 'designated forwarding', 'designated blocking']);
  mock.receive(3, rst({ proposal: true }));
  t.deepEqual(standingIn(mock, 1), ['root blocking', 'designated blocking', 'master forwarding']);
  mock.receive(
    1,
    mst({ role: 'root', rootPathCost: 200_000, exit: ME, from: UPSTREAM, internalCost: 200_000 }),
  );
  t.is(standingIn(mock, 1)[0], 'root forwarding');
});

test('a change in one instance flushes that instance, and one from outside flushes all', (t) => {
  const mock = startBridge({ ports: 3 });
  const outsider = (fields) =>
    rst({ role: 'root', agreement: true, bridgeId: DOWNSTREAM, rootPathCost: 9, ...fields });
  listen(mock, 6, { 1: mst(), 2: agreeing(), 3: outsider() });
  mock.clear();
  mock.receive(1, mst({ instances: [msti(1), msti(2, { topologyChange: true })] }));
  t.deepEqual(flushes(mock), ['2:2', '2:3']);
  const { topologyChange, mst: part } = lastSent(mock, 2);
  t.deepEqual([topologyChange, ...part.instances.map((each) => each.topologyChange)], [false, false, true]);
  mock.clear();
  mock.receive(3, outsider({ topologyChange: true }));
  t.deepEqual(flushes(mock).sort(), ['0:1', '0:2', '1:1', '1:2', '2:1', '2:2']);
  t.deepEqual(commandsOf(mock, 'flush'), []);
});

test("an instance's priorities and costs change that instance alone", (t) => {
  const mock = startBridge();
  listen(mock, 2, { 1: mst(), 2: mst({ from: UPSTREAM, exit: ROOT }) });
  mock.setInstance(2, { port: 2, cost: 5 });
  t.deepEqual(standingIn(mock, 1), ['root forwarding', 'alternate blocking']);
  t.deepEqual(standingIn(mock, 2), ['alternate blocking', 'root forwarding']);
  mock.setInstance(1, { priority: 0 });
  t.is(lastSent(mock, 1).mst.instances[0].regionalRootId, '0001.020000000001');
  t.is(mock.root.rootId, ROOT);
});

test('a guarded port is shut in every instance', (t) => {
  const mock = startBridge({ ports: [{ adminEdge: true, bpduGuard: true }] });
  t.deepEqual(standingIn(mock, 2), ['designated forwarding']);
  mock.receive(1, mst());
  t.deepEqual([...standing(mock), ...standingIn(mock, 2)], ['disabled blocking', 'disabled blocking']);
});

test('a dataplane without instances is refused, by name', (t) => {
  const { features, ...snapshot } = new MockDataplane().snapshot();
  t.true(features.includes('instances'));
  t.throws(
    () => new ControllerSession(mstp).receive({ sequence: 1, body: { type: 'snapshot', snapshot } }, 0),
    {
      message: /mstp cannot run: the dataplane of mock lacks the feature "instances"/,
    },
  );
});

test("to rstp on a hub, one bridge of a region does not withdraw another's claim", (t) => {
  const mock = start(rstp, { ports: [{ pointToPoint: false }] });
  mock.receive(1, mst());
  mock.receive(1, agreeing());
  t.deepEqual(standing(mock), ['root forwarding']);
});
