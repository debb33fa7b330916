import test from 'ava';
import rstp from '../../../dist/controller/protocols/rstp/index.js';
import { agreement, commandsOf, config, DOWNSTREAM, listen, ME, messages, ROOT, rst } from './neighbours.js';
import { sentAt, standing, start, statesOf, tcn, UPSTREAM } from './neighbours.js';
import { flushed, OTHER_WAY, settled, STEADY } from './rstp-bridge.js';

test('a proposal, byte for byte', (t) => {
  const wanted = `0180c2000000 020000010001 0027 424203 0000 02 02 0e
    8000020000000001 00000000 8000020000000001 8001 0000 1400 0200 0f00 00 00000000000000`;
  t.is(Buffer.from(start(rstp).sent(1)[0].frame).toString('hex'), wanted.replace(/\s/g, ''));
});

test('an agreement opens a point-to-point port at once', (t) => {
  const mock = start(rstp);
  mock.receive(1, agreement({ rootId: ME }));
  t.deepEqual(statesOf(mock, 1), [[0, 'forwarding']]);
});

test('on a shared segment an agreement counts for nothing', (t) => {
  const mock = start(rstp, { ports: [{ pointToPoint: false }] });
  listen(mock, 30, { 1: agreement({ rootId: ME }) });
  t.deepEqual(statesOf(mock, 1), [
    [20_000, 'learning'],
    [22_000, 'forwarding'],
  ]);
});

test('an agreement to a better root than this bridge knows opens nothing', (t) => {
  const mock = start(rstp);
  mock.receive(1, agreement());
  t.is(mock.port(1).state, 'blocking');
});

test('a proposal with worse news blocks the designated ports before it is agreed to', (t) => {
  const mock = settled();
  mock.setLink(3, false);
  mock.receive(1, rst({ rootPathCost: 5, proposal: true }));
  t.deepEqual(standing(mock), [
    'root forwarding',
    'designated blocking',
    'disabled disabled',
    'designated forwarding',
  ]);
  t.like(messages(mock, 1), [{ role: 'root', agreement: true }]);
  t.like(messages(mock, 2), [{ proposal: true, forwarding: false }]);
  t.true(
    mock.commands.findIndex(({ type }) => type === 'state') <
      mock.commands.findIndex(({ type }) => type === 'send'),
  );
});

test('a proposal with better news blocks nothing', (t) => {
  const mock = settled();
  mock.setLink(3, false);
  mock.receive(1, rst({ rootId: '0000.02000000000f', bridgeId: ROOT, proposal: true }));
  t.deepEqual(commandsOf(mock, 'state'), []);
  t.true(messages(mock, 1)[0].agreement);
});

test('an alternate port agrees to a proposal', (t) => {
  const mock = settled();
  mock.receive(3, rst({ ...OTHER_WAY, proposal: true }));
  t.like(messages(mock, 3), [{ role: 'alternate', agreement: true }]);
});

test('a direct failure is healed in the step that reports it', (t) => {
  const mock = settled();
  mock.setLink(1, false);
  t.deepEqual(standing(mock).slice(1), ['designated forwarding', 'root forwarding', 'designated forwarding']);
  t.like(messages(mock, 3), [{ role: 'root', topologyChange: true }]);
  t.deepEqual(flushed(mock), [2]);
});

test("a neighbour's failure is healed in two steps, with no time between", (t) => {
  const mock = settled();
  mock.receive(3, rst({ ...OTHER_WAY, rootId: UPSTREAM, rootPathCost: 0 }));
  t.like(messages(mock, 3), [{ role: 'designated', proposal: true, vector: { rootId: ROOT } }]);
  mock.receive(3, agreement({ bridgeId: UPSTREAM }));
  t.deepEqual(statesOf(mock, 3), [[20_000, 'forwarding']]);
  t.deepEqual(flushed(mock), [1, 2]);
});

test('the old root port blocks in the step in which the new one opens', (t) => {
  const mock = settled();
  mock.receive(1, rst({ rootId: DOWNSTREAM, bridgeId: ROOT }));
  t.deepEqual(standing(mock).slice(0, 3), [
    'designated blocking',
    'designated forwarding',
    'root forwarding',
  ]);
});

