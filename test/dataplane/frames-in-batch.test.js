// The process hands the core each frame where it lies in a batch, between other frames' bytes.
import test from 'ava';
import { encodeHpdu } from '../../dist/wire/index.js';
import { frameOf } from '../support/tap.js';
import { Rig } from './rig.js';

const [A, B] = ['de:ad:be:ef:03:05', 'de:ad:be:ef:05:03'];
const CONFIG = '1 tag=poli\na 1\nb 1\nt T';
const AT = 101;

function receiveInBatch({ core }, port, frame) {
  const batch = Buffer.alloc(2 * AT + frame.length, 0x81);
  batch.set(frame, AT);
  const verdict = core.receive(core.portNamed(port), batch, AT, frame.length);
  batch.fill(0);
  return verdict;
}

const receiveAlone = ({ core }, port, frame) => core.receive(core.portNamed(port), frame, 0, frame.length);

test('a frame fares the same wherever it lies', (t) => {
  const story = (receive) => {
    const rig = Rig.forwarding(CONFIG);
    const verdicts = [
      ['a', frameOf({ from: A })],
      ['b', frameOf({ from: B, to: A })],
      ['t', frameOf({ from: B, to: A, tag: '82000001' })],
      ['t', frameOf({ from: B, to: A, tag: '82005001' })],
      ['t', frameOf({ from: B, tag: '8200000181000002' })],
      ['b', frameOf({ from: B, to: B })],
      ['t', encodeHpdu(B)],
    ].map(([port, frame]) => {
      const { action, dropReason, tci, egressCount } = receive(rig, port, frame);
      return [dropReason ?? action, tci, egressCount];
    });
    return { verdicts, learned: rig.learned, heard: Buffer.from(rig.controller.events.at(-1).body.frame) };
  };
  const alone = story(receiveAlone);
  t.deepEqual(
    alone.verdicts.map(([fate]) => fate),
    ['flood', 'forward', 'forward', 'poli-extension', 'double-tag', 'same-port', 'control'],
  );
  t.deepEqual(story(receiveInBatch), alone);
});

test('a bare header is a frame, and one byte less is a runt', (t) => {
  const rig = Rig.forwarding(CONFIG);
  const fate = (port, tag, length) =>
    receiveInBatch(rig, port, frameOf({ from: A, tag }).subarray(0, length)).dropReason;
  t.deepEqual([fate('a', '', 14), fate('a', '', 13)], [undefined, 'runt']);
  t.deepEqual([fate('t', '82000001', 18), fate('t', '82000001', 17)], [undefined, 'runt']);
});

test('addresses that share only their first or last bytes are different hosts', (t) => {
  const rig = Rig.forwarding(CONFIG);
  for (const to of ['02:ad:be:ef:03:05', 'de:ad:be:ef:03:06']) {
    t.is(receiveInBatch(rig, 'a', frameOf({ from: A, to })).action, 'flood');
  }
});

test('frames, bytes and drops are counted on their own ports', (t) => {
  const rig = Rig.forwarding(CONFIG);
  rig.receive('a', frameOf({ from: A }));
  rig.receive('a', frameOf({ from: A, tag: '82000001' }));
  rig.receive('a', frameOf({ from: A, tag: '82000001' }));
  const bpdu = (length) => frameOf({ from: B, to: '01:80:c2:00:00:00', length });
  for (const length of [1522, 1523]) rig.receive('t', bpdu(length));
  rig.controller.send({ type: 'send', port: 3, frame: bpdu(60) });
  const [a, , trunk] = rig.status.ports;
  t.like(a.counters, { rxFrames: 3, rxBytes: 180, txFrames: 0 });
  t.deepEqual([a.drops, trunk.drops], [{ 'tagged-on-access': 2 }, { 'rx-too-big': 1 }]);
  t.like(trunk.counters, { txFrames: 2, txBytes: 124, rxControl: 2, txControl: 1 });
});
