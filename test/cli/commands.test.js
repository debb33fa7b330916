import test from 'ava';
import { hostsOnSwitch } from '../e2e/networks.js';
import { NETWORK } from '../support/netns.js';
import { scratchDir, treeswitch } from '../support/processes.js';
import { needing } from '../support/tools.js';

test.serial('every command has help', async (t) => {
  const names = (await treeswitch(['--help'])).stdout
    .split('Commands:')[1]
    .match(/(?<=^ {2})\w+/gm)
    .filter((name) => name !== 'help');
  t.deepEqual(names.toSorted(), [
    'check',
    'conform',
    'controller',
    'dataplane',
    'demo',
    'lab',
    'mn',
    'new',
    'run',
    'set',
    'show',
    'sim',
    'trace',
  ]);
  for (const name of names)
    t.regex((await treeswitch([name, '--help'])).stdout, new RegExp(`^Usage: treeswitch ${name}`));
});

test.serial('check prints what a file means', async (t) => {
  const cwd = scratchDir(t, { 'a.cfg': '4096 protocol=rstp\nr-0 4\nup t cost=4 vlans=3,10-20 native=5' });
  t.regex(
    (await treeswitch(['check', 'a.cfg'], { cwd })).stdout,
    /^up +2 +trunk 3,5,10-20 native 5 +4 +128$/m,
  );
  t.like(JSON.parse((await treeswitch(['check', 'a.cfg', '--json'], { cwd })).stdout), {
    priority: 4096,
    tag: 'poli',
    ports: [
      { number: 1, name: 'r-0', cost: 200000, edge: true },
      { vlans: '3,5,10-20', edge: false },
    ],
  });
  t.regex((await treeswitch(['check', '2'], { cwd })).stdout, /^priority +19$/m);
});

test.serial('a mistake is one message with no stack trace, and a failing status', async (t) => {
  const cwd = scratchDir(t, { 'bad.cfg': '1\nr-0 9999\n', 'empty.mjs': '' });
  const env = { ...process.env, TREESWITCH_RUN_DIR: cwd };
  for (const [line, message] of [
    ['check bad.cfg', /^treeswitch: bad.cfg:2: "9999" is no valid VLAN/],
    ['dataplane 9', /^treeswitch: configs\/switch9.cfg: no such file/],
    ['dataplane 0 --tag qinq', /Allowed choices are poli, poli-plain, dot1q/],
    ['dataplane 0 --name ../x', /"..\/x" is no switch name/],
    ['dataplane 0 --listen 127.0.0.1:1', /TCP always has mutual TLS/],
    ['controller s --protocol pvst', /pvst is neither a protocol nor a file. Use pstp/],
    ['run 0 --protocol empty.mjs', /empty.mjs is no controller. Its default export/],
    ['show s', /s does not answer at .*s.sock: it is not running/],
    ['set s priority 70000', /"70000" is no valid bridge priority/],
    ['set s port a sideways', /"sideways" is no setting of a port/],
    ['set s colour red', /is no change. Write one of/],
    ['trace s a 1 2', /"2" is no address/],
    ['trace s a --hex abc', /"abc" is no frame/],
  ]) {
    const { status, stderr } = await treeswitch(line.split(' '), { cwd, env });
    t.is(status, 1, line);
    t.regex(stderr, message);
    t.notRegex(stderr, /^\s+at |TREESWITCH_DEBUG/m);
  }
});

needing(test.serial, ...NETWORK)('show, set and trace work on a running switch', async (t) => {
  const { net, a, b } = await hostsOnSwitch(t, 'a', 'b', 'c');
  const dataplane = net.dataplane('s', '14 mac=de:fe:c8:ed:00:00\npa 1\npb 1\npc T\n', ['--log-json']);
  net.controller('s');
  await a.reaches(b);
  await net.until('s', 'the trunk', (status) => status.port('pc').state === 'forwarding');
  const say = async (line) => {
    const { stdout, stderr } = await net.treeswitch(...line.split(' '));
    return stdout + stderr;
  };

  t.like(JSON.parse(await say('show s --json')), {
    name: 's',
    protocol: 'pstp',
    controllerAttached: true,
    bridgeId: '000e.defec8ed0000',
    rootId: '000e.defec8ed0000',
    rootPathCost: 0,
    ports: [{ name: 'pa', role: 'designated', state: 'forwarding', cost: 19 }],
    macTable: [{ vlan: 1, mac: a.mac, port: 'pa' }],
  });
  t.regex(
    await say(`trace s pb ${b.mac} broadcast`),
    /^flood: .*\n {2}pa {2}untagged\n {2}pc {2}Poli tag, VLAN 1, extension 0\n$/,
  );
  t.is(
    await say(`trace s pc ${b.mac} ${a.mac} --vlan 1`),
    `forward: ${a.mac} is known on pa in VLAN 1\n  pa  untagged\n`,
  );
  t.like(JSON.parse(await say(`trace s pb 02:00:00:00:00:01 ${a.mac} --json`)), {
    action: 'drop',
    dropReason: 'poli-extension',
  });

  t.is(
    (await say('set s priority 4096')) +
      (await say('set s port pc cost=4 priority 16')) +
      (await say('set s port pb down')),
    '',
  );
  t.regex(await say('set s port px up'), /s has no port "px". Its ports are pa, pb, pc/);
  t.regex(await say('set s add-port px 1'), /there is no interface px/);
  await net.until('s', 'the new priority', (status) => status.root.rootId === '1000.defec8ed0000');
  t.regex(
    await say('show s'),
    /^pb +2 +access 1 +19 +disabled +disabled .* set down\npc +3 +trunk 1-4094 +4 +designated/m,
  );
  t.is((await say('set s remove-port pb')) + (await say('set s add-port pb 1 cost=7')), '');
  await a.reaches(b);
  t.like(JSON.parse(dataplane.output.split('\n')[0]), { level: 'info', source: 's dataplane' });
});