test("information ages out after three of the sender's hello times", (t) => {
  for (const [helloS, lastsMs] of [
    [2, 6000],
    [1, 3000],
    [0, 3000],
    [10, 30_000],
    [200, 30_000],
  ]) {
    const mock = start(rstp);
    mock.receive(1, rst({ times: { helloS } }));
    mock.advance(lastsMs - 1);
    t.is(mock.root.rootId, ROOT);
    mock.advance(1);
    t.is(mock.root.rootId, ME);
  }
});

test('the age grows by one a bridge, up to max age', (t) => {
  const mock = start(rstp);
  mock.receive(1, rst({ times: { messageAgeS: 19, helloS: 5, forwardDelayS: 12 } }));
  t.deepEqual(messages(mock, 2).at(-1).times, { messageAgeS: 20, maxAgeS: 20, helloS: 2, forwardDelayS: 12 });
  mock.receive(1, rst({ times: { messageAgeS: 20 } }));
  t.is(mock.root.rootId, ME);
});

test('a port that disputes is kept from forwarding for as long as it does', (t) => {
  const mock = settled();
  listen(mock, 60, { ...STEADY, 2: rst({ rootId: DOWNSTREAM, learning: true }) });
  t.deepEqual(statesOf(mock, 2)[0], [20_000, 'blocking']);
  t.false(statesOf(mock, 2).some(([, state]) => state === 'forwarding'));
  listen(mock, 6, STEADY);
  t.is(mock.port(2).state, 'forwarding');
});

test('a recent backup port waits two hello times before it forwards as the root port', (t) => {
  const mock = start(rstp);
  mock.receive(2, mock.sent(1)[0].frame);
  t.is(mock.port(2).role, 'backup');
  listen(mock, 6, { 2: rst() });
  t.deepEqual(statesOf(mock, 2), [
    [2000, 'learning'],
    [4000, 'forwarding'],
  ]);
});

test('a change flushes the other non-edge ports, and is passed on for a hello time and a second', (t) => {
  const mock = settled();
  mock.receive(2, agreement({ topologyChange: true }));
  listen(mock, 10, STEADY);
  t.deepEqual(flushed(mock), [1]);
  t.deepEqual(sentAt(mock, 1), [20_000, 22_000]);
  t.deepEqual(
    mock
      .sent()
      .filter(({ message }) => message.topologyChange)
      .map(({ port }) => port),
    [1, 1],
  );
});

test('six BPDUs may leave at once, and then one a second', (t) => {
  const mock = settled();
  for (let cost = 1; cost <= 25; cost++) {
    mock.receive(1, rst({ rootPathCost: cost }));
    mock.advance(100);
  }
  mock.advance(1000);
  t.deepEqual(
    sentAt(mock, 2).map((atMs) => atMs - 20_000),
    [0, 100, 200, 300, 400, 500, 1000, 2000, 3000],
  );
  t.is(messages(mock, 2).at(-1).vector.rootPathCost, 200_025);
});

test('at a hello time of 1 s, news still need not wait', (t) => {
  const mock = settled({ helloS: 1 });
  for (let cost = 1; cost <= 10; cost++) mock.receive(1, rst({ rootPathCost: cost }));
  listen(mock, 10.5, STEADY);
  mock.clear();
  mock.setLink(1, false);
  t.is(mock.sent(2).length, 1);
});

test('an unanswered port becomes an edge port after 3 s, or max age if shared, unless edge=no', (t) => {
  const mock = start(rstp, { ports: [{}, { pointToPoint: false }, { autoEdge: false }] });
  mock.advance(60_000);
  t.deepEqual(
    commandsOf(mock, 'edge').map(({ port, atMs }) => [port, atMs]),
    [
      [1, 3000],
      [2, 20_000],
    ],
  );
  t.deepEqual(statesOf(mock, 1), [[3000, 'forwarding']]);
  t.deepEqual(statesOf(mock, 3), [
    [20_000, 'learning'],
    [22_000, 'forwarding'],
  ]);
});

test('a port whose bridge falls silent does not become an edge port', (t) => {
  const mock = settled();
  listen(mock, 60, { 1: rst() });
  t.like(mock.port(3), { role: 'designated', state: 'forwarding', edge: false });
});

