import test from 'ava';
import { Outbox } from '../../../dist/controller/protocols/common/outbox.js';

const ROOT = { rootId: '8000.020000000001', rootPathCost: 0, rootPort: 0 };
const OPEN = {
  number: 1,
  up: true,
  state: 'forwarding',
  edge: false,
  role: 'designated',
  reason: 'why',
  problem: '',
};

const newOutbox = () => new Outbox({ root: ROOT, ports: [OPEN] });

test('what the dataplane already has is not sent', (t) => {
  const outbox = newOutbox();
  outbox.setRoot(ROOT);
  outbox.setRole(1, 'designated', 'why');
  outbox.setEdge(1, false);
  outbox.setState(1, 'blocking');
  outbox.setState(1, 'forwarding');
  t.deepEqual(outbox.take(), []);
});

test('frames come last, and everything is taken once', (t) => {
  const outbox = newOutbox();
  outbox.send(1, new Uint8Array(60));
  outbox.flush(1);
  outbox.setRole(1, 'alternate');
  outbox.setEdge(1, true);
  outbox.setState(1, 'blocking');
  outbox.setRoot({ ...ROOT, rootPathCost: 4 });
  t.deepEqual(
    outbox.take().map(({ type }) => type),
    ['root', 'state', 'edge', 'role', 'flush', 'send'],
  );
  t.deepEqual(outbox.take(), []);
});

test('a link change resets a port, and another port event does not', (t) => {
  const outbox = newOutbox();
  outbox.portChanged({ ...OPEN, state: 'blocking' });
  outbox.setState(1, 'forwarding');
  t.deepEqual(outbox.take(), []);
  outbox.portChanged({ ...OPEN, up: false, state: 'disabled' });
  outbox.setState(1, 'forwarding');
  t.deepEqual(outbox.take(), []);
  outbox.portChanged({ ...OPEN, state: 'blocking' });
  outbox.setState(1, 'forwarding');
  t.deepEqual(outbox.take(), [{ type: 'state', port: 1, state: 'forwarding' }]);
});

test('an unknown port is named', (t) => {
  t.throws(() => newOutbox().setState(7, 'blocking'), { message: 'there is no port 7' });
});

test('a memo is sent when it alone changes, and has no key when it is empty', (t) => {
  const outbox = newOutbox();
  const role = { type: 'role', port: 1, role: 'designated', reason: 'why', problem: '' };
  outbox.setRole(1, 'designated', 'why', '', 'mine');
  t.deepEqual(outbox.take(), [{ ...role, memo: 'mine' }]);
  outbox.setEdge(1, true);
  t.deepEqual(outbox.take(), [{ type: 'edge', port: 1, edge: true }]);
  outbox.setRole(1, 'designated', 'why');
  t.deepEqual(outbox.take(), [role]);
});
