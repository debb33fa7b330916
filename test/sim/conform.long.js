import { join } from 'node:path';
import test from 'ava';
import { loadProtocol } from '../../dist/controller/runtime/load.js';
import { CASES } from '../../dist/sim/conform/cases.js';
import { runCase } from '../../dist/sim/conform/conform.js';
import { REPOSITORY, scratchDir, treeswitch } from '../support/processes.js';
import { student } from './student.js';

const caseNamed = (name) => CASES.find((testCase) => testCase.name === name);
const reasonFor = (protocol, name) => runCase(protocol, caseNamed(name), 1);

for (const protocol of ['pstp', 'stp', 'rstp']) {
  test.serial(`${protocol} passes every case`, async (t) => {
    const loaded = await loadProtocol(protocol);
    for (const { name } of CASES) t.is(await reasonFor(loaded, name), undefined, name);
  });
}

test.serial(
  'a simple controller with a wire format of its own fails only what it does not try',
  async (t) => {
    const { status, stdout } = await treeswitch([
      'conform',
      join(REPOSITORY, 'test/sim/student.js'),
      '--json',
    ]);
    const failed = JSON.parse(stdout).cases.filter(({ passed }) => !passed);
    t.is(status, 1);
    t.deepEqual(
      failed.map(({ name }) => name),
      ['no-loop-at-start', 'no-loop-on-change', 'stale-addresses'],
    );
    t.regex(failed[0].reason, /^loop from .* through the forwarding ports a:eth\d > /);
    t.regex(failed[2].reason, /did not reach hb.*Flush/);
  },
);

const WRONG_PORT = /^\w+:eth\d is (forwarding|blocking), but should be (blocking|forwarding) as /;

for (const [mistake, name, reason = WRONG_PORT] of [
  ['never-blocks', 'election-priority'],
  ['never-blocks', 'self-loop'],
  ['counts-hops', 'path-cost'],
  ['sending-cost', 'receiving-cost'],
  ['no-priority', 'election-priority'],
  ['no-address', 'election-address'],
  ['unset-cost-is-free', 'unset-cost'],
  ['costs-as-text', 'random-networks'],
  ['no-designated-tie', 'tie-designated'],
  ['ignores-own-frames', 'self-loop'],
  ['ignores-link-up', 'link-repair'],
  ['ignores-cost', 'cost-change'],
  ['keeps-the-best', 'link-failure'],
  ['no-hop-limit', 'root-failure-mesh'],
  ['no-bridge-tie', 'tie-bridge-id'],
  ['no-port-tie', 'tie-port-id'],
  ['no-own-port-tie', 'tie-own-port-id'],
  ['never-forgets', 'silent-failure'],
  ['ignores-priority', 'priority-change'],
  ['wrong-address', 'election-address', /send frames to 01:80:c2:00:00:00$/],
  ['answers-everything', 'hub', /it sent \d+ frames in .* not in answer to every frame$/],
]) {
  test.serial(`the mistake ${mistake} fails ${name}`, async (t) => {
    t.regex(await reasonFor(student(mistake), name), reason);
  });
}

test.serial('a controller that throws is reported by name, with its message', async (t) => {
  const thrower = { name: 'thrower', create: () => ({ handle: () => JSON.parse('{') }) };
  t.regex(await reasonFor(thrower, 'hub'), /controller "thrower" failed on a snapshot event: .*JSON/);
});

test.serial('a controller that returns nothing is told what to return', async (t) => {
  t.regex(
    await reasonFor({ name: 'mute', create: () => ({ handle() {} }) }, 'hub'),
    /must return \{ commands/,
  );
});

test.serial('a pass is a line a case, and exit status 0', async (t) => {
  const { status, stdout } = await treeswitch(['conform', 'pstp', 'hub']);
  t.is(status, 0);
  t.regex(stdout, /^pass +hub +a shared segment .*\n\npstp passed 1 of 1 cases\.\n$/);
});

test.serial('none fails every case that has a loop', async (t) => {
  const { stdout } = await treeswitch(['conform', 'none', 'election-priority', 'hub', 'self-loop']);
  t.regex(stdout, /none passed 0 of 3 cases/);
});

test.serial('a saved network fails in the same way under sim', async (t) => {
  const module = join(REPOSITORY, 'test/sim/student.js');
  const { stdout } = await treeswitch([
    'conform',
    module,
    'no-loop-at-start',
    '--seed',
    '7',
    '--save',
    scratchDir(t),
  ]);
  const replay = await treeswitch(/replay: treeswitch (.*)/.exec(stdout)[1].split(' '));
  t.is(replay.status, 1);
  t.true(replay.stdout.includes(`VIOLATION: ${/seed 7: (.*)/.exec(stdout)[1]}`));
});

test.serial('an unknown case is refused with the list of cases', async (t) => {
  const { status, stderr } = await treeswitch(['conform', 'pstp', 'hubs']);
  t.is(status, 1);
  t.regex(stderr, /"hubs" is no valid case. Use one of election-priority/);
});

test.serial('a controller is tried with its reflexes', async (t) => {
  const pstp = await loadProtocol('pstp');
  const create = () => Object.assign(pstp.create(), { foresee: () => ({ forecasts: 'none' }) });
  t.regex(await reasonFor({ name: 'own', create }, 'hub'), /failed in foresee\(\)/);
});