test('one port falls back to STP after the migrate time, and returns on an RST BPDU', (t) => {
  const mock = start(rstp);
  listen(mock, 4, { 1: config({ rootId: DOWNSTREAM }) });
  t.is(messages(mock, 1).at(-1).kind, 'rst');
  mock.receive(1, config({ rootId: DOWNSTREAM }));
  mock.advance(40_000);
  t.deepEqual(
    [1, 2].map((port) => messages(mock, port).at(-1).kind),
    ['config', 'rst'],
  );
  t.regex(mock.port(1).reason, /speaks STP/);
  t.deepEqual(statesOf(mock, 1), [
    [20_000, 'learning'],
    [35_000, 'forwarding'],
  ]);
  mock.receive(1, rst({ rootId: DOWNSTREAM }));
  t.is(messages(mock, 1).at(-1).kind, 'rst');
  t.notRegex(mock.port(1).reason, /speaks STP/);
});

test('a TCN is acknowledged at once, and passed on as a flag', (t) => {
  const mock = settled();
  mock.receive(2, tcn());
  t.like(messages(mock, 2), [{ kind: 'config', topologyChangeAck: true, topologyChange: true }]);
  t.like(messages(mock, 1), [{ kind: 'rst', topologyChange: true }]);
});

test('towards an STP root, a change is a TCN every hello time until it is acknowledged', (t) => {
  const mock = start(rstp, { ports: [{}, { autoEdge: false }] });
  listen(mock, 10, { 1: config() });
  mock.clear();
  mock.receive(2, agreement());
  listen(mock, 5, { 1: config() });
  listen(mock, 10, { 1: config({ topologyChangeAck: true }) });
  t.deepEqual(
    mock.sent(1).map(({ atMs, message }) => `${atMs} ${message.kind}`),
    ['10000 tcn', '12000 tcn', '14000 tcn'],
  );
});

test('an MST BPDU is read as an RST BPDU', (t) => {
  const mst = new Uint8Array(119);
  mst.set(rst({ proposal: true }));
  [mst[13], mst[19], mst[54]] = [105, 3, 64]; // the length, the version, and the length of version 3's part
  const mock = start(rstp);
  mock.receive(1, mst);
  t.like(messages(mock, 1).at(-1), { role: 'root', agreement: true });
});

test('an agreement under a worse root is an old one, and opens nothing', (t) => {
  const mock = start(rstp);
  mock.receive(1, rst());
  mock.receive(2, agreement({ rootId: ME }));
  t.is(mock.port(2).state, 'blocking');
});

test('a claim is dropped as soon as its sender speaks in another role', (t) => {
  const mock = settled();
  mock.receive(3, rst({ ...OTHER_WAY, role: 'root' }));
  t.like(mock.port(3), { role: 'designated', state: 'blocking' });
});

test('a bridge does not take its own old identity for a root', (t) => {
  const mock = start(rstp);
  mock.setPriority(0xf000);
  mock.receive(1, rst({ rootId: ME, rootPathCost: 200_000, bridgeId: DOWNSTREAM }));
  t.is(mock.root.rootPort, 0);
});

test('when the root is lost, a designated port asks again, and its opening is a change', (t) => {
  const mock = settled();
  mock.setLink(3, false);
  mock.receive(1, rst({ rootId: UPSTREAM, bridgeId: ROOT }));
  t.like(messages(mock, 2), [{ proposal: true, forwarding: false }]);
  mock.receive(2, agreement({ rootId: UPSTREAM }));
  t.is(mock.port(2).state, 'forwarding');
  t.deepEqual(flushed(mock), [1]);
});

test('a root port that turns designated blocks, on a shared segment too', (t) => {
  const mock = start(rstp, { ports: [{ pointToPoint: false }] });
  mock.receive(1, rst());
  t.is(mock.port(1).state, 'forwarding');
  mock.setPriority(0);
  t.deepEqual(standing(mock), ['designated blocking']);
});

test('a port that becomes an edge port says at once that it forwards', (t) => {
  const mock = start(rstp);
  mock.advance(3000);
  t.like(mock.sent(1).at(-1), { atMs: 3000, message: { forwarding: true } });
});
