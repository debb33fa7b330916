import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import ava from 'ava';
import { MockDataplane } from '../../dist/sim/mock/index.js';
import { Net, NETWORK } from '../support/netns.js';
import { REPOSITORY, run, scratchDir } from '../support/processes.js';
import { needing, succeeds } from '../support/tools.js';

const PYTHON = '/usr/bin/python3';
const GRPC = succeeds(
  [PYTHON, '-c', 'import grpc, grpc_tools'],
  'sudo apt-get install python3-grpcio python3-grpc-tools',
);

/** Builds the example in a folder that has only it and the .proto. Resolves to its command line. */
async function build(t) {
  const cwd = scratchDir(t);
  copyFileSync(join(REPOSITORY, 'examples/python-controller/loop_guard.py'), join(cwd, 'loop_guard.py'));
  copyFileSync(join(REPOSITORY, 'proto/treeswitch/v1/treeswitch.proto'), join(cwd, 'treeswitch.proto'));
  const args = ['-I.', '--python_out=.', '--grpc_python_out=.', 'treeswitch.proto'];
  const { status, stderr } = await run([PYTHON, '-m', 'grpc_tools.protoc', ...args], { cwd });
  t.is(status, 0, stderr);
  return [PYTHON, join(cwd, 'loop_guard.py')];
}

needing(ava, GRPC)(
  'on the mock, it blocks a port that hears a lower one, and ends at a takeover',
  async (t) => {
    const [python, script] = await build(t);
    const path = join(scratchDir(t), 'mock.sock');
    const child = spawn(python, [script, path], { stdio: ['ignore', 'ignore', 'pipe'] });
    t.teardown(() => child.kill());
    const mock = new MockDataplane({ ports: 3 });
    t.teardown(() => mock.close());
    await mock.listen(path);
    const until = (condition) => mock.until(condition, 30_000);

    await until(() => mock.ports.every(({ state }) => state === 'forwarding'));
    mock.receive(1, mock.sent(2)[0].frame);
    mock.receive(2, mock.sent(1)[0].frame);
    await until(() => mock.port(2).state === 'blocking');
    t.like(mock.ports, [{ state: 'forwarding' }, { role: 'backup', reason: 'it hears port 1' }]);

    mock.detach();
    mock.clear();
    await until(() => mock.sent(1).length > 0);
    t.is(mock.commands.find(({ type, port }) => type === 'state' && port === 1).state, 'forwarding');

    const said = once(child.stderr, 'data');
    mock.attach({ name: 'idle', create: () => ({ handle: () => ({ commands: [] }) }) }, { takeover: true });
    t.regex(String(await said), /another controller \(idle\) took over mock/);
  },
);

needing(
  ava,
  GRPC,
  ...NETWORK,
)('on a real switch cabled to itself, hosts get each frame once', async (t) => {
  const [command, net] = await Promise.all([build(t), Net.create(t)]);
  await net.namespace('s');
  await net.cable('s', 'a', 's', 'b');
  const [h1, h2] = [await net.host('h1', 's', 'p1'), await net.host('h2', 's', 'p2')];
  net.dataplane('s', '32768\np1 1\np2 1\na 1\nb 1\n');
  net.spawn('s', [...command, join(net.env.TREESWITCH_RUN_DIR, 's.sock')]);

  const expected = 'forwarding,forwarding,forwarding,blocking';
  const status = await net.until(
    's',
    expected,
    ({ ports }) => ports.map(({ state }) => state).join() === expected,
  );
  t.is(status.protocol, 'loop-guard');
  const mark = h1.probe();
  await h1.reaches(h2);
  t.is(h2.copies(mark).length, 1);
});
