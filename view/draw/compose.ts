// Puts what the switches report onto a layout.
import { isBuiltIn } from '../../controller/runtime/load.js';
import type { Port, PortRole, PortState, Status } from '../../proto/model.js';
import { portCost } from '../../topology/tree.js';
import type { NetworkView } from '../../topology/network-view.js';
import { midpoint } from './geometry.js';
import { type GraphEnd, type GraphNode, type GraphWire, titleOf } from './graph.js';
import type { Layout } from './layout.js';
import type { PortLook, Scene, SceneNode, ScenePort, SceneWire, WireLook } from './scene.js';

export const LETTERS: Record<PortRole, string> = {
  root: 'R',
  designated: 'D',
  alternate: 'A',
  master: 'M',
  backup: 'B',
  disabled: '–',
};

const STATES: Record<PortState, string> = {
  forwarding: 'FWD',
  learning: 'LRN',
  listening: 'LIS',
  blocking: 'BLK',
  disabled: 'OFF',
};

/** The cost that a port counts with. Undefined where that is up to someone's own controller. */
export function effectiveCost({ protocol }: Status, { cost }: Port): number | undefined {
  return cost > 0 || isBuiltIn(protocol) ? portCost({ cost }, protocol) : undefined;
}

export function compose(view: NetworkView, layout: Layout): Scene {
  const nodes = layout.nodes.map((node): SceneNode => {
    const common = { ...layout.boxes.get(node)!, id: node.id, name: node.name, title: titleOf(node.name) };
    if (node.kind === 'switch') return { ...common, vlan: 0, ...describeSwitch(node, view) };
    if (node.kind === 'hub') return { ...common, vlan: 0, look: 'hub', details: ['hub'] };
    const wire = layout.wires.find(({ ends }) => ends.some((end) => end.node === node));
    const vlan = wire?.untaggedVlan ?? 0;
    return { ...common, vlan, look: 'host', details: [vlan ? `VLAN ${vlan}` : 'no VLAN'] };
  });
  const wires = layout.wires.map((wire, index): SceneWire => {
    const id = `wire${index}`;
    const ports = wire.ends.flatMap((end, side) =>
      end.badge
        ? { ...layout.badges.get(end)!, id: `${id}port${side}`, ...describePort(end, wire, view) }
        : [],
    );
    const [a, b] = wire.ends.map((end) => layout.badges.get(end) ?? layout.boxes.get(end.node)!);
    const look = view.cutLinks.has(wire.link.name) ? 'cut' : wireLookOf(ports);
    return {
      id,
      link: wire.link.name,
      from: wire.ends[0].node.id,
      to: wire.ends[1].node.id,
      ports,
      look,
      toHost: wire.toHost,
      label: look === 'cut' && !wire.toHost ? 'cut' : wire.label,
      labelAt: layout.labels.get(wire) ?? midpoint(a!, b!),
    };
  });
  return { title: titleOf(view.topology.name, 60), nodes, wires };
}

function describeSwitch({ name }: GraphNode, view: NetworkView): Pick<SceneNode, 'look' | 'details'> {
  const status = view.statuses.get(name);
  if (!status) return { look: 'stopped', details: ['stopped'] };
  const { bridge, root } = status;
  const settings = `${titleOf(status.protocol, 6)} · prio ${bridge.priority}`;
  if (!status.controllerAttached) return { look: 'uncontrolled', details: [settings, 'no controller'] };
  if (root?.rootId === bridge.id) return { look: 'root', details: [settings, '★ ROOT'] };
  return {
    look: 'switch',
    details: [settings, root ? `root cost ${shortCost(root.rootPathCost)}` : 'no root'],
  };
}

function describePort(
  { node, port: name }: GraphEnd,
  { link, toHost }: GraphWire,
  view: NetworkView,
): Pick<ScenePort, 'switch' | 'name' | 'role' | 'state' | 'lines' | 'letter' | 'look'> {
  const status = view.statuses.get(node.name);
  const port = status?.ports.find((candidate) => candidate.name === name);
  const { role = 'disabled', state = 'disabled' } = port ?? {};
  const cost = status && port && effectiveCost(status, port);
  const summary = state === 'disabled' ? STATES.disabled : `${LETTERS[role]} ${STATES[state]}`;
  const withCost = cost && state !== 'disabled' ? `${summary} ${shortCost(cost)}` : summary;
  const lines = toHost && !link.shared ? [summary] : [titleOf(name), withCost];
  return {
    switch: node.name,
    name,
    role,
    state,
    lines,
    letter: LETTERS[role],
    look: portLookOf(role, state),
  };
}

function portLookOf(role: PortRole, state: PortState): PortLook {
  if (state === 'disabled') return 'down';
  if (state === 'forwarding') return role === 'root' || role === 'master' ? 'root' : 'forwarding';
  return state === 'blocking' && !['root', 'designated', 'master'].includes(role) ? 'blocked' : 'waiting';
}

export function wireLookOf(ports: readonly ScenePort[]): WireLook {
  const worstFirst = ['down', 'blocked', 'waiting'] as const;
  return worstFirst.find((look) => ports.some((port) => port.look === look)) ?? 'active';
}

/** RSTP's costs run to nine digits. A rounded one is marked as such. */
export function shortCost(cost: number): string {
  if (cost < 10_000) return String(cost);
  const [unit, suffix] = cost < 1e6 ? [1e3, 'k'] : cost < 1e9 ? [1e6, 'M'] : [1e9, 'G'];
  const rounded = Number((cost / unit).toPrecision(cost % unit === 0 ? 3 : 2));
  return `${Math.round(rounded * unit) === cost ? '' : '~'}${rounded}${suffix}`;
}
