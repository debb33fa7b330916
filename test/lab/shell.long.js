// The shell's commands, on real labs.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { run, scratchDir, TREESWITCH, until } from '../support/processes.js';
import { needing, program } from '../support/tools.js';
import { LAB, openLab, runScript } from './support.js';

const real = needing(test, ...LAB);
const RSTP = ['--protocol', 'rstp'];

real('priorities, costs, ports, links and power each move the tree', async (t) => {
  const lab = await openLab(t, ['ring:3', ...RSTP]);
  const after = async (line) => {
    t.is(await lab.ask(`${line}\nwait`), 'The tree has settled.\n');
    return lab.ask('info');
  };
  t.regex(await after('priority s3 0'), /^s1 .* the root s3 through eth3 at cost 200000$/m);
  t.regex(await after('cost s1 s3 500000'), /^s1 .* the root s3 through eth2 at cost 400000$/m);
  t.regex(await after('port s1 eth2 down'), /^s1 .* the root s3 through eth3 at cost 500000$/m);
  t.regex(await after('link s1 s3 down'), /^s1 .* is the root$/m);
  t.regex(await lab.ask('trace h1 h3'), /dropped at s1:eth3: .* the link s1-s3 is cut/);
  t.regex(await after('reset s1'), /^s1 .* the root s3 through eth2 at cost 400000$/m);
  t.regex(await after('link s1 s3 up'), /^s1 .* the root s3 through eth3 at cost 200000$/m);
  t.regex(await after('switch s3 stop'), /^s3 {2}not running$/m);
  t.regex(await after('switch s3 start'), /^s1 .* is the root$/m);
  t.regex(await lab.ask('pingall'), /\+ reached: 6$/m);
});

real('controllers stop, start, hang and are swapped', async (t) => {
  const dir = scratchDir(t, { 'bad.mjs': 'export default 1;' });
  const lab = await openLab(t, ['line:2', ...RSTP], { cwd: dir });
  await lab.ask('wait\nstop s2\nwait');
  t.regex(await lab.ask('info s2'), /no controller[^]*lease ran out/);
  t.regex(await lab.ask('start\nwait\nping h1 h2'), /answered, the quickest/);
  t.regex(await lab.ask('controller s1 hang\nwait\ninfo'), /^s1 .* no controller/m);
  await lab.ask('controller s1 resume\nwait\nswap s1 bad.mjs');
  await until('the refusal', () => /did not start: .*bad.mjs is no controller/.test(lab.output));
  t.regex(await lab.ask('info'), /^s1 .* rstp /m);
  await lab.ask('swap s1 rstp');
  t.regex(await lab.ask('log s1'), /another controller \(rstp\) took over/);
  t.is((await lab.ask('swap none\nwait\ninfo')).match(/^s\d .* none /gm).length, 2);
});

real('pingall tells isolated from broken, duplicated and leaked', async (t) => {
  const yaml = `
switches: s1
hosts: { h1: s1, h2: , h3: , h4: { switch: s1, vlan: 2 }, h5: s1 }
links: [s1 h2 h3]`;
  const script = [
    'wait',
    'link h5 s1 down',
    'h3 ip link set eth0 address 02:00:00:00:00:02 && ip address add 10.0.0.2/8 dev eth0',
    'h2 ip address add 10.0.0.4/8 dev eth0',
    'pingall',
    'ping h4 h1',
  ];
  const { status, errors, answerTo } = await runScript(t, ['t.yaml'], script, { 't.yaml': yaml });
  t.is(status, 1);
  t.regex(answerTo('pingall'), /^ {2}h1 +D +\+ +! +X$/m);
  t.regex(answerTo('pingall'), /^ {2}h4( +\.){4}$/m);
  t.regex(answerTo('ping h4 h1'), /Isolated by design: different VLANs \(1 and 2\)/);
  t.is(errors.length, 1);
  t.regex(errors[0], /^line 5: pairs that are wrong/);
});

real('a trace changes nothing, and names the port and the reason of a drop', async (t) => {
  const script = [
    'wait',
    'trace host0 host3',
    'info switch1',
    'ping host3 host0',
    'trace  host0 host3',
    'trace host0 host4',
    'trace host0 192.168.1.3',
    'trace host0 192.168.1.99',
    'why switch2 switch0',
  ];
  const { status, stderr, answers } = await runScript(t, RSTP, script);
  t.is(status, 0, stderr);
  t.regex(answers[1], /flooded[^]*reaches host3[^]*isolated by design all the same/);
  t.notRegex(answers[2], /LEARNED/);
  t.regex(answers[4], /dropped at switch1:rr-0-1: .*\(0 against 2\) \[poli-extension\]/);
  t.regex(answers[5], /dropped at switch2:r-0: .* does not carry VLAN 1/);
  t.regex(answers[6], /reaches host2[^]*The reply from host2 reaches host0/);
  t.regex(answers[7], /No host has the address 192.168.1.99/);
  t.regex(answers[8], /is alternate[^]*bridge ID .*\(switch0\) .*\(switch2\) +<- decides/);
});

