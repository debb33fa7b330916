// What a bridge passes on, to whom, and when.
import test from 'ava';
import rstp from '../../../dist/controller/protocols/rstp/index.js';
import stp from '../../../dist/controller/protocols/stp/index.js';
import { config, DOWNSTREAM, listen, messages, rst, sentAt, start, tcn, UPSTREAM } from './neighbours.js';
import { settled, STEADY } from './rstp-bridge.js';

test("rstp: a change in any one of the root's times is passed on at once", (t) => {
  for (const [times, wanted = times] of [
    [{ maxAgeS: 30 }],
    [{ forwardDelayS: 9 }],
    [{ messageAgeS: 4 }, { messageAgeS: 5 }],
  ]) {
    const mock = settled();
    mock.receive(1, rst({ times }));
    t.like(messages(mock, 2), [{ times: wanted }]);
  }
});

test('rstp: a worse claim is answered at once by a designated port, and by no other', (t) => {
  const mock = settled();
  for (const port of [1, 2, 3]) mock.receive(port, rst({ rootId: DOWNSTREAM }));
  t.deepEqual(
    mock.sent().map(({ port }) => port),
    [2],
  );
  t.is(mock.port(2).state, 'forwarding', 'a sender that is not learning disputes nothing');
});

test('rstp: an unknown role counts as designated, but its proposal does not', (t) => {
  const mock = settled();
  listen(mock, 10, { ...STEADY, 1: rst({ role: 'unknown', proposal: true }) });
  t.is(mock.root.rootPort, 1);
  t.deepEqual(messages(mock, 1), []);
});

test('rstp: an STP neighbour is told of a change for max age and a forward delay', (t) => {
  const mock = start(rstp, { ports: 1 });
  listen(mock, 100, { 1: config({ rootId: DOWNSTREAM }) });
  mock.clear();
  mock.receive(1, tcn());
  mock.advance(50_000);
  t.is(mock.sent(1).findLast(({ message }) => message.topologyChange).atMs, 134_000);
});

test('stp: what a blocked port hears is not passed on, nor is a worse claim answered there', (t) => {
  const mock = start(stp, { ports: 3 });
  const otherWay = config({ bridgeId: UPSTREAM, rootPathCost: 19 });
  listen(mock, 4, { 1: config(), 3: otherWay });
  mock.clear();
  mock.receive(3, otherWay);
  mock.receive(3, config({ rootId: DOWNSTREAM }));
  t.deepEqual(mock.sent(), []);
});

test('stp: a root that gives way hands the change that it was announcing to the new root', (t) => {
  const tcnsAfter = (ms) => {
    const mock = start(stp);
    mock.advance(ms);
    mock.clear();
    mock.receive(1, config());
    return messages(mock, 1).filter(({ kind }) => kind === 'tcn').length;
  };
  // Its ports open at 30 s, and that is announced until 65 s.
  t.deepEqual([41_500, 71_500].map(tcnsAfter), [1, 0]);
});

test('stp: an RST BPDU is no TCN, and TCNs from below do not hasten the ones sent up', (t) => {
  const mock = start(stp);
  listen(mock, 4, { 1: config(), 2: rst({ rootId: DOWNSTREAM }) });
  t.false(messages(mock, 1).some(({ kind }) => kind === 'tcn'));
  mock.clear();
  for (let count = 0; count < 3; count++) listen(mock, 1, { 2: tcn() });
  t.deepEqual(sentAt(mock, 1), [4000, 6000]);
});

test('stp: only a port configured as an edge port opens at once, and only until it hears a bridge', (t) => {
  const mock = start(stp, { ports: [{ adminEdge: true }] });
  mock.receive(1, config());
  t.like(mock.port(1), { edge: false, state: 'listening' });
});
