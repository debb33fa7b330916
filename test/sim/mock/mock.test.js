import test from 'ava';
import { MockDataplane } from '../../../dist/sim/mock/index.js';
import none from '../../../dist/controller/protocols/none/index.js';
import { encodeHpdu } from '../../../dist/wire/index.js';
import { REPOSITORY, run } from '../../support/processes.js';

const HELLO = encodeHpdu('02:00:00:00:00:09');
const protocolOf = (handle) => ({ name: 'probe', create: () => ({ handle }) });
const states = (mock) => mock.ports.map((port) => port.state);

/** A controller that does nothing but write down its events. */
function listener() {
  const events = [];
  return { events, protocol: protocolOf((event) => (events.push(event), { commands: [] })) };
}

test('the clock stops at each deadline, and commands are recorded with their time', (t) => {
  const mock = new MockDataplane().attach(
    protocolOf((_, nowMs) => ({
      commands: [
        { type: 'send', port: 2, frame: HELLO },
        { type: 'flush', port: 1 },
      ],
      deadlineMs: nowMs + 700,
    })),
  );
  mock.advance(2100);
  t.deepEqual(
    mock.sent(2).map(({ atMs }) => atMs),
    [0, 700, 1400, 2100],
  );
  t.deepEqual(mock.sent()[0].message, { kind: 'hpdu', source: '02:00:00:00:00:09' });
  t.deepEqual(mock.sent(1), []);
  t.deepEqual(mock.commands.at(-1), { type: 'flush', port: 1, atMs: 2100 });
  mock.clear();
  t.deepEqual(mock.commands, []);
});

test('each scripted change has reached the controller when its method returns', (t) => {
  const { events, protocol } = listener();
  const mock = new MockDataplane({ priority: 10, ports: 1 }).attach(protocol);
  t.is(events.at(-1).snapshot.bridge.id, '000a.020000000001');
  mock.receive(1, HELLO);
  t.deepEqual(events.at(-1), { type: 'frame', port: 1, frame: HELLO });
  mock.setPriority(4096);
  t.is(events.at(-1).bridge.id, '1000.020000000001');
  mock.setPort(1, { cost: 7, priority: 16 });
  t.like(events.at(-1).port, { cost: 7, id: 0x1001 });
  mock.setLink(1, false);
  t.like(events.at(-1).port, { number: 1, state: 'disabled' });
  t.is(mock.addPort({ adminEdge: true }), 2);
  t.like(events.at(-1).port, { number: 2, up: true, edge: true });
  mock.removePort(2);
  t.like(events.at(-1).port, { number: 2, up: false });
});

test('heartbeats hold the lease, and it runs out 2.5 s after the last', (t) => {
  const mock = new MockDataplane({ ports: [{}, { adminEdge: true }] }).attach(none);
  mock.advance(60_000);
  mock.detach();
  mock.advance(2499);
  t.deepEqual(states(mock), ['forwarding', 'forwarding']);
  mock.advance(1);
  t.deepEqual(states(mock), ['blocking', 'forwarding']);
  t.is(mock.root, undefined);
});

test('a restarted controller is given the states and frames that the last one left', (t) => {
  const mock = new MockDataplane().attach(none);
  mock.receive(2, HELLO);
  mock.detach();
  mock.advance(300);
  const { events, protocol } = listener();
  mock.attach(protocol);
  t.like(events[0].snapshot, {
    previousProtocol: 'none',
    root: { rootId: '8000.020000000001' },
    ports: [{ state: 'forwarding' }, { state: 'forwarding' }],
    heard: [{ port: 2, frame: HELLO, ageMs: 300 }],
  });
});

test('a second controller is refused unless it takes over', (t) => {
  const mock = new MockDataplane().attach(none);
  const { events, protocol } = listener();
  t.throws(() => mock.attach(protocol), { code: 'already-exists' });
  t.is(events.length, 0);
  mock.attach(protocol, { takeover: true });
  t.is(mock.snapshot().previousProtocol, 'probe');
});

test("a controller's failure is thrown by name, and none of its batch is applied", (t) => {
  const open = (port) => ({ type: 'state', port, state: 'forwarding' });
  const mock = new MockDataplane();
  t.throws(() => mock.attach(protocolOf(() => ({ commands: [open(1), open(9)] }))), {
    message: /controller probe failed .* names port 9/,
  });
  t.deepEqual([mock.attached, mock.commands, states(mock)], [false, [], ['blocking', 'blocking']]);
});

test('mistakes in a script are named', (t) => {
  const mock = new MockDataplane();
  t.throws(() => mock.setLink(0, false), { message: 'the mock has no port 0. Its ports are 1, 2' });
  t.throws(() => mock.receive(1, new Uint8Array(60)), { message: /Give an HPDU/ });
  for (const ms of [-1, NaN, Infinity]) t.throws(() => mock.advance(ms), { message: /cannot advance/ });
  t.throws(() => new MockDataplane({ address: 'h1' }), { message: /h1 is no address/ });
  t.throws(() => mock.setPriority(65536), { message: /0 to 65535/ });
  t.throws(() => mock.setPort(1, { priority: 1 }), { message: /steps of 16/ });
});

test('importing the mock loads no gRPC', async (t) => {
  const script = `
    import { createRequire } from 'node:module';
    const loaded = () => Object.keys(createRequire(import.meta.url).cache).some((path) => /grpc/.test(path));
    await import('treeswitch/mock');
    const before = loaded();
    await import('@grpc/grpc-js');
    console.log(before, loaded());`;
  const { stdout, stderr } = await run([process.execPath, '--input-type=module', '-e', script], {
    cwd: REPOSITORY,
  });
  t.is(stdout, 'false true\n', stderr);
});
