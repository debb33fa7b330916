// The filter drops frames on a hash, so what matters is that it drops no other than the second copy.
import test from 'ava';
import { DuplicateFilter } from '../../dist/dataplane/core/reflexes/duplicate-filter.js';
import { frameOf } from '../support/tap.js';

const FRAME = frameOf({ from: '02:00:00:00:00:0a', length: 128 });
const numbered = (number) => frameOf({ from: '02:00:00:00:00:0a', payload: String(number) });

function rejects(filter, port, frame, { vlan = 1, at = 0 } = {}) {
  const batch = Buffer.concat([Buffer.alloc(at), frame, Buffer.alloc(8, at)]);
  return filter.rejects(port, { vlan, tagBytes: 0 }, batch, at, frame.length, 1000);
}

/** Port 1 has just been lost, after these floods, each as `[port, frame]`. */
function afterLoss(floods) {
  const filter = new DuplicateFilter();
  filter.watch([1, 3]);
  for (const [port, frame] of floods) rejects(filter, port, frame);
  filter.expect(1, 1000);
  return filter;
}

test('a frame that differs in any of its first 128 bytes, its length or its VLAN is let through', (t) => {
  const filter = afterLoss([[1, FRAME]]);
  const others = Array.from(FRAME, (byte, at) => Uint8Array.from(FRAME).with(at, byte ^ 1));
  others.push(Buffer.concat([FRAME, Buffer.of(0)]));
  t.false(others.some((other) => rejects(filter, 2, other)));
  t.false(rejects(filter, 2, FRAME, { vlan: 2 }));
  t.true(rejects(filter, 2, FRAME));
});

test('a second copy is known wherever it lies in a batch', (t) => {
  t.true(rejects(afterLoss([[1, numbered(0)]]), 2, numbered(0), { at: 33 }));
});

test('only what came over the lost link is expected again', (t) => {
  const filter = afterLoss([3, 1, 3].map((port, number) => [port, numbered(number)]));
  t.deepEqual(
    [0, 1, 2].map((number) => rejects(filter, 2, numbered(number))),
    [false, true, false],
  );
});

test('the last 64 floods are remembered', (t) => {
  const frames = Array.from({ length: 70 }, (_, number) => numbered(number));
  const filter = afterLoss(frames.map((frame) => [1, frame]));
  t.deepEqual(
    frames.filter((frame) => rejects(filter, 2, frame)),
    frames.slice(6),
  );
});
