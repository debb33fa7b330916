import test from 'ava';
import rstp from '../../../dist/controller/protocols/rstp/index.js';
import { commandsOf, config, DOWNSTREAM, listen, messages, rst, start } from './neighbours.js';
import { flushed, settled } from './rstp-bridge.js';

function restart(mock, meanwhile = () => {}) {
  mock.detach();
  meanwhile();
  mock.clear();
  mock.attach(rstp);
}

test('a restart keeps a port that fell back in STP, and sends it no TCN', (t) => {
  const mock = start(rstp);
  const frames = { 1: config({ topologyChangeAck: true }) };
  listen(mock, 10, { ...frames, 2: config({ rootId: DOWNSTREAM }) });
  listen(mock, 90, frames);
  restart(mock);
  listen(mock, 10, frames);
  t.deepEqual([...new Set(mock.sent().map(({ port, message }) => `${port} ${message.kind}`))], ['2 config']);
  t.deepEqual(commandsOf(mock, 'state'), []);
});

test('a restart answers a proposal that came meanwhile', (t) => {
  const mock = settled();
  mock.setLink(3, false);
  restart(mock, () => mock.receive(1, rst({ rootPathCost: 5, proposal: true })));
  t.is(mock.port(2).state, 'blocking');
  t.true(messages(mock, 1)[0].agreement);
});

test('a restart passes on a change that came meanwhile', (t) => {
  const mock = settled();
  restart(mock, () => mock.receive(1, rst({ topologyChange: true })));
  t.true(messages(mock, 2)[0].topologyChange);
  t.deepEqual(flushed(mock), [2]);
});

test('a restart takes no old agreement as leave to forward', (t) => {
  const mock = settled();
  mock.setLink(3, false);
  mock.receive(1, rst({ rootPathCost: 5, proposal: true }));
  restart(mock);
  t.is(mock.port(2).state, 'blocking');
  t.true(messages(mock, 2)[0].proposal);
});
