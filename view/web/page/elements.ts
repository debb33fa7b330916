// A scene as Cytoscape's elements. Each carries its whole appearance as data, which one style sheet reads.
import type { ElementDefinition, StylesheetJson } from 'cytoscape';
import { nodePaints, type Paint, portPaints, wireStroke } from '../../draw/styles.js';
import { type Palette, vlanColour } from '../../draw/palette.js';
import type { Box, Scene, SceneNode, ScenePort, SceneWire } from '../../draw/scene.js';
import type { Probe, Selection } from './store.js';

/** Below this zoom, small print gives way to names and letters that can still be read. */
const DETAIL_ZOOM = 0.85;
const MAX_BOOST = 2.6;
const SHAPES = { rounded: 'round-rectangle', square: 'rectangle', octagon: 'cut-rectangle' } as const;

export interface Picture {
  readonly scene: Scene;
  readonly palette: Palette;
  readonly selection: Selection | undefined;
  readonly probe: Probe | undefined;
}

/** How much lines and letters are enlarged at a zoom. It moves in steps, since each step repaints all. */
export function boostAt(zoom: number): number {
  return zoom >= DETAIL_ZOOM ? 1 : Math.min(MAX_BOOST, Math.ceil(5 / zoom) / 5);
}

export function targetOf({ look, name }: SceneNode): Selection {
  return { kind: look === 'host' ? 'host' : look === 'hub' ? 'link' : 'switch', name };
}

const fromData = (names: Record<string, string>): Record<string, string> =>
  Object.fromEntries(Object.entries(names).map(([property, name]) => [property, `data(${name})`]));

const COMMON = {
  ...fromData({
    'underlay-color': 'halo',
    'underlay-opacity': 'haloOpacity',
    'underlay-padding': 'haloWidth',
  }),
  ...fromData({ 'z-index': 'layer' }),
  'z-index-compare': 'manual',
  'overlay-opacity': 0,
};

export const STYLE = [
  {
    selector: 'node',
    style: {
      ...COMMON,
      ...fromData({ width: 'width', height: 'height', shape: 'shape', 'background-color': 'fill' }),
      ...fromData({ 'border-color': 'colour', 'border-width': 'border', 'border-style': 'line' }),
      ...fromData({ label: 'label', color: 'text', 'font-size': 'fontSize', 'font-weight': 'weight' }),
      ...fromData({ 'text-margin-y': 'lower' }),
      'font-family': 'system-ui, sans-serif',
      'text-valign': 'center',
      'text-wrap': 'wrap',
      'line-height': 1.2,
    },
  },
  { selector: 'node[?bare]', style: { 'background-opacity': 0, events: 'no' } },
  {
    selector: 'edge',
    style: {
      ...COMMON,
      ...fromData({ width: 'width', 'line-color': 'colour', 'line-style': 'line' }),
      'curve-style': 'haystack',
      'haystack-radius': 0,
    },
  },
  { selector: 'core', style: { 'active-bg-opacity': 0 } },
] as StylesheetJson;

interface Words {
  readonly label: string;
  readonly fontSize: number;
  readonly lower?: number;
}

