import test from 'ava';
import * as library from 'treeswitch';
import * as mock from 'treeswitch/mock';
import { REPOSITORY, treeswitch } from '../support/processes.js';

test('the entries export what the manual lists, and no more', (t) => {
  t.deepEqual(Object.keys(mock), ['MockDataplane']);
  t.deepEqual(Object.keys(library), [
    ...[
      'DEFAULT_COSTS',
      'HEARTBEAT_MS',
      'LEASE_MS',
      'MAX_RULES',
      'Outbox',
      'PortGuard',
      'SwitchClient',
      'TreeswitchError',
    ],
    ...['addCost', 'compareVectors', 'elect', 'explainRole', 'loadProtocol', 'localTarget', 'offerOn'],
    ...['onTree', 'portCarries', 'remoteTarget', 'roleOf', 'runController'],
  ]);
});

test('the TypeScript example passes conform', async (t) => {
  const args = ['conform', 'examples/typescript-controller/dist/calm-tree.js'];
  const { status, stdout, stderr } = await treeswitch(args, { cwd: REPOSITORY });
  t.is(status, 0, stdout + stderr);
  t.regex(stdout, /calm-tree passed (\d+) of \1 cases/);
});
