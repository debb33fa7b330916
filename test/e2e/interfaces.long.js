// A port and its interface: names, moves, lost news, and the machine's own stack.
import { readFileSync, writeFileSync } from 'node:fs';
import { release } from 'node:os';
import test from 'ava';
import { NETWORK } from '../support/netns.js';
import { TREESWITCH, until } from '../support/processes.js';
import { bytes } from '../support/tap.js';
import { ADDON, needing, program, PYTHON } from '../support/tools.js';
import { hostsOnSwitch, interfaceOf } from './networks.js';

const real = needing(test, ADDON, ...NETWORK);
const PLAIN = '1 protocol=none\npa 1\npb 1\n';
const python = (net, namespace, ...lines) => net.exec(namespace, [PYTHON, '-S', '-c', lines.join('\n')]);
const sysctl = (net, path, input) =>
  net.exec('s', [input ? 'tee' : 'cat', `/proc/sys/net/${path}`], { input }).then((value) => value.trim());
const isUp = (net, port, up) => net.until('s', `${port} up: ${up}`, (status) => status.port(port).up === up);

/** The switch's machine has addresses on pa, and knows its neighbour. */
async function talkativeMachine(t) {
  const { net, a, b } = await hostsOnSwitch(t, 'a', 'b');
  await sysctl(net, 'ipv6/conf/pa/disable_ipv6', '0');
  await net.ip(
    's',
    'address add 10.0.0.200/24 dev pa',
    'address add fd00::200/64 dev pa nodad',
    `neighbour add ${a.ip} lladdr ${a.mac} dev pa`,
  );
  const counters = () => net.exec('s', ['cat', '/proc/net/snmp', '/proc/net/snmp6']);
  const received = async () => {
    const text = await counters();
    return [/^Ip: \d+ \d+ (\d+)/m, /Ip6InReceives\s+(\d+)/].map((pattern) => Number(pattern.exec(text)[1]));
  };
  return {
    net,
    a,
    b,
    /** Has each side talk to the other, and resolves to the kinds of traffic that got through. */
    async leaks(passed) {
      const { address } = await interfaceOf(net, 's', 'pa');
      const before = await received();
      a.frames.length = 0;
      a.send(bytes(`ffffffffffff ${a.mac} 0806 0001 0800 0604 0001 ${a.mac} 0a000001 000000000000 0a0000c8`));
      for (const to of [address, 'ffffffffffff']) {
        a.send(bytes(`${to} ${a.mac} 0800 4500 0014 0000 0000 40fd 6525 0a000001 0a0000c8`));
        a.send(
          bytes(`${to} ${a.mac} 86dd 60000000 0000 3b40 fd${'00'.repeat(14)}01 fd${'00'.repeat(13)}0200`),
        );
      }
      await python(
        net,
        's',
        'import socket, contextlib',
        `for family, to in (2, ("${a.ip}", 9)), (10, ("ff02::1", 9, 0, socket.if_nametoindex("pa"))):`,
        '  with contextlib.suppress(OSError): socket.socket(family, socket.SOCK_DGRAM).sendto(b"leak", to)',
      );
      await passed();
      const after = await received();
      const types = new Set(a.frames.map((frame) => frame.toString('hex', 12, 14)));
      return [
        after[0] > before[0] && 'IPv4 in',
        types.has('0800') && 'IPv4 out',
        types.has('86dd') && 'IPv6 out',
        after[1] > before[1] && 'IPv6 in',
        types.has('0806') && 'ARP',
      ].filter(Boolean);
    },
  };
}

const ALL = ['IPv4 in', 'IPv4 out', 'IPv6 out', 'IPv6 in', 'ARP'];

