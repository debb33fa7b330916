// A mock dataplane on a socket, and the real runtime for a controller of it. Both end with the test.
import { join } from 'node:path';
import { localTarget, runController } from '../../../dist/controller/index.js';
import { MockDataplane } from '../../../dist/sim/mock/index.js';
import { scratchDir } from '../../support/processes.js';

export async function listening(t) {
  const dir = scratchDir(t);
  const mock = new MockDataplane();
  await mock.listen(join(dir, 'mock.sock'));
  t.teardown(() => mock.close());
  return { mock, dir, target: localTarget('mock', dir) };
}

export function start(t, target, protocol) {
  const stopper = new AbortController();
  const running = runController({ target, protocol, signal: stopper.signal });
  t.teardown(() => (stopper.abort(), running));
}
