// The skeletons' tests must fail as they are written, and pass for a whole spanning tree.
import { copyFileSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import test from 'ava';
import { CASES } from '../../dist/sim/conform/cases.js';
import { REPOSITORY, run, scratchDir, treeswitch } from '../support/processes.js';
import { needing, program, PYTHON } from '../support/tools.js';

async function skeleton(t, language) {
  const folder = join(scratchDir(t), "it's mine");
  t.is((await treeswitch(['new', folder, '--language', language])).status, 0);
  return folder;
}

needing(test.serial, program('python3'))(
  'the Python example passes all six steps, and so all of conform',
  async (t) => {
    t.timeout(600_000);
    const cwd = await skeleton(t, 'python');
    const env = { ...process.env, PATH: dirname(PYTHON) + delimiter + process.env.PATH };
    const steps = () => run([PYTHON, '-B', '-m', 'unittest', '-f'], { cwd, env, timeout: 600_000 });
    t.regex((await steps()).stderr, /^FAIL: test_1_/m);

    const example = readFileSync(join(REPOSITORY, 'examples/python-controller/calm_tree.py'), 'utf8');
    writeFileSync(join(cwd, 'controller.py'), example.replaceAll('CalmTree', 'SpanningTree'));
    t.regex((await steps()).stderr, /Ran 6 tests .*\s+OK\n$/);

    const asked = readFileSync(join(cwd, 'test_controller.py'), 'utf8');
    t.deepEqual(
      CASES.filter(({ name }) => !new RegExp(`[' ]${name}[' ]`).test(asked)),
      [],
    );
  },
);

test.serial(
  'the TypeScript skeleton fails its first step, and the example passes the first four',
  async (t) => {
    const cwd = await skeleton(t, 'typescript');
    // What npm install would do, without the network.
    const { dependencies } = JSON.parse(readFileSync(join(cwd, 'package.json'), 'utf8'));
    mkdirSync(join(cwd, 'node_modules'));
    symlinkSync(dependencies.treeswitch.replace('file:', ''), join(cwd, 'node_modules/treeswitch'));
    symlinkSync(join(REPOSITORY, 'node_modules/@types'), join(cwd, 'node_modules/@types'));
    t.like(await run([join(REPOSITORY, 'node_modules/.bin/tsc')], { cwd }), { status: 0, stdout: '' });
    const flags = ['--test-reporter=tap', '--test-name-pattern=^[1-4]'];
    const steps = () => run([process.execPath, ...flags, 'controller.test.js'], { cwd });
    t.regex((await steps()).stdout, /^not ok 1 [^]*^# pass 0\n# fail 1$/m);

    copyFileSync(
      join(REPOSITORY, 'examples/typescript-controller/dist/calm-tree.js'),
      join(cwd, 'dist/controller.js'),
    );
    t.regex((await steps()).stdout, /^# pass 4\n# fail 0$/m);
  },
);

test.serial('a folder that holds files is left alone', async (t) => {
  const folder = scratchDir(t, { 'controller.py': 'mine' });
  t.regex((await treeswitch(['new', folder])).stderr, /it is not empty/);
  t.is(readFileSync(join(folder, 'controller.py'), 'utf8'), 'mine');
});
