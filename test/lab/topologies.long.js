// Every kind of topology, as a real network.
import { chmodSync, mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { REPOSITORY, run, scratchDir, TREESWITCH } from '../support/processes.js';
import { needing, program } from '../support/tools.js';
import { LAB, runScript } from './support.js';

const real = needing(test, ...LAB);
const BIND =
  'dir=$1 node=$2 && shift 2 && for name in $PARTS; do mount --bind "$name" "$dir/$name"; done && mount --bind "$node" "$dir/node" && exec "$@"';

/** A command line for an ordinary user. Root's checkout and Node may be closed to others, so they are mounted elsewhere. */
function asOrdinaryUser(t) {
  if (process.geteuid() !== 0) return TREESWITCH;
  const folders = ['dist', 'build', 'proto', 'node_modules'];
  const dir = scratchDir(t, { node: '', 'package.json': readFileSync(join(REPOSITORY, 'package.json')) });
  chmodSync(dir, 0o755);
  for (const name of folders) mkdirSync(join(dir, name));
  return [
    ...['unshare', '--mount', 'env', `--chdir=${REPOSITORY}`, `PARTS=${folders.join(' ')}`],
    ...['sh', '-c', BIND, 'sh', dir, process.execPath],
    ...['setpriv', '--reuid=65534', '--regid=65534', '--clear-groups', 'env', '--chdir=/'],
    ...[join(dir, 'node'), join(dir, 'dist/cli/main.js')],
  ];
}

const ODD = `
tag: poli-plain
switches: { s1: 1, s2: 2 }
hosts: { h1: s1, h2: s2, h3: , h4: }
links:
  - s1 s2
  - s1 s2
  - s2 s2
  - { name: lan, ends: s1 s2 h3 h4 }
`;

const ROW = `
num_of_bridges 2 num_of_segments 4 num_of_stations 2
bridge 0 100 2
bridge 1 200 2
port 0 0 0 0
port 1 1 0 1
port 2 0 1 1
port 3 1 1 2
station 4 0 0
station 5 1 2
`;

real('an ordinary user runs a script on a grid', async (t) => {
  const command = [...asOrdinaryUser(t), 'lab', 'grid:2x2', '--protocol', 'rstp'];
  const { status, stdout, stderr } = await run(command, {
    cwd: '/',
    input: 'wait\npingall\ninfo\nquit\nnever read\n',
  });
  t.is(status, 0, stderr);
  t.regex(stderr, /Starting controllers 4\/4/);
  t.regex(stdout, /\+ reached: 12$/m);
  t.is(stdout.match(/alternate +blocking/g).length, 1);
});

needing(
  test,
  ...LAB,
  program('tshark'),
)('hubs, parallel links and a self-loop form one tree', async (t) => {
  const script = ['capture h4 eth0 hub.pcap', 'wait', 'info', 'pingall', 'ping h1 h3', 'trace h2 h3'];
  const { status, stderr, answerTo, dir } = await runScript(t, ['odd.yaml'], script, { 'odd.yaml': ODD });
  t.is(status, 0, stderr);
  const roles = answerTo('info')
    .split('\ns2 ')[1]
    .match(/(?<= {2})(root|designated|alternate|backup)(?= )/g);
  t.deepEqual(roles, ['root', 'alternate', 'designated', 'backup', 'alternate', 'designated']);
  t.regex(answerTo('pingall'), /\+ reached: 12$/m);
  t.regex(answerTo('trace h2 h3'), /s2 +eth6 +untagged +eth1 .*\n +s1 +eth1 +Poli tag, VLAN 1.* eth3 /);

  const count = async (filter) =>
    (await run(['tshark', '-r', join(dir, 'hub.pcap'), '-Y', filter])).stdout.split('\n').length - 1;
  t.true(
    (await count('icmp.type == 8 && ip.src == 10.0.0.1 && ip.dst == 10.0.0.3')) >= 4,
    'the hub does not learn',
  );
  t.true((await count('eth.dst == 01:80:c2:00:00:00')) > 0, 'it passes BPDUs');
  t.true((await count('frame.len == 15')) > 0, 'it passes HPDUs');
});

real('a hub carries full-size frames with Poli tags', async (t) => {
  const yaml =
    'tag: poli-plain\nswitches: s1 s2\nhosts: { h1: s1, h2: s2 }\nlinks: [{ ends: s1 s2, shared: yes }]';
  const send = `h1 ${process.execPath} -e "s = dgram.createSocket('udp4'); s.send(Buffer.alloc(1472), 9, 'h2', () => s.close())"`;
  const script = ['wait', 'ping h1 h2', 'capture h2 eth0 h2.pcap', send, 'ping h1 h2'];
  const { status, stderr, dir } = await runScript(t, ['hub.yaml'], script, { 'hub.yaml': yaml });
  t.is(status, 0, stderr);
  t.true(readFileSync(join(dir, 'h2.pcap')).includes(Buffer.alloc(1472)));
});

real('a topology.in runs, with a segment that has nothing on it', async (t) => {
  const { status, stderr, answers } = await runScript(t, ['topology.in'], ['wait', 'ping h0 h1'], {
    'topology.in': ROW,
  });
  t.is(status, 0, stderr);
  t.regex(answers[1], /answered, the quickest/);
});

real("a file's timed events happen on the real clock", async (t) => {
  const yaml = `
protocol: rstp
switches: { s1: 1, s2: 2 }
hosts: { h1: s1 }
links: [s1 s2]
events:
  - { at: 0.2, do: priority s2 0 }
  - { at: 86400, do: link s1 s2 down }`;
  const { status, stdout, stderr } = await runScript(t, ['t.yaml'], ['sleep 1', 'wait', 'info'], {
    't.yaml': yaml,
  });
  t.is(status, 0, stderr);
  t.deepEqual(stdout.match(/^\* .*/gm), ['* at 0.2 s: priority s2 0']);
  t.regex(stdout, /^s2 .* is the root$/m);
});

real('a lab with many hosts uses none of the ARP entries that the machine shares', async (t) => {
  const hosts = Array.from({ length: 36 }, (_, at) => `h${at + 1}: s1`).join(', ');
  const script = ['wait', 'pingall', 'h1 ip neighbour show nud permanent | wc -l'];
  const { status, stderr, answers } = await runScript(t, ['t.yaml'], script, {
    't.yaml': `switches: s1\nhosts: { ${hosts} }`,
  });
  t.is(status, 0, stderr);
  t.regex(answers[1], /\+ reached: 1260$/m);
  t.is(answers[2], '35\n');
});
