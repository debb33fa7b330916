// A lab starts with a clear word or not at all, and leaves nothing behind however it ends.
import { readdirSync, readFileSync, readlinkSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { run, scratchDir, treeswitch, TREESWITCH, until } from '../support/processes.js';
import { findProgram, needing } from '../support/tools.js';
import { LAB, openLab, processesMarked } from './support.js';

const real = needing(test, ...LAB);
const ONE_SWITCH = { 't.yaml': 'switches: s1\nhosts: { h1: s1, h2: s1 }' };

/** A lab whose every process can be found, and whose temporary files would land in its own folder. */
async function markedLab(t, args = []) {
  const dir = scratchDir(t, ONE_SWITCH);
  const env = { ...process.env, TMPDIR: dir, TREESWITCH_RUN_DIR: dir };
  const lab = await openLab(t, ['t.yaml', ...args], { cwd: dir, env });
  const pidOf = (pattern) => processesMarked(dir).find(({ command }) => pattern.test(command)).pid;
  return Object.assign(lab, { dir, pidOf });
}

const ENDINGS = {
  'the end of its input': (lab) => lab.child.stdin.end(),
  SIGINT: (lab) => lab.child.kill('SIGINT'),
  SIGKILL: (lab) => lab.child.kill('SIGKILL'),
  'a crash of its agent': (lab) => process.kill(lab.pidOf(/^\S+node \S+agent\/main.js/), 'SIGKILL'),
};

for (const [name, end] of Object.entries(ENDINGS)) {
  real(`${name} leaves no process, namespace or file`, async (t) => {
    const lab = await markedLab(t);
    await lab.ask('h1 setsid sleep 100 >/dev/null 2>&1 &\ncontroller s1 hang');
    const network = readlinkSync(`/proc/${lab.pidOf(/main.js dataplane/)}/ns/net`);
    await until('the stray command', () =>
      processesMarked(lab.dir).some(({ command }) => command === 'sleep 100 '),
    );
    end(lab);
    const [status] = await lab.exited;
    t.is(status === 0, name === 'the end of its input', lab.output);
    await until('every process to go', () => processesMarked(lab.dir).length === 0);
    t.false(readFileSync('/proc/self/mountinfo', 'utf8').includes(network));
    t.deepEqual(readdirSync(lab.dir), ['t.yaml']);
  });
}

real('two labs with the same names run side by side', async (t) => {
  const [first, second] = await Promise.all([markedLab(t), markedLab(t)]);
  await first.ask('link h1 s1 down');
  first.child.kill('SIGKILL');
  await first.exited;
  t.regex(await second.ask('wait\nping h1 h2'), /answered, the quickest/);
});

real('a process that dies is reported, and fails the script', async (t) => {
  const lab = await markedLab(t);
  process.kill(lab.pidOf(/main.js dataplane/), 'SIGKILL');
  await until('the notice', () =>
    lab.output.includes('* the dataplane of s1 has died: it ended with SIGKILL'),
  );
  await lab.ask('wait');
  await until('wait to fail', () => lab.output.includes('See `log s1`'));
  t.regex(await lab.ask('switch s1 start\nwait\nping h1 h2'), /answered, the quickest/);
  lab.child.stdin.end();
  t.is((await lab.exited)[0], 1);
});

real('the line that `terminal` prints works from outside, and reaches the switches', async (t) => {
  const lab = await markedLab(t);
  const line = (await lab.ask('terminal h1')).replace(/^sudo /, '');
  const input = `ip -br address show eth0; ${TREESWITCH.join(' ')} show s1`;
  const { stdout } = await run(['sh', '-c', line], { input, env: { ...process.env, SHELL: 'sh' } });
  t.regex(stdout, /10.0.0.1\/8[^]*s1: bridge/);
});

real('a controller that does not load ends the start with its reason', async (t) => {
  const dir = scratchDir(t, { 'bad.mjs': 'throw new Error("no luck");' });
  const options = { cwd: dir, env: { ...process.env, TMPDIR: dir } };
  const { status, stderr } = await treeswitch(['lab', 'line:2', '--protocol', 'bad.mjs'], options);
  t.is(status, 1);
  t.regex(stderr, /\ntreeswitch: the controller of s\d did not start: .*no luck \(at .*bad\.mjs:1\)\n$/);
  t.deepEqual(processesMarked(dir), []);
});

real('a missing program is named with its package', async (t) => {
  const dir = scratchDir(t);
  symlinkSync(findProgram('ip'), join(dir, 'ip'));
  const { status, stderr } = await treeswitch(['lab'], { env: { PATH: dir } });
  t.is(status, 1);
  t.is(stderr, 'treeswitch: a lab needs the program unshare. Install it: sudo apt-get install util-linux\n');
});

real('where user namespaces are refused, the lab suggests sudo', async (t) => {
  // A user with no mapping in its own namespace may make no further one.
  const { status, stderr } = await run(['unshare', '--user', ...TREESWITCH, 'lab']);
  t.is(status, 1);
  t.regex(stderr, /^treeswitch: this system forbids user namespaces .* with sudo\n$/);
});

test('what cannot work is refused before anything starts', async (t) => {
  const refusal = async (...args) => (await treeswitch(['lab', ...args])).stderr;
  t.regex(await refusal('ring:513'), /^treeswitch: ring:513 has 513 switches, and a lab takes 512/);
  t.regex(await refusal('ring:201', '--processes', 'per-switch'), /per-switch` takes 200/);
  t.regex(await refusal('--manual', 's9'), /^treeswitch: there is no switch "s9"/);
  t.regex(await refusal('--protocol', 'rtsp'), /^treeswitch: rtsp is neither a protocol nor a file/);
});
