import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import ava from 'ava';
import { scratchDir, treeswitch } from '../../support/processes.js';
import { mininetTest, mn, results } from './sandbox.js';

const test = mininetTest(ava);

test('the course network lets exactly its three pairs ping, at the first try', async (t) => {
  // The default is to wait 10 s for each ping that cannot succeed.
  const args = ['--custom', 'examples/mininet/course.py', '--topo', 'course', '--test', 'pingall,0.2'];
  const { status, output } = await mn(t, args);
  t.is(status, 0, output);
  const reached = Array.from(output.matchAll(/^host(\d) -> .*host(\d)/gm), ([, from, to]) => from + to);
  t.deepEqual(reached, ['02', '14', '20', '35', '41', '53'], output);
  t.deepEqual(results(output), ['6/30']);
});

ava('arguments reach mn as they are, after the defaults, and its status comes back', async (t) => {
  const dir = scratchDir(t, { mn: '#!/bin/sh\nprintf "%s\\n" "$@"\nexit 7\n' });
  chmodSync(join(dir, 'mn'), 0o755);
  const args = ['--topo=tree,2', '-v', 'output', '--version', '-c', '--pre', 'a b; $(c)'];
  const env = { ...process.env, PATH: `${dir}:${process.env.PATH}` };
  const { status, stdout } = await treeswitch(['mn', ...args], { env });
  t.is(status, 7);
  t.deepEqual(stdout.trimEnd().split('\n').slice(2), [
    ...['--switch', 'treeswitch', '--controller', 'none', '--wait'],
    ...args,
  ]);
});

ava('a missing Mininet is explained', async (t) => {
  const { status, stderr } = await treeswitch(['mn'], { env: { PATH: scratchDir(t) } });
  t.is(status, 1);
  t.regex(stderr, /apt-get install mininet/);
});
