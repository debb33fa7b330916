import test from 'ava';
import { simulate } from '../../dist/sim/index.js';
import { hasLoop, QuietTimes, unsettled } from '../../dist/topology/settled.js';

const CABLES = [
  ['a', 'a1', 'b', 'b1'],
  ['b', 'b1', 'a', 'a1'],
];

/** The verdict on two settled switches with one link, after some changes to the second. */
function verdict({ port, root, quietMs = 5000, ...status } = {}, firstPort = {}) {
  const bridge = (name, role, rootPathCost, portChanges) => ({
    bridge: { name },
    protocol: 'rstp',
    controllerAttached: true,
    root: { rootId: 'a', rootPathCost },
    ports: [{ name: `${name}1`, up: true, problem: '', role, state: 'forwarding', ...portChanges }],
  });
  const second = { ...bridge('b', 'root', 19, port), ...status };
  const statuses = new Map([
    ['a', bridge('a', 'designated', 0, firstPort)],
    ['b', { ...second, root: { ...second.root, ...root } }],
  ]);
  const quiet = new QuietTimes();
  quiet.note('a', statuses.get('a'), 0);
  quiet.note('b', statuses.get('b'), 5000 - quietMs);
  return unsettled({ statuses, cables: CABLES, timeMs: 5000 }, quiet)[0];
}

test('a network at rest has settled', (t) => {
  t.is(verdict(), undefined);
  t.is(verdict({ port: { up: false } }, { up: false }), undefined);
  t.is(verdict({ port: { role: 'disabled', state: 'blocking', problem: 'bpdu-guard' } }), undefined);
  t.is(verdict({ protocol: 'none', port: { role: 'designated' }, quietMs: 0 }), undefined);
  t.is(verdict({ protocol: 'own', port: { role: 'disabled' } }), undefined);
});

test('whatever is still to happen is named', (t) => {
  t.is(verdict({ controllerAttached: false }), 'b has no controller');
  t.is(verdict({ port: { state: 'learning' } }), 'b1 is root and learning');
  t.is(verdict({ port: { role: 'disabled', state: 'blocking' } }), 'b1 is disabled and blocking');
  t.is(verdict({ port: { up: false } }), 'only one of a1 and b1 is up');
  t.is(verdict({}, { problem: 'silent' }), 'a1 is silent');
  t.is(verdict({ root: { rootId: 'b' } }), 'a1 and b1 disagree on the root');
  t.is(verdict({ port: { role: 'designated' } }), 'a1 and b1 are designated and designated');
  t.is(verdict({ root: { rootPathCost: 0 } }), 'b1 leads away from the root');
  t.is(verdict({ quietMs: 1000 }), 'b has only just changed');
  t.is(verdict({ protocol: 'own', quietMs: 2000 }), 'b has only just changed');
});

for (const [protocol, neededS] of [
  ['pstp', 8],
  ['rstp', 8],
  ['stp', 21],
]) {
  test(`${protocol}: with a link that fails one way, the tree must be still for ${neededS} s`, async (t) => {
    const sim = (await simulate('ring:3', { protocol })).check();
    const { name } = sim.topology.links.find(({ ends }) => ends.every(({ node }) => /^s[12]$/.test(node)));
    const quiet = new QuietTimes();
    const network = () => ({ ...sim.view(), oneWay: [name] });
    sim.watch(() => quiet.noteAll(network()));
    sim.do('one-way s1 s2 down');
    const waiting = `a link fails one way, and the tree has yet to be still for ${neededS} s`;
    t.deepEqual(unsettled(network(), quiet), [waiting]);
    sim.run(neededS * 1000 - 1);
    t.is(unsettled(network(), quiet).at(-1), waiting);
    sim.run(100_000);
    t.deepEqual(unsettled(network(), quiet), []);
  });
}

test('forwarding ports make a loop, but not over a link that is cut', async (t) => {
  const view = (await simulate('ring:3', { protocol: 'none' })).run(100).view();
  const trunk = view.topology.links.find(({ ends }) => ends.every(({ node }) => view.statuses.has(node)));
  t.true(hasLoop(view));
  t.false(hasLoop({ ...view, cutLinks: new Set([trunk.name]) }));
  t.false(hasLoop((await simulate('ring:3')).check().view()));
});
