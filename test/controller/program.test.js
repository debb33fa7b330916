// Controllers as programs, on the mock: the line protocol, and the Python module.
import { chmodSync, readFileSync, writeFileSync } from 'node:fs';
import test from 'ava';
import { loadProtocol } from '../../dist/controller/index.js';
import { MockDataplane } from '../../dist/sim/mock/index.js';
import { decodeControl, encodeBpdu, encodeHpdu, encodePpdu, pushTag } from '../../dist/wire/index.js';
import { isRunning, pythonProgram, until } from '../support/processes.js';
import { needing, program } from '../support/tools.js';

const withPython = needing(test.serial, program('python3'));
const SOURCE = '02:00:00:00:00:01';

/** A program that runs `body` for each line, which it has in `request`. It notes its process ID. */
const answering = (t, body) =>
  pythonProgram(
    t,
    `import json, os, sys
open(sys.argv[0] + '.pid', 'w').write(str(os.getpid()))
for line in sys.stdin:
    request = json.loads(line)
    ${body}
    sys.stdout.flush()`,
  );
const pidOf = (path) => readFileSync(`${path}.pid`, 'utf8');

const subclass = (t, methods) =>
  pythonProgram(t, `from treeswitch_controller import *\nclass Mine(Controller):\n${methods}\nrun(Mine)`);

async function load(path) {
  const lines = [];
  return { protocol: await loadProtocol(path, { info: (line) => lines.push(line) }), lines };
}

withPython('one program serves many controllers, and ends with the last', async (t) => {
  const path = answering(
    t,
    `print(request['id'], request['nowMs'], request['event']['type'], file=sys.stderr, flush=True)
    print(json.dumps({'id': request['id'], 'commands': [], 'deadlineMs': request['nowMs'] + 700}))`,
  );
  const { protocol, lines } = await load(path);
  const [a, b] = [new MockDataplane().attach(protocol), new MockDataplane().attach(protocol)];
  a.advance(1000);
  a.detach();
  t.true(isRunning(pidOf(path)));
  b.detach();
  t.false(isRunning(pidOf(path)));
  t.deepEqual(lines, ['1 0 snapshot', '2 0 snapshot', '1 700 tick', '1 700 end', '2 0 end']);
  t.true(a.attach(protocol).attached);
  a.close();
});

for (const [what, body, message] of [
  ['exits', 'sys.exit(3)', /the program exited with status 3$/],
  ['throws', 'request[0]', /status 1\. Its last words: KeyError: 0 \(at .*program\.py:6\)$/],
  ['writes nonsense', "print('hello')", /the program answered "hello"\. .* standard error$/],
  ['writes an endless line', "while True: sys.stdout.write('x' * 65536)", /wrote a line of over 32 MB$/],
  ['floods', `while True: sys.stdout.write('{"commands": []}\\n' * 100)`, /more than one line for an event/],
  ['spoils a frame', `print('{"commands": [{"type": "send", "port": 1, "frame": "0x1"}]}')`, /frame "0x1"/],
  ['misspells a key', `print('{"commands": [], "deadline": 5}')`, /unknown key "deadline"/],
  ['gives a delay', `print('{"commands": [], "deadlineMs": 100}')`, /deadlineMs 100 looks relative/],
]) {
  withPython(`a program that ${what} is told so, and is not left running`, async (t) => {
    const path = answering(t, body);
    const { protocol } = await load(path);
    const mock = new MockDataplane();
    const use = () => {
      mock.attach(protocol).advance(1000);
      mock.setLink(1, false);
    };
    t.throws(use, { message });
    await until('the program to end', () => !isRunning(pidOf(path)));
  });
}

test('a file that cannot be started gets its cure', async (t) => {
  const path = pythonProgram(t, '');
  writeFileSync(path, 'import sys\n');
  await t.throwsAsync(loadProtocol(path), { message: /must start with a line such as #!/ });
  writeFileSync(path, '#!/usr/bin/env python3\r\n');
  await t.throwsAsync(loadProtocol(path), { message: /Windows line ends/ });
  chmodSync(path, 0o644);
  await t.throwsAsync(loadProtocol(path), { message: /chmod \+x/ });
});

withPython("the module logs print(), and one controller's exception spares the others", async (t) => {
  const path = subclass(
    t,
    `    def on_port(self, port):
        print('port', port.number, port.point_to_point)
        self.set_state(1 // (port.number - 1), 'learning')`,
  );
  const { protocol, lines } = await load(path);
  const [a, b] = [new MockDataplane().attach(protocol), new MockDataplane().attach(protocol)];
  t.throws(() => a.setLink(1, false), { message: /port event: ZeroDivisionError.* \(at .*program\.py:6\)$/ });
  b.setLink(2, false);
  t.is(b.port(1).state, 'learning');
  b.close();
  t.true(lines.includes('port 2 True'));
});

withPython("the module's codecs agree with ours, on whole frames and on every truncation", async (t) => {
  const path = subclass(
    t,
    `    def on_frame(self, port, frame):
        if decode(frame):
            self.send(port, encode('${SOURCE}', decode(frame)))`,
  );
  const mock = new MockDataplane().attach((await load(path)).protocol);
  t.teardown(() => mock.close());
  const vector = {
    rootId: '1000.0a0b0c0d0e0f',
    rootPathCost: 2 ** 32 - 2,
    bridgeId: 'f000.020000000009',
    portId: 0x8003,
  };
  const times = { messageAgeS: 1.5, maxAgeS: 20, helloS: 2, forwardDelayS: 15 };
  for (const frame of [
    encodeHpdu(SOURCE),
    encodePpdu(SOURCE, { sequence: 99, vector }),
    encodeBpdu(SOURCE, { kind: 'tcn' }),
    encodeBpdu(SOURCE, { kind: 'config', vector, times, topologyChange: true }),
    encodeBpdu(SOURCE, { kind: 'rst', vector, times, role: 'root', agreement: true }),
  ]) {
    const cuts = Array.from({ length: frame.length - 14 }, (_, cut) => frame.slice(0, frame.length - cut));
    for (const variant of [
      ...cuts,
      ...[0, 5].map((vlan) => pushTag(frame, { tpid: 0x8100, vlan, top: 0 })),
    ]) {
      mock.clear();
      mock.advance(100);
      mock.receive(1, variant);
      t.deepEqual(mock.sent()[0]?.frame, decodeControl(variant) && frame);
    }
  }
});

withPython('rules and packets travel too', async (t) => {
  const path = subclass(
    t,
    `    def on_snapshot(self, snapshot):
        self.command('add-rule', rule={'name': 'web', 'match': {'proto': 6, 'dst_port': 80}, 'action': 'drop'})
        self.command('packet-out', frame=bytes(60), vlan=1, in_=2)`,
  );
  const mock = new MockDataplane().attach((await load(path)).protocol);
  t.teardown(() => mock.close());
  t.like(mock.commands, [{ rule: { match: { dstPort: 80 } } }, { frame: new Uint8Array(60), in: 2 }]);
});
