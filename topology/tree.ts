// The spanning tree that a network should have, worked out in one place with Dijkstra's algorithm.
// It shares neither code nor constants with the controllers' election, so that a fault there cannot cancel out.
import type { PortRole, PortStatus, Root, Status } from '../proto/model.js';
import type { NetworkView } from './network-view.js';
import { Heap } from '../base/heap.js';
import type { LinkSpec } from './model.js';

/** Where costs saturate. Beyond it all paths tie, and no tree is the one right tree. */
export const MAX_COST = 2 ** 32 - 1;
/** 100 Mb/s in 802.1D-1998's scale, and in 802.1D-2004's. */
const CLASSIC_COST = 19;
const RSTP_COST = 200_000;
const FAMILIES: Readonly<Record<string, string>> = { pstp: 'pstp', stp: 'ieee', rstp: 'ieee' };

export interface ExpectedPort {
  readonly role: PortRole;
  /**
   * Undefined where either will do: beyond the greatest cost, and on a cable to a switch that has stopped
   * speaking, which a protocol may keep blocked in case the silence is a fault of the link.
   */
  readonly forwarding: boolean | undefined;
}

export interface ExpectedSwitch extends Root {
  /** By name. A port that is kept out of the tree, by BPDU guard or a foreign protocol, has no entry. */
  readonly ports: ReadonlyMap<string, ExpectedPort>;
}

interface Node {
  readonly status: Status;
  readonly members: Member[];
  readonly ports: Map<string, ExpectedPort>;
  rootId: string;
  rootPathCost: number;
  rootPort: number;
}

/** A port that takes part in the tree. */
interface Member {
  readonly node: Node;
  readonly port: PortStatus;
  readonly cost: number;
  readonly segment: Segment;
}

interface Segment {
  readonly members: Member[];
  readonly leadsNowhere: boolean;
  reached: boolean;
}

/** The live ends of a link. */
interface Wire {
  readonly ends: readonly { readonly node: Node; readonly port: PortStatus }[];
  /** The switches on it that run `none`. They pass BPDUs on, so all their links are one segment. */
  readonly relays: readonly Node[];
  readonly leadsNowhere: boolean;
}

/** By name, for each switch that has a controller. Each connected part has a root of its own. */
export function expectedTree(view: NetworkView): ReadonlyMap<string, ExpectedSwitch> {
  const nodes = new Map<string, Node>();
  for (const [name, status] of view.statuses) {
    if (!status.controllerAttached) continue;
    nodes.set(name, {
      status,
      members: [],
      ports: new Map(),
      rootId: '',
      rootPathCost: Infinity,
      rootPort: 0,
    });
  }
  const hosts = new Set(view.topology.hosts.map(({ name }) => name));
  const wires = view.topology.links.map((link) => wire(link, view, nodes, hosts));
  const segments = joinThroughRelays(wires).flatMap(segmentOf);
  const byId = [...nodes.values()].sort((a, b) => compare(a.status.bridge.id, b.status.bridge.id));
  for (const node of byId) if (node.rootId === '') spreadFrom(node);
  assignRoles(segments, byId);
  for (const node of byId) node.rootPathCost = Math.min(node.rootPathCost, MAX_COST);
  return nodes;
}

/** Finds the link's live ports, and settles those that take no part. */
function wire(link: LinkSpec, view: NetworkView, nodes: Map<string, Node>, hosts: Set<string>): Wire {
  const ends = link.ends.map((end) => ({
    name: end.node,
    node: nodes.get(end.node),
    port: view.statuses.get(end.node)?.ports.find(({ name }) => name === end.port),
  }));
  const cut =
    view.cutLinks.has(link.name) || (!link.shared && ends.some(({ port }) => port?.enabled === false));
  // A switch that has stopped may or may not have taken its cables' carrier with it.
  const carrierKnown = link.shared || ends.every(({ name, port }) => port ?? hosts.has(name));
  const live: { node: Node; port: PortStatus }[] = [];
  const relays: Node[] = [];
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
  const wiresOf = new Map<Node, Wire[]>();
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
  const segment: Segment = { members: [], leadsNowhere, reached: false };
  for (const { node, port } of live) {
    const member = { node, port, cost: portCost(port, node.status.protocol), segment };
    segment.members.push(member);
    node.members.push(member);
  }
  return [segment];
}

/** The cost in force. Someone's own protocol is taken to have the course's default. */
export function portCost({ cost }: Pick<PortStatus, 'cost'>, protocol: string): number {
  if (cost > 0) return cost;
  return protocol === 'rstp' ? RSTP_COST : CLASSIC_COST;
}

/** Gives every switch that `root` can reach its least cost. */
function spreadFrom(root: Node): void {
  const rootId = root.status.bridge.id;
  const frontier = new Heap<Node>();
  root.rootPathCost = 0;
  for (let node: Node | undefined = root; node; node = frontier.pop()) {
    node.rootId = rootId;
    for (const { segment } of node.members) {
      // Switches come in order of cost, so the first to reach a segment has its best offer.
      if (segment.reached) continue;
      segment.reached = true;
      for (const member of segment.members) {
        const cost = node.rootPathCost + member.cost;
        if (cost >= member.node.rootPathCost) continue;
        member.node.rootPathCost = cost;
        frontier.push(cost, member.node);
      }
    }
  }
}

function assignRoles(segments: readonly Segment[], nodes: readonly Node[]): void {
  const designated = new Map(
    segments.map((segment) => [
      segment,
      lowest(segment.members, ({ node, port }) => [node.rootPathCost, node.status.bridge.id, port.id]),
    ]),
  );
  const undecided = new Set(
    segments.filter(
      ({ leadsNowhere, members }) =>
        leadsNowhere || members.some(({ node }) => node.rootPathCost >= MAX_COST),
    ),
  );
  for (const node of nodes) {
    const upstream = node.members.filter(({ segment }) => designated.get(segment)!.node !== node);
    const rootMember = lowest(upstream, ({ segment, cost, port }) => {
      const sender = designated.get(segment)!;
      return [sender.node.rootPathCost + cost, sender.node.status.bridge.id, sender.port.id, port.id];
    });
    node.rootPort = rootMember?.port.number ?? 0;
    for (const member of node.members) {
      const winner = designated.get(member.segment)!;
      const loser = winner.node === node ? 'backup' : 'alternate';
      const role = member === rootMember ? 'root' : member === winner ? 'designated' : loser;
      node.ports.set(member.port.name, {
        role,
        forwarding: undecided.has(member.segment) ? undefined : role !== loser,
      });
    }
  }
}

/** The item whose fields, compared in order, are lowest. */
function lowest<T>(items: readonly T[], fieldsOf: (item: T) => (string | number)[]): T | undefined {
  let best: { item: T; fields: (string | number)[] } | undefined;
  for (const item of items) {
    const fields = fieldsOf(item);
    const rival = best?.fields;
    const order = rival
      ? fields.reduce<number>((sum, field, at) => sum || compare(field, rival[at]!), 0)
      : -1;
    if (order < 0) best = { item, fields };
  }
  return best?.item;
}

function compare(a: string | number, b: string | number): number {
  return a < b ? -1 : a > b ? 1 : 0;
}
