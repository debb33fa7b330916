// One spanning tree of a graph of switches and segments, by Dijkstra's algorithm: between regions by the
// external cost, and within each by the internal cost. A switch that is in no region is a region of its own.
import { Heap } from '../base/heap.js';
import type { Port, PortRole } from '../proto/model.js';

/** Where costs saturate. Beyond it all paths tie, and no tree is the one right tree. */
export const MAX_COST = 2 ** 32 - 1;

export interface ExpectedPort {
  readonly role: PortRole;
  /**
   * Undefined where either will do: beyond the greatest cost, and on a cable to a switch that has stopped
   * speaking, which a protocol may keep blocked in case the silence is a fault of the link.
   */
  readonly forwarding: boolean | undefined;
}

export class Node {
  readonly members: Member[] = [];
  /** By name. */
  readonly ports = new Map<string, ExpectedPort>();
  rootId = '';
  rootPathCost = Infinity;
  rootPort = 0;
  regionalRootId = '';
  internalCost = Infinity;
  /** Below 1, and in the order of the IDs. Added to a cost, it settles a tie. */
  rank = 0;

  constructor(
    readonly id: string,
    /** Equal for the switches of one MST region, and empty for those that do not run MSTP. */
    readonly region = '',
  ) {}
}

/** A port that takes part in the tree. */
export interface Member {
  readonly node: Node;
  readonly port: Port;
  readonly cost: number;
  /** Its BPDUs name no region, and its own bridge in place of the regional root. */
  readonly speaksStp: boolean;
  readonly segment: Segment;
}

export class Segment {
  readonly members: Member[] = [];
  reached = false;
  designated: Member | undefined;

  constructor(readonly leadsNowhere: boolean) {}

  join(port: Omit<Member, 'segment'>): void {
    const member = { ...port, segment: this };
    this.members.push(member);
    member.node.members.push(member);
  }
}

/** Whether `receiver` hears `sender` as one of its own region. */
export function isInternal(sender: Member, receiver: Member): boolean {
  return sender.node.region !== '' && sender.node.region === receiver.node.region && !sender.speaksStp;
}

/** Fills in the nodes. Each connected part has a root of its own. */
export function solve(nodes: Iterable<Node>, segments: readonly Segment[]): void {
  const byId = [...nodes].sort((a, b) => compare(a.id, b.id));
  for (const [index, node] of byId.entries()) node.rank = index / byId.length;
  for (const node of byId) if (node.rootId === '') spreadFrom(node);
  for (const segment of segments) segment.designated = lowest(segment.members, offerOf);
  const undecided = new Set(
    segments.filter(
      ({ leadsNowhere, members }) =>
        leadsNowhere ||
        members.some(({ node }) => Math.max(node.rootPathCost, node.internalCost) >= MAX_COST),
    ),
  );
  for (const node of byId) assignRoles(node, undecided);
  for (const node of byId) {
    node.rootPathCost = Math.min(node.rootPathCost, MAX_COST);
    node.internalCost = Math.min(node.internalCost, MAX_COST);
  }
}

/** Gives every switch that `root` can reach its least costs. The first of a region to be reached is its root. */
function spreadFrom(root: Node): void {
  const [outside, inside] = [new Heap<Node>(), new Heap<Node>()];
  root.rootPathCost = 0;
  for (let entry: Node | undefined = root; entry; entry = outside.pop()) {
    if (entry.rootId !== '') continue;
    entry.internalCost = 0;
    for (let node: Node | undefined = entry; node; node = inside.pop()) {
      node.rootId = root.id;
      node.rootPathCost = entry.rootPathCost;
      node.regionalRootId = entry.id;
      for (const sender of node.members) reach(sender, outside, inside);
    }
  }
}

function reach(sender: Member, outside: Heap<Node>, inside: Heap<Node>): void {
  // Switches come in order of cost, so the first to reach a segment has its best offer.
  if (sender.segment.reached) return;
  sender.segment.reached = true;
  for (const member of sender.segment.members) {
    const { node } = member;
    const internal = isInternal(sender, member);
    const field = internal ? 'internalCost' : 'rootPathCost';
    const cost = sender.node[field] + member.cost;
    if (node.rootId !== '' || cost >= node[field]) continue;
    node[field] = cost;
    (internal ? inside : outside).push(cost + node.rank, node);
  }
}

function offerOf({ node, port, speaksStp }: Member): (string | number)[] {
  const regional = speaksStp ? [node.id, 0] : [node.regionalRootId, node.internalCost];
  return [node.rootPathCost, ...regional, node.id, port.id];
}

function pathThrough(member: Member): (string | number)[] {
  const { node, cost, port, segment } = member;
  const sender = segment.designated!;
  const { id, rootPathCost, regionalRootId, internalCost } = sender.node;
  if (isInternal(sender, member))
    return [rootPathCost, regionalRootId, internalCost + cost, id, sender.port.id, port.id];
  // Only MSTP can tell the bridges of another region apart.
  const senderId = node.region !== '' || sender.speaksStp ? id : regionalRootId;
  return [rootPathCost + cost, node.id, 0, senderId, sender.port.id, port.id];
}

function assignRoles(node: Node, undecided: ReadonlySet<Segment>): void {
  const upstream = node.members.filter(({ segment }) => segment.designated!.node !== node);
  const rootMember = node.id === node.rootId ? undefined : lowest(upstream, pathThrough);
  node.rootPort = rootMember?.port.number ?? 0;
  for (const member of node.members) {
    const winner = member.segment.designated!;
    const loser = winner.node === node ? 'backup' : 'alternate';
    const role = member === rootMember ? 'root' : member === winner ? 'designated' : loser;
    node.ports.set(member.port.name, {
      role,
      forwarding: undecided.has(member.segment) ? undefined : role !== loser,
    });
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