export function elementsOf(
  { scene, palette, selection, probe }: Picture,
  boost: number,
): ElementDefinition[] {
  const [nodePaint, portPaint] = [nodePaints(palette), portPaints(palette)];
  const trace = probe?.trace;
  const showVlans = scene.nodes.some(({ vlan }) => vlan > 1);

  const haloOf = (target: Selection, lit: boolean): object => {
    const selected = target.kind === selection?.kind && target.name === selection.name;
    const marked = selected && (!target.port || target.port === selection.port);
    const haloOpacity = marked ? 0.5 : lit ? 0.35 : 0;
    return {
      picks: target,
      halo: palette.focus,
      haloOpacity,
      haloWidth: (target.kind === 'link' ? 9 : 5) * boost ** 0.7,
    };
  };

  const box = (id: string, at: Box, paint: Paint, words: Words, more: object): ElementDefinition => ({
    position: { x: at.x, y: at.y },
    data: {
      ...{ id, ...paint, shape: SHAPES[paint.shape], border: paint.width * Math.sqrt(boost) },
      ...{ width: at.width, height: at.height, weight: 'bold', lower: 0, layer: 2, ...words },
      ...{ halo: palette.focus, haloOpacity: 0, haloWidth: 0, ...more },
    },
  });

  /** An element has one font, so the lighter lines are an element of their own. */
  const smallPrint = (id: string, at: Box, paint: Paint, words: Words): ElementDefinition =>
    box(`${id}print`, at, paint, words, { bare: true, border: 0, weight: 'normal', layer: 4 });

  function nodeElements(node: SceneNode): ElementDefinition[] {
    const isHost = node.look === 'host';
    const paint = isHost ? { ...nodePaint.host, fill: vlanColour(palette, node.vlan) } : nodePaint[node.look];
    const halo = haloOf(targetOf(node), isHost && (node.name === probe?.from || node.name === probe?.to));
    const small = isHost || node.look === 'hub';
    const flagged = small ? isHost && showVlans : node.look === 'uncontrolled' || node.look === 'stopped';
    const details = boost === 1 ? node.details : flagged ? node.details.slice(-1) : [];
    const label = boost > 1 && node.look === 'root' ? `★ ${node.title}` : node.title;
    // From afar, a box grows into the room that the small print of its ports has left.
    const growth = Math.min(boost ** 0.3, small ? 1.3 : 1.15);
    const at = { ...node, width: node.width * growth, height: node.height * growth };
    const fit = (text: string, size: number): number =>
      Math.min(size * boost, at.height * (details.length > 0 ? 0.42 : 0.66), (at.width * 1.45) / text.length);
    const lift = details.length === 0 ? 0 : at.height * 0.2;
    const title = { label, fontSize: fit(label, small ? 12 : 15.5), lower: 0.5 - lift };
    const fontSize = boost === 1 ? 10 : fit(details[0] ?? '', 10);
    const print = { label: details.join('\n'), fontSize, lower: lift };
    return [box(node.id, at, paint, title, halo), smallPrint(node.id, at, paint, print)];
  }

  function portElements(port: ScenePort, { toHost }: SceneWire): ElementDefinition[] {
    const paint = portPaint[port.look];
    const halo = { ...haloOf({ kind: 'switch', name: port.switch, port: port.name }, false), layer: 3 };
    if (boost > 1) {
      const plain = toHost && port.look === 'forwarding';
      const side = plain ? 1 : (toHost ? 11 : 17) * boost;
      const words = { label: plain ? '' : port.letter, fontSize: side * 0.68 };
      const shape = paint.shape === 'square' ? 'rectangle' : 'ellipse';
      return [box(port.id, { ...port, width: side, height: side }, paint, words, { ...halo, shape })];
    }
    const [summary, name] = port.lines.toReversed();
    const words = { label: summary!, fontSize: 9.5, lower: name ? 6.5 : 0.5 };
    const print = { label: name ?? '', fontSize: 10, lower: -5.5 };
    return [box(port.id, port, paint, words, halo), smallPrint(port.id, port, paint, print)];
  }

  function wireElements(wire: SceneWire): ElementDefinition[] {
    const stroke = wireStroke(palette, wire.look, wire.toHost);
    const halo = haloOf({ kind: 'link', name: wire.link }, isOnPath(wire));
    const stops = [wire.from, ...wire.ports.map(({ id }) => id), wire.to];
    const edges = stops.slice(1).map((target, index) => {
      const ends = { id: `${wire.id}part${index}`, source: stops[index], target };
      return { data: { ...stroke, ...halo, ...ends, width: stroke.width * boost ** 0.7, layer: 1 } };
    });
    const label = wire.look === 'cut' && wire.label ? `✂ ${wire.label}` : wire.label;
    const fontSize = 11 * (wire.look === 'cut' ? boost : Math.min(boost, 1.4));
    const plate = { ...wire.labelAt, width: label.length * fontSize * 0.62, height: fontSize * 1.4 };
    const plain = { border: 0, picks: { kind: 'link', name: wire.link } };
    return [
      ...wire.ports.flatMap((port) => portElements(port, wire)),
      ...(label ? [box(`${wire.id}label`, plate, portPaint.forwarding, { label, fontSize }, plain)] : []),
      ...edges,
    ];
  }

  /** A hub repeats a frame on every spoke, but only two of them are on the way. */
  function isOnPath({ link, from, to, ports }: SceneWire): boolean {
    if (!trace?.links.includes(link)) return false;
    if (scene.nodes.find(({ id }) => id === from)?.look !== 'hub') return true;
    const { name } = scene.nodes.find(({ id }) => id === to)!;
    const used = trace.hops.flatMap((hop) => (hop.switch === name ? [hop.ingress, hop.egress] : []));
    return name === probe?.from || name === probe?.to || ports.some((port) => used.includes(port.name));
  }

  /** The mark takes the place of the port's badge, where it covers nothing else. A host has no badge. */
  function dropElements(): ElementDefinition[] {
    const drop = trace?.drop;
    const node = scene.nodes.find(({ name, look }) => look !== 'hub' && name === drop?.node);
    if (!drop || !node) return [];
    const port = scene.wires
      .flatMap(({ ports }) => ports)
      .find((end) => end.switch === drop.node && end.name === drop.port);
    const place = port ?? { ...node, y: node.y + node.height / 2, width: 44, height: 16 };
    const at = boost > 1 ? { ...place, width: 22 * boost, height: 22 * boost } : place;
    const label = boost > 1 ? '✕' : place.height > 20 ? `${drop.port}\n✕ dropped` : '✕ drop';
    const paint = { ...portPaint.blocked, fill: palette.blocked, text: palette.paper };
    const more = {
      layer: 5,
      picks: targetOf(node),
      halo: palette.blocked,
      haloOpacity: 0.35,
      haloWidth: 6 * boost,
    };
    return [box('drop', at, paint, { label, fontSize: boost > 1 ? 16 * boost : 10 }, more)];
  }

  return [...scene.nodes.flatMap(nodeElements), ...scene.wires.flatMap(wireElements), ...dropElements()];
}
