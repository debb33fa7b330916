import test from 'ava';
import stp from '../../../dist/controller/protocols/stp/index.js';
import { commandsOf, config, DOWNSTREAM, listen, ME, messages, ROOT, rst } from './neighbours.js';
import { sentAt, standing, start, statesOf, tcn, UPSTREAM } from './neighbours.js';

const tcnsAt = (mock) => mock.sent().flatMap(({ message, atMs }) => (message.kind === 'tcn' ? [atMs] : []));

/** Port 1 is the root port and port 2 designated, both forwarding, at 40 s. */
function settled(options) {
  const mock = start(stp, options);
  listen(mock, 40, { 1: config({ topologyChangeAck: true }) });
  mock.clear();
  return mock;
}

test('a Configuration BPDU, byte for byte', (t) => {
  const wanted = `0180c2000000 020000010001 0026 424203 0000 00 00 00
    8000020000000001 00000000 8000020000000001 8001 0000 1400 0200 0f00 0000000000000000`;
  t.is(Buffer.from(start(stp).sent(1)[0].frame).toString('hex'), wanted.replace(/\s/g, ''));
});

test('hello timer: the root sends once per hello time', (t) => {
  const mock = start(stp, { helloS: 3 });
  mock.advance(10_000);
  t.deepEqual(sentAt(mock, 1), [0, 3000, 6000, 9000]);
});

test('hello timer: any other bridge sends only when its root port hears', (t) => {
  const mock = settled();
  mock.advance(7300);
  t.deepEqual(mock.sent(), []);
  mock.receive(1, config());
  t.deepEqual(sentAt(mock), [47_300]);
  t.deepEqual(messages(mock, 2)[0].vector, { rootId: ROOT, rootPathCost: 19, bridgeId: ME, portId: 0x8002 });
});

test('hold timer: a second reply waits until a second has passed', (t) => {
  const mock = settled();
  for (let count = 0; count < 5; count++) {
    mock.receive(2, config({ rootId: DOWNSTREAM }));
    mock.advance(100);
  }
  mock.advance(3000);
  t.deepEqual(sentAt(mock, 2), [40_000, 41_000]);
});

test('forward delay timer: a port listens and learns for one delay each', (t) => {
  const mock = start(stp);
  mock.advance(60_000);
  t.deepEqual(statesOf(mock, 1), [
    [0, 'listening'],
    [15_000, 'learning'],
    [30_000, 'forwarding'],
  ]);
});

test("forward delay timer: the root's value applies, to a timer that is running too", (t) => {
  const mock = start(stp);
  mock.advance(1000);
  const times = { maxAgeS: 6, helloS: 2, forwardDelayS: 4 };
  listen(mock, 10, { 1: config({ times }) });
  t.deepEqual(statesOf(mock, 2), [
    [0, 'listening'],
    [4000, 'learning'],
    [8000, 'forwarding'],
  ]);
  t.like(messages(mock, 2).at(-1).times, times);
});

test('forward delay timer: a root that says 0 opens no port at once', (t) => {
  const mock = start(stp);
  listen(mock, 3, { 1: config({ times: { forwardDelayS: 0 } }) });
  t.is(mock.port(2).state, 'learning');
});

test('message age timer: information lasts for max age less the age that it came with', (t) => {
  const mock = start(stp);
  mock.receive(1, config({ times: { messageAgeS: 5 } }));
  mock.advance(14_999);
  t.is(mock.root.rootId, ROOT);
  mock.advance(1);
  t.is(mock.root.rootId, ME);
  t.like(messages(mock, 1).at(-1), { vector: { rootId: ME }, topologyChange: true });
});

test('message age timer: the age passed on includes the time that the information was held', (t) => {
  const mock = start(stp);
  mock.advance(500);
  mock.receive(1, config({ times: { messageAgeS: 3 } }));
  mock.advance(500);
  t.is(messages(mock, 2).at(-1).times.messageAgeS, 3.5 + 1 / 256);
});

test('a BPDU that has reached max age is discarded', (t) => {
  const mock = start(stp);
  mock.receive(1, config({ times: { messageAgeS: 20 } }));
  t.is(mock.root.rootId, ME);
});

test('TCN timer: a change is notified once per hello time until it is acknowledged', (t) => {
  const mock = start(stp);
  listen(mock, 35, { 1: config() });
  listen(mock, 10, { 1: config({ topologyChangeAck: true }) });
  t.deepEqual(tcnsAt(mock), [30_000, 32_000, 34_000]);
});

