// Controllers as programs, under the commands and on a real switch.
import { spawn } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { hostsOnSwitch } from '../e2e/networks.js';
import { NETWORK } from '../support/netns.js';
import { isRunning, pythonProgram, REPOSITORY, scratchDir } from '../support/processes.js';
import { TREESWITCH, treeswitch, until } from '../support/processes.js';
import { ADDON, needing, program, PYTHON } from '../support/tools.js';

const withPython = needing(test, program('python3'));

/** It starts a child, notes both process IDs, and never answers. */
const HANGS = `import os, subprocess, sys, time
child = subprocess.Popen(['sleep', '100'])
open(sys.argv[0] + '.new', 'w').write(f'{os.getpid()} {child.pid}')
os.rename(sys.argv[0] + '.new', sys.argv[0] + '.pids')
time.sleep(100)`;

function gone(path) {
  const pids = readFileSync(`${path}.pids`, 'utf8').split(' ');
  return until('the program and its child to end', () => !pids.some(isRunning));
}

withPython('a program that hangs is awaited once, however many switches it serves', async (t) => {
  const path = pythonProgram(t, HANGS);
  const { status, stdout } = await treeswitch(['sim', 'ring:20', '--protocol', path]);
  t.is(status, 1);
  t.regex(stdout, /program\.py failed on a snapshot event: the program gave no answer in 10 s/);
  await gone(path);
});

for (const args of [['sim', 'ring:3', '--protocol'], ['conform']]) {
  withPython(`a program does not outlive ${args[0]}, even if that is killed`, async (t) => {
    const path = pythonProgram(t, HANGS);
    const cases = args[0] === 'conform' ? ['hub'] : [];
    const child = spawn(TREESWITCH[0], [TREESWITCH[1], ...args, path, ...cases]);
    await until('the program to start', () => existsSync(`${path}.pids`));
    child.kill('SIGKILL');
    await t.notThrowsAsync(gone(path));
  });
}

const withSwitch = needing(test, program('python3'), ADDON, ...NETWORK);

withSwitch("the course's launcher runs a Python tree on the interfaces that it is given", async (t) => {
  const { net, a, b } = await hostsOnSwitch(t, 'a', 'b');
  const file = join(net.dir, 's.cfg');
  writeFileSync(file, '10\npa 1\nabsent 1\npb 1\n');
  const tree = join(REPOSITORY, 'examples/python-controller/calm_tree.py');
  const launcher = net.spawn('s', [
    PYTHON,
    join(REPOSITORY, 'switch.py'),
    file,
    'pb',
    'pa',
    '--protocol',
    tree,
  ]);
  const status = await net.until('s', 'its controller', ({ root }) => root);
  t.like(status, {
    protocol: 'calm_tree.py',
    ports: [
      { name: 'pb', number: 1 },
      { name: 'pa', number: 2 },
    ],
  });
  await a.reaches(b);
  launcher.kill();
  t.is(await launcher.exited, 0);
});

test('run names an interface that the switch file lacks', async (t) => {
  const env = { ...process.env, TREESWITCH_RUN_DIR: scratchDir(t) };
  const { status, stderr } = await treeswitch(['run', '0', 'r-0', 'r-9'], { env });
  t.is(status, 1);
  t.regex(stderr, /switch0\.cfg has no port "r-9"/);
});
