// What a restarted controller makes of the BPDUs in its snapshot, and of their ages.
import test from 'ava';
import rstp from '../../../dist/controller/protocols/rstp/index.js';
import stp from '../../../dist/controller/protocols/stp/index.js';
import { agreement, commandsOf, config, DOWNSTREAM, listen, ME, messages, ROOT, rst } from './neighbours.js';
import { start, tcn, UPSTREAM } from './neighbours.js';
import { flushed, settled, STEADY } from './rstp-bridge.js';

/** `frames` arrive, by port, while no controller runs. */
function restart(mock, protocol, frames = {}) {
  mock.detach();
  for (const [port, frame] of Object.entries(frames)) mock.receive(Number(port), frame);
  mock.clear();
  return mock.attach(protocol);
}

for (const [what, frame] of Object.entries({ TCN: tcn(), flag: agreement({ topologyChange: true }) })) {
  test(`rstp: a ${what} from below is acted on if it came meanwhile, and not again later`, (t) => {
    const mock = restart(settled(), rstp, { 2: frame });
    t.deepEqual(flushed(mock), [1]);
    listen(mock, 4, STEADY);
    t.deepEqual(flushed(restart(mock, rstp)), []);
  });
}

test('rstp: an open port blocks for a proposal unless its neighbour had agreed', (t) => {
  const stateAfter = (fromBelow) => {
    const mock = restart(settled(), rstp, { 2: fromBelow, 1: rst({ proposal: true }) });
    return mock.port(2).state;
  };
  t.is(stateAfter(agreement()), 'forwarding');
  t.is(stateAfter(agreement({ agreement: false })), 'blocking');
  t.is(stateAfter(agreement({ rootPathCost: 0 })), 'blocking');
});

test('rstp: a dispute counts if it came meanwhile, and not if the port has since won', (t) => {
  const mock = restart(settled(), rstp, { 2: rst({ rootId: DOWNSTREAM, learning: true }) });
  t.is(mock.port(2).state, 'blocking');
  listen(mock, 5, STEADY);
  t.is(restart(mock, rstp).port(2).state, 'forwarding');
});

test('rstp: a learning port goes on learning', (t) => {
  const mock = start(rstp, { ports: [{ autoEdge: false }] });
  mock.advance(21_000);
  t.is(restart(mock, rstp).port(1).state, 'learning');
});

/** A root port and a designated port, both forwarding, with the change of their opening acknowledged. */
function settledStp() {
  const mock = start(stp);
  listen(mock, 40, { 1: config({ topologyChangeAck: true }) });
  return mock;
}
const kinds = (mock, port) => messages(mock, port).map(({ kind }) => kind);

test('stp: a TCN that came meanwhile is acknowledged and passed on, but only from below and once', (t) => {
  t.deepEqual(kinds(restart(settledStp(), stp, { 1: tcn() }), 1), []);
  const mock = restart(settledStp(), stp, { 2: tcn() });
  t.like(messages(mock, 2), [{ topologyChangeAck: true }]);
  t.deepEqual(kinds(mock, 1), ['tcn']);
  listen(mock, 4, { 1: config({ topologyChangeAck: true }) });
  t.deepEqual(kinds(restart(mock, stp), 1), []);
});

test("stp: the best sender counts, not the last, and a dead root's word is not revived", (t) => {
  const mock = restart(settledStp(), stp, { 1: config({ rootId: UPSTREAM }) });
  t.is(mock.root.rootId, ROOT);
  t.deepEqual(commandsOf(mock, 'state'), []);
  mock.advance(30_000);
  t.is(restart(mock, stp).root.rootId, ME);
});
