import test from 'ava';
import { encodeHpdu } from '../../dist/wire/index.js';
import { frameOf } from '../support/tap.js';
import { Rig } from './rig.js';

const CONFIG = '1 tag=dot1q\na 1\nb 1\nt T\nu T';
const OPEN = 'forwarding forwarding forwarding forwarding';
const EDGES_ONLY = 'forwarding forwarding blocking blocking';
const [A, B] = ['02:00:00:00:00:0a', '02:00:00:00:00:0b'];
const bpdu = (from, payload) => frameOf({ from, to: '01:80:c2:00:00:00', payload });
const bodies = (controller, type) =>
  controller.events.map(({ body }) => body).filter((body) => body.type === type);

test('every port blocks until the first controller speaks', (t) => {
  const rig = new Rig(CONFIG);
  rig.pass(60_000);
  rig.link('a', false);
  rig.link('a', true);
  t.is(rig.states, 'blocking blocking blocking blocking');
});

test('states hold for 2.5 s after the last batch, whether the controller hangs or leaves', (t) => {
  for (const leaves of [false, true]) {
    const rig = Rig.forwarding(CONFIG);
    rig.pass(10_000, rig.controller);
    if (leaves) rig.controller.leave();
    rig.pass(2499);
    t.is(rig.states, OPEN);
    rig.pass(1);
    t.is(rig.states, EDGES_ONLY);
    t.like(rig.status, { controllerAttached: false, leaseExpiries: 1 });
    t.is(rig.controller.closed?.code, leaves ? undefined : 'deadline-exceeded');
    rig.controller.send({ type: 'state', port: 3, state: 'forwarding' });
    t.is(rig.states, EDGES_ONLY, 'a late batch opens nothing');
  }
});

test('a controller that attaches and dies, over and over, does not renew the lease', (t) => {
  const rig = Rig.forwarding(CONFIG);
  rig.controller.leave();
  for (let round = 0; round < 5; round++) {
    rig.attach().leave();
    rig.pass(500);
  }
  t.is(rig.states, EDGES_ONLY);
});

test('a link change with no controller blocks all but the edge ports at once', (t) => {
  const rig = Rig.forwarding(CONFIG);
  rig.controller.leave();
  rig.link('a', false);
  t.is(rig.states, 'disabled forwarding blocking blocking');
  rig.link('a', true);
  t.is(rig.states, EDGES_ONLY, 'a host that restarts is served again');
});

test('an edge port that has heard a bridge does not outlive the lease', (t) => {
  const rig = Rig.forwarding(CONFIG);
  rig.receive('a', encodeHpdu(A));
  rig.pass(2500);
  t.is(rig.states, 'blocking forwarding blocking blocking');
  rig.receive('b', bpdu(B));
  t.is(rig.states, 'blocking blocking blocking blocking');
  rig.link('a', false);
  rig.link('a', true);
  t.is(rig.states, 'blocking blocking blocking blocking');
});

test('there is one writer: a second is refused, unless it takes over', (t) => {
  const rig = Rig.forwarding(CONFIG);
  const second = rig.attach();
  second.send({ type: 'state', port: 1, state: 'blocking' });
  t.is(second.closed.code, 'already-exists');
  const third = rig.attach({ takeover: true, protocol: 'other' });
  rig.controller.send({ type: 'state', port: 1, state: 'blocking' });
  third.send();
  t.is(rig.controller.closed.code, 'aborted');
  t.is(rig.states, OPEN);
  t.is(rig.status.protocol, 'other');
});

test('another protocol starts with no roles or reasons, and the same one with them all', (t) => {
  const role = { role: 'alternate', reason: 'outbid', problem: 'silent', memo: 'mine' };
  const rig = Rig.forwarding(CONFIG);
  rig.controller.send({ type: 'role', port: 3, ...role });
  const portShown = (controller) => bodies(controller, 'snapshot')[0].snapshot.ports[2];
  const cleared = { state: 'forwarding', role: 'disabled', reason: '', problem: '', memo: undefined };

  t.like(portShown(rig.attach({ takeover: true, protocol: 'other' })), cleared);
  const same = rig.attach({ takeover: true });
  same.send();
  t.like(portShown(same), role, 'a controller that sent no batch has changed nothing');
  t.like(rig.status.ports[2], role);

  rig.attach({ takeover: true, protocol: 'other' }).send();
  t.like(rig.status.ports[2], cleared);
});

test("a snapshot has the states, the roles and each sender's last frames with their ages", (t) => {
  const rig = Rig.forwarding(CONFIG);
  const root = { rootId: '0000.020000000009', rootPathCost: 19, rootPort: 3 };
  rig.controller.send({ type: 'root', ...root }, { type: 'role', port: 3, role: 'root', reason: 'best' });
  for (const frame of [bpdu(A, 'old'), bpdu(B), bpdu(A, 'new'), encodeHpdu(A)]) {
    rig.receive('t', frame);
    rig.pass(100);
  }
  rig.controller.leave();
  const [{ snapshot }] = bodies(rig.attach(), 'snapshot');
  t.like(snapshot, { previousProtocol: 'test', root });
  t.like(snapshot.ports[2], { state: 'forwarding', role: 'root', reason: 'best', id: 0x8003 });
  t.deepEqual(snapshot.heard, [
    { port: 3, frame: new Uint8Array(bpdu(B)), ageMs: 300 },
    { port: 3, frame: new Uint8Array(bpdu(A, 'new')), ageMs: 200 },
    { port: 3, frame: encodeHpdu(A), ageMs: 100 },
  ]);
});

