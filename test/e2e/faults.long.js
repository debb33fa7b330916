// A switch that is leaned on: by its links, its hosts and its controller.
import { once } from 'node:events';
import ava from 'ava';
import { connect } from '../../dist/rpc/client.js';
import { encodePpdu } from '../../dist/wire/index.js';
import { NETWORK } from '../support/netns.js';
import { frameOf } from '../support/tap.js';
import { needing } from '../support/tools.js';
import { hostsOnSwitch, interfaceOf, memoryMb, twoSwitches } from './networks.js';

const test = needing(ava.serial, ...NETWORK);
const MAX_MB = 200;
const forwarding = (port) => ({ setState: { port, state: 'PORT_STATE_FORWARDING' } });
const treeOf = ({ root, leaseExpiries, ports }) => ({
  root,
  leaseExpiries,
  ports: ports.map(({ role, state }) => `${role} ${state}`),
});

/** A controller that speaks the contract by hand. `ended` resolves to the stream's status. */
function attach(t, net, ...messages) {
  const stub = connect(net.target('s'));
  const stream = stub.attach().on('error', () => {});
  t.teardown(() => {
    stream.cancel();
    stub.close();
  });
  for (const message of messages) stream.write(message);
  return { stream, ended: new Promise((resolve) => stream.on('status', resolve)) };
}

/** Notes every status of a switch from now on. */
function watchTree(t, net, name) {
  const stub = connect(net.target(name));
  const seen = new Set();
  const stream = stub.watchStatus({}).on('error', () => {});
  stream.on('data', ({ root, leaseExpiries, ports }) =>
    seen.add(JSON.stringify([root, leaseExpiries, ports.map(({ port }) => port.state)])),
  );
  t.teardown(() => {
    stream.cancel();
    stub.close();
  });
  return once(stream, 'data').then(() => seen);
}

test('a port that flaps, vanishes and returns costs two other ports nothing', async (t) => {
  const { net, a, b } = await hostsOnSwitch(t, 'a', 'b', 'c');
  await net.switch('s', '1 protocol=none\npc T\npa 1\npb 1\n');
  const stream = a.stream(b, { intervalMs: 0.5 });
  const becomes = (state) =>
    net.until('s', `pc to be ${state}`, (status) => status.port('pc').state === state);
  await net.ip('s', ...Array.from({ length: 20 }, () => ['link set pc down', 'link set pc up']).flat());
  for (const removal of [['link delete pc'], ['link set pc down', 'link set pc name gone']]) {
    await becomes('forwarding');
    await net.ip('s', ...removal);
    await becomes('disabled');
    await stream.flows(20);
    await net.cable('c', `eth${removal.length}`, 's', 'pc');
  }
  const c = await net.tap('c', 'eth2');
  await c.reaches(a, { tag: '82000001' });
  await a.reaches(c);
  t.like(await stream.stop(), { lost: 0, duplicates: 0 });
  t.deepEqual(
    [(await interfaceOf(net, 's', 'pc')).mtu, (await interfaceOf(net, 's', 'gone')).mtu],
    [1504, 1500],
  );
});

test('an invalid batch is refused whole with its cause, and forwarding goes on', async (t) => {
  const { net, a, b } = await hostsOnSwitch(t, 'a', 'b');
  const { controller } = await net.switch('s', '1 protocol=none\npa 1\npb 1\n');
  const stream = a.stream(b);
  const hello = { hello: { takeover: true } };
  const block = { setState: { port: 1, state: 'PORT_STATE_BLOCKING' } };
  for (const [messages, details] of [
    [
      [hello, { batch: { number: 1, commands: [block, forwarding(9)] } }],
      /batch 1 refused: command 2 names port 9/,
    ],
    [
      [hello, { batch: { number: 1, commands: [block, { setState: { port: 1, state: 77 } }] } }],
      /sets the state 77/,
    ],
    [[hello, { batch: { number: 1, commands: [block, {}] } }], /command 2 is of no known kind/],
    [[hello, { batch: { commands: [block] } }], /number must be above 0/],
    [[hello, hello], /one Hello, and then only batches/],
    [[{ batch: { number: 1, commands: [block] } }], /one Hello, and then only batches/],
  ]) {
    const client = attach(t, net, ...messages);
    client.stream.resume();
    const status = await client.ended;
    t.is(status.code, 3);
    t.regex(status.details, details);
  }
  t.is(await controller.exited, 0);
  await stream.flows(20);
  t.like(await stream.stop(), { lost: 0 });
});

