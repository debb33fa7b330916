import test from 'ava';
import * as library from 'treeswitch';
import * as mock from 'treeswitch/mock';
import { CASES } from '../../dist/sim/conform/cases.js';
import { runCase } from '../../dist/sim/conform/conform.js';
import calmTree from '../../examples/typescript-controller/dist/calm-tree.js';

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
    ...[
      'addCost',
      'compareVectors',
      'elect',
      'explainRole',
      'loadProtocol',
      'localTarget',
      'networkProtocol',
      'offerOn',
    ],
    ...['onTree', 'portCarries', 'remoteTarget', 'roleOf', 'runController'],
  ]);
});

test('the TypeScript example passes conform', async (t) => {
  for (const testCase of CASES) t.is(await runCase(calmTree, testCase, 1), undefined, testCase.name);
});
