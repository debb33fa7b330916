import test from 'ava';
import { pushTag, TPID_DOT1Q } from '../../dist/wire/index.js';
import { frameOf } from '../support/tap.js';
import { Rig } from './rig.js';

const SENDER = '02:00:00:00:00:0a';
const bpdu = (payload) => frameOf({ from: SENDER, to: '01:80:c2:00:00:00', payload });
const [HELLO, NEWS, REPLY] = ['hello', 'news', 'reply'].map(bpdu);
const set = (port, state) => ({ type: 'state', port, state });
const send = (port, frame) => ({ type: 'send', port, frame });

/** When t goes down, open u and say so. If the answer is NEWS, close v. */
const REFLEXES = [
  { id: 7, after: 0, port: 1, commands: [set(2, 'forwarding'), send(2, REPLY)] },
  { id: 8, after: 7, port: 2, frame: NEWS, commands: [set(3, 'blocking')] },
  { id: 9, after: 0, port: 3, frame: NEWS, commands: [set(1, 'blocking')] },
];

function armed() {
  const rig = Rig.forwarding('1\nt T\nu T\nv T');
  rig.receive('u', HELLO);
  const { controller } = rig;
  const seen = () => controller.events.at(-1).sequence;
  controller.batch({ commands: [set(2, 'blocking')], reflexes: REFLEXES, eventSequence: seen() });
  return { rig, controller, seen };
}

test('a reflex answers at once, and its event names it', (t) => {
  const { rig, controller } = armed();
  t.like(rig.status, { reflexesArmed: 3, reflexesFired: 0 });
  rig.link('t', false);
  t.is(rig.states, 'disabled forwarding forwarding');
  t.deepEqual(rig.sent, [{ port: 'u', frame: REPLY }]);
  t.like(controller.events.at(-1), { reflex: 7, body: { type: 'port' } });
  t.like(rig.status, { reflexesArmed: 1, reflexesFired: 1 });
  rig.receive('u', NEWS);
  t.is(rig.states, 'disabled forwarding blocking');
  t.like(controller.events.at(-1), { reflex: 8, body: { type: 'frame' } });
});

test('a reflex fires only in its turn', (t) => {
  const early = armed().rig;
  early.receive('u', NEWS);
  t.is(early.status.reflexesFired, 0);

  const late = armed().rig;
  late.receive('v', NEWS);
  late.link('t', false);
  t.is(late.states, 'disabled blocking forwarding');
});

test('repeats, heartbeats and hellos leave reflexes armed', (t) => {
  const { rig, controller } = armed();
  rig.receive('u', HELLO);
  t.true(controller.events.at(-1).repeat);
  controller.send(send(1, HELLO));
  rig.pass(60_000, controller);
  rig.link('t', false);
  t.is(rig.states, 'disabled forwarding forwarding');
});

test('a repeat can fire a reflex', (t) => {
  const { rig, controller } = armed();
  controller.batch({
    reflexes: [{ id: 1, after: 0, port: 2, frame: HELLO, commands: [set(3, 'blocking')] }],
  });
  rig.receive('u', HELLO);
  t.is(rig.states, 'forwarding blocking blocking');
});

for (const [what, happen] of Object.entries({
  'another frame': ({ rig }) => rig.receive('u', REPLY),
  'a longer frame': ({ rig }) => rig.receive('v', Buffer.concat([NEWS, Buffer.of(0)])),
  'the same frame on another port': ({ rig }) => rig.receive('t', NEWS),
  'another link': ({ rig }) => rig.link('v', false),
  'a change of cost': ({ rig }) => rig.core.configure({ type: 'port', name: 't', cost: 4 }),
  'a change of priority': ({ rig }) => rig.core.configure({ type: 'priority', priority: 2 }),
  'a command that changes the switch': ({ controller }) => controller.send({ type: 'flush', port: 3 }),
  'an empty list': ({ controller }) => controller.batch({ reflexes: [] }),
  'a new controller': ({ rig }) => rig.attach({ takeover: true }),
  "the controller's leaving": ({ controller }) => controller.leave(),
  "the lease's end": ({ rig }) => rig.pass(2500),
})) {
  test(`${what} drops the reflexes`, (t) => {
    const parts = armed();
    happen(parts);
    t.is(parts.rig.status.reflexesArmed, 0);
    parts.rig.link('t', false);
    t.is(parts.rig.status.reflexesFired, 0);
    t.regex(parts.rig.states, /^disabled blocking/);
  });
}