// Older kernels have no egress hook.
if (release().localeCompare('5.16', 'en', { numeric: true }) >= 0) {
  real('the machine is cut off from a port for just as long as it is one', async (t) => {
    const { net, a, b, leaks } = await talkativeMachine(t);
    const atPort = await net.tap('s', 'pa');
    const now = () => leaks(() => a.reaches(atPort).then(() => atPort.reaches(a)));
    t.deepEqual(await now(), ALL, 'before');

    const { dataplane } = await net.switch('s', PLAIN);
    await a.reaches(b);
    t.deepEqual(await now(), []);
    await net.ip('s', 'link set pa address 02:00:00:00:77:77');
    await net.until('s', 'the new address', (status) => status.port('pa').address === '02:00:00:00:77:77');
    await net.ip('s', `neighbour replace ${a.ip} lladdr ${a.mac} dev pa`);
    await net.configure('s', { type: 'port', name: 'pb', enabled: true }); // It waits for earlier changes.
    t.deepEqual(await now(), [], 'with a new address');

    await net.configure('s', { type: 'remove-port', name: 'pa' });
    t.deepEqual(await now(), ALL, 'after remove-port');
    await net.configure('s', { type: 'add-port', line: 'pa 1' });
    t.deepEqual(await now(), [], 'after add-port');
    dataplane.kill('SIGKILL');
    await dataplane.exited;
    t.deepEqual(await now(), ALL, 'after SIGKILL');
    t.regex(await net.ip('s', 'address show dev pa'), /fd00::200/);
  });
}

real(
  'an old kernel has IPv6 and ARP turned off, and back on by the successor of a killed dataplane',
  async (t) => {
    const { net, a, b, leaks } = await talkativeMachine(t);
    const settings = () =>
      Promise.all(['ipv6/conf/pa/disable_ipv6', 'ipv4/conf/pa/arp_ignore'].map((path) => sysctl(net, path)));
    const start = async () => {
      const command = ['setarch', '--uname-2.6', ...TREESWITCH, 'dataplane', `${net.dir}/s.cfg`];
      const dataplane = net.spawn('s', command);
      await until('the dataplane', () => dataplane.output.includes('socket /'));
      return dataplane;
    };
    writeFileSync(`${net.dir}/s.cfg`, PLAIN);
    net.controller('s');
    const killed = await start();
    await a.reaches(b);
    const left = await leaks(() => a.reaches(b).then(() => b.reaches(a)));
    t.deepEqual(
      left.filter((kind) => ['ARP', 'IPv6 out'].includes(kind)),
      [],
    );
    killed.kill('SIGKILL');
    await killed.exited;
    t.deepEqual(await settings(), ['1', '8']);

    const successor = await start();
    successor.kill();
    await successor.exited;
    t.deepEqual(await settings(), ['0', '0']);
  },
);

real('a port may be named by an altname of any length, but an interface is one port', async (t) => {
  const { net, a, b } = await hostsOnSwitch(t, 'a', 'b');
  const long = 'the-uplink-to-the-second-floor';
  await net.ip('s', `link property add dev pa altname ${long} altname short`);
  const twice = net.dataplane('s', `1\npa 1\npb 1\n${long} 1\n`);
  t.not(await twice.exited, 0);
  t.regex(twice.output, new RegExp(`s.cfg:4: ${long} and pa are names of one interface`));

  await net.switch('s', `1 protocol=none\n${long} 1\npb 1\n`);
  await a.reaches(b);
  await t.throwsAsync(net.configure('s', { type: 'add-port', line: 'short 1' }), {
    message: /names of one interface/,
  });
  t.is((await net.status('s')).ports.length, 2);
  await net.ip('s', 'link set pa down', 'link set pa name renamed', 'link set renamed up');
  await a.reaches(b);
  await net.ip('s', `link property del dev renamed altname ${long}`);
  await isUp(net, long, false);
});

