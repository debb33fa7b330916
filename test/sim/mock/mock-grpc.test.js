import { once } from 'node:events';
import { join } from 'node:path';
import test from 'ava';
import { loadProtocol } from '../../../dist/controller/index.js';
import { MockDataplane } from '../../../dist/sim/mock/index.js';
import { connect } from '../../../dist/rpc/client.js';
import { encodePpdu } from '../../../dist/wire/index.js';
import { listening, start } from './over-grpc.js';

test('a real controller runtime is scripted over gRPC', async (t) => {
  const { mock, target } = await listening(t);
  start(t, target, await loadProtocol('pstp'));
  await mock.until(() => mock.sent(1).find(({ message }) => message.kind === 'hpdu'));
  const rootId = '0001.020000000009';
  const vector = { rootId, rootPathCost: 0, bridgeId: rootId, portId: 0x8001 };
  mock.receive(2, encodePpdu('02:00:00:00:00:09', { sequence: 0, vector }));
  await mock.until(() => mock.root.rootPort === 2);
  t.deepEqual(mock.root, { rootId, rootPathCost: 19, rootPort: 2 });
});

test('the scripted clock ends the lease, and the controller starts again from a snapshot', async (t) => {
  const { mock, target } = await listening(t);
  start(t, target, await loadProtocol('none'));
  await mock.until(() => mock.port(1).state === 'forwarding');
  mock.advance(2500);
  t.deepEqual([mock.attached, mock.port(1).state], [false, 'blocking']);
  await mock.until(() => mock.port(1).state === 'forwarding');
});

test('an invalid batch gets the status of the contract, and a wait that fails tells of it', async (t) => {
  const { mock, target } = await listening(t);
  const stub = connect(target);
  t.teardown(() => stub.close());
  const call = stub.attach().resume();
  call.write({ hello: {} });
  call.write({ batch: { number: 1, commands: [{ flush: { port: 9 } }] } });
  t.like((await once(call, 'error'))[0], { code: 3 });
  await t.throwsAsync(
    mock.until(() => mock.root, 1),
    { message: /mock\.root was not true in 1 ms: batch 1 refused: .* port 9/ },
  );
});

test('a path in use is refused, and is free again after close', async (t) => {
  const { mock, dir } = await listening(t);
  const path = join(dir, 'mock.sock');
  await t.throwsAsync(new MockDataplane().listen(path), { message: /exists already/ });
  mock.close();
  await t.notThrowsAsync(mock.listen(path));
});
