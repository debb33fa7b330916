import test from 'ava';
import { traceFrame } from '../../../dist/dataplane/core/trace.js';
import { BRIDGE_GROUP, pushTag } from '../../../dist/wire/index.js';
import { Rig } from '../rig.js';
import { A, addRule, B, C, ethernet, rulesRig, udp } from './support.js';

const FLOOD = 'b c t:81000001 u:81000001';
const tagged = (frame, vlan = 1) => pushTag(frame, { tpid: 0x8100, vlan, top: 0 });
const block = (port) => ({ type: 'state', port, state: 'blocking' });

test('the highest priority wins, then the oldest, and a name added again is a new rule', (t) => {
  const rig = rulesRig('first dst-port=53 action=output:b', 'second proto=udp action=output:c');
  t.is(rig.receive('a', udp(53)), 'b');
  t.is(rig.receive('a', udp(54)), 'c');
  t.is(rig.receive('a', ethernet(0x0806, [])), FLOOD);
  rig.add('first dst-port=53 action=drop');
  t.is(rig.receive('a', udp(53)), 'c');
  rig.add('first priority=101 dst-port=53 action=drop');
  t.is(rig.receive('a', udp(53)), 'rule');
  t.like(rig.rules(), [
    { name: 'second', frames: 2, bytes: 84 },
    { name: 'first', frames: 1, match: 'dst-port=53', action: 'drop', owner: 'operator' },
  ]);
  t.deepEqual(rig.status.ports[0].drops, { rule: 1 });
});

test('rules see neither control frames nor what the port has refused', (t) => {
  const rig = rulesRig('all action=output:b');
  t.is(rig.receive('a', ethernet(38, Array(46).fill(0), { to: BRIDGE_GROUP })), 'control');
  t.is(rig.receive('a', tagged(udp(1))), 'tagged-on-access');
  rig.controller.send(block(5));
  t.is(rig.receive('t', tagged(udp(1))), 'ingress-blocked');
  t.is(rig.rules()[0].frames, 0);
});

test('output obeys the state and the VLANs of its port, and never sends a frame back', (t) => {
  const rig = rulesRig('out action=output:t');
  t.is(rig.receive('x', udp(1)), 't:81000002');
  t.is(rig.receive('t', tagged(udp(1))), 'same-port');
  rig.controller.send(block(5));
  t.is(rig.receive('a', udp(1)), 'egress-blocked');
  rig.add('out action=output:x');
  t.is(rig.receive('a', udp(1)), 'egress-vlan');
});

test('output keeps Poli extensions apart, as known unicast does', (t) => {
  const rig = Rig.forwarding('1\na 1\nb 1\nrule out action=output:b');
  t.is(rig.receive('a', udp(1)), 'poli-extension');
  t.is(rig.receive('a', udp(1, { to: '02:00:00:00:00:a0' })), 'b');
});

test('a mirror adds one copy, if its port can take it and has none', (t) => {
  const rig = rulesRig('copy action=mirror:c');
  t.is(rig.receive('a', udp(1)), FLOOD);
  t.is(rig.receive('b', udp(1, { from: B, to: A })), 'a c');
  t.is(rig.receive('c', udp(1, { from: C, to: A })), 'a');
  t.is(rig.receive('a', udp(1, { to: C })), 'c');
  t.is(rig.receive('a', udp(1, { to: A })), 'c');
  t.is(rig.receive('x', udp(1)), 't:81000002 u:81000002');
});

test('a spread shares flows evenly, and a port that fails moves only its own', (t) => {
  const rig = rulesRig('all action=spread:b+c+t+x');
  const paths = () => Array.from({ length: 900 }, (_, srcPort) => rig.receive('a', udp(1, { srcPort }))[0]);
  const before = paths();
  for (const port of 'bct') t.true(Math.abs(before.filter((name) => name === port).length - 300) < 50, port);
  rig.link('c', false);
  t.true(paths().every((port, flow) => (before[flow] === 'c' ? 'bt'.includes(port) : port === before[flow])));
  rig.controller.send(block(2), block(5));
  t.is(rig.receive('a', udp(1)), 'no-egress');
});

test('all fragments of a packet take one port of a spread', (t) => {
  const rig = rulesRig('all action=spread:b+c');
  for (let host = 0; host < 50; host++) {
    const fragment = (offset) => rig.receive('a', udp(offset, { fragment: offset, src: [10, 0, 1, host] }));
    t.is(fragment(0x2000), fragment(185));
  }
});

test('nothing is learned from a frame that a rule drops or holds back', (t) => {
  const rig = rulesRig('no in=a action=drop', 'up in=b action=controller', 'on in=c action=output:t');
  for (const [port, from] of Object.entries({ a: A, b: B, c: C })) rig.receive(port, udp(1, { from }));
  t.deepEqual(rig.learned, [`1 ${C} c`]);
});

