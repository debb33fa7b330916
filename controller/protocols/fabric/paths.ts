// The shortest paths over a fixed set of links, in each VLAN. Each answer is worked out once.
import { DisjointSets } from '../../../base/disjoint-sets.js';
import { portCarries } from '../../../proto/model.js';
import type { Link } from './discovery.js';
import type { FabricSwitch } from './port.js';

/** As many as one rule can spread over. */
const MAX_HOPS = 256;

export interface Hop {
  readonly port: number;
  readonly to: FabricSwitch;
}

/** Each switch's next hops, by port number. A switch comes after all those that it leads to. */
export type NextHops = ReadonlyMap<FabricSwitch, readonly Hop[]>;

interface VlanGraph {
  /** For each switch, the neighbours' ports that lead to it. */
  readonly inbound: Map<FabricSwitch, { from: FabricSwitch; port: number }[]>;
  readonly parts: DisjointSets<string>;
  readonly treeSpans: boolean;
  readonly toward: Map<FabricSwitch, NextHops>;
}

export class Paths {
  private readonly graphs = new Map<number, VlanGraph>();

  constructor(
    private readonly links: readonly Link[] = [],
    private readonly tree: readonly Link[] = [],
  ) {}

  connects(a: FabricSwitch, b: FabricSwitch, vlan: number): boolean {
    return this.graphOf(vlan).parts.together(a.bridge.name, b.bridge.name);
  }

  /** Whether floods get as far as unicast does. They do not if the tree has a link that lacks the VLAN. */
  treeSpans(vlan: number): boolean {
    return this.graphOf(vlan).treeSpans;
  }

  toward(last: FabricSwitch, vlan: number): NextHops {
    const { toward, inbound } = this.graphOf(vlan);
    if (!toward.has(last)) toward.set(last, search(last, inbound));
    return toward.get(last)!;
  }

  private graphOf(vlan: number): VlanGraph {
    const known = this.graphs.get(vlan);
    if (known) return known;
    const carries = (link: Link): boolean => link.every(({ port }) => portCarries(port, vlan));
    const parts = new DisjointSets<string>();
    const join = ([a, b]: Link): boolean => parts.join(a.owner.bridge.name, b.owner.bridge.name);
    const links = this.links.filter(carries);
    this.tree.filter(carries).forEach(join);
    const treeSpans = links.filter(join).length === 0;
    const inbound: VlanGraph['inbound'] = new Map();
    for (const [near, far] of links.flatMap(([a, b]): Link[] => [
      [a, b],
      [b, a],
    ])) {
      if (!inbound.has(near.owner)) inbound.set(near.owner, []);
      inbound.get(near.owner)!.push({ from: far.owner, port: far.port.number });
    }
    const graph = { inbound, parts, treeSpans, toward: new Map() };
    this.graphs.set(vlan, graph);
    return graph;
  }
}

/** Breadth first. A switch that is away may be dead, so paths go through it only where there is no other. */
function search(last: FabricSwitch, inbound: VlanGraph['inbound']): NextHops {
  const found = new Map<FabricSwitch, Hop[]>([[last, []]]);
  const away: FabricSwitch[] = [];
  for (let level = [last]; level.length > 0;) {
    const next = new Map<FabricSwitch, Hop[]>();
    for (const to of level) {
      for (const { from, port } of inbound.get(to) ?? [])
        if (!found.has(from)) next.set(from, [...(next.get(from) ?? []), { port, to }]);
    }
    level = [];
    for (const [from, hops] of next) {
      found.set(from, hops.sort((a, b) => a.port - b.port).slice(0, MAX_HOPS));
      (from.channel.attached ? level : away).push(from);
    }
    if (level.length === 0) level = away.splice(0);
  }
  return found;
}
