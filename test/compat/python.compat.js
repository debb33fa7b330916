// The released Python controller, with stubs from the released .proto, and the Mininet plug-in's options.
import { spawn } from 'node:child_process';
import { join } from 'node:path';
import test from 'ava';
import { MockDataplane } from 'treeswitch/mock';
import { Net, NETWORK } from '../support/netns.js';
import { REPOSITORY, run, scratchDir } from '../support/processes.js';
import { ADDON, needing, PYTHON, succeeds } from '../support/tools.js';
import { RELEASED, stillHold } from './facts.js';

const GRPC = succeeds(
  [PYTHON, '-c', 'import grpc, grpc_tools'],
  'sudo apt-get install python3-grpcio python3-grpc-tools',
);
const LOOP_GUARD = join(RELEASED, 'loop_guard.py');

/** Resolves to a folder with the stubs. */
async function stubs(t) {
  const dir = scratchDir(t);
  const args = ['-I.', `--python_out=${dir}`, `--grpc_python_out=${dir}`, 'treeswitch.proto'];
  const { status, stderr } = await run([PYTHON, '-m', 'grpc_tools.protoc', ...args], { cwd: RELEASED });
  t.is(status, 0, stderr);
  return dir;
}

needing(test, GRPC)('the Python controller blocks a looped port of the mock', async (t) => {
  const dir = await stubs(t);
  const mock = new MockDataplane({ ports: 3 });
  t.teardown(() => mock.close());
  await mock.listen(join(dir, 'mock.sock'));
  const env = { ...process.env, PYTHONPATH: dir };
  const child = spawn(PYTHON, [LOOP_GUARD, join(dir, 'mock.sock')], { env, stdio: 'ignore' });
  t.teardown(() => child.kill());

  await mock.until(() => mock.ports.every(({ state }) => state === 'forwarding'), 30_000);
  mock.receive(2, mock.sent(1)[0].frame);
  await mock.until(() => mock.port(2).state === 'blocking', 30_000);
  t.like(mock.ports, [{ state: 'forwarding' }, { role: 'backup' }, { state: 'forwarding' }]);
});

needing(
  test,
  GRPC,
  ADDON,
  ...NETWORK,
)('the Python controller blocks a looped port of a real switch', async (t) => {
  const [dir, net] = await Promise.all([stubs(t), Net.create(t)]);
  await net.namespace('s');
  await net.cable('s', 'a', 's', 'b');
  net.dataplane('s', '32768\na 1\nb 1\n');
  net.spawn('s', [PYTHON, LOOP_GUARD, join(net.env.TREESWITCH_RUN_DIR, 's.sock')], {
    env: { PYTHONPATH: dir },
  });

  const status = await net.until(
    's',
    'the block',
    ({ ports }) => ports[0].state === 'forwarding' && ports[1].role === 'backup',
  );
  t.like(status, { protocol: 'loop-guard', ports: [{ state: 'forwarding' }, { state: 'blocking' }] });
});

const UNSHARE = ['unshare', '-Urnmp', '--fork', '--mount-proc', '--kill-child'];
const mininetTest = needing(
  test,
  ADDON,
  succeeds([PYTHON, '-c', 'import mininet'], 'sudo apt-get install mininet'),
  succeeds([...UNSHARE, 'true'], 'allow user namespaces'),
);

/** What a script prints, in namespaces of its own. None of these calls Mininet's clean-up, which reaches further. */
async function mininet(t, script) {
  const dir = scratchDir(t);
  const path = [join(REPOSITORY, 'lab/mininet'), join(RELEASED, 'mininet')].join(':');
  const env = { ...process.env, PYTHONPATH: path, TMPDIR: dir, TREESWITCH_RUN_DIR: dir };
  const { status, stdout, stderr } = await run([...UNSHARE, PYTHON, '-B', join(RELEASED, script)], { env });
  t.is(status, 0, stdout + stderr);
  return stdout;
}

mininetTest('the Mininet script loses no ping', async (t) => {
  await mininet(t, 'mininet/vlans.py');
});

mininetTest("Mininet's switches and links take their options", async (t) => {
  stillHold(t, 'mininet-options', (await mininet(t, 'every_option.py')).trimEnd().split('\n'));
});
