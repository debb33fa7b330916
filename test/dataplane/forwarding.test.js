import test from 'ava';
import fc from 'fast-check';
import { traceFrame } from '../../dist/dataplane/core/trace.js';
import { decodeTag, encodeHpdu } from '../../dist/wire/index.js';
import { bytes, frameOf } from '../support/tap.js';
import { Rig } from './rig.js';

// A and B have the nibble sum 0, and C has 2.
const [A, B, C] = ['de:ad:be:ef:03:05', 'de:ad:be:ef:05:03', 'de:ad:be:ef:09:01'];
const PORTS = 'a 1\nb 1\nc 2\nt T\nu T vlans=2-3 native=3';
const rigOf = (tag) => Rig.forwarding(`1 tag=${tag}\n${PORTS}`);

test('a flood stays in its VLAN, tagged on trunks alone', (t) => {
  const rig = rigOf('dot1q');
  t.is(rig.receive('a', frameOf({ from: A })), 'b t:81000001');
  t.is(rig.receive('a', frameOf({ from: A, to: B })), 'b t:81000001');
  t.is(rig.receive('a', frameOf({ from: A, to: '01:00:5e:00:00:01' })), 'b t:81000001');
  t.is(rig.receive('c', frameOf({ from: C })), 't:81000002 u:81000002');
  t.is(rig.receive('t', frameOf({ from: C, tag: '81000009' })), 'no-egress');
});

test('a frame arrives unchanged after a push and a pop', (t) => {
  const rig = rigOf('poli');
  const frame = frameOf({ from: C, payload: 'hello' });
  rig.receive('c', frame);
  rig.receive('t', rig.sent[0].frame);
  t.deepEqual(Buffer.from(rig.sent[0].frame), frame);
});

test('known unicast goes to one port, follows a move, and never goes back', (t) => {
  const rig = rigOf('dot1q');
  rig.receive('b', frameOf({ from: B }));
  t.is(rig.receive('a', frameOf({ from: A, to: B })), 'b');
  t.is(rig.receive('b', frameOf({ from: C, to: B })), 'same-port');
  rig.receive('t', frameOf({ from: B, tag: '81000001' }));
  t.is(rig.receive('a', frameOf({ from: A, to: B })), 't:81000001');
  t.is(rig.receive('c', frameOf({ from: A, to: A })), 'same-port');
});

test('addresses are learned per VLAN, and group addresses never', (t) => {
  const rig = rigOf('dot1q');
  rig.receive('a', frameOf({ from: A }));
  rig.receive('c', frameOf({ from: A }));
  rig.receive('a', frameOf({ from: '03:00:00:00:00:01' }));
  t.deepEqual(rig.learned, [`1 ${A} a`, `2 ${A} c`]);
});

test('an address ages out 300 s after it was last heard', (t) => {
  const rig = rigOf('dot1q');
  rig.receive('a', frameOf({ from: A }));
  rig.receive('b', frameOf({ from: B }));
  rig.pass(200_000, rig.controller);
  rig.receive('a', frameOf({ from: A }));
  rig.pass(99_000, rig.controller);
  t.is(rig.learned.length, 2);
  rig.pass(2000, rig.controller);
  t.deepEqual(rig.learned, [`1 ${A} a`]);
});

test('each state learns and forwards as 802.1D says', (t) => {
  for (const [state, learned] of [
    ['blocking', []],
    ['listening', []],
    ['learning', [`1 ${A} a`]],
  ]) {
    const rig = rigOf('dot1q');
    rig.controller.send({ type: 'state', port: 1, state });
    t.is(rig.receive('a', frameOf({ from: A })), 'ingress-blocked');
    t.deepEqual(rig.learned, learned);
    t.is(
      rig.receive('b', frameOf({ from: B, to: A })),
      state === 'learning' ? 'egress-blocked' : 't:81000001',
    );
  }
});

test('control frames go to the controller alone, from blocked ports too', (t) => {
  const rig = rigOf('poli');
  rig.controller.send({ type: 'state', port: 4, state: 'blocking' });
  const frames = [
    frameOf({ from: A, to: '01:80:c2:00:00:00' }),
    frameOf({ from: A, to: '01:80:c2:00:00:0f' }),
    encodeHpdu(A),
    bytes(`ffffffffffff ${A} 81000000 0800 ff`),
  ];
  for (const frame of frames) for (const port of ['a', 't']) t.is(rig.receive(port, frame), 'control');
  t.is(rig.controller.events.filter(({ body }) => body.type === 'frame').length, 8);
  t.deepEqual(rig.learned, []);
  t.is(rig.receive('a', frameOf({ from: A, to: '01:80:c2:00:00:10' })), 'b');
});

