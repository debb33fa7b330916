import test from 'ava';
import {
  addCost,
  compareVectors,
  elect,
  MAX_COST,
  roleOf,
} from '../../../dist/controller/protocols/common/election.js';
import { explainRole } from '../../../dist/controller/protocols/common/explain.js';

const idOf = (bridge) => `8000.0200000000${bridge}`;
const SELF = idOf(50);

function vector(root, rootPathCost, bridge, port = 1) {
  return { rootId: idOf(root), rootPathCost, bridgeId: idOf(bridge), portId: 0x8000 + port };
}

function hold(...heard) {
  const ports = heard.map((heard, index) => ({ number: index + 1, id: 0x8001 + index, cost: 10, heard }));
  const election = elect(SELF, ports);
  return {
    ...election,
    roles: ports.map((port) => roleOf(election, port)),
    reasons: ports.map((port) => explainRole(election, port)),
  };
}

for (const [field, winner, loser, margin] of [
  ['root ID', vector(10, 90, 40), vector(11, 0, 11), `${idOf(10)} < ${idOf(11)}`],
  ['root path cost', vector(10, 4, 40), vector(10, 5, 20), '14 < 15'],
  ['bridge ID', vector(10, 5, 20, 9), vector(10, 5, 40, 1), `${idOf(20)} < ${idOf(40)}`],
  ['port ID', vector(10, 5, 20, 1), vector(10, 5, 20, 2), '8001 < 8002'],
]) {
  test(`the ${field} decides when all before it are equal`, (t) => {
    t.true(compareVectors(winner, loser) < 0 && compareVectors(loser, winner) > 0);
    const { rootPort, reasons } = hold(loser, winner);
    t.is(rootPort, 2);
    t.true(reasons[1].endsWith(`beats port 1's on ${field}: ${margin}`), reasons[1]);
  });
}

test('the receiving port breaks the last tie', (t) => {
  const { roles, reasons } = hold(vector(10, 0, 10), vector(10, 0, 10));
  t.deepEqual(roles, ['root', 'alternate']);
  t.regex(reasons[0], /on receiving port ID: 8001 < 8002$/);
  t.regex(reasons[1], /^the neighbour .* on root path cost: 0 < 10$/);
});

test('a bridge that hears nothing better is the root', (t) => {
  const election = hold(undefined, vector(60, 0, 60));
  t.like(election, { rootId: SELF, rootPathCost: 0, rootPort: 0, roles: ['designated', 'designated'] });
  t.regex(election.reasons[0], /hears nothing better$/);
  t.regex(election.reasons[1], /wins on root ID/);
});

test("a bridge's own words are no path, under any priority", (t) => {
  const old = { ...vector(10, 5, 50), bridgeId: '1000.020000000050' };
  t.like(hold(vector(10, 5, 50), old), { rootId: SELF, roles: ['backup', 'backup'] });
});

test('costs saturate at 32 bits', (t) => {
  t.deepEqual([addCost(MAX_COST - 2, 1), addCost(MAX_COST - 2, 200_000_000)], [MAX_COST - 1, MAX_COST]);
  t.is(hold(vector(10, MAX_COST - 1, 20), vector(10, 2 ** 31, 30)).rootPort, 2);
});
