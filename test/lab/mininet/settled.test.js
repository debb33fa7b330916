import test from 'ava';
import { waitingFor } from '../../../dist/lab/mininet/settled.js';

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
  const network = new Map([
    ['a', { status: bridge('a', 'designated', 0, firstPort), quietMs: 5000 }],
    ['b', { status: { ...second, root: { ...second.root, ...root } }, quietMs }],
  ]);
  return waitingFor(network, CABLES);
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
