// In a lab whose switches share processes, what is done to one switch leaves the others alone.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { REPOSITORY, scratchDir, until } from '../support/processes.js';
import { needing } from '../support/tools.js';
import { LAB, openLab, processesMarked } from './support.js';

const real = needing(test.serial, ...LAB);

/** A module that runs RSTP under another name, and first does `prelude` with each event. */
const rstpAs = (name, prelude = '') => `
import rstp from '${join(REPOSITORY, 'dist/controller/protocols/rstp/index.js')}';
export default { name: '${name}', create() {
  const inner = rstp.create();
  return { handle(event, nowMs) { ${prelude}; return inner.handle(event, nowMs); } };
} };`;

async function sharedLab(t, protocol, files) {
  const dir = scratchDir(t, files);
  const args = ['line:3', '--processes', 'shared', '--protocol', protocol];
  const lab = await openLab(t, args, { cwd: dir, env: { ...process.env, TMPDIR: dir } });
  const pids = (role) =>
    processesMarked(dir).flatMap(({ pid, command }) => (command.includes(`main.js ${role}`) ? pid : []));
  const uncontrolled = async () => (await lab.ask('info')).match(/^s\d(?= .* no controller)/gm) ?? [];
  return Object.assign(lab, { dir, pids, uncontrolled });
}

real('one switch hangs, stops, is swapped and is powered off, in the same two processes', async (t) => {
  const lab = await sharedLab(t, 'rstp');
  const processes = () => [...lab.pids('dataplane'), ...lab.pids('controller')];
  const before = processes();
  t.is(before.length, 2);

  await lab.ask('wait\ncontroller s1 hang\nstop s3\nwait');
  t.deepEqual(await lab.uncontrolled(), ['s1', 's3']);
  t.regex(await lab.ask('controller s1 resume\nstart s3\nwait\npingall'), /\+ reached: 6$/m);
  t.regex(await lab.ask('switch s3 stop\nwait\nping h1 h2'), /answered, the quickest/);
  t.regex(await lab.ask('switch s3 start\nswap s2 rstp\nwait\npingall'), /\+ reached: 6$/m);

  const log = await lab.ask('log s2');
  t.regex(log, /s2 controller: another controller \(rstp\) took over/);
  t.notRegex(log, /s[13] (dataplane|controller)/);
  t.deepEqual(processes(), before);
});

real('a killed controller process is restarted, and a hung controller stays hung', async (t) => {
  const lab = await sharedLab(t, 'rstp');
  await lab.ask('wait\ncontroller s3 hang');
  process.kill(lab.pids('controller')[0], 'SIGKILL');
  await until('the notice', () => lab.output.includes('the controller process of 3 switches has died'));
  t.regex(await lab.ask('wait\nping h1 h2'), /answered, the quickest/);
  t.deepEqual(await lab.uncontrolled(), ['s3']);
  lab.child.stdin.end();
  t.is((await lab.exited)[0], 0, lab.output);
});

real('a controller that throws stops its own switch, and an edited module is loaded anew', async (t) => {
  const touchy = rstpAs('touchy', "if (event.type === 'bridge') throw new Error('no luck')");
  const lab = await sharedLab(t, 'own.mjs', { 'own.mjs': touchy });
  t.is(lab.pids('controller').length, 1);
  await lab.ask('priority s2 4096');
  await until('the notice', () => /the controller of s2 has died: .*no luck/.test(lab.output));
  await until('s2 alone to lose it', async () => (await lab.uncontrolled()).join() === 's2');

  writeFileSync(join(lab.dir, 'own.mjs'), rstpAs('mended'));
  t.regex(await lab.ask('start s2\ninfo'), /^s1 .* touchy [^]*^s2 .* mended /m);
});

real('a controller process that keeps dying is given up', async (t) => {
  const fatal = rstpAs('fatal', 'if (event.snapshot?.bridge.priority === 1) process.exit(7)');
  const lab = await sharedLab(t, 'own.mjs', { 'own.mjs': fatal });
  await lab.ask('priority s2 1');
  process.kill(lab.pids('controller')[0], 'SIGKILL');
  await until('the end', () => lab.output.includes('the controller of s1 has died: it ended with status 7'));
  t.deepEqual(lab.pids('controller'), []);
});
