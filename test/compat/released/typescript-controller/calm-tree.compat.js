import test from 'ava';
import { MockDataplane } from 'treeswitch/mock';
import { simulate } from 'treeswitch/sim';
import { encodeBpdu } from 'treeswitch/wire';
import calmTree from './dist/calm-tree.js';

const ROOT = '1000.020000000009';
const NEIGHBOUR = '2000.020000000005';

function bpdu(bridgeId, rootPathCost, messageAgeS = 0) {
  return encodeBpdu('02:00:00:00:00:09', {
    kind: 'config',
    vector: { rootId: ROOT, rootPathCost, bridgeId, portId: 0x8001 },
    times: { messageAgeS, maxAgeS: 40, helloS: 1, forwardDelayS: 4 },
  });
}

/** Plays the rest of a triangle for some seconds: the root on port 1, and a better bridge on port 2. */
function playTriangle(mock, seconds, { rootIsHeard = true } = {}) {
  for (let second = 0; second < seconds; second++) {
    if (rootIsHeard) mock.receive(1, bpdu(ROOT, 0));
    mock.receive(2, bpdu(NEIGHBOUR, 19, 1));
    mock.advance(1000);
  }
}

function settledTriangle() {
  const mock = new MockDataplane({ ports: 3 }).attach(calmTree);
  playTriangle(mock, 5);
  mock.clear();
  return mock;
}

const ports = (mock) => mock.ports.map(({ role, state }) => `${role} ${state}`);

test('alone, a bridge is the root, and forwards to hosts at once and elsewhere after 4 s', (t) => {
  const mock = new MockDataplane({ ports: [{ adminEdge: true }, {}] }).attach(calmTree);
  t.is(mock.root.rootId, mock.bridge.id);
  mock.advance(3999);
  t.deepEqual(ports(mock), ['designated forwarding', 'designated listening']);
  mock.advance(1);
  t.is(mock.port(2).state, 'forwarding');
});

test('in a triangle, it blocks the second way to the root and says why', (t) => {
  const mock = settledTriangle();
  t.deepEqual(mock.root, { rootId: ROOT, rootPathCost: 19, rootPort: 1 });
  t.deepEqual(ports(mock), ['root forwarding', 'alternate blocking', 'designated forwarding']);
  t.regex(mock.port(2).reason, /on bridge ID/);
});

test('only designated ports send, once a second', (t) => {
  const mock = settledTriangle();
  playTriangle(mock, 3);
  t.deepEqual(
    mock.sent().map(({ port }) => port),
    [3, 3, 3],
  );
  t.like(mock.sent()[0].message, { vector: { rootId: ROOT, rootPathCost: 19 }, times: { messageAgeS: 1 } });
});

test('the blocked port takes over when the root port loses its link', (t) => {
  const mock = settledTriangle();
  mock.setLink(1, false);
  t.deepEqual(ports(mock), ['disabled disabled', 'root listening', 'designated listening']);
  playTriangle(mock, 4);
  t.deepEqual(ports(mock), ['disabled disabled', 'root forwarding', 'designated forwarding']);
});

test('a neighbour that falls silent is forgotten', (t) => {
  const mock = settledTriangle();
  playTriangle(mock, 3, { rootIsHeard: false });
  t.like(mock.root, { rootPathCost: 38, rootPort: 2 });
});

test('a change of cost moves the root port', (t) => {
  const mock = settledTriangle();
  mock.setPort(1, { cost: 100 });
  t.is(mock.root.rootPort, 2);
});

test('word of a root that has come too far is not believed', (t) => {
  const mock = new MockDataplane().attach(calmTree);
  mock.receive(1, bpdu(NEIGHBOUR, 760, 40));
  t.is(mock.root.rootId, mock.bridge.id);
});

test('a restart changes no port', (t) => {
  const mock = settledTriangle();
  mock.detach();
  mock.advance(500);
  mock.attach(calmTree);
  playTriangle(mock, 10);
  t.deepEqual(
    mock.commands.filter(({ type }) => type === 'state'),
    [],
  );
});

test('a simulated ring heals after a cut, and never loops', async (t) => {
  const sim = await simulate('ring:5', { protocol: calmTree });
  sim.check().do('link s1 s2 down').check();
  t.deepEqual(sim.send('h1', 'h2'), ['h2']);
});
