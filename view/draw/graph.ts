// A topology as nodes of known sizes and wires with two ends. A shared segment becomes a hub with spokes.
import { ALL_VLANS, type PortConfig } from '../../dataplane/config/config.js';
import { formatVlans } from '../../dataplane/config/vlan-list.js';
import type { Endpoint, LinkSpec, Topology } from '../../topology/model.js';
import { TopologyIndex } from '../../topology/topology-index.js';

const MAX_TITLE_CHARACTERS = 24;

export interface Size {
  readonly width: number;
  readonly height: number;
}

export interface GraphNode extends Size {
  readonly id: string;
  readonly kind: 'switch' | 'host' | 'hub';
  readonly name: string;
}

export interface GraphEnd {
  readonly node: GraphNode;
  readonly port: string;
  /** Only a switch's port has a badge. */
  readonly badge: Size | undefined;
}

export interface GraphWire {
  readonly link: LinkSpec;
  readonly ends: readonly [GraphEnd, GraphEnd];
  readonly toHost: boolean;
  /** The VLAN that a host on this link is in, or 0. */
  readonly untaggedVlan: number;
  /** The VLANs of a wire between switches that does not carry them all. */
  readonly label: string;
}

export interface Graph {
  readonly nodes: readonly GraphNode[];
  readonly wires: readonly GraphWire[];
}

/** A name that fits its box, with no character that XML forbids or that reorders the text around it. */
export function titleOf(name: string, limit = MAX_TITLE_CHARACTERS): string {
  const characters = [...name.replace(/[\p{C}\p{Zl}\p{Zp}]/gu, '\ufffd')];
  return characters.length > limit ? `${characters.slice(0, limit - 1).join('')}…` : characters.join('');
}

/** An estimate for DejaVu Sans, which is wider than most faces that stand in for it. */
export function textWidth(text: string, fontSize: number): number {
  const wide = text.match(/[mwA-Z@%&]|[^ -~]/gu)?.length ?? 0;
  return ([...text].length * 0.62 + wide * 0.3) * fontSize;
}

const SIZES = {
  switch: { least: 116, height: 58, fontSize: 17 },
  host: { least: 62, height: 36, fontSize: 13 },
  hub: { least: 62, height: 40, fontSize: 15 },
} as const;

export function graphOf(topology: Topology): Graph {
  const { switches, hosts, links } = topology;
  const index = new TopologyIndex(topology);
  const nodes: GraphNode[] = [];
  const add = (kind: GraphNode['kind'], name: string): GraphNode => {
    const { least, height, fontSize } = SIZES[kind];
    const width = Math.max(least, Math.ceil(textWidth(titleOf(name), fontSize)) + 16);
    nodes.push({ id: `${kind}${nodes.length}`, kind, name, width, height });
    return nodes.at(-1)!;
  };
  const byName = new Map([
    ...switches.map(({ name }) => [name, add('switch', name)] as const),
    ...hosts.map(({ name }) => [name, add('host', name)] as const),
  ]);
  const endOf = ({ node, port }: Endpoint, facesHost = false): GraphEnd => {
    const owner = byName.get(node)!;
    const badge = facesHost
      ? { width: 44, height: 16 }
      : { width: Math.max(76, Math.ceil(textWidth(port, 10)) + 8), height: 30 };
    return { node: owner, port, badge: owner.kind === 'switch' ? badge : undefined };
  };
  const isHost = ({ node }: Endpoint): boolean => byName.get(node)!.kind === 'host';

  const portsAt = (ends: readonly Endpoint[]): PortConfig[] => ends.flatMap((end) => index.portAt(end) ?? []);

  const wires = links.flatMap((link): GraphWire[] => {
    if (link.ends.length === 0) return [];
    const common = { link, untaggedVlan: portsAt(link.ends)[0]?.untaggedVlan ?? 0 };
    if (link.shared) {
      const hub = { node: add('hub', link.name), port: '', badge: undefined };
      return link.ends.map((end) => {
        return { ...common, ends: [hub, endOf(end)], toHost: isHost(end), label: labelOf(portsAt([end])) };
      });
    }
    const toHost = link.ends.some(isHost);
    const ends = [endOf(link.ends[0]!, toHost), endOf(link.ends[1]!, toHost)] as const;
    return [{ ...common, ends, toHost, label: toHost ? '' : labelOf(portsAt(link.ends)) }];
  });
  // Where all is in one VLAN, as on a network with no trunks, saying so on every wire says nothing.
  const everyPort = switches.flatMap(({ config }) => config.ports);
  const uniform = new Set(everyPort.map(({ vlans }) => formatVlans(vlans))).size === 1;
  return { nodes, wires: uniform ? wires.map((wire) => ({ ...wire, label: '' })) : wires };
}

function labelOf(ports: readonly PortConfig[]): string {
  const lists = new Set(ports.map(({ vlans }) => formatVlans(vlans)));
  lists.delete(formatVlans(ALL_VLANS));
  return lists.size > 0 ? titleOf(`VLAN ${[...lists].join(' | ')}`) : '';
}
