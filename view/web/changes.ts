// What differs between two views of a network, in words.
import { treesOf } from '../../proto/instances.js';
import type { PortStatus, Status } from '../../proto/model.js';
import type { NetworkView } from '../../topology/network-view.js';
import { switchWithId } from '../../topology/explain/names.js';
import type { TimelineEvent } from './messages.js';

export type Change = Pick<TimelineEvent, 'kind' | 'subject' | 'text'>;
type Note = readonly [Change['kind'], string];

export function changesBetween(before: NetworkView, after: NetworkView): Change[] {
  const links = after.topology.links.flatMap(({ name }): Change[] => {
    const cut = after.cutLinks.has(name);
    if (cut === before.cutLinks.has(name)) return [];
    return [{ kind: 'link', subject: name, text: cut ? 'is cut' : 'is restored' }];
  });
  const switches = after.topology.switches.flatMap(({ name }) => {
    const notes = switchChanges(before.statuses.get(name), after.statuses.get(name), after);
    return Array.from(notes, ([kind, text]) => ({ kind, subject: name, text }));
  });
  return [...links, ...switches];
}

function* switchChanges(
  was: Status | undefined,
  now: Status | undefined,
  view: NetworkView,
): Generator<Note> {
  if (was === now) return;
  if (!was || !now) yield ['switch', now ? 'starts' : 'stops'];
  if (!now) return;
  const [ran, runs] = [was, now].map((status) => (status?.controllerAttached ? status.protocol : undefined));
  if (ran !== runs) yield ['controller', runs === undefined ? 'loses its controller' : `runs ${runs}`];
  const before = new Map(was && treesOf(was));
  for (const [instance, tree] of treesOf(now)) {
    for (const [kind, text] of treeChanges(before.get(instance), tree, view, instance)) {
      yield [kind, instance === 0 ? text : `in instance ${instance}: ${text}`];
    }
  }
}

function* treeChanges(
  was: Status | undefined,
  now: Status,
  view: NetworkView,
  instance: number,
): Generator<Note> {
  if (was && was.bridge.priority !== now.bridge.priority) {
    yield ['setting', `priority ${was.bridge.priority} → ${now.bridge.priority}`];
  }
  const { root } = now;
  if (was?.root?.rootId !== root?.rootId || was?.root?.rootPathCost !== root?.rootPathCost) {
    if (!root) yield ['root', 'knows no root'];
    else if (root.rootId === now.bridge.id) yield ['root', 'takes itself for the root'];
    else {
      const name = switchWithId(view.topology, root.rootId) ?? root.rootId;
      yield ['root', `has root ${name}, cost ${root.rootPathCost}`];
    }
  }
  const earlier = new Map(was?.ports.map((port) => [port.name, port]));
  // An edge port is the same in every tree.
  for (const port of now.ports.filter(({ edge }) => instance === 0 || !edge)) {
    for (const [kind, text] of portChanges(earlier.get(port.name), port))
      yield [kind, `${port.name} ${text}`];
  }
}

function* portChanges(was: PortStatus | undefined, now: PortStatus): Generator<Note> {
  if (!was) {
    if (now.role !== 'disabled') yield ['role', `starts as ${now.role}, ${now.state}`];
    return;
  }
  if (was.cost !== now.cost) yield ['setting', `cost ${was.cost || 'default'} → ${now.cost || 'default'}`];
  if (was.enabled !== now.enabled) yield ['setting', now.enabled ? 'is enabled' : 'is shut down'];
  if (was.role !== now.role) yield ['role', `${was.role} → ${now.role}`];
  if (was.state !== now.state) yield ['state', `${was.state} → ${now.state}`];
}