test('reflexes that crossed news on their way are not armed', (t) => {
  for (const [frame, reflexesArmed] of [
    [HELLO, 3],
    [REPLY, 0],
  ]) {
    const { rig, controller, seen } = armed();
    const eventSequence = seen();
    rig.receive('u', frame);
    controller.batch({ reflexes: REFLEXES, eventSequence });
    t.like(rig.status, { reflexesArmed });
  }
});

test('a batch that crossed a reflex is skipped, but acknowledged, and renews the lease', (t) => {
  const { rig, controller, seen } = armed();
  const eventSequence = seen();
  rig.pass(2000);
  rig.link('t', false);
  controller.batch({ eventSequence, commands: [set(2, 'blocking'), send(3, HELLO)], reflexes: [] });
  t.is(controller.events.at(-1).body.type, 'ack');
  rig.pass(2000);
  t.is(rig.states, 'disabled forwarding forwarding');
  t.deepEqual(rig.sent, [{ port: 'u', frame: REPLY }]);
  t.like(rig.status, { reflexesArmed: 1 });
  controller.batch({ eventSequence: seen(), commands: [set(2, 'blocking')] });
  t.is(rig.states, 'disabled blocking forwarding');
});

test('of hellos that crossed a reflex, only those that it has outdated are skipped', (t) => {
  const { rig, controller, seen } = armed();
  const eventSequence = seen();
  rig.link('t', false);
  controller.batch({ eventSequence, commands: [send(2, HELLO), send(3, HELLO)] });
  t.deepEqual(rig.sent, [
    { port: 'u', frame: REPLY },
    { port: 'v', frame: HELLO },
  ]);
});

test('a reflex does not renew the lease', (t) => {
  const { rig } = armed();
  rig.pass(2499);
  rig.link('t', false);
  rig.pass(1);
  t.is(rig.states, 'disabled blocking blocking');
});

test('a flooded frame that came over the lost link is not flooded again when it comes the other way', (t) => {
  const rig = Rig.forwarding('1 tag=dot1q\nt T\nu 1 edge=no\nv 1');
  rig.controller.batch({ commands: [set(2, 'blocking')], reflexes: REFLEXES });
  const [old, first, second] = ['old', 'first', 'second'].map((payload) =>
    frameOf({ from: SENDER, payload }),
  );
  const tagged = (frame) => pushTag(frame, { tpid: TPID_DOT1Q, vlan: 1, top: 0 });
  rig.receive('t', tagged(old));
  rig.pass(100);
  for (const frame of [first, second]) t.is(rig.receive('t', tagged(frame)), 'v');
  rig.link('t', false);
  t.is(rig.receive('u', first), 'failover-echo');
  t.is(rig.receive('u', first), 'v', 'the host may well send the same again');
  t.is(rig.receive('u', old), 'v');
  rig.pass(100);
  t.is(rig.receive('u', second), 'v');
});

test('a flood is read past its header only on a port whose loss a reflex awaits', (t) => {
  const rig = Rig.forwarding('1\nt 1 edge=no\nu 1 edge=no\nv 1');
  const lastByteRead = (port) => {
    let last = 0;
    const frame = new Proxy(frameOf({ from: SENDER }), {
      get: (bytes, key) => ((last = Math.max(last, Number(key) || 0)), bytes[key]),
    });
    rig.core.receive(rig.core.portNamed(port), frame, 0, 60);
    return last;
  };
  t.is(lastByteRead('t'), 13);
  rig.controller.batch({ reflexes: REFLEXES });
  t.deepEqual([lastByteRead('t'), lastByteRead('u')], [59, 13]);
  rig.controller.leave();
  t.is(lastByteRead('t'), 13);
});

test('an invalid reflex is refused by name, with its whole batch', (t) => {
  const good = { id: 1, after: 0, port: 1, commands: [] };
  for (const [reflexes, message] of [
    [[{ ...good, id: 0 }], /reflex 0: its ID must be at least 1/],
    [[good, good], /reflex 1: its ID .* unlike the others/],
    [[{ ...good, after: 1 }], /reflex 1: it comes after 1, which is no earlier reflex/],
    [[{ ...good, port: 4 }], /reflex 1: it names port 4/],
    [[{ ...good, frame: new Uint8Array(3) }], /reflex 1: it waits for 3 bytes/],
    [[{ ...good, commands: [set(1, 'disabled')] }], /reflex 1: command 1 sets the state disabled/],
    [Array.from({ length: 257 }, (_, at) => ({ ...good, id: at + 1 })), /257 reflexes; at most 256/],
  ]) {
    const { rig, controller } = armed();
    controller.batch({ commands: [set(2, 'forwarding')], reflexes });
    t.regex(controller.closed.message, message);
    t.is(rig.states, 'forwarding blocking forwarding');
  }
});
