// What STP and RSTP promise alike.
import test from 'ava';
import fc from 'fast-check';
import none from '../../../dist/controller/protocols/none/index.js';
import rstp from '../../../dist/controller/protocols/rstp/index.js';
import stp from '../../../dist/controller/protocols/stp/index.js';
import { encodeHpdu, encodePpdu } from '../../../dist/wire/index.js';
import { agreement, commandsOf, config, DOWNSTREAM, listen, ME, messages, ROOT, rst } from './neighbours.js';
import { standing, start, statesOf, tcn, UPSTREAM } from './neighbours.js';

const HPDU = encodeHpdu('02:00:00:00:00:0d');
const STRANGER = '8000.02000000000d';
const PPDU = encodePpdu('02:00:00:00:00:0d', {
  sequence: 0,
  vector: { rootId: STRANGER, rootPathCost: 0, bridgeId: STRANGER, portId: 0x8001 },
});
const SETTLED = [
  'root forwarding',
  'designated forwarding',
  'alternate blocking',
  'designated forwarding',
  'designated forwarding',
];

const PROTOCOLS = [
  {
    protocol: stp,
    other: rstp,
    cost: 19,
    perSecond: 1,
    says: (fields) => config({ topologyChangeAck: true, ...fields }),
  },
  { protocol: rstp, other: stp, cost: 200_000, perSecond: 7, says: rst },
];

