// The spanning trees that a network should have, worked out in one place.
// This shares neither code nor constants with the controllers' election, so that a fault there cannot cancel out.
import { bridgeIn, portIn, regionOf } from '../proto/instances.js';
import type { PortStatus, Root, Status } from '../proto/model.js';
import type { LinkSpec } from './model.js';
import type { NetworkView } from './network-view.js';
import { type ExpectedPort, isInternal, Node, Segment, solve } from './shortest-paths.js';

/** 100 Mb/s in 802.1D-1998's scale, and in 802.1D-2004's. */
const CLASSIC_COST = 19;
const RSTP_COST = 200_000;
const FAMILIES: Readonly<Record<string, string>> = { pstp: 'pstp', stp: 'ieee', rstp: 'ieee', mstp: 'ieee' };

export interface ExpectedTree extends Root {
  /** By name. A port that is kept out of the tree, by BPDU guard or a foreign protocol, has no entry. */
  readonly ports: ReadonlyMap<string, ExpectedPort>;
}

export interface ExpectedSwitch extends ExpectedTree {
  /** Under MSTP, by number. Instance 0 has the CIST's regional root, and no ports. */
  readonly instances: ReadonlyMap<number, ExpectedTree>;
}

class SwitchNode extends Node {
  readonly instances = new Map<number, ExpectedTree>();

  constructor(readonly status: Status) {
    const { name, revision, digest } = regionOf(status.bridge);
    super(status.bridge.id, status.protocol === 'mstp' ? `${revision} ${digest} ${name}` : '');
  }
}

/** The live ends of a link. */
interface Wire {
  readonly ends: readonly { readonly node: SwitchNode; readonly port: PortStatus }[];
  /** The switches on it that run `none`. They pass BPDUs on, so all their links are one segment. */
  readonly relays: readonly SwitchNode[];
  readonly leadsNowhere: boolean;
}

/** By name, for each switch that has a controller. Each connected part has a root of its own. */
export function expectedTree(view: NetworkView): ReadonlyMap<string, ExpectedSwitch> {
  const nodes = new Map<string, SwitchNode>();
  for (const [name, status] of view.statuses)
    if (status.controllerAttached) nodes.set(name, new SwitchNode(status));
  const hosts = new Set(view.topology.hosts.map(({ name }) => name));
  const wires = view.topology.links.map((link) => wire(link, view, nodes, hosts));
  const segments = joinThroughRelays(wires).flatMap(segmentOf);
  solve(nodes.values(), segments);

  const inRegions = [...nodes.values()].filter(({ region }) => region !== '');
  for (const { id, regionalRootId, internalCost, rootPort, instances } of inRegions) {
    const root = {
      rootId: regionalRootId,
      rootPathCost: internalCost,
      rootPort: regionalRootId === id ? 0 : rootPort,
    };
    instances.set(0, { ...root, ports: new Map() });
  }
  const idsOf = ({ status }: SwitchNode): number[] => regionOf(status.bridge).instances.map(({ id }) => id);
  for (const instance of new Set(inRegions.flatMap(idsOf))) {
    solveInstance(
      instance,
      inRegions.filter((node) => idsOf(node).includes(instance)),
    );
  }
  return nodes;
}

/** An instance spans the segments whose designated port is in the region. Elsewhere it is as the CIST. */
function solveInstance(instance: number, switches: readonly SwitchNode[]): void {
  const segments = new Map<Segment, Segment>();
  const nodes = switches.map(({ status, members, ports, instances }) => {
    const node = new Node(bridgeIn(status.bridge, instance).id);
    for (const [name, port] of ports)
      node.ports.set(name, port.role === 'root' ? { ...port, role: 'master' } : port);
    for (const member of members) {
      const { segment } = member;
      if (!isInternal(segment.designated!, member)) continue;
      if (!segments.has(segment)) segments.set(segment, new Segment(segment.leadsNowhere));
      const port = portIn(member.port, instance);
      segments.get(segment)!.join({ node, port, cost: portCost(port, 'mstp'), speaksStp: false });
    }
    instances.set(instance, node);
    return node;
  });
  solve(nodes, [...segments.values()]);
}

/** Finds the link's live ports, and settles those that take no part. */
function wire(link: LinkSpec, view: NetworkView, nodes: Map<string, SwitchNode>, hosts: Set<string>): Wire {
  const ends = link.ends.map((end) => ({
    name: end.node,
    node: nodes.get(end.node),
    port: view.statuses.get(end.node)?.ports.find(({ name }) => name === end.port),
  }));
  const cut =
    view.cutLinks.has(link.name) || (!link.shared && ends.some(({ port }) => port?.enabled === false));
  // A switch that has stopped may or may not have taken its cables' carrier with it.
  const carrierKnown = link.shared || ends.every(({ name, port }) => port ?? hosts.has(name));
  const live: { node: SwitchNode; port: PortStatus }[] = [];
  const relays: SwitchNode[] = [];
  for (const { node, port } of ends) {
    if (!node || !port) continue;
    if (cut || !port.enabled || (!carrierKnown && !port.up)) {
      node.ports.set(port.name, { role: 'disabled', forwarding: false });
    } else if (node.status.protocol === 'none') {
      node.ports.set(port.name, { role: 'designated', forwarding: true });
      relays.push(node);
    } else if (!(port.bpduGuard && port.problem === 'bpdu-guard')) {
      live.push({ node, port });
    }
  }
  const alone = live.length + relays.length === 1;
  return {
    ends: live,
    relays,
    leadsNowhere: alone && !link.shared && !ends.some(({ name }) => hosts.has(name)),
  };
}

function joinThroughRelays(wires: readonly Wire[]): Wire[][] {
  const wiresOf = new Map<SwitchNode, Wire[]>();
  for (const wire of wires) {
    for (const relay of wire.relays) wiresOf.set(relay, [...(wiresOf.get(relay) ?? []), wire]);
  }
  const left = new Set(wires);
  return wires.flatMap((first) => {
    if (!left.delete(first)) return [];
    const joined = [first];
    for (const { relays } of joined) {
      for (const relay of relays) {
        joined.push(...(wiresOf.get(relay) ?? []).filter((wire) => left.delete(wire)));
        wiresOf.delete(relay);
      }
    }
    return [joined];
  });
}

/** None, if no port takes part, or the ports' protocols do not go together. */
function segmentOf(wires: readonly Wire[]): Segment[] {
  const live = wires.flatMap(({ ends }) => ends);
  const families = new Set(live.map(({ node }) => FAMILIES[node.status.protocol]));
  if (live.length === 0 || (families.has('pstp') && families.has('ieee'))) return [];

  const leadsNowhere = wires.every((wire) => wire.leadsNowhere);
  const segment = new Segment(leadsNowhere);
  for (const { node, port } of live) {
    // Whether a port has fallen back depends on who was once on its link, so the port is asked.
    segment.join({
      node,
      port,
      cost: portCost(port, node.status.protocol),
      speaksStp: port.memo === 'speaks-stp',
    });
  }
  return [segment];
}

/** The cost in force. Someone's own protocol is taken to have the course's default. */
export function portCost({ cost }: Pick<PortStatus, 'cost'>, protocol: string): number {
  if (cost > 0) return cost;
  return protocol === 'rstp' || protocol === 'mstp' ? RSTP_COST : CLASSIC_COST;
}