test('a controller that stops reading costs bounded memory, and forwarding goes on', async (t) => {
  const { net, a, b, c } = await hostsOnSwitch(t, 'a', 'b', 'c');
  const dataplane = net.dataplane('s', '1\npa 1\npb 1\npc T\n');
  await net.until('s', 'its socket', () => true);
  const deaf = attach(t, net, { hello: {} }, { batch: { number: 1, commands: [1, 2].map(forwarding) } });
  // A grpc-js stream that was never read takes in all that comes. One that stops being read pushes back.
  await once(deaf.stream, 'readable');
  let number = 1;
  const heartbeat = setInterval(() => deaf.stream.write({ batch: { number: ++number } }), 100);
  t.teardown(() => clearInterval(heartbeat));
  await a.reaches(b);
  const stream = a.stream(b);

  const flood = c.flood(frameOf({ from: c.mac, to: '01:80:c2:00:00:00', length: 1500 }), 5e6);
  await net.until('s', 'frames to be shed', (status) => status.port('pc').drops['controller-backlog'] > 0);
  c.stop();
  await flood;
  for (let count = 0; count < 10_000; count++) {
    await new Promise((resolve) => deaf.stream.write({ batch: { number: ++number } }, resolve));
  }
  await net.until('s', 'the controller to be dropped', (status) => !status.controllerAttached);
  deaf.stream.resume();
  t.like(await deaf.ended, { code: 8, details: 'the controller left 8192 events unread' });
  t.like(await stream.stop(), { lost: 0 });
  t.true(memoryMb(dataplane.pid) < MAX_MB);
});

test('a million source addresses, and a flood of BPDUs, leave other hosts known and the tree as it was', async (t) => {
  const { net, a, b, c, d } = await hostsOnSwitch(t, 'a', 'b', 'c', 'd');
  const { dataplane } = await net.switch('s', '1\npa 1\npb 1\npc 2\npd T vlans=9\n');
  await net.until('s', 'every port', (status) => status.ports.every((port) => port.state === 'forwarding'));
  await a.reaches(b);
  await b.reaches(a);
  const trees = await watchTree(t, net, 's');

  const worse = {
    rootId: 'ffff.020000000099',
    rootPathCost: 0,
    bridgeId: 'ffff.020000000099',
    portId: 0x8001,
  };
  const bpdus = d.flood(Buffer.from(encodePpdu(d.mac, { sequence: 0, vector: worse })), 20e6);
  await c.flood(frameOf({ from: '06:00:00:00:00:00' }), 1_000_000, 8);
  await net.until('s', 'the rate limit', (status) => status.port('pd').drops['control-rate'] > 0);
  d.stop();
  await bpdus;

  const status = await net.status('s');
  t.is(status.macTable.length, 65536);
  t.deepEqual(
    status.macTable.filter(({ vlan }) => vlan === 1).map(({ mac }) => mac),
    [a.mac, b.mac],
  );

  t.is(trees.size, 1, [...trees].join('\n'));
  t.true(memoryMb(dataplane.pid) < MAX_MB, `${memoryMb(dataplane.pid)} MB`);
});

test('under a flood that saturates it, a switch keeps its tree and its lease, and answers show', async (t) => {
  const { net, a, b } = await twoSwitches(t, 'protocol=pstp tag=dot1q');
  const before = treeOf(await net.status('s1'));
  const trees = await watchTree(t, net, 's1');
  a.child.kill();
  b.child.kill();
  // Straight into the trunk, beside the BPDUs. Sixteen copies of each frame make the switch the slower side.
  for (let port = 0; port < 16; port++) {
    await net.cable('s1', `x${port}`, 's1', `y${port}`);
    await net.configure('s1', { type: 'add-port', line: `x${port} 1` });
  }
  await net.until('s1', 'the new ports', (status) =>
    status.ports.every((port) => port.state === 'forwarding'),
  );
  const flooder = await net.tap('s0', 't', { listen: false });
  const flood = flooder.flood(frameOf({ from: a.mac, tag: '81000001' }), 20e6);
  const start = (
    await net.until('s1', 'an overflow', (status) => status.port('t').drops['rx-overflow'])
  ).port('t');
  trees.clear();

  // Twelve control frames take six seconds, which is longer than a neighbour may be silent.
  const end = await net.until(
    's1',
    'BPDUs',
    (status) => status.port('t').counters.rxControl >= start.counters.rxControl + 12,
  );
  const shown = await net.treeswitch('show', 's1', '--json');
  flooder.stop();
  await flood;
  t.true(
    end.port('t').drops['rx-overflow'] > start.drops['rx-overflow'] + 10_000,
    'it was saturated throughout',
  );
  t.like(JSON.parse(shown.stdout), {
    controllerAttached: true,
    rootId: before.root.rootId,
    leaseExpiries: 0,
  });
  t.like(treeOf(end), before);
  t.true(trees.size <= 1, [...trees].join('\n'));
});
