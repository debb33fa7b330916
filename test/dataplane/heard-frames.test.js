import test from 'ava';
import { HeardFrames } from '../../dist/dataplane/core/heard-frames.js';
import { frameOf } from '../support/tap.js';

const bpdu = (from, fields) => Uint8Array.from(frameOf({ from, to: '01:80:c2:00:00:00', ...fields }));
const sender = (number) => `02:00:00:00:00:${number + 10}`;
const framesOf = (heard) => heard.list(1, 0).map(({ frame }) => frame);

test('a frame is kept for each pair of addresses, and replaces the last, whatever its length', (t) => {
  const heard = new HeardFrames();
  const others = [bpdu(sender(1)), bpdu('06:00:00:00:00:10'), bpdu(sender(0), { to: 'ff:ff:ff:ff:00:00' })];
  const shorter = bpdu(sender(0), { length: 52 });
  for (const frame of [bpdu(sender(0)), ...others, shorter]) t.false(heard.keep(frame, 0));
  t.deepEqual(framesOf(heard), [...others, shorter]);
});

test('a 33rd sender pushes out the one that has been silent longest', (t) => {
  const heard = new HeardFrames();
  const frames = Array.from({ length: 33 }, (_, number) => bpdu(sender(number)));
  for (const frame of [...frames.slice(0, 32), frames[0], frames[32]]) heard.keep(frame, 0);
  t.deepEqual(framesOf(heard), [...frames.slice(2, 32), frames[0], frames[32]]);
});

test("a listed frame does not change with its sender's next", (t) => {
  const heard = new HeardFrames();
  heard.keep(bpdu(sender(0)), 0);
  const before = framesOf(heard);
  heard.keep(bpdu(sender(0), { payload: 'news' }), 0);
  t.deepEqual(before, [bpdu(sender(0))]);
});
