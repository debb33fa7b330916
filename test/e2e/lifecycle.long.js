// Starting and stopping the two processes, in every order.
import { chmodSync, existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { release } from 'node:os';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import ava from 'ava';
import { Net, NETWORK } from '../support/netns.js';
import { REPOSITORY, run, TREESWITCH, until } from '../support/processes.js';
import { needing, program, ROOT } from '../support/tools.js';
import { hostsOnSwitch, interfaceOf } from './networks.js';

const test = needing(ava.serial, ...NETWORK);
const CONFIG = '1 protocol=none\npa 1\npb 1\npc T\n';

const childrenOf = (pid) =>
  readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').split(' ').filter(Boolean).map(Number);
const commandOf = (pid) => readFileSync(`/proc/${pid}/cmdline`, 'utf8').split('\0')[2];

function isGone(pid) {
  try {
    return readFileSync(`/proc/${pid}/cmdline`, 'utf8') === '';
  } catch {
    return true;
  }
}

function startRun(net, ...args) {
  writeFileSync(join(net.dir, 's.cfg'), CONFIG);
  return net.spawn('s', [...TREESWITCH, 'run', join(net.dir, 's.cfg'), ...args]);
}

// This controller waits out its minute while the other tests run.
let early;
test('a controller whose dataplane is not there says that it is waiting', async (t) => {
  const net = await Net.create();
  await net.namespace('s');
  early = { net, controller: net.controller('s') };
  await until('its message', () => early.controller.output.includes('waiting'));
  early.sinceMs = performance.now();
  t.regex(early.controller.output, /waiting for s at unix:.*s\.sock \(it is not running\)/);
});
ava.after.always(() => early?.net.close());

for (const signal of ['SIGINT', 'SIGTERM', 'SIGKILL']) {
  test(`${signal} to run leaves no process, socket or changed interface`, async (t) => {
    const { net } = await hostsOnSwitch(t, 'a', 'b', 'c');
    const parent = startRun(net);
    await net.until('s', 'its controller', (status) => status.root);
    await net.configure('s', { type: 'port', name: 'pa', enabled: false });
    t.like(await interfaceOf(net, 's', 'pc'), { mtu: 1504, promiscuity: 1 });
    t.false((await interfaceOf(net, 's', 'pa')).flags.includes('UP'));
    const children = childrenOf(parent.pid);
    t.deepEqual(children.map(commandOf), ['dataplane', 'controller']);

    parent.kill(signal);
    t.is(await parent.exited, signal === 'SIGKILL' ? signal : 0);
    await until('the children to end', () => children.every(isGone));
    await until('the sockets to close', async () => (await interfaceOf(net, 's', 'pc')).promiscuity === 0);
    t.deepEqual(readdirSync(net.env.TREESWITCH_RUN_DIR), []);
    t.is((await interfaceOf(net, 's', 'pc')).mtu, 1500);
    t.true((await interfaceOf(net, 's', 'pa')).flags.includes('UP'));
  });
}

test('run restarts a controller that dies, but not one that was replaced', async (t) => {
  const { net } = await hostsOnSwitch(t, 'a', 'b', 'c');
  const parent = startRun(net, '--tag', 'dot1q', '--protocol', 'rstp');
  await net.until(
    's',
    'the flags to beat the file',
    (status) => status.protocol === 'rstp' && status.bridge.tag === 'dot1q',
  );
  process.kill(childrenOf(parent.pid)[1], 'SIGKILL');
  await until('a second attachment', () => parent.output.match(/attached to s/g)?.length === 2);

  const refused = net.controller('s');
  t.is(await refused.exited, 1);
  t.regex(refused.output, /has a controller already \(rstp\). Stop it, or pass --takeover/);
  net.controller('s', ['--takeover']);
  await until('run to step back', () => parent.output.includes('the dataplane carries on'));
  t.like(await net.until('s', 'the takeover', (status) => status.protocol === 'none'), {
    controllerAttached: true,
  });
});

test('a controller that throws is named, and leaves the switch safe', async (t) => {
  const { net } = await hostsOnSwitch(t, 'a', 'b', 'c');
  const module = join(net.dir, 'fragile.mjs');
  writeFileSync(
    module,
    `export default { name: 'fragile', create: () => ({ handle(event, now) {
      if (event.type === 'tick') throw new Error('oops');
      return { commands: [1, 3].map((port) => ({ type: 'state', port, state: 'forwarding' })), deadlineMs: now + 50 };
    } }) };`,
  );
  net.dataplane('s', CONFIG);
  const controller = net.controller('s', ['--protocol', module]);
  t.is(await controller.exited, 1);
  t.regex(
    controller.output,
    /\ntreeswitch: controller fragile failed on a tick event: oops \(at .*fragile\.mjs:2\)\n$/,
  );
  const status = await net.until('s', 'the lease to run out', ({ leaseExpiries }) => leaseExpiries === 1);
  t.deepEqual(
    status.ports.map((port) => port.state),
    ['forwarding', 'blocking', 'blocking'],
  );
});

test('a second dataplane cannot take a name in use, and a killed one is replaced under its controller', async (t) => {
  const { net, a, b } = await hostsOnSwitch(t, 'a', 'b', 'c');
  const { dataplane } = await net.switch('s', CONFIG);
  const second = net.dataplane('s', CONFIG);
  t.is(await second.exited, 1);
  t.regex(second.output, /a dataplane named s is running already. Stop it, or pass --name/);
  t.is((await interfaceOf(net, 's', 'pc')).mtu, 1504);
  await a.reaches(b);

  dataplane.kill('SIGKILL');
  await dataplane.exited;
  t.true(existsSync(join(net.env.TREESWITCH_RUN_DIR, 's.sock')));
  const third = net.dataplane('s', CONFIG);
  await a.reaches(b);
  t.is((await interfaceOf(net, 's', 'pc')).mtu, 1504, 'the MTU does not creep up');
  third.kill();
  await third.exited;
  t.is((await interfaceOf(net, 's', 'pc')).mtu, 1500);
});

test('a missing interface and a missing privilege are explained in a line', async (t) => {
  const { net } = await hostsOnSwitch(t, 'a');
  const path = join(net.dir, 'x.cfg');
  const start = async (text, ...prefix) => {
    writeFileSync(path, text);
    const { status, stderr } = await net.run('s', [...prefix, ...TREESWITCH, 'run', path]);
    return `${status} ${stderr.replace(path, 'x.cfg')}`;
  };
  t.regex(
    await start('1\npa T\n\nnone 1\n'),
    /^1 treeswitch: x.cfg:4: there is no interface none .*ip link.*\n$/,
  );
  t.regex(await start('1\nlo 1\n'), /^1 treeswitch: x.cfg:2: lo is not an Ethernet interface.*\n$/);
  t.regex(
    await start('1\npa T\n', 'setpriv', '--bounding-set=-net_raw'),
    /^1 treeswitch: x.cfg:2: cannot open pa: .* Use sudo.*\n$/,
  );
  t.is((await interfaceOf(net, 's', 'pa')).mtu, 1500);
});

needing(
  ava.serial,
  ...NETWORK,
  ROOT,
)("another user cannot open the switch's socket", async (t) => {
  const { net } = await hostsOnSwitch(t, 'a', 'b', 'c');
  await net.switch('s', CONFIG);
  const socket = join(net.env.TREESWITCH_RUN_DIR, 's.sock');
  t.is(statSync(socket).mode & 0o777, 0o600);
  for (const dir of [net.dir, net.env.TREESWITCH_RUN_DIR]) chmodSync(dir, 0o755);
  const script = `process.setuid(65534); require('net').connect(process.argv[1], process.exit).on('error', (error) => console.log(error.code))`;
  t.is((await run([process.execPath, '-e', script, socket])).stdout, 'EACCES\n');
});

needing(
  ava.serial,
  ...NETWORK,
  program('make'),
)("make run_switch runs one of the course's switches", async (t) => {
  const net = await Net.create(t);
  await net.namespace('s');
  for (const port of ['r-0', 'r-1', 'rr-0-1', 'rr-1-2']) await net.cable('s', port, 's', `${port}x`);
  const make = net.spawn('s', [
    'make',
    '--directory',
    REPOSITORY,
    '--old-file=build',
    'run_switch',
    'SWITCH_ID=1',
  ]);
  t.teardown(() => make.kill() && make.exited);
  t.like(await net.until('switch1', 'its controller', (status) => status.root), {
    protocol: 'pstp',
    bridge: { priority: 10, tag: 'poli' },
  });
});

test('a controller that started a minute before its dataplane attaches at once', async (t) => {
  const { net, controller, sinceMs } = early;
  await pause(sinceMs + 60_000 - performance.now());
  const dataplane = net.dataplane('s', '1 mac=02:00:00:00:00:01\n');
  await until('the dataplane', () => dataplane.output.includes('socket'));
  t.true((await net.until('s', 'its controller', (status) => status.root, 5000)).controllerAttached);
  t.is(controller.output.match(/waiting/g).length, 1, 'and it did not fill the log meanwhile');
});

// Older kernels have no slices to choose.
if (release().localeCompare('6.12', 'en', { numeric: true }) >= 0) {
  test('every thread but the one that forwards gives way to those that wake', async (t) => {
    const { net } = await hostsOnSwitch(t, 'a');
    const { dataplane, controller } = await net.switch('s', '1 protocol=none\npa 1\n');
    const sliceOf = (thread) =>
      /se\.slice\s*:\s*(\d+)/.exec(readFileSync(`/proc/${thread}/sched`, 'utf8'))[1];
    const hasty = ({ pid }) => readdirSync(`/proc/${pid}/task`).filter((id) => sliceOf(id) !== '6000000');
    t.deepEqual([hasty(dataplane), hasty(controller)], [[String(dataplane.pid)], []]);
  });
}