test('a batch is acknowledged after it is applied, in order', (t) => {
  const rig = Rig.forwarding(CONFIG);
  const seen = [];
  rig.core.host.transmit = () => seen.push([rig.states, bodies(rig.controller, 'ack').length]);
  rig.controller.send(
    { type: 'state', port: 4, state: 'blocking' },
    { type: 'send', port: 3, frame: bpdu(A) },
  );
  t.deepEqual(seen, [['forwarding forwarding forwarding blocking', 1]]);
  t.deepEqual(bodies(rig.controller, 'ack').at(-1), { type: 'ack', batch: 2 });
});

test('an invalid batch is refused whole, with its cause', (t) => {
  const block = { type: 'state', port: 1, state: 'blocking' };
  for (const [batch, cause] of [
    [{ commands: [block, { ...block, port: 5 }] }, /command 2 names port 5/],
    [{ commands: [block, { ...block, port: 0 }] }, /command 2 names port 0/],
    [{ commands: [block, { ...block, state: 'disabled' }] }, /sets the state disabled/],
    [{ commands: [block, { type: 'send', port: 1, frame: new Uint8Array(13) }] }, /sends 13 bytes/],
    [
      { commands: [block, { type: 'role', port: 1, role: 'root', reason: 'x'.repeat(1025) }] },
      /at most 1024/,
    ],
    [{ commands: [block, { type: 'root', rootId: '1', rootPathCost: 0, rootPort: 0 }] }, /root ID/],
    [{ commands: [block], number: 1 }, /must be above 1/],
  ]) {
    const rig = Rig.forwarding(CONFIG);
    rig.controller.batch(batch);
    t.is(rig.controller.closed.code, 'invalid-argument');
    t.regex(rig.controller.closed.message, cause);
    t.is(rig.states, OPEN);
  }
});

test('a command from before a link change does not open the new link', (t) => {
  const rig = Rig.forwarding(CONFIG);
  const commands = [{ type: 'state', port: 3, state: 'forwarding' }];
  const before = rig.controller.events.at(-1).sequence;
  rig.link('t', false);
  rig.link('t', true);
  const after = rig.controller.events.at(-1).sequence;
  rig.controller.batch({ commands, eventSequence: before });
  t.is(rig.states, 'forwarding forwarding blocking forwarding');
  rig.controller.batch({ commands, eventSequence: after });
  t.is(rig.states, OPEN);
});

test('control frames are rate-limited per port', (t) => {
  const rig = Rig.forwarding(CONFIG);
  for (let count = 0; count < 1500; count++) rig.receive('t', bpdu(A));
  rig.receive('u', bpdu(B));
  t.deepEqual(
    rig.status.ports.map((port) => port.drops),
    [{}, {}, { 'control-rate': 500 }, {}],
  );
  t.is(bodies(rig.controller, 'frame').at(-1).port, 4);
});

test('a slow controller loses control frames but no link event, and at last its attachment', (t) => {
  const rig = Rig.forwarding(CONFIG);
  rig.controller.unread = 2000;
  rig.receive('t', bpdu(A));
  rig.link('u', false);
  t.deepEqual(rig.status.ports[2].drops, { 'controller-backlog': 1 });
  t.like(bodies(rig.controller, 'port'), [{ port: { name: 'u', up: false } }]);
  rig.controller.unread = 10_000;
  rig.link('u', true);
  t.is(rig.controller.closed.code, 'resource-exhausted');
  t.is(rig.states, EDGES_ONLY);
});

test('a flush, a block and a lost link each forget one port', (t) => {
  for (const act of [
    (rig) => rig.controller.send({ type: 'flush', port: 2 }),
    (rig) => rig.controller.send({ type: 'state', port: 2, state: 'blocking' }),
    (rig) => rig.link('b', false),
  ]) {
    const rig = Rig.forwarding(CONFIG);
    rig.receive('a', frameOf({ from: A }));
    rig.receive('b', frameOf({ from: B }));
    act(rig);
    t.deepEqual(rig.learned, [`1 ${A} a`]);
  }
});

test('run-time changes reach the controller, and its successor', (t) => {
  const rig = Rig.forwarding(CONFIG);
  rig.core.configure({ type: 'priority', priority: 4096 });
  rig.core.configure({ type: 'port', name: 't', cost: 4, priority: 16 });
  t.throws(() => rig.core.configure({ type: 'port', name: 't', cost: 7, priority: 17 }), {
    message: /steps of 16/,
  });
  rig.core.configure({ type: 'remove-port', name: 'b' });
  rig.core.configure({ type: 'add-port', line: 'v T' });
  t.is(bodies(rig.controller, 'bridge')[0].bridge.id, '1000.020000000001');
  t.like(bodies(rig.controller, 'port'), [
    { port: { cost: 4, id: 0x1003 } },
    { port: { name: 'b', up: false } },
    { port: { name: 'v', number: 2 } },
  ]);
  const [{ snapshot }] = bodies(rig.attach({ takeover: true }), 'snapshot');
  t.deepEqual(
    snapshot.ports.map(({ name, cost }) => `${name} ${cost}`),
    ['a 0', 'v 0', 't 4', 'u 0'],
  );
});
