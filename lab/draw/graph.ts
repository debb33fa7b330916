// A topology as nodes of known sizes and wires with two ends. A shared segment becomes a hub with spokes.
import type { Endpoint, LinkSpec, Topology } from '../topology/model.js';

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
function textWidth(text: string, fontSize: number): number {
  const wide = text.match(/[mwA-Z@%&]|[^ -~]/gu)?.length ?? 0;
  return ([...text].length * 0.62 + wide * 0.3) * fontSize;
}

const SIZES = {
  switch: { least: 116, height: 58, fontSize: 17 },
  host: { least: 62, height: 36, fontSize: 13 },
  hub: { least: 62, height: 40, fontSize: 15 },
} as const;

export function graphOf({ switches, hosts, links }: Topology): Graph {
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
      ? { width: 42, height: 16 }
      : { width: Math.max(70, Math.ceil(textWidth(port, 10)) + 8), height: 30 };
    return { node: owner, port, badge: owner.kind === 'switch' ? badge : undefined };
  };
  const isHost = ({ node }: Endpoint): boolean => byName.get(node)!.kind === 'host';

  const wires = links.flatMap((link): GraphWire[] => {
    if (link.shared) {
      const hub = { node: add('hub', link.name), port: '', badge: undefined };
      return link.ends.map((end) => ({ link, ends: [hub, endOf(end)], toHost: isHost(end) }));
    }
    const toHost = link.ends.some(isHost);
    return [{ link, ends: [endOf(link.ends[0]!, toHost), endOf(link.ends[1]!, toHost)], toHost }];
  });
  return { nodes, wires };
}
