// The mock may not share the dataplane's code, so this holds it to the dataplane's behaviour.
import { deepStrictEqual } from 'node:assert';
import test from 'ava';
import fc from 'fast-check';
import { MockDataplane } from '../../../dist/sim/mock/index.js';
import { parseConfig } from '../../../dist/dataplane/config/parse.js';
import { SwitchCore } from '../../../dist/dataplane/core/switch-core.js';
import { PORT_ROLES } from '../../../dist/proto/model.js';
import { encodeBpdu, encodeEthernet, encodeHpdu } from '../../../dist/wire/index.js';

const FILE = '32768 mac=02:00:00:00:00:01\np1 T\np2 1\np3 T cost=4 edge=no link=shared bpdu-guard=yes';
const PORTS = [{}, { adminEdge: true }, { cost: 4, autoEdge: false, pointToPoint: false, bpduGuard: true }];
const NO_ADDRESS = '00:00:00:00:00:00';

const sender = (index) => `02:00:00:00:01:${index.toString(16).padStart(2, '0')}`;
const FRAMES = {
  hpdu: encodeHpdu,
  bpdu: (source) => encodeBpdu(source, { kind: 'tcn' }),
  lldp: (source) => encodeEthernet({ destination: '01:80:c2:00:00:0e', source, type: 0x88cc, payload: [0] }),
};

/** A controller that only takes notes. */
function notingPeer(notes) {
  return { send: (event) => notes.push(event), close: ({ code }) => notes.push(code), backlog: () => 0 };
}

/** The real core behind the mock's method names. */
function realSwitch() {
  const core = new SwitchCore('mock', parseConfig(FILE, 'mock.cfg'), { transmit() {} });
  const name = (number) => core.port(number).config.name;
  const setLink = (number, carrier) =>
    core.setLink(core.port(number), { carrier, address: NO_ADDRESS, fullDuplex: true });
  for (const { number } of core.ports) setLink(number, true);
  return {
    core: core.control,
    setLink,
    advance(ms) {
      const endMs = core.nowMs + ms;
      while (core.nowMs < endMs) core.advance(Math.min(endMs, core.deadlineMs));
    },
    receive: (number, frame) => core.forward(core.port(number), frame),
    setPriority: (priority) => core.configure({ type: 'priority', priority }),
    setPort: (number, settings) => core.configure({ type: 'port', name: name(number), ...settings }),
    removePort: (number) => core.configure({ type: 'remove-port', name: name(number) }),
    addPort({ name }) {
      core.configure({ type: 'add-port', line: `${name} T` });
      setLink(core.portNamed(name).number, true);
    },
    snapshot: () => core.control.snapshot(),
  };
}

const port = fc.integer({ min: 1, max: 3 });
const shaped = (type, fields) => fc.record({ type: fc.constant(type), ...fields }, { noNullPrototype: true });
const command = fc.oneof(
  shaped('state', { port, state: fc.constantFrom('blocking', 'listening', 'learning', 'forwarding') }),
  shaped('state', { port, state: fc.constant('forwarding') }),
  shaped('edge', { port, edge: fc.boolean() }),
  shaped('role', { port, role: fc.constantFrom(...PORT_ROLES), reason: fc.string(), problem: fc.string() }),
  shaped('root', { rootId: fc.constant('0001.020000000009'), rootPathCost: fc.nat(), rootPort: port }),
  shaped('flush', { port: fc.integer({ min: 1, max: 4 }) }),
);
const reflex = fc.record({
  port,
  frame: fc.constantFrom(undefined, FRAMES.bpdu(sender(0)), FRAMES.hpdu(sender(0))),
  follows: fc.nat(4).map((draw) => draw === 2),
  commands: fc.array(command, { maxLength: 2 }),
});
const reflexes = fc
  .array(reflex, { minLength: 3, maxLength: 9 })
  .map((list) => list.map(({ follows, ...rest }, at) => ({ ...rest, id: at + 1, after: follows ? at : 0 })));
const batch = shaped('batch', {
  reflexes: fc.oneof(fc.constant(undefined), reflexes),
  commands: fc.array(command, { maxLength: 5 }),
  eventSequence: fc.nat(6),
  repeated: fc.nat(20).map((draw) => draw === 10),
});
const step = fc.oneof(
  { arbitrary: batch, weight: 4 },
  { arbitrary: shaped('link', { port, up: fc.boolean() }), weight: 3 },
  { arbitrary: shaped('attach', { takeover: fc.boolean(), protocol: fc.constantFrom('', 'a') }), weight: 2 },
  shaped('detach', {}),
  shaped('advance', { ms: fc.constantFrom(1, 500, 2000, 2499, 2500) }),
  shaped('frames', { port, kind: fc.constantFrom(...Object.keys(FRAMES)), count: fc.constantFrom(1, 2, 34) }),
  shaped('priority', { priority: fc.nat(65535) }),
  shaped('port', { port, cost: fc.integer({ min: 1, max: 99 }), priority: fc.constantFrom(0, 240) }),
  shaped('add-or-remove', { port }),
);

/** Everything that controllers were told, and the whole switch after every step. */
function play(subject, steps) {
  const notes = [];
  let peer;
  steps.forEach((step, index) => {
    const exists = subject.snapshot().ports.some(({ number }) => number === step.port);
    const actions = {
      attach() {
        const next = notingPeer(notes);
        if (step.takeover || !subject.core.attachment) peer = next;
        subject.core.attach(next, step);
      },
      detach: () => peer && subject.core.detach(peer),
      batch: () => peer && subject.core.apply(peer, { ...step, number: step.repeated ? 1 : index + 1 }),
      advance: () => subject.advance(step.ms),
      link: () => exists && subject.setLink(step.port, step.up),
      frames() {
        for (let at = 0; exists && at < step.count; at++) {
          subject.receive(step.port, FRAMES[step.kind](sender(at)));
        }
      },
      priority: () => subject.setPriority(step.priority),
      port: () => exists && subject.setPort(step.port, { cost: step.cost, priority: step.priority }),
      'add-or-remove': () =>
        exists ? subject.removePort(step.port) : subject.addPort({ name: `n${index}`, address: NO_ADDRESS }),
    };
    actions[step.type]();
    notes.push(subject.snapshot());
  });
  return notes;
}

test('under any script, a controller cannot tell the mock from the real dataplane', (t) => {
  let fired = 0;
  const property = fc.property(fc.array(step, { minLength: 30, maxLength: 60 }), (steps) => {
    const mock = new MockDataplane({ ports: PORTS.map((port) => ({ ...port, address: NO_ADDRESS })) });
    const real = realSwitch();
    deepStrictEqual(play(mock, steps), play(real, steps));
    fired += real.core.reflexesFired;
  });
  t.notThrows(() => fc.assert(property, { seed: 1, numRuns: 300, includeErrorInReport: true }));
  t.true(fired > 20, `the scripts fired only ${fired} reflexes`);
});
