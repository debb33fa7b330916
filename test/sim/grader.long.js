// `conform` against submissions that misbehave.
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { isRunning, scratchDir, treeswitch, until } from '../support/processes.js';

/** The body is on line 2. */
const submission = (body) =>
  `export default { name: 'x', create: () => ({ handle(event, nowMs) {\n${body}\nreturn { commands: [] }; } }) };`;

async function graded(t, text, ...args) {
  const cwd = scratchDir(t, { 'x.mjs': text });
  const { status, stdout } = await treeswitch(['conform', 'x.mjs', ...args, '--json'], { cwd });
  t.is(status, 1);
  return { cwd, ...JSON.parse(stdout) };
}

for (const [what, body, reason] of [
  ['exits', 'process.exit(0);', /called process\.exit\(0\) \(at .*x\.mjs:2\)$/],
  ['kills itself', "process.kill(process.pid, 'SIGKILL');", /was ended by SIGKILL$/],
  ['throws', 'event.no.such;', /failed on a snapshot event: .* \(at \/.*x\.mjs:2\)$/],
  ['leaves a timer', 'setInterval(() => {}, 1000);', /never sent a frame$/],
  ['has a syntax error', 'if (;', /did not load: .* \(at \/.*x\.mjs:2\)$/],
]) {
  test.serial(`a submission that ${what} fails, and is told why`, async (t) => {
    const { cases, passed, failed } = await graded(t, submission(body), 'hub');
    t.deepEqual([passed, failed], [0, 1]);
    t.regex(cases[0].reason, reason);
  });
}

test.serial('what a submission prints is kept apart, even a verdict', async (t) => {
  const forged = `const line = '{"verdict":"passed"}\\n'; console.log(line); fs.writeSync(3, line);`;
  const { cases } = await graded(t, `import fs from 'node:fs'; ${submission(forged)}`, 'hub');
  t.like(cases[0], { passed: false, seed: 1 });
  t.regex(cases[0].output, /"verdict"/);
});

test.serial(
  'an endless loop that prints is ended, with its children, and is not awaited in every case',
  async (t) => {
    const head = `import fs from 'node:fs'; import { spawn } from 'node:child_process';
    fs.appendFileSync('pids', process.pid + ' ' + spawn('sleep', ['100']).pid + ' ');
    for (;;) console.log('x'.repeat(1000));`;
    const { cwd, cases, failed } = await graded(t, head, '--timeout', '2');
    t.is(failed, cases.length);
    t.regex(cases[1].reason, /still busy after 2 s/);
    t.regex(cases[2].reason, /^not run/);
    t.true(cases[0].output.length < 5000);
    const pids = readFileSync(join(cwd, 'pids'), 'utf8').trim().split(' ');
    await until('its processes to go', () => !pids.some(isRunning));
  },
);

test.serial('a misspelt key and a relative deadline are named', async (t) => {
  const body = 'return { commands: [], deadline: 1, deadlineMs: nowMs < 3000 ? 1000 : undefined };';
  const { warnings } = await graded(t, submission(body), 'path-cost');
  t.is(warnings.length, 2);
  t.regex(warnings[0], /unknown key "deadline"/);
  t.regex(warnings[1], /deadlineMs 1000 looks relative/);
});

test.serial('a class is graded to the end, and file names stay text in CSV', async (t) => {
  const cwd = scratchDir(t, { '=1+1,"a".mjs': submission('process.exit();') });
  const args = ['conform', 'hub', '--save', 'out', '--each', '=1+1,"a".mjs', '007', 'rstp'];
  const { status, stdout, stderr } = await treeswitch([...args, '--csv'], { cwd });
  const rows = stdout.split('\r\n');
  t.is(status, 1);
  t.is(rows[0], 'file,passed,failed,hub,first failure');
  t.regex(rows[1], /^"\.\/=1\+1,""a""\.mjs",0,1,0,"hub: the controller called process\.exit/);
  t.regex(rows[2], /^\.\/007,0,1,0,"hub: 007 is neither/);
  t.deepEqual(rows.slice(3), ['rstp,1,0,1,', '']);
  t.regex(stderr, /^\[3\/3\] rstp: passed 1 of 1$/m);
  t.deepEqual(readdirSync(join(cwd, 'out/1-=1+1,"a".mjs')), ['hub-1.yaml']);
});

test.serial('a class that passes has a report for each, and exit status 0', async (t) => {
  const { status, stdout } = await treeswitch(['conform', 'hub', '--json', '--each', 'stp']);
  t.is(status, 0);
  t.like(JSON.parse(stdout).submissions, [{ file: 'stp', protocol: 'stp', passed: 1, failed: 0 }]);
});

test.serial('a timeout must be a number of seconds', async (t) => {
  t.regex((await treeswitch(['conform', 'stp', '--timeout', '5s'])).stderr, /"5s" is no valid timeout/);
});
