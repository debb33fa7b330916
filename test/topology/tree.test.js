// The central tree against trees worked out on paper, with controllers that do nothing.
import { readdirSync, readFileSync } from 'node:fs';
import test from 'ava';
import { simulate } from '../../dist/sim/index.js';
import { expectedTree } from '../../dist/topology/tree.js';

const IDLE = { name: 'idle', create: () => ({ handle: () => ({ commands: [] }) }) };

/** By switch: its cost, and the initial of each port's role, in capitals if it must forward. */
async function treeOf(description, ...actions) {
  const sim = await simulate(description, { protocol: IDLE });
  const view = sim
    .run(100)
    .do(...actions)
    .run(100)
    .view();
  const letter = ({ role, forwarding }) =>
    role === 'disabled' ? '-' : forwarding ? role[0].toUpperCase() : role[0];
  return Array.from(expectedTree(view), ([name, { rootPathCost, ports }]) => {
    const letters = view.statuses.get(name).ports.map((port) => letter(ports.get(port.name)));
    return `${name} ${rootPathCost} ${letters.join('')}`;
  });
}

test('cost decides, then the bridge ID', async (t) => {
  const square = { switches: 'a b c d', links: ['a b', 'a c', 'c d', 'b d'] };
  t.deepEqual(await treeOf(square), ['a 0 DD', 'b 19 RD', 'c 19 RD', 'd 38 aR']);
  t.deepEqual(await treeOf(square, 'cost b a 100'), ['a 0 DD', 'b 57 aR', 'c 19 RD', 'd 38 RD']);
});

test("then the sender's port, then the receiver's", async (t) => {
  t.deepEqual(await treeOf({ switches: 'a b', links: ['a b', [{ switch: 'a', priority: 0 }, 'b']] }), [
    'a 0 DD',
    'b 19 aR',
  ]);
  t.deepEqual(await treeOf({ switches: 'a b', links: ['a a b b', 'b b'] }), ['a 0 Db', 'b 19 RaDb']);
});

test('each part of a broken network has a root, and a cable to a dead controller need not forward', async (t) => {
  const line = { switches: 'a b c', links: ['a b', 'b c'] };
  t.deepEqual(await treeOf(line, 'link a b down'), ['a 0 -', 'b 0 -D', 'c 19 R']);
  t.deepEqual(await treeOf(line, 'controller b stop'), ['a 0 d', 'c 0 d']);
});

test('beyond the greatest cost, a connected tree is not called wrong', async (t) => {
  const names = Array.from({ length: 25 }, (_, index) => `s${index}`);
  const chain = [names[0], ...names.slice(1).reverse()];
  const links = chain.slice(1).map((name, index) => ({ ends: [chain[index], name], cost: 200_000_000 }));
  const sim = await simulate({ switches: names, links });
  t.like(sim.check().status('s1').root, { rootId: sim.status('s0').bridge.id, rootPathCost: 2 ** 32 - 1 });
});

test("the judges import nothing of the controllers' protocols or vectors", (t) => {
  const folder = new URL('../../topology/', import.meta.url);
  const files = [
    ...readdirSync(folder).filter((name) => name !== 'explain'),
    '../sim/monitor.ts',
    '../sim/loop-path.ts',
  ];
  const shared = /controller\/(protocols|index)|wire\/vector/;
  t.deepEqual(
    files.filter((file) => shared.test(readFileSync(new URL(file, folder), 'utf8'))),
    [],
  );
});