needing(
  test,
  ...LAB,
  program('tshark'),
)('a capture has both directions, with tags as on the wire', async (t) => {
  const yaml =
    'switches: s1 s2\nhosts: { h1: { switch: s1, vlan: 7 }, h2: { switch: s2, vlan: 7 } }\nlinks: [s1 s2]';
  const script = [
    'wait',
    'capture s1 s2 "a b.pcap"',
    'ping h1 h2',
    'send h2 broadcast',
    'ping h2 h1',
    'capture stop',
  ];
  const { status, stderr, answerTo, dir } = await runScript(t, ['t.yaml', ...RSTP], script, {
    't.yaml': yaml,
  });
  t.is(status, 0, stderr);
  const fields = ['vlan.id', 'vlan.etype', 'eth.src', 'frame.time_epoch'].flatMap((field) => ['-e', field]);
  const { stdout } = await run(['tshark', '-r', join(dir, 'a b.pcap'), '-T', 'fields', ...fields]);
  const rows = stdout
    .trimEnd()
    .split('\n')
    .map((row) => row.split('\t'));
  const count = (...start) => rows.filter((row) => start.every((field, at) => row[at] === field)).length;
  t.is(count('7', '0x0800', '02:00:00:00:00:01'), 6);
  t.is(count('7', '0x0800', '02:00:00:00:00:02'), 6);
  t.is(count('7', '0x88b5', '02:00:00:00:00:02'), 1);
  t.true(Math.abs(rows[0][3] - Date.now() / 1000) < 600);
  t.is(answerTo('capture stop'), `Wrote ${rows.length} frames to a b.pcap.\n`);
});

real('a drawing follows every change until it is stopped', async (t) => {
  const dir = scratchDir(t);
  const lab = await openLab(t, ['line:2', ...RSTP], { cwd: dir });
  const picture = () => readFileSync(join(dir, 'live.dot'), 'utf8');
  await lab.ask('draw init\nwait\ndraw start live.dot');
  t.notRegex(picture(), /root cost 777/);
  await lab.ask('cost s2 s1 777\nwait\ndraw stop');
  t.regex(picture(), /root cost 777/);
  await lab.ask('cost s2 s1 888\nwait\ndraw once still.dot');
  t.notRegex(picture(), /root cost 888/);
  t.regex(readFileSync(join(dir, 'still.dot'), 'utf8'), /root cost 888/);
});

real('a link that fails one way is routed round', async (t) => {
  const script = [
    'wait',
    'one-way s1 s2 down',
    'trace h1 h2',
    'wait',
    'pingall',
    'trace  h1 h2',
    'one-way s1 s2 up',
  ];
  const { status, stderr, answers } = await runScript(t, ['ring:3', ...RSTP], script);
  t.is(status, 0, stderr);
  t.regex(answers[2], /dropped at s1:eth2: the link s1-s2 fails in this direction/);
  t.regex(answers[5], /s1 .*\n +s3 .*\n +s2 .*\n.* reaches h2/);
});

real('with no spanning tree, wait warns of the loop', async (t) => {
  const script = ['wait', 'port s1 eth1 down', 'wait'];
  const { answers } = await runScript(t, ['t.yaml', '--protocol', 'none'], script, {
    't.yaml': 'switches: s1\nlinks: [s1 s1]',
  });
  t.regex(answers[0], /form a loop/);
  t.is(answers[2], 'The tree has settled.\n');
});

real('a switch can be left to run by hand', async (t) => {
  const byHand = `switch0 ${TREESWITCH.join(' ')} run 0 --protocol rstp 2>/dev/null &`;
  const script = ['wait 0', 'stop switch0', byHand, 'wait', 'ping host0 host2', 'info'];
  const { errors, answerTo } = await runScript(t, ['--manual', 'switch0', ...RSTP], script);
  t.is(errors.length, 2, errors.join('\n'));
  t.regex(errors[0], /switch0 has not been started by hand/);
  t.regex(errors[1], /switch0 is run by hand/);
  t.regex(answerTo('info'), /^switch0 +000e.defec8ed0000 +rstp +reaches the root switch1/);
});

real('commands run in hosts, and every mistake is named without ending the script', async (t) => {
  const mistakes = [
    ['frobnicate', /"frobnicate" is no command, host or switch/],
    ['ping h1', /too few words. Write ping <a> <b>/],
    ['info s1 s1', /too many words/],
    ['ping h1 s1', /no host "s1". Use one of h1, h2/],
    ['trace h1 h1', /two different hosts/],
    ['priority s1 65536', /0 to 65535/],
    ['port s1 eth9 down', /"eth9"/],
    ['wait soon', /"soon" is no time/],
    ['draw once x.gif', /\.png, \.svg or \.dot/],
    ['capture s1 eth1 no/such.pcap', /its folder does not exist/],
    ['capture h1 eth7 x.pcap', /Use one of eth0/],
    ['capture stop x.pcap', /no capture is writing/],
    ['h1', /say what h1 should run/],
    ['h1 exit 3', /ended with status 3/],
  ];
  const good = ['h1 cat; hostname; pwd; ls /sys/class/net | grep eth; getent hosts h2', 'help', 'help reset'];
  const script = [...mistakes.map(([line]) => line), ...good];
  const yaml = 'switches: s1\nhosts: { h1: s1, h2: s1 }';
  const { status, errors, answerTo, dir } = await runScript(t, ['t.yaml'], script, { 't.yaml': yaml });
  t.is(status, 1);
  t.is(errors.length, mistakes.length, errors.join('\n'));
  mistakes.forEach(([, message], at) =>
    t.regex(errors[at], new RegExp(`^line ${at + 1}: .*${message.source}`)),
  );
  t.deepEqual(answerTo(good[0]).trim().split(/\s+/), ['h1', dir, 'eth0', '10.0.0.2', 'h2']);
  t.regex(answerTo('help'), /^ {2}capture <node> <port> <file> +write/m);
  t.regex(answerTo('help reset'), /keeps its protocol/);
});