test('ports refuse the tags that are not theirs, each by name', (t) => {
  for (const [style, port, tag, outcome] of [
    ['dot1q', 'a', '81000002', 'tagged-on-access'],
    ['dot1q', 'a', '81000001', 'tagged-on-access'],
    ['dot1q', 'a', '88a80002', 'tagged-on-access'],
    ['poli', 'a', '82000002', 'tagged-on-access'],
    ['dot1q', 'a', '81000000 81000002', 'double-tag'],
    ['dot1q', 't', '81000003 81000002', 'double-tag'],
    ['dot1q', 't', '', 'untagged-on-trunk'],
    ['dot1q', 't', '81000000', 'untagged-on-trunk'],
    ['dot1q', 't', '82000001', 'wrong-tag-style'],
    ['dot1q', 't', '88a80001', 'wrong-tag-style'],
    ['poli', 't', '81000001', 'wrong-tag-style'],
    ['dot1q', 'u', '81000001', 'vlan-not-allowed'],
    ['dot1q', 't', '81000fff', 'vlan-not-allowed'],
  ]) {
    const rig = rigOf(style);
    t.is(rig.receive(port, frameOf({ from: A, tag })), outcome, `${style} ${port} ${tag}`);
    t.deepEqual(rig.status.ports.find(({ name }) => name === port).drops, { [outcome]: 1 });
    t.deepEqual(rig.learned, []);
  }
  t.is(rigOf('dot1q').receive('a', bytes('ffffffffffff 0200')), 'runt');
  t.is(rigOf('dot1q').receive('t', bytes(`ffffffffffff ${A} 8100 00`)), 'runt');
});

test('a native VLAN is untagged both ways', (t) => {
  const rig = rigOf('dot1q');
  t.is(rig.receive('u', frameOf({ from: A })), 't:81000003');
  t.is(rig.receive('t', frameOf({ from: B, tag: '81000003' })), 'u');
});

test("the top four bits follow the tag's style", (t) => {
  t.is(rigOf('dot1q').receive('a', frameOf({ from: C, tag: '8100b000' })), 'b t:8100b001');
  t.is(rigOf('dot1q').receive('t', frameOf({ from: C, tag: '8100b002' })), 'c u:8100b002');
  t.is(rigOf('poli').receive('c', frameOf({ from: C })), 't:82002002 u:82002002');
  t.is(rigOf('poli').receive('c', frameOf({ from: C, tag: '8200f000' })), 't:82002002 u:82002002');
  t.is(rigOf('poli').receive('t', frameOf({ from: C, tag: '8200b002' })), 'c u:8200b002');
  t.is(rigOf('poli-plain').receive('c', frameOf({ from: C })), 't:82000002 u:82000002');
  t.is(rigOf('poli-plain').receive('t', frameOf({ from: C, tag: '8200b002' })), 'c u:82000002');
});

test('the Poli extension is checked for known unicast to an access port, and only then', (t) => {
  const rig = rigOf('poli');
  t.is(rig.receive('a', frameOf({ from: C, to: B })), 'b t:82002001');
  rig.receive('b', frameOf({ from: B }));
  t.is(rig.receive('a', frameOf({ from: A, to: B })), 'b');
  t.is(rig.receive('a', frameOf({ from: C, to: B })), 'poli-extension');
  t.is(rig.receive('t', frameOf({ from: A, to: B, tag: '82000001' })), 'b');
  t.is(rig.receive('t', frameOf({ from: A, to: B, tag: '82002001' })), 'poli-extension');
  t.is(rig.receive('a', frameOf({ from: C, to: A })), 't:82002001');

  const plain = rigOf('poli-plain');
  plain.receive('b', frameOf({ from: B }));
  t.is(plain.receive('a', frameOf({ from: C, to: B })), 'b');
});

test('trace explains a decision, and changes nothing', (t) => {
  const rig = rigOf('poli');
  rig.receive('b', frameOf({ from: B }));
  const before = rig.status;
  t.like(traceFrame(rig.core, 'a', frameOf({ from: A, to: B })), {
    action: 'forward',
    explanation: `${B} is known on b in VLAN 1`,
  });
  t.regex(traceFrame(rig.core, 'a', frameOf({ from: C, to: B })).explanation, /extension .*\(2 against 0\)/);
  t.deepEqual(rig.status, before);
  t.throws(() => traceFrame(rig.core, 'x', frameOf({ from: A })), {
    code: 'not-found',
    message: /Its ports are a, b, c, t, u/,
  });
});

test('whatever bytes an access port sends, they stay in its VLAN, and trace foretells it', (t) => {
  const word = fc.oneof(
    fc.constantFrom('8100', '8200', '88a8', '0000', '0002', 'e000', '0800').map(bytes),
    fc.uint8Array({ maxLength: 2 }),
  );
  const frames = fc.tuple(
    fc.constantFrom('', `${C}${A}`, `ffffffffffff${A}`).map(bytes),
    fc.array(word, { maxLength: 10 }),
  );
  for (const style of ['dot1q', 'poli', 'poli-plain']) {
    const rig = rigOf(style);
    rig.receive('c', frameOf({ from: C }));
    const property = fc.property(frames, ([start, words]) => {
      const frame = Buffer.concat([start, ...words]);
      const foretold = traceFrame(rig.core, 'a', frame).egress;
      rig.receive('a', frame);
      t.deepEqual(rig.sent, foretold);
      for (const { port, frame } of rig.sent)
        t.deepEqual([port, decodeTag(frame)?.vlan], port === 'b' ? ['b', undefined] : ['t', 1]);
    });
    fc.assert(property, { seed: 2, numRuns: 1500 });
  }
});
