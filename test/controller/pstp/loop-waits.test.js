// The waits that keep PSTP free of loops, and the flushes that follow them, one rule at a time.
import test from 'ava';
import { HoldDown } from '../../../dist/controller/protocols/pstp/hold-down.js';
import { RootHistory } from '../../../dist/controller/protocols/pstp/root-history.js';
import { Transmitter } from '../../../dist/controller/protocols/pstp/transmitter.js';
import { addressOf, hpdu, idOf, MAX_COST, ppdu, settled } from './support.js';

const vector = (rootPathCost, root = 1) => ({
  rootId: idOf(root),
  rootPathCost,
  bridgeId: idOf(20),
  portId: 0x8001,
});

test('a costlier path may be the echo of any claim that a deaf neighbour could still believe', (t) => {
  const transmitter = new Transmitter();
  const say = (cost, nowMs) => transmitter.emit(addressOf(50), vector(cost), nowMs);
  say(10, 0);
  say(20, 1000);
  say(30, 2000);
  say(30, 2500);
  const endsMs = (heard) => transmitter.echoEndsMs(heard, 3000);
  t.deepEqual([vector(10), vector(11), vector(21), vector(31), vector(31, 2)].map(endsMs), [
    -Infinity,
    7000,
    8000,
    9000,
    -Infinity,
  ]);
});

test('copies of a claim are spread out, and end with the role', (t) => {
  const transmitter = new Transmitter();
  transmitter.request(3, 1000);
  transmitter.emit(addressOf(50), vector(10), 1000);
  t.is(transmitter.deadlineMs, 1250);
  transmitter.cancel();
  t.is(transmitter.deadlineMs, Infinity);
});

test('a losing claim prolongs a hold-down, unless it was sent before ours could be heard', (t) => {
  const holdDown = new HoldDown(10_000, false, -Infinity);
  const dueMs = [10_449, 10_450].map((nowMs) => (holdDown.dispute(false, nowMs), holdDown.dueMs));
  t.deepEqual(dueMs, [11_500, 11_650]);
});

test('a hold-down ends for a controller that is never idle, after 10 ms to read its queue', (t) => {
  const holdDown = new HoldDown(0, false, -Infinity);
  t.deepEqual(
    [1500, 1509, 1510].map((nowMs) => holdDown.tryToEnd(1000, false, nowMs)),
    [false, false, true],
  );
});

test('a new neighbour prolongs the hold-down of a designated port, and is told its claim at once', (t) => {
  const bench = settled()
    .hears(2)
    .hears(1, hpdu(1), ppdu(1, 10, 1))
    .run(1400);
  bench.hears(3, hpdu(90), hpdu(91)).run(3000);
  t.deepEqual(bench.stateChanges(3), ['blocking at 10000', 'forwarding at 12600']);
  t.true(bench.ppdus(3).some(({ atMs }) => atMs === 11_400));
});

test('a trunk that goes down, or hears a new losing claim, has the other trunks flushed', (t) => {
  const cut = settled();
  cut.setLink(3, false);
  t.deepEqual(cut.flushed, [1, 2]);
  t.deepEqual(settled().hears(3, hpdu(90), ppdu(90, 0, 90)).flushed, [1, 2, 3]);
});

test('a designated port that blocks for a better claim has the trunks flushed', (t) => {
  const bench = settled().hears(3, hpdu(90), ppdu(1, 19, 30));
  t.is(bench.summary[2], 'alternate blocking');
  t.deepEqual(bench.flushed, [1, 2, 3]);
});

test('an edge port that has heard a bridge just before a restart serves a hold-down after it', (t) => {
  const bench = settled();
  // The dataplane has ended the edge port, and the controller dies before it hears why.
  bench.core.ports[3].edge = false;
  bench.restart(0);
  t.is(bench.summary[3], 'designated blocking');
});

const path = (cost) => ({ port: 1, claim: vector(cost), cost: Math.min(cost + 1, MAX_COST) });

test('a root that counts to infinity is suppressed after four rises, then two, for twice as long each time', (t) => {
  const history = new RootHistory();
  const suppressed = [];
  for (let cost = 10; cost <= 160; cost += 10) {
    if (history.adopt(path(cost), 0)) continue;
    suppressed.push(history.suppressedUntilMs(idOf(50), 1, vector(cost)));
  }
  t.deepEqual(suppressed, [1000, 2000, 4000, 8000]);
});

test('a cost that saturates is suppressed at once, since it can rise no more', (t) => {
  const history = new RootHistory();
  t.deepEqual([history.adopt(path(10), 0), history.adopt(path(MAX_COST), 0)], [true, false]);
});
