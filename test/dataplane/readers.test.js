// The gRPC service over a core: long replies are right, and are made a little at a time.
import { once } from 'node:events';
import { join } from 'node:path';
import { setImmediate as turn } from 'node:timers/promises';
import test from 'ava';
import { ruleStatusesOf } from '../../dist/dataplane/core/rules/report.js';
import { macEntriesOf, statusOf } from '../../dist/dataplane/core/status.js';
import { traceFrame } from '../../dist/dataplane/core/trace.js';
import { listenOnSocket } from '../../dist/dataplane/server/listen.js';
import { createServer } from '../../dist/dataplane/server/service.js';
import { connect, localTarget, SwitchClient } from '../../dist/rpc/client.js';
import { scratchDir } from '../support/processes.js';
import { Rig } from './rig.js';

const PORTS = 40;
const ADDRESSES = 10_000;

/** `seen` counts the tables that were copied, and the entries and requests that one turn of the loop handled. */
async function served(t) {
  const { core } = Rig.forwarding(`1\n${Array.from({ length: PORTS }, (_, n) => `p${n} 1\n`).join('')}`);
  for (let n = 0; n < ADDRESSES; n++)
    core.table.learn(
      ((1 + (n % 11)) << 16) | ((n % 3) * 0x7e00),
      Math.imul(n, 0x9e3779b1),
      1 + (n % PORTS),
      0,
    );
  const seen = { copies: 0, mostInATurn: 0, onEntry() {} };
  let inThisTurn = 0;
  const count = () => {
    if (inThisTurn === 0) void turn().then(() => (inThisTurn = 0));
    seen.mostInATurn = Math.max(seen.mostInATurn, ++inThisTurn);
  };
  function* counted(entries) {
    for (const entry of entries) {
      if (entry) seen.onEntry(count());
      yield entry;
    }
  }
  const server = createServer({
    status: (withMacTable) => statusOf(core, withMacTable),
    macEntries: () => (seen.copies++, counted(macEntriesOf(core))),
    rules: (limit) => ruleStatusesOf(core, limit),
    trace: (port, frame) => (count(), traceFrame(core, port, frame)),
    configure: (change) => (count(), core.configure(change)),
    watch: () => () => {},
  });
  const dir = scratchDir(t);
  await listenOnSocket(server, join(dir, 's.sock'));
  const target = localTarget('s', dir);
  const client = new SwitchClient(target);
  t.teardown(() => (client.close(), server.forceShutdown()));
  return { core, client, target, seen };
}

const lines = (table) =>
  table.map(({ vlan, mac, port }) => `${String(vlan).padStart(4)} ${mac} ${port}`).join('\n');

test.serial(
  'a status is in order and of one moment, though the switch changes while it is made',
  async (t) => {
    const { core, client, seen } = await served(t);
    const before = lines(statusOf(core, true).macTable).split('\n').sort().join('\n');
    seen.onEntry = () => core.ports[0] && core.removePort(core.ports[0]);
    const { macTable, macCount, ports } = await client.status();
    t.deepEqual([core.table.size, macCount, macTable.length], [0, ADDRESSES, ADDRESSES]);
    t.true(lines(macTable) === before);
    t.deepEqual(
      ports.map(({ name, state }) => `${name} ${state}`),
      Array.from({ length: PORTS }, (_, n) => `p${n} forwarding`),
    );
    t.true(seen.mostInATurn < ADDRESSES / 4, `${seen.mostInATurn} entries in one turn`);
  },
);

test.serial('readers and watchers who ask together share the work', async (t) => {
  const { client, target, seen } = await served(t);
  const stub = connect(target);
  t.teardown(() => stub.close());
  const watch = async () => {
    const call = stub.watchStatus({ macTable: true }).on('error', () => {});
    const [status] = await once(call, 'data');
    call.cancel();
    return status;
  };
  const statuses = await Promise.all(
    Array.from({ length: 8 }, (_, n) => (n % 2 ? watch() : client.status())),
  );
  t.true(statuses.every(({ macTable }) => macTable.length === ADDRESSES));
  t.true(seen.copies <= 3, `${seen.copies} copies`);
  t.true(seen.mostInATurn < ADDRESSES / 4, `${seen.mostInATurn} entries in one turn`);
});

test.serial('a flood of changes and traces is served in order, with the frames in between', async (t) => {
  const { core, client, seen } = await served(t);
  const frame = Buffer.from('ffffffffffff0200000000050800'.padEnd(120, '0'), 'hex');
  await client.status({ macTable: false });
  const replies = await Promise.all(
    Array.from({ length: 60 }, (_, priority) =>
      Promise.all([client.configure({ type: 'priority', priority }), client.trace('p0', frame)]),
    ),
  );
  t.is(core.bridge.priority, 59);
  t.true(replies.every(([{ bridge }, { egress }], n) => bridge.priority >= n && egress.length === PORTS - 1));
  t.true(seen.mostInATurn <= 2, `${seen.mostInATurn} requests in one turn`);
});

test.serial('a request that fails, or is too long to parse, fails alone', async (t) => {
  const { client } = await served(t);
  await t.throwsAsync(client.trace('none', Buffer.alloc(60)), { code: 'not-found' });
  await t.throwsAsync(client.configure({ type: 'add-port', line: `x T vlans=${'1,'.repeat(10_000)}1` }), {
    message: /at most 20000 characters/,
  });
  t.is((await client.status({ macTable: false })).ports.length, PORTS);
});
