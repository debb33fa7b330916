import { join } from 'node:path';
import ava from 'ava';
import { scratchDir, treeswitch } from '../../support/processes.js';
import { program } from '../../support/tools.js';
import { mininetTest, mn, PLUGIN_DIR, results, sandboxed } from './sandbox.js';

const test = mininetTest(ava);

mininetTest(ava, program('iperf'))("Mininet's shell works on a looped network", async (t) => {
  const dir = scratchDir(t, {
    'ring.py': `
from mininet.topo import Topo
from treeswitch import TreeSwitch
class Ring(Topo):
    def build(self):
        for n in (1, 2, 3):
            self.addSwitch(f's{n}')
        for a, b in ['s1', 's2'], ['s1', 's3'], ['s2', 's3'], [self.addHost('h2'), 's2'], [self.addHost('h3'), 's3']:
            self.addLink(a, b)
topos = {'ring': Ring}`,
  });
  const input = [
    ...['pingall', 'dpctl show', 'dpctl dump-flows', 'py net.iperf(seconds=1)'],
    ...['link s1 s2 down', 'wait', 'pingall', 'link s1 s2 up'],
    ...['switch s1 stop', 'wait', 'pingall', 'dpctl show'],
    ...['switch s1 start', 'link s2 s3 down', 'wait', 'pingall', 'exit\n'],
  ].join('\n');
  const options = ['--switch', 'treeswitch,protocol=rstp,tag=poli-plain,priority=4096'];
  const { status, output } = await mn(t, ['--custom', join(dir, 'ring.py'), '--topo=ring', ...options], {
    input,
  });
  t.is(status, 0, output);
  t.deepEqual(results(output), ['2/2', '2/2', '2/2', '2/2'], output);
  t.regex(output, /1000\.020000000003/);
  t.regex(output, /s3-eth2 .*alternate/);
  t.regex(output, /no OpenFlow switch/);
  t.regex(output, /Results: \['[\d.]+ [MG]bits\/sec/);
  t.regex(output, /s1 is stopped/);
});

test('plain mn loads the plug-in from the printed path, and a controller of your own', async (t) => {
  const path = (await treeswitch(['mn', '--plugin-path'])).stdout.trim();
  t.is(path, join(PLUGIN_DIR, 'treeswitch.py'));
  const own = 'treeswitch,protocol=examples/typescript-controller/dist/calm-tree.js';
  const command = ['mn', '--custom', path, '--switch', own, '--controller', 'none', '--topo', 'linear,2'];
  const { output } = await sandboxed(t, [...command, '--test', 'pingall']);
  t.deepEqual(results(output), ['2/2'], output);
});

test('a Python program controls the switches', async (t) => {
  const own = 'treeswitch,protocol=examples/python-controller/calm_tree.py';
  const { output } = await mn(t, ['--switch', own, '--topo', 'linear,2', '--test', 'pingall']);
  t.deepEqual(results(output), ['2/2'], output);
});

for (const [option, message] of [
  ['colour=red', /s1: unknown option 'colour'\. .* protocol, tag, priority/],
  ['priority=70000', /the dataplane of s1 did not start: .*.70000. is no valid bridge priority/],
]) {
  test(`${option} is refused, and the command fails`, async (t) => {
    const { status, output } = await mn(t, ['--switch', `treeswitch,${option}`, '--test', 'pingall']);
    t.regex(output, message);
    t.is(status, 1);
  });
}

test('SIGKILL of the command leaves no switch running', async (t) => {
  const input = 'py __import__("os").kill(__import__("os").getppid(), 9)\nsh sleep 60\n';
  const { status, output } = await mn(t, ['--switch', 'treeswitch,protocol=none'], { input });
  t.regex(output, /Starting CLI/);
  t.is(status, 137);
});
