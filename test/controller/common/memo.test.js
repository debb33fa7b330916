// What a restart reads back, beside controllers and dataplanes that have no memo.
import test from 'ava';
import pstp from '../../../dist/controller/protocols/pstp/index.js';
import rstp from '../../../dist/controller/protocols/rstp/index.js';
import { config, DOWNSTREAM, listen, messages, start } from '../ieee/neighbours.js';
import { hpdu } from '../pstp/support.js';

/** The protocol, with its role commands changed on their way to the dataplane. */
function publishing(protocol, change) {
  const create = () => {
    const controller = protocol.create();
    const handle = (event, nowMs) => {
      const step = controller.handle(event, nowMs);
      return { ...step, commands: step.commands.map((c) => (c.type === 'role' ? change(c) : c)) };
    };
    return { handle };
  };
  return { name: protocol.name, create };
}

/** Port 1 has fallen back to STP, and port 2 has not. */
function fallenBack(protocol) {
  const mock = start(protocol, { ports: [{}, { autoEdge: false }] });
  listen(mock, 10, { 1: config({ rootId: DOWNSTREAM }) });
  mock.advance(60_000);
  return mock;
}

/** Port 1 opened as an edge port, and port 2 after a hold-down. */
function opened(protocol) {
  const mock = start(protocol, { ports: [{ adminEdge: true }, {}] });
  mock.advance(5000);
  return mock;
}

test('the phrases that released controllers read are published word for word, beside the memo', (t) => {
  const [stp, plain] = fallenBack(rstp).ports;
  t.true(stp.reason.endsWith('; it speaks STP, as a neighbour does'));
  t.is(stp.memo, 'speaks-stp');
  const [edge, trunk] = opened(pstp).ports;
  t.like(edge, { reason: 'an edge port: no bridge has been heard on it', memo: 'edge' });
  t.false('memo' in plain || 'memo' in trunk);
});

for (const [what, change] of Object.entries({
  'the memo alone': (command) => ({ ...command, reason: 'other words' }),
  'the phrase alone, as a released controller or dataplane leaves it': (command) => ({
    ...command,
    memo: '',
  }),
})) {
  test(`rstp goes on speaking STP, from ${what}`, (t) => {
    const mock = fallenBack(publishing(rstp, change));
    mock.detach();
    mock.clear();
    mock.attach(rstp);
    t.deepEqual([messages(mock, 1)[0].kind, messages(mock, 2)[0].kind], ['config', 'rst']);
  });

  test(`pstp blocks an edge port that heard a bridge meanwhile, from ${what}`, (t) => {
    const mock = opened(publishing(pstp, change));
    mock.detach();
    for (const port of [1, 2]) mock.receive(port, hpdu(90));
    mock.attach(pstp);
    t.like(mock.ports, [{ state: 'blocking' }, { state: 'forwarding' }]);
  });
}