test('topology change timer: the root sets the flag for max age and a forward delay', (t) => {
  const mock = start(stp);
  mock.advance(101_000);
  mock.clear();
  mock.receive(1, tcn());
  mock.advance(60_000);
  t.deepEqual(
    messages(mock, 1)
      .map(({ topologyChangeAck }) => topologyChangeAck)
      .slice(0, 2),
    [true, false],
  );
  const flagged = mock.sent(2).filter(({ message }) => message.topologyChange);
  t.deepEqual([flagged[0].atMs, flagged.at(-1).atMs], [102_000, 134_000]);
});

test('a TCN is acknowledged and passed on by a designated port, and by no other', (t) => {
  const mock = settled();
  mock.receive(1, tcn());
  t.deepEqual(mock.sent(), []);
  mock.receive(2, tcn());
  t.like(messages(mock), [{ kind: 'tcn' }, { topologyChangeAck: true, topologyChange: false }]);
});

test('during a change, addresses on non-edge ports age after a forward delay', (t) => {
  const mock = settled({ ports: [{}, {}, { adminEdge: true }] });
  listen(mock, 2, { 1: config({ topologyChange: true }) });
  t.true(messages(mock, 2)[0].topologyChange);
  const flushes = commandsOf(mock, 'flush').map(({ port, idleMs }) => `${port} ${idleMs}`);
  t.deepEqual([...new Set(flushes)], ['1 15000', '2 15000']);
  mock.clear();
  listen(mock, 10, { 1: config() });
  t.deepEqual(commandsOf(mock, 'flush'), []);
});

test('a forwarding port that loses its segment blocks at once, and that is a change', (t) => {
  const mock = settled();
  mock.receive(2, config({ bridgeId: UPSTREAM, rootPathCost: 19 }));
  t.deepEqual(standing(mock), ['root forwarding', 'alternate blocking']);
  t.deepEqual(tcnsAt(mock), [40_000]);
});

test('worse news from the same sender waits for max age', (t) => {
  const mock = settled();
  listen(mock, 17, { 1: config({ rootPathCost: 100 }) });
  t.is(mock.root.rootPathCost, 19);
  listen(mock, 4, { 1: config({ rootPathCost: 100 }) });
  t.is(mock.root.rootPathCost, 119);
});

test('an alternate port replaces a lost root port after two forward delays', (t) => {
  const mock = start(stp);
  const other = config({ bridgeId: UPSTREAM, rootPathCost: 19 });
  listen(mock, 40, { 1: config(), 2: other });
  mock.clear();
  mock.setLink(1, false);
  listen(mock, 40, { 2: other });
  t.deepEqual(statesOf(mock, 2), [
    [40_000, 'listening'],
    [55_000, 'learning'],
    [70_000, 'forwarding'],
  ]);
});

test('an RST BPDU is not read, but ends an edge port, which then starts by listening', (t) => {
  const mock = start(stp, { ports: [{ adminEdge: true }] });
  mock.receive(1, rst());
  t.is(mock.root.rootId, ME);
  t.like(mock.port(1), { edge: false, state: 'listening' });
});

test('silence makes no edge port', (t) => {
  const mock = start(stp);
  mock.advance(100_000);
  t.like(mock.port(1), { edge: false, state: 'forwarding' });
});

test('a restarted root announces a change for the time that is left', (t) => {
  const mock = start(stp);
  mock.advance(100_000);
  mock.receive(1, tcn());
  mock.advance(10_000);
  mock.detach();
  mock.attach(stp).advance(60_000);
  t.is(mock.sent(2).findLast(({ message }) => message.topologyChange).atMs, 134_000);
});

test('a restart does not make old information young', (t) => {
  const mock = settled();
  mock.advance(10_000);
  mock.detach();
  mock.attach(stp).advance(7999);
  t.is(mock.root.rootId, ROOT);
  mock.advance(1);
  t.is(mock.root.rootId, ME);
});

test('information that would leave at max age is not passed on', (t) => {
  const relayedAges = (messageAgeS) => {
    const mock = settled();
    mock.receive(1, config({ times: { messageAgeS } }));
    return messages(mock, 2).map(({ times }) => times.messageAgeS);
  };
  t.deepEqual(relayedAges(20 - 2 / 256), [20 - 1 / 256]);
  t.deepEqual(relayedAges(20 - 1 / 256), []);
});
