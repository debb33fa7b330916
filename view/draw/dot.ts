// A scene as DOT, with every position given, so that Graphviz only has to paint it.
import { boundsOf } from './geometry.js';
import {
  nodePaints,
  type Paint,
  PORT_KEY,
  portPaints,
  STATE_KEY,
  type Stroke,
  WIRE_KEY,
  wireStroke,
} from './styles.js';
import { LIGHT, vlanColour } from './palette.js';
import type { Box, Point, Scene, SceneNode, SceneWire } from './scene.js';

export const FONT = 'DejaVu Sans';

const NODES = nodePaints(LIGHT);
const PORTS = portPaints(LIGHT);
const LEGEND_COLUMN = 160;

type Attributes = Record<string, string | number>;
type Line = readonly [text: string, fontSize: number, bold?: boolean];

export function toDot(scene: Scene, caption: string): string {
  const nodes = new Map(scene.nodes.map((node) => [node.id, node]));
  const bounds = boundsOf([...scene.nodes, ...scene.wires.flatMap(({ ports }) => ports)]);
  const top = bounds.y - bounds.height / 2;
  return [
    'graph network {',
    `graph [layout=nop2, outputorder=edgesfirst, pad=0.3, bgcolor="${LIGHT.paper}"]`,
    `node [fontname="${FONT}", fixedsize=shape, margin=0]`,
    text('title', { x: bounds.x, y: top - 42 }, [scene.title, 18, true], [caption, 11]),
    ...scene.nodes.map(nodeOf),
    ...scene.wires.flatMap((wire) => wireOf(wire, nodes.get(wire.from)!, nodes.get(wire.to)!)),
    ...legend({ x: bounds.x - 2 * LEGEND_COLUMN, y: top + bounds.height + 44 }),
  ]
    .join('\n  ')
    .concat('\n}\n');
}

function nodeOf(node: SceneNode): string {
  const isSwitch = node.look !== 'host' && node.look !== 'hub';
  const paint =
    node.look === 'host' ? { ...NODES.host, fill: vlanColour(LIGHT, node.vlan) } : NODES[node.look];
  const details = node.details.map((line): Line => [line, 10]);
  return shape(node.id, node, paint, [[node.title, isSwitch ? 15 : 11, true], ...details]);
}

function wireOf(wire: SceneWire, from: Point, to: Point): string[] {
  const stroke = wireStroke(LIGHT, wire.look, wire.toHost);
  const badges = wire.ports.map((port) => {
    const lines = port.lines.map((line, index): Line => [line, 9, index === port.lines.length - 1]);
    return shape(port.id, port, PORTS[port.look], lines);
  });
  const label = wire.look === 'cut' ? `✂ ${wire.label}` : wire.label;
  const plate = { ...wire.labelAt, width: label.length * 6 + 6, height: 14 };
  const bare: Paint = { ...PORTS.forwarding, colour: LIGHT.paper, shape: 'square' };
  return [
    line(wire.from, wire.to, [from, ...wire.ports, to], stroke),
    ...badges,
    ...(wire.label ? [shape(`${wire.id}label`, plate, bare, [[label, 10, wire.look === 'cut']])] : []),
  ];
}

function legend(corner: Point): string[] {
  const at = (column: number, row: number, dx: number): Point => ({
    x: corner.x + column * LEGEND_COLUMN + dx,
    y: corner.y + row * 24,
  });
  const note = (id: string, column: number, row: number, words: string): string =>
    statement(id, {
      shape: 'plain',
      pos: position(at(column, row, 102)),
      label: `<<table border="0"><tr><td fixedsize="true" width="116" height="18" align="left">${span([words, 10])}</td></tr></table>>`,
    });
  return [
    ...WIRE_KEY.flatMap(([look, words], column) => {
      const ends = [at(column, 0, 4), at(column, 0, 38)];
      const [from, to] = [`keyFrom${column}`, `keyTo${column}`];
      return [
        ...[from, to].map((id, end) =>
          statement(id, { shape: 'point', style: 'invis', pos: position(ends[end]!) }),
        ),
        line(from, to, ends, wireStroke(LIGHT, look, false)),
        note(`keyWire${column}`, column, 0, words),
      ];
    }),
    ...PORT_KEY.flatMap(([look, letter, words], column) => [
      shape(`keyPort${column}`, { ...at(column, 1, 21), width: 32, height: 17 }, PORTS[look], [
        [letter, 9, true],
      ]),
      note(`keyRole${column}`, column, 1, words),
    ]),
    text(
      'keyStates',
      at(2, 2.3, 0),
      ['A port shows its name, role, state and cost. A link that carries only some VLANs names them.', 10],
      [STATE_KEY, 10],
    ),
  ];
}

function shape(id: string, box: Box, paint: Paint, lines: readonly Line[]): string {
  return statement(id, {
    pos: position(box),
    width: (box.width / 72).toFixed(3),
    height: (box.height / 72).toFixed(3),
    shape: paint.shape === 'octagon' ? 'octagon' : 'box',
    style: `"filled,${paint.line}${paint.shape === 'rounded' ? ',rounded' : ''}"`,
    color: `"${paint.colour}"`,
    penwidth: paint.width,
    fillcolor: `"${paint.fill}"`,
    fontcolor: `"${paint.text}"`,
    label: label(lines),
  });
}

function text(id: string, at: Point, ...lines: Line[]): string {
  return statement(id, { shape: 'plain', fixedsize: 'false', pos: position(at), label: label(lines) });
}

/** Graphviz takes only Bézier curves. One whose handles lie on its ends is straight. */
function line(from: string, to: string, points: readonly Point[], stroke: Stroke): string {
  const curve = points.flatMap((point) => [point, point, point]).slice(1, -1);
  return statement(`${from} -- ${to}`, {
    pos: position(...curve),
    color: `"${stroke.colour}"`,
    penwidth: stroke.width,
    style: stroke.line,
  });
}

function statement(subject: string, attributes: Attributes): string {
  const list = Object.entries(attributes).map(([name, value]) => `${name}=${value}`);
  return `${subject} [${list.join(', ')}]`;
}

function position(...points: Point[]): string {
  return `"${points.map(({ x, y }) => `${x.toFixed(1)},${(-y).toFixed(1)}`).join(' ')}"`;
}

function label(lines: readonly Line[]): string {
  const rows = lines.map((words) => `<tr><td>${span(words)}</td></tr>`);
  return `<<table border="0" cellspacing="0" cellpadding="0">${rows.join('')}</table>>`;
}

/** Graphviz reads a label as XML, and then expands escapes such as `\N` in it. */
function span([words, fontSize, bold]: Line): string {
  const escaped =
    words.replaceAll('\\', '\\\\').replace(/[&<>"'\]]/g, (mark) => `&#${mark.charCodeAt(0)};`) || ' ';
  return `<font point-size="${fontSize}">${bold ? `<b>${escaped}</b>` : escaped}</font>`;
}