for (const { protocol, other, cost, perSecond, says } of PROTOCOLS) {
  const { name } = protocol;
  const steady = { 1: says(), 3: says({ bridgeId: UPSTREAM, rootPathCost: cost }) };

  /** The root port, a designated port, an alternate port, an edge port, and a port that never hears anything. */
  const settled = (options) => {
    const mock = start(protocol, {
      ports: [{}, {}, {}, { adminEdge: true }, { autoEdge: false }],
      ...options,
    });
    listen(mock, 2, steady);
    if (protocol === rstp) mock.receive(2, agreement());
    listen(mock, 98, steady);
    mock.clear();
    return mock;
  };

  const assertUndisturbed = (t, mock) => {
    t.deepEqual(
      mock.commands.filter(({ type }) => ['state', 'flush', 'edge', 'root'].includes(type)),
      [],
    );
    t.deepEqual(
      messages(mock).filter((sent) => sent.kind === 'tcn' || sent.topologyChange || sent.proposal),
      [],
    );
  };

  test(`${name}: each role has its reason`, (t) => {
    const mock = settled();
    t.deepEqual(standing(mock), SETTLED);
    t.regex(mock.port(1).reason, new RegExp(`from ${ROOT} .* on root path cost: ${cost} < ${2 * cost}$`));
    t.regex(mock.port(3).reason, new RegExp(`from ${UPSTREAM} .* on bridge ID: ${UPSTREAM} < ${ME}$`));
    mock.receive(2, says({ bridgeId: DOWNSTREAM, rootPathCost: cost }));
    t.regex(mock.port(2).reason, new RegExp(`from ${ME} .* on bridge ID: ${ME} < ${DOWNSTREAM}$`));
  });

  test(`${name}: an edge port forwards at once, is no change, and ends when it hears a bridge`, (t) => {
    const mock = settled();
    mock.setLink(4, false);
    mock.setLink(4, true);
    t.like(mock.port(4), { state: 'forwarding', edge: true });
    t.like(messages(mock), [{ vector: { portId: 0x8004 }, topologyChange: false }]);
    t.is(mock.sent().length, 1);
    mock.receive(4, says({ bridgeId: UPSTREAM, portId: 0x8002 }));
    t.like(mock.port(4), { role: 'alternate', state: 'blocking', edge: false });
  });

  test(`${name}: BPDU guard blocks until the link cycles, through a restart too`, (t) => {
    const mock = start(protocol, { ports: [{ adminEdge: true, bpduGuard: true }] });
    mock.receive(1, says());
    mock.advance(100_000);
    mock.detach();
    mock.attach(protocol).advance(100_000);
    t.like(mock.port(1), { state: 'blocking', problem: 'bpdu-guard' });
    t.is(mock.root.rootId, ME);
    mock.setLink(1, false);
    mock.setLink(1, true);
    t.like(mock.port(1), { state: 'forwarding', problem: '' });
  });

  test(`${name}: a PSTP neighbour blocks a port for as long as it is heard`, (t) => {
    const mock = settled();
    mock.receive(2, PPDU);
    listen(mock, 60, { ...steady, 2: HPDU });
    t.like(mock.port(2), { state: 'blocking', role: 'disabled', problem: 'mismatch' });
    t.deepEqual(statesOf(mock, 2), [[100_000, 'blocking']]);
    t.is(mock.sent(2).length, 31);
    t.true(messages(mock, 2).every(({ vector }) => vector.rootId === 'ffff.ffffffffffff'));
    listen(mock, 40, steady);
    t.like(mock.port(2), { state: 'forwarding', problem: '', edge: false });
  });

  test(`${name}: HPDUs from an address that has sent no PPDU change nothing`, (t) => {
    const mock = settled();
    const before = mock.ports;
    for (let round = 0; round < 10; round++) {
      for (const { number } of before) mock.receive(number, HPDU);
      listen(mock, 2, steady);
    }
    mock.detach();
    mock.attach(protocol);
    t.deepEqual(mock.ports, before);
    t.deepEqual(commandsOf(mock, 'state'), []);

    const guarded = start(protocol, { ports: [{ adminEdge: true, bpduGuard: true }] });
    guarded.receive(1, HPDU);
    t.like(guarded.port(1), { state: 'forwarding', problem: '' });
  });

  test(`${name}: costs saturate`, (t) => {
    const mock = start(protocol);
    mock.receive(1, says({ rootPathCost: 0xfffffffe }));
    mock.advance(1000);
    t.is(mock.root.rootPathCost, 0xffffffff);
    t.is(messages(mock, 2).at(-1).vector.rootPathCost, 0xffffffff);
  });

  test(`${name}: a port's own BPDU, come back, is not read`, (t) => {
    const mock = start(protocol);
    mock.receive(1, mock.sent(1)[0].frame);
    t.is(mock.port(1).role, 'designated');
  });

  test(`${name}: settings take effect while running`, (t) => {
    const mock = settled();
    mock.setPort(1, { cost: 3 * cost });
    t.deepEqual(mock.root, { rootId: ROOT, rootPathCost: 2 * cost, rootPort: 3 });
    mock.setPort(2, { priority: 16 });
    mock.setPriority(0);
    mock.advance(1000);
    t.deepEqual(messages(mock, 2).at(-1).vector, {
      rootId: mock.bridge.id,
      rootPathCost: 0,
      bridgeId: mock.bridge.id,
      portId: 0x1002,
    });
  });

  test(`${name}: ports are added and removed while running`, (t) => {
    const mock = settled();
    mock.removePort(1);
    t.is(mock.root.rootPort, 3);
    t.is(mock.addPort({ adminEdge: true }), 1);
    t.like(mock.port(1), { role: 'designated', state: 'forwarding', edge: true });
    const added = mock.addPort({ cost: 1 });
    listen(mock, 32, { [added]: says() });
    t.like(mock.port(added), { role: 'root', state: 'forwarding' });
  });

  test(`${name}: a restart within the lease disturbs nothing`, (t) => {
    const mock = settled();
    const before = mock.ports;
    for (let count = 0; count < 3; count++) {
      mock.detach();
      mock.advance(1900);
      mock.attach(protocol);
      listen(mock, 20, steady);
    }
    assertUndisturbed(t, mock);
    t.deepEqual(mock.ports, before);
  });

  test(`${name}: nor does that of a root that has heard nothing`, (t) => {
    const mock = start(protocol, { ports: [{}, { autoEdge: false }, { pointToPoint: false }] });
    mock.advance(100_000);
    mock.clear();
    mock.detach();
    mock.attach(protocol).advance(60_000);
    assertUndisturbed(t, mock);
  });

  test(`${name}: nor one whose snapshot has lost the root port's BPDU`, (t) => {
    const mock = settled();
    mock.detach();
    for (let sender = 0; sender < 32; sender++) mock.receive(1, tcn().fill(0x40 + sender, 11, 12));
    mock.attach(protocol);
    t.is(mock.root.rootPort, 1);
    listen(mock, 30, steady);
    t.deepEqual(commandsOf(mock, 'state'), []);
    t.regex(mock.port(1).reason, new RegExp(`from ${ROOT}`));
  });

  test(`${name}: a restart acts on a BPDU that came meanwhile`, (t) => {
    const mock = settled();
    mock.detach();
    mock.receive(2, says({ bridgeId: UPSTREAM, rootPathCost: cost, portId: 0x8002 }));
    t.like(mock.attach(protocol).port(2), { role: 'alternate', state: 'blocking' });
  });

  for (const predecessor of [other, none]) {
    test(`${name}: taking over from ${predecessor.name} keeps only the edge ports open`, (t) => {
      const mock = start(predecessor, { ports: [{ autoEdge: false }, { adminEdge: true }] });
      mock.advance(100_000);
      t.is(mock.port(1).state, 'forwarding');
      mock.clear();
      mock.attach(protocol, { takeover: true });
      t.regex(mock.port(1).state, /blocking|listening/);
      t.deepEqual(statesOf(mock, 2), []);
    });
  }

  test(`${name}: at every hello time, the lease ends before a neighbour ages the bridge out`, (t) => {
    for (let helloS = 1; helloS <= 10; helloS++) {
      const maxAgeS = Math.max(6, 2 * (helloS + 1));
      const mock = start(protocol, { helloS, maxAgeS });
      mock.advance(40_000);
      const sentCount = mock.sent(1).length;
      while (mock.sent(1).length === sentCount) mock.advance(50);
      mock.advance(helloS * 1000 - 100);
      // The worst case: a batch renews the lease just before the next BPDU is due.
      mock.setPort(2, { priority: 16 });
      mock.detach();
      const { atMs, message } = mock.sent(1).at(-1);
      // A neighbour that counts in ticks may be a second early.
      const agedOutMs = atMs + 1000 * (Math.min(3 * message.times.helloS, maxAgeS) - 1);
      t.is(mock.port(1).state, 'forwarding');
      mock.advance(agedOutMs - mock.nowMs - 1);
      t.is(mock.root, undefined, `hello ${helloS}`);
    }
  });

  test(`${name}: no run of BPDUs makes it fail, or send above its rate`, (t) => {
    const id = fc.constantFrom(ROOT, UPSTREAM, ME, DOWNSTREAM);
    const seconds = fc.constantFrom(0, 0.5, 2, 19, 20, 255);
    const flags = ['proposal', 'agreement', 'learning', 'topologyChange', 'topologyChangeAck'];
    const fields = fc.record({
      rootId: id,
      bridgeId: id,
      rootPathCost: fc.constantFrom(0, cost, 0xffffffff),
      portId: fc.constantFrom(0, 0x8001, 0x8002),
      role: fc.constantFrom('unknown', 'alternate', 'root', 'designated'),
      times: fc.record({ messageAgeS: seconds, maxAgeS: seconds, helloS: seconds, forwardDelayS: seconds }),
      ...Object.fromEntries(flags.map((flag) => [flag, fc.boolean()])),
    });
    const step = fc.tuple(
      fc.integer({ min: 1, max: 3 }),
      fc.constantFrom(config, rst, tcn),
      fields,
      fc.constantFrom(0, 0, 10, 700, 5000),
    );
    const property = fc.property(fc.array(step, { maxLength: 80, size: 'max' }), (steps) => {
      const mock = start(protocol, { ports: [{}, { pointToPoint: false }, { adminEdge: true }] });
      for (const [port, build, values, pauseMs] of steps) {
        mock.receive(port, build(values));
        mock.advance(pauseMs);
      }
      return [1, 2, 3].every((port) =>
        mock
          .sent(port)
          .every(({ atMs }, index, all) => (all[index + perSecond]?.atMs ?? Infinity) - atMs >= 1000),
      );
    });
    t.notThrows(() => fc.assert(property, { seed: 1, numRuns: 150 }));
  });
}
