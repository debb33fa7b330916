// What becomes of a port's settings and memories when things change around it.
import test from 'ava';
import { frameOf } from '../support/tap.js';
import { Rig } from './rig.js';

const HOST = '02:00:00:00:00:0a';
const bpdu = (from) => frameOf({ from, to: '01:80:c2:00:00:00' });

test('a port that is down passes nothing up, and forgets the bridges that it heard', (t) => {
  const rig = Rig.forwarding('1\nt T');
  rig.receive('t', bpdu(HOST));
  rig.link('t', false);
  t.is(rig.receive('t', bpdu(HOST)), 'port-down');
  t.deepEqual(rig.core.control.snapshot().heard, []);
});

test('a snapshot has the frames of all ports oldest first', (t) => {
  const rig = Rig.forwarding('1\nt T\nu T\nv T');
  for (const port of ['u', 'v', 't']) {
    rig.receive(port, bpdu(HOST));
    rig.pass(10);
  }
  t.like(rig.core.control.snapshot().heard, [{ port: 2 }, { port: 3 }, { port: 1 }]);
});

test('LLDP, which hosts send too, does not end an edge port', (t) => {
  const rig = Rig.forwarding('1\na 1');
  t.is(rig.receive('a', frameOf({ from: HOST, to: '01:80:c2:00:00:0e' })), 'control');
  t.true(rig.status.ports[0].edge);
});

test('a port that a controller has made an edge port outlives the lease', (t) => {
  const rig = Rig.forwarding('1\nt T\nu T');
  rig.controller.send({ type: 'edge', port: 2, edge: true });
  rig.pass(2500);
  t.is(rig.states, 'blocking forwarding');
});

test('a replaced controller that leaves late does not take the new one with it', (t) => {
  const rig = Rig.forwarding('1\nt T');
  rig.attach({ takeover: true });
  rig.controller.leave();
  t.true(rig.status.controllerAttached);
});

test('the controller hears of a new duplex or address, and of nothing when a link is as it was', (t) => {
  const { core, controller } = Rig.forwarding('1\nt T');
  const [port] = core.ports;
  controller.events.length = 0;
  for (const change of [{}, { fullDuplex: false }, { address: HOST }]) {
    core.setLink(port, { ...port.link, ...change });
  }
  t.is(controller.events.length, 2);
  t.like(controller.events[1].body.port, { pointToPoint: false, address: HOST });
});

test('a name in use and a cost out of range are refused', (t) => {
  const { core } = new Rig('1\nt T\nu T');
  t.throws(() => core.configure({ type: 'add-port', line: 'u 1' }), { message: /u is a port of s already/ });
  t.throws(() => core.configure({ type: 'port', name: 't', cost: -1 }), { message: /cost/ });
});

test('edge=no also keeps a port from becoming an edge port by itself', (t) => {
  t.like(new Rig('1\na 1\nb 1 edge=no').status.ports, [{ autoEdge: true }, { autoEdge: false }]);
});

test('addresses outlive the step from learning to forwarding, and with ageing=0 any silence', (t) => {
  const rig = new Rig('1 ageing=0\na 1');
  const controller = rig.attach();
  controller.send({ type: 'state', port: 1, state: 'learning' });
  rig.receive('a', frameOf({ from: HOST }));
  controller.send({ type: 'state', port: 1, state: 'forwarding' });
  rig.pass(400_000, controller);
  t.deepEqual(rig.learned, [`1 ${HOST} a`]);
});

test("a port earns a control frame a millisecond, and saves up a second's worth", (t) => {
  const rig = Rig.forwarding('1\nt T');
  const { controller } = rig;
  const frame = bpdu(HOST);
  const admittedAfter = (ms) => {
    rig.pass(ms, controller);
    controller.events.length = 0;
    for (let count = 0; count < 1100; count++) rig.receive('t', frame);
    return controller.events.length;
  };
  t.deepEqual([5000, 10, 0, 4000].map(admittedAfter), [1000, 10, 0, 1000]);
});
