import ava from 'ava';
import { needing } from '../support/tools.js';
import { mininetTest, mn, results } from './mininet/sandbox.js';
import { LAB, runScript } from './support.js';

needing(ava.serial, ...LAB)(
  'the lab runs one fabric for all switches, through cuts and restarts',
  async (t) => {
    const faults = ['link s1 s3 down', 'link s1 s3 up', 'controller s1 restart', 'link s2 s4 down'];
    const lines = ['pingall', ...faults.flatMap((fault) => [fault, 'wait', 'pingall'])];
    const { status, stdout, stderr } = await runScript(t, ['leaf-spine:2x2', '--protocol', 'fabric'], lines);
    t.is(status, 0, stdout + stderr);
    t.is(stdout.match(/reached: 2/g).length, 5, stdout);
  },
);

mininetTest(ava.serial)('every pair of a torus pings in Mininet', async (t) => {
  const { status, output } = await mn(t, [
    '--switch',
    'treeswitch,protocol=fabric',
    '--topo',
    'torus,3,3',
    '--test',
    'pingall',
  ]);
  t.is(status, 0, output);
  t.deepEqual(results(output), ['72/72']);
});
