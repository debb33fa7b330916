// Which claim a port believes, among several bridges on a hub.
import test from 'ava';
import { Segment } from '../../../dist/controller/protocols/pstp/segment.js';
import { addressOf, idOf } from './support.js';

const claim = (bridge, rootPathCost = 19, portId = 0x8001) => ({
  rootId: idOf(1),
  rootPathCost,
  bridgeId: idOf(bridge),
  portId,
});

/** Bridges 10, 20 and so on claim at these times. The lowest is the best. */
function hub(...claims) {
  const segment = new Segment(false, false);
  for (const [bridge, atMs] of claims) segment.hearClaim(addressOf(bridge), claim(bridge), undefined, atMs);
  return segment;
}
const withdraw = (segment, bridge) => segment.hearTcn(addressOf(bridge), claim(bridge), 300);

test('a withdrawn claim gives way to the best rival that has spoken since, and that one to the next', (t) => {
  const segment = hub([10, 0], [20, 50], [10, 100], [50, 200], [30, 210], [40, 220]);
  const heard = [10, 30, 40].map((bridge) => (withdraw(segment, bridge), segment.heard));
  t.deepEqual(heard, [claim(30), claim(40), undefined]);
});

test('a rival that has withdrawn succeeds nobody', (t) => {
  const segment = hub([10, 0], [20, 100], [30, 100]);
  withdraw(segment, 20);
  t.deepEqual(segment.heard, claim(10));
  withdraw(segment, 10);
  t.deepEqual(segment.heard, claim(30));
});

test('a worse claim replaces the best only if it comes from the same port', (t) => {
  const after = (vector) => {
    const segment = hub([10, 0]);
    segment.hearClaim(addressOf(10), vector, undefined, 100);
    return segment.heard;
  };
  t.deepEqual(after(claim(10, 38)), claim(10, 38));
  t.deepEqual(after(claim(10, 38, 0x8002)), claim(10));
  t.deepEqual(after(claim(20, 38)), claim(10));
});

test('the best claim has 400 ms to answer a new rival, and need not answer a steady one', (t) => {
  const answered = hub([10, 0], [20, 1000], [10, 1399]);
  const unanswered = hub([10, 0], [20, 1000]);
  unanswered.expire(1399);
  t.deepEqual(unanswered.heard, claim(10));
  for (const segment of [answered, unanswered]) segment.expire(1400);
  t.deepEqual([answered.heard, unanswered.heard], [claim(10), claim(20)]);

  const steady = hub([10, 0], [20, 0], [20, 2000], [10, 2000], [20, 3000]);
  steady.expire(4000);
  t.deepEqual(steady.heard, claim(10));
});

test('a rival that pauses for 2.5 s is forgotten', (t) => {
  const segment = hub([10, 0], [30, 100], [20, 0], [10, 100]);
  const rivals = [2499, 2500, 2600].map((nowMs) => (segment.expire(nowMs), segment.rival));
  t.deepEqual(rivals, [claim(20), claim(30), undefined]);
});

test("the port's own offer beats a worse claim, and no better one", (t) => {
  const segment = hub();
  segment.hearClaim(addressOf(60), claim(60), claim(50), 0);
  t.is(segment.heard, undefined);
  segment.hearClaim(addressOf(10), claim(10), claim(50), 0);
  segment.dropInferior(claim(50));
  t.deepEqual(segment.heard, claim(10));
});