test("a rules-only port serves the controller's output and spread, and nothing else", (t) => {
  const rig = rulesRig();
  rig.controller.send({ type: 'rules-only', port: 5 });
  t.like(rig.status.ports[4], { state: 'blocking', rulesOnly: true });
  t.is(rig.receive('a', udp(1)), 'b c u:81000001');
  t.is(rig.receive('t', tagged(udp(1, { from: C }))), 'rules-only');
  rig.controller.send(
    addRule('out', 'spread', { match: { in: 1 }, ports: [5] }),
    addRule('in', 'output', { match: { in: 5 }, ports: [2] }),
  );
  t.is(rig.receive('a', udp(1)), 't:81000001');
  t.is(rig.receive('t', tagged(udp(1, { from: C }))), 'b');
  t.deepEqual(rig.learned, [`1 ${A} a`]);
  for (const action of ['normal', 'controller', 'mirror:b', 'output:b']) {
    rig.add(`mine priority=200 action=${action}`);
    t.is(rig.receive('t', tagged(udp(1))), 'rules-only', action);
  }
  rig.add('mine priority=200 action=output:t');
  t.is(rig.receive('a', udp(1)), 'egress-blocked');
  rig.controller.send(block(5));
  t.is(rig.status.ports[4].rulesOnly, undefined);
});

test('a packet goes up untagged, and comes down out of a port or the normal way', (t) => {
  const rig = rulesRig('up action=controller');
  const frame = udp(1);
  t.is(rig.receive('t', tagged(frame, 2)), 'packet-in');
  t.deepEqual(rig.events('packet'), [{ type: 'packet', port: 5, vlan: 2, rule: 'up', frame }]);
  const out = (packet) => {
    rig.sent = [];
    rig.controller.send({ type: 'packet-out', frame, vlan: 2, ...packet });
    return rig.sent.map(({ port, frame }) => `${port}:${frame.length}`).join(' ');
  };
  t.is(out({ out: 6 }), 'u:46');
  t.deepEqual(rig.learned, []);
  t.is(out({ in: 5 }), 'x:42 u:46');
  t.deepEqual(rig.learned, [`2 ${A} t`]);
  t.is(out({ in: 5, out: 5 }) + out({ out: 1 }) + out({ in: 1 }), '');
  t.is(out({ out: 4, frame: tagged(frame) }) + out({ out: 4, frame: udp(1, { to: BRIDGE_GROUP }) }), '');
  rig.controller.send(block(5));
  t.is(out({ in: 5 }) + out({ out: 5 }) + out({ in: 5, out: 6 }), '');
});

test('packets for the controller have a rate and a backlog of their own, so BPDUs still pass', (t) => {
  const rig = rulesRig('up action=controller');
  const bpdu = ethernet(38, Array(46).fill(0), { to: BRIDGE_GROUP });
  for (let count = 0; count < 1200; count++) rig.receive('a', udp(1));
  rig.controller.unread = 300;
  rig.receive('b', udp(1));
  rig.receive('a', bpdu);
  t.deepEqual([rig.events('packet').length, rig.events('frame').length], [1000, 1]);
  rig.controller.leave();
  rig.receive('c', udp(1));
  t.deepEqual(
    rig.status.ports.slice(0, 3).map(({ drops }) => drops),
    [{ 'packet-in-rate': 200 }, { 'controller-backlog': 1 }, { 'no-controller': 1 }],
  );
});

test('a verdict says when another frame with its Ethernet header might fare differently', (t) => {
  const rig = rulesRig('dns in=a dst-port=53 action=drop', `trusted priority=200 src=${C} action=normal`);
  const read = (port, frame) => rig.core.forward(rig.core.portNamed(port), frame).readPayload;
  t.deepEqual([read('a', udp(53)), read('a', udp(54))], [true, true]);
  t.deepEqual(
    [read('b', udp(53)), read('a', ethernet(0x0806, [])), read('a', udp(53, { from: C }))],
    [false, false, false],
  );
  rig.add('all in=b action=spread:a+c');
  t.deepEqual([read('b', udp(53)), read('b', ethernet(0x0806, []))], [true, false]);
});

test('trace names the rule, says what came of it, and counts nothing', (t) => {
  const rig = rulesRig('no dst-port=1 action=drop', 'out dst-port=2 action=output:x', 'up action=controller');
  const trace = (port) => traceFrame(rig.core, 'a', udp(port));
  t.like(trace(1), { rule: 'no', explanation: "it matches the operator's rule no (dst-port=1 action=drop)" });
  t.regex(trace(2).explanation, /rule out .*, but the port that it is sent to does not carry this VLAN/);
  t.like(trace(3), { action: 'packet-in', rule: 'up' });
  rig.controller.leave();
  t.like(trace(3), { action: 'drop', dropReason: 'no-controller' });
  t.true(rig.rules().every(({ frames }) => frames === 0));
});
