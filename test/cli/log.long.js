// Whatever becomes of a switch's output or terminal, it goes on.
import { readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import ava from 'ava';
import { Net, NETWORK } from '../support/netns.js';
import { REPOSITORY, TREESWITCH, until } from '../support/processes.js';
import { needing } from '../support/tools.js';

const test = needing(ava.serial, ...NETWORK);
const LINES = 2000;
/** It prints 1 MB as it attaches, which is more than any pipe and the backlog hold, and then claims the root. */
const TALKER = `export default { name: 'talker', create: () => ({ handle(event) {
  if (event.type !== 'snapshot') return { commands: [] };
  for (let n = 0; n < ${LINES}; n++) (n % 2 ? console.log : console.error)('said'.padEnd(500, '.'));
  return { commands: [{ type: 'state', port: 1, state: 'learning' }] };
} }) };`;

/** Starts `run` behind the words that `prefix` gives for the network's folder, and waits for its controller. */
async function start(t, prefix, flags = []) {
  const net = await Net.create(t);
  await net.namespace('s');
  await net.cable('s', 'p', 's', 'q');
  const [config, talker] = [join(net.dir, 's.cfg'), join(net.dir, 'talker.mjs')];
  writeFileSync(config, '1\np T\n');
  writeFileSync(talker, TALKER);
  const command = [...TREESWITCH, 'run', config, '--protocol', talker, ...flags];
  const child = net.spawn('s', [...prefix(net.dir), ...command]);
  await net.until('s', 'its controller', (status) => status.port('p').state === 'learning');
  return { net, child };
}

const on = (kind) => () => ['python3', join(REPOSITORY, 'test/cli/streams.py'), kind];
const childrenOf = (pid) =>
  readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').split(' ').filter(Boolean).map(Number);

/** Has all three processes log, and sees that they have got past it. */
async function stillWorks(t, net, pid) {
  const [dataplane, controller] = childrenOf(pid);
  await net.ip('s', 'link set q down');
  await net.until('s', 'the link to go', (status) => !status.port('p').up);
  await net.ip('s', 'link set q up');
  await net.until('s', 'the link to return', (status) => status.port('p').up);
  process.kill(controller, 'SIGKILL');
  await net.until('s', 'a new controller', (status) => status.port('p').state === 'learning');
  t.is(childrenOf(pid)[0], dataplane);
}

for (const kind of ['pipe', 'socket', 'terminal']) {
  test(`a ${kind} that is never read holds up neither the switch nor its exit`, async (t) => {
    const { net, child } = await start(t, on(kind));
    await stillWorks(t, net, parseInt(child.output));
    process.kill(parseInt(child.output), 'SIGTERM');
    t.is(await child.exited, 0);
  });
}

test('every line is either written or counted, once the reader is back', async (t) => {
  const { child } = await start(t, on('pipe'), ['--log-json', '--log-level=error']);
  child.stdin.write('read\n');
  const notices = () => child.output.match(/^\{.*\}$/gm)?.map((line) => JSON.parse(line)) ?? [];
  const dropped = () => notices().reduce((sum, { message }) => sum + Number(/\d+$/.exec(message)), 0);
  await until('the counts', () => child.output.match(/^said\.{496}$/gm)?.length + dropped() === LINES);
  t.like(notices(), Array(2).fill({ level: 'warn', source: 'controller' }));
});

test('the switch outlives the reader of its log', async (t) => {
  const { net, child } = await start(t, on('pipe'));
  child.stdin.write('close\n');
  await stillWorks(t, net, parseInt(child.output));
});

test('the switch runs with its output closed or on a full device', async (t) => {
  const { net, child } = await start(t, () => ['sh', '-c', 'exec "$@" >&- 2>/dev/full', 'sh']);
  await stillWorks(t, net, child.pid);
});

test('a log file that had no room gets the count when it has', async (t) => {
  const script = 'truncate -s 400000 "$0"; exec prlimit --fsize=400000 "$@" >/dev/null 2>>"$0"';
  const { net } = await start(t, (dir) => ['sh', '-c', script, join(dir, 'log')], ['--log-level=error']);
  truncateSync(join(net.dir, 'log'));
  const rest = () => readFileSync(join(net.dir, 'log'), 'utf8');
  await until('the count', () => rest().includes('dropped'));
  t.regex(rest(), /said\.+\n[\d:.]{12} warn controller: lines dropped while stderr took none: \d+\n$/);
});

test('SIGHUP stops nothing that was started away from a terminal', async (t) => {
  const { net, child } = await start(t, () => ['setsid', 'nohup']);
  const children = childrenOf(child.pid);
  process.kill(-child.pid, 'SIGHUP');
  await net.ip('s', 'link set q down');
  await net.until('s', 'the link to go', (status) => !status.port('p').up && status.controllerAttached);
  t.deepEqual(childrenOf(child.pid), children);
  await stillWorks(t, net, child.pid);
});

test('closing its terminal stops the switch cleanly', async (t) => {
  const { net, child } = await start(t, on('terminal'));
  child.stdin.write('close\n');
  t.is(await child.exited, 0);
  t.is(JSON.parse(await net.ip('s', 'link show p'))[0].mtu, 1500);
});
