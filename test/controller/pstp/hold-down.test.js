import test from 'ava';
import { MockDataplane } from '../../../dist/sim/mock/index.js';
import pstp from '../../../dist/controller/protocols/pstp/index.js';
import { Bench, hpdu, tcn, ppdu, settled, SHARED } from './support.js';

test('a worse path blocks the designated trunks, before the PPDU that tells of it', (t) => {
  const bench = settled();
  bench.setLink(1, false);
  const onPort3 = bench.commands.filter(({ port, type }) => port === 3 && ['state', 'send'].includes(type));
  t.deepEqual(
    onPort3.map(({ type }) => type),
    ['state', 'send'],
  );
  bench.run(3000);
  t.deepEqual(bench.stateChanges(2), ['forwarding at 10030']);
  t.deepEqual(bench.stateChanges(3), ['blocking at 10000', 'forwarding at 11500']);
  t.deepEqual(bench.stateChanges(4), []);
  t.true(bench.ppdus(3).filter(({ atMs }) => atMs < 11_500).length >= 6);
});

test('a better path through the same port blocks nothing', (t) => {
  const bench = settled()
    .hears(1, hpdu(1), ppdu(0, 19, 1))
    .run(3000);
  t.deepEqual([bench.stateChanges(1), bench.stateChanges(3)], [[], []]);
});

test('the hold-down lasts until the neighbour shows a sign of life', (t) => {
  const bench = settled().hears(3);
  bench.setLink(1, false);
  bench.run(4000).hears(3, hpdu(90)).run(100);
  t.deepEqual(bench.stateChanges(3), ['blocking at 10000', 'forwarding at 14010']);
});

test('a path that may be our own claim coming back waits out a neighbour that cannot hear', (t) => {
  const bench = settled();
  bench.setLink(1, false);
  bench.hears(2, hpdu(20)).receive(2, ppdu(90, 0, 20));
  bench
    .run(3000)
    .hears(2, hpdu(20), ppdu(1, 57, 20))
    .run(5000);
  t.deepEqual(bench.stateChanges(3), [
    'blocking at 10000',
    'forwarding at 11500',
    'blocking at 13000',
    'forwarding at 16000',
  ]);
});

test('a beaten neighbour that goes on claiming is given the time to notice its deafness', (t) => {
  const bench = settled();
  bench.setPort(1, { cost: 1 });
  t.deepEqual(bench.run(8000).stateChanges(2), ['forwarding at 16000']);
});

test('a link that comes up later listens for a slow or a hung bridge', (t) => {
  const bench = new Bench([{ up: false }, { ...SHARED, up: false }]).run(10_000);
  bench.setLink(1, true);
  bench.setLink(2, true);
  bench.run(5000);
  t.deepEqual(
    [...bench.stateChanges(1), ...bench.stateChanges(2)],
    ['forwarding at 12200', 'forwarding at 12600'],
  );
});

test('that wait ends with the doubtful path', (t) => {
  const bench = settled();
  bench.setLink(1, false);
  bench
    .hears(2, hpdu(20), ppdu(1, 57, 20))
    .hears(2, tcn(20))
    .hears(2, hpdu(20), ppdu(1, 57, 20));
  bench
    .run(1000)
    .hears(2, hpdu(20), ppdu(20, 0, 20))
    .run(3000);
  t.deepEqual(bench.stateChanges(3), ['blocking at 10000', 'forwarding at 12500']);
});

test('a controller that wakes from a stall opens nothing before it has read its queue', (t) => {
  const controller = pstp.create();
  const opens = (nowMs) =>
    controller.handle({ type: 'tick' }, nowMs).commands.some(({ state }) => state === 'forwarding');
  controller.handle({ type: 'snapshot', snapshot: new MockDataplane().snapshot() }, 0);
  t.deepEqual([2000, 2500, 3500].map(opens), [false, false, true]);
});
