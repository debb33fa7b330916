// The steps of README.md. Run them with: npm test
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import test from 'node:test';
import { MockDataplane } from 'treeswitch/mock';
import { encodeBpdu } from 'treeswitch/wire';
import protocol from './dist/controller.js';

const PACKAGE = dirname(createRequire(import.meta.url).resolve('treeswitch/package.json'));
const OWN_ID = '8000.020000000001';
const ROOT = '1000.020000000009';
const NEIGHBOUR = '2000.020000000005';
const TIMES = { messageAgeS: 0, maxAgeS: 20, helloS: 2, forwardDelayS: 15 };

const vector = (rootId, rootPathCost, bridgeId, portId) => ({ rootId, rootPathCost, bridgeId, portId });

/** A switch with three ports of cost 10, whose neighbours repeat their vectors: { port: vector }. */
function settledSwitch(neighbours = {}) {
  const mock = new MockDataplane({ ports: Array(3).fill({ cost: 10 }) }).attach(protocol);
  for (let second = 0; second < 42; second++) {
    if (second === 40) mock.clear();
    for (const [port, heard] of Object.entries(neighbours))
      mock.receive(
        Number(port),
        encodeBpdu('02:00:00:00:00:09', { kind: 'config', vector: heard, times: TIMES }),
      );
    mock.advance(1000);
  }
  const offers = Object.fromEntries(mock.sent().map(({ port, message }) => [port, message?.vector]));
  return { root: mock.root, states: mock.ports.map(({ state }) => state), offers };
}

function conform(...cases) {
  const args = [join(PACKAGE, 'dist/cli/main.js'), 'conform', 'dist/controller.js', ...cases, '--json'];
  const report = JSON.parse(spawnSync(process.execPath, args, { encoding: 'utf8' }).stdout);
  for (const { name, rule, passed, reason } of report.cases)
    assert.ok(
      passed,
      `${rule}: ${reason}\nTry: npx treeswitch conform dist/controller.js ${name} --save failures`,
    );
}

let stuck = false;

function step(title, check) {
  test(title, (t) => {
    if (stuck) return t.skip('an earlier step fails');
    stuck = true;
    check();
    stuck = false;
  });
}

step('1: alone it is the root, and says so', () => {
  const { root, offers } = settledSwitch();
  for (const port of [1, 2, 3]) assert.deepEqual(offers[port], vector(OWN_ID, 0, OWN_ID, 0x8000 + port));
  assert.deepEqual(root, { rootId: OWN_ID, rootPathCost: 0, rootPort: 0 });
});

step('2: it elects a better root, by the cheapest path', () => {
  const { root, offers } = settledSwitch({
    1: vector(ROOT, 30, NEIGHBOUR, 0x8001),
    2: vector(ROOT, 0, ROOT, 0x8001),
  });
  assert.deepEqual(root, { rootId: ROOT, rootPathCost: 10, rootPort: 2 });
  assert.deepEqual(offers[3], vector(ROOT, 10, OWN_ID, 0x8003));
});

step('3: it blocks the second way to the root', () => {
  const { states, offers } = settledSwitch({
    1: vector(ROOT, 0, ROOT, 0x8001),
    2: vector(ROOT, 10, NEIGHBOUR, 0x8001),
  });
  assert.deepEqual(states, ['forwarding', 'blocking', 'forwarding']);
  assert.deepEqual(Object.keys(offers), ['3'], 'only a designated port sends');
});

step('4: it breaks every tie', () => {
  conform('election-priority', 'election-address', 'path-cost', 'receiving-cost', 'unset-cost');
  conform('tie-bridge-id', 'tie-designated', 'tie-port-id', 'tie-own-port-id', 'hub', 'self-loop');
});

step('5: it fails over', () => {
  conform('link-failure', 'link-repair', 'root-failure', 'root-failure-mesh', 'silent-failure');
});

step('6: it never loops, and frames follow the tree', () => {
  conform('priority-change', 'cost-change', 'controller-restart', 'no-loop-at-start', 'no-loop-on-change');
  conform('stale-addresses', 'random-networks', 'random-failures');
});
