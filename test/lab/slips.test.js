import test from 'ava';
import { Shell } from '../../dist/lab/shell/shell.js';
import { networkOf } from './support.js';

test('each usual slip at the prompt is given its own cure', async (t) => {
  const network = networkOf('switches: s1 s2\nhosts: { h1: s1, h2: s2 }\nlinks: [s1 s2]');
  // Each line fails on its words, before it would need a running lab.
  const shell = new Shell({
    network,
    switch: (name) => network.switch(name),
    ping: (_, to) => network.host(to),
  });
  const slips = {
    'cut s1 s2': /Write link <a> <b> up\|down$/,
    'link s1 s2': /no link "s1"\. Write link <a> <b> up\|down$/,
    'link down s1 s2': /Write link <a> <b> up\|down$/,
    'priority 4096 s1': /Write priority <switch> <n>$/,
    'priority s9 4096': /Use one of s1, s2$/,
    'swap rstp s1': /Write swap \[switch\] <protocol>$/,
    'why s1:eth1': /Write why <switch> \[port\]$/,
    'ping h1 10.0.0.2': /write h1 ping 10\.0\.0\.2$/,
    'draw tree.png': /Write draw once tree\.png$/,
    'H1 ip a': /write h1$/,
    'show s1': /Type info/,
    'ip a': /name of a host or a switch before it$/,
    frobnicate: /Type help/,
  };
  for (const [line, message] of Object.entries(slips))
    await t.throwsAsync(shell.execute(line), { message }, line);
});