real(
  'a port lets go of an interface that is renamed or moved away, and takes it back unchanged',
  async (t) => {
    const { net } = await hostsOnSwitch(t, 'a');
    const { dataplane } = await net.switch('s', '1 protocol=none tag=poli\npa T\n');
    const mtuOf = async (name) => (await interfaceOf(net, 's', name)).mtu;
    await net.ip('s', 'link set pa down', 'link set pa name other', 'link set other up');
    await until('the MTU to be restored', async () => (await mtuOf('other')) === 1500);
    await until('the sockets to close', async () => (await interfaceOf(net, 's', 'other')).promiscuity === 0);
    await net.ip('s', 'link set other down', 'link set other name pa', 'link set pa up');
    await isUp(net, 'pa', true);

    const elsewhere = net.spawn('a', ['sh', '-c', 'echo there; exec cat']);
    await until('a process there', () => elsewhere.output);
    await net.ip('s', `link set pa netns ${elsewhere.pid}`);
    await isUp(net, 'pa', false);
    await net.ip('a', `link set pa netns ${dataplane.pid}`);
    await net.ip('s', 'link set pa up');
    await isUp(net, 'pa', true);
    t.is(await mtuOf('pa'), 1504);
    dataplane.kill();
    await dataplane.exited;
    t.is(await mtuOf('pa'), 1500);
  },
);

real('a dormant link is down, lost news is made up for, and only the kernel is believed', async (t) => {
  const { net, a, b } = await hostsOnSwitch(t, 'a', 'b');
  const { dataplane } = await net.switch('s', PLAIN);
  await net.ip('s', 'link set pa mode dormant state dormant');
  await isUp(net, 'pa', false);
  await net.ip('s', 'link set pa state up');
  await isUp(net, 'pa', true);

  // RTM_DELLINK for pa, from a program, to all who listen for links in the test's namespace.
  await python(
    net,
    's',
    'import socket, struct, contextlib',
    'news = struct.pack("IHHIIHHiII", 32, 17, 0, 0, 0, 0, 1, socket.if_nametoindex("pa"), 0, 0)',
    'socket.socket(socket.AF_NETLINK, socket.SOCK_RAW).sendto(news, (0, 1))',
  );
  await a.reaches(b);
  t.true((await net.status('s')).port('pa').up);

  dataplane.kill('SIGSTOP');
  await net.ip(
    's',
    ...Array.from({ length: 2000 }, (_, count) => `link set lo mtu ${2000 + count}`),
    'link set pb down',
  );
  const dropped = (await net.exec('s', ['cat', '/proc/net/netlink'])).trim().split('\n').slice(1);
  t.true(
    dropped.some((line) => Number(line.split(/\s+/)[8]) > 0),
    'the kernel has dropped news',
  );
  dataplane.kill('SIGCONT');
  await isUp(net, 'pb', false);
});

needing(
  test,
  ADDON,
  ...NETWORK,
  program('strace'),
)('the thread that forwards never waits for a socket to close', async (t) => {
  const { net } = await hostsOnSwitch(t, 'a', 'b');
  const log = `${net.dir}/calls`;
  writeFileSync(`${net.dir}/s.cfg`, PLAIN);
  const calls = ['strace', '-f', '--seccomp-bpf', '-y', '-o', log, '-e', 'trace=close,setsockopt'];
  const tracer = net.spawn('s', [...calls, ...TREESWITCH, 'dataplane', `${net.dir}/s.cfg`]);
  await net.until('s', 'the dataplane', () => true);
  await net.configure('s', { type: 'remove-port', name: 'pa' });
  await net.configure('s', { type: 'add-port', line: 'pa 1' });
  const main = readFileSync(`/proc/${tracer.pid}/task/${tracer.pid}/children`, 'utf8').trim();
  process.kill(Number(main));
  await tracer.exited;
  const lines = readFileSync(log, 'utf8').split('\n');
  const socketOf = (line) => /socket:\[\d+\]/.exec(line)?.[0];
  const packetSockets = new Set(lines.filter((line) => line.includes('SOL_PACKET')).map(socketOf));
  const waits = lines.filter(
    (line) => /close\(|PACKET_RX_RING/.test(line) && packetSockets.has(socketOf(line)),
  );
  t.is(waits.length, 3 * 4, 'three ports had a ring and three sockets each');
  t.deepEqual(
    waits.filter((line) => line.startsWith(`${main} `)),
    [],
  );
});
