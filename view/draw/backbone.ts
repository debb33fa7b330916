// Where the switches and hubs stand. Graphviz proposes arrangements, and the clearest one is taken.
import type { Viz } from '@viz-js/viz';
import {
  angleOf,
  boundsOf,
  cheapest,
  countOf,
  cross,
  distance,
  passesThrough,
  type Segment,
  travel,
} from './geometry.js';
import type { Box, Point } from './scene.js';

/** The usual length of a wire between two switches. */
const SPACING = 200;
/** Labels are wider than they are high, and so are screens. */
const STRETCH = 1.68;
/** Comparing arrangements takes time by the square of the wires, so large networks take the first. */
const MAX_PAIRS_COMPARED = 150;
const MAX_UNFOLDED = 5;
const ORIGIN = { x: 0, y: 0 };

/** Nodes are numbered from 0. */
export interface Backbone {
  readonly count: number;
  /** Neighbours, each pair once. */
  readonly pairs: readonly (readonly [number, number])[];
  readonly withHosts: ReadonlySet<number>;
  /** The node to have near the top. */
  readonly top: number;
}

export function arrange(viz: Viz, backbone: Backbone): Point[] {
  const { count, pairs } = backbone;
  if (count <= 1) return Array.from({ length: count }, () => ORIGIN);
  const levels = levelsOf(backbone);
  if (levels) return layered(levels);
  if (count > 2 && pairs.length === (count * (count - 1)) / 2) return circle(backbone);
  const seeds = pairs.length > MAX_PAIRS_COMPARED ? [1] : [1, 2, 3, 4, 5, 6];
  const proposals: Point[][] = [];
  for (const seed of seeds) {
    proposals.push(upright(springLayout(viz, backbone, seed), backbone));
    const grid = squared(backbone, proposals.at(-1)!);
    if (grid) return grid;
  }
  const [best] = cheapest(proposals, (points) =>
    points.reduce((sum, point, node) => sum + clutter(backbone, points, node, point), 0),
  );
  return seeds.length > 1 ? untangle(backbone, best) : best;
}

function springLayout(viz: Viz, { count, pairs }: Backbone, seed: number): Point[] {
  const graph = {
    directed: false,
    graphAttributes: { start: seed, epsilon: 1e-7, maxiter: 600, pack: SPACING / 4 },
    edgeAttributes: { len: SPACING / 72 },
    nodes: Array.from({ length: count }, (_, node) => ({ name: String(node) })),
    edges: pairs.map(([tail, head]) => ({ tail: String(tail), head: String(head) })),
  };
  const { objects } = viz.renderJSON(graph, { engine: 'neato', format: 'json0' }) as {
    objects: { name: string; pos: string }[];
  };
  const byName = new Map(objects.map(({ name, pos }) => [name, pos.split(',').map(Number)]));
  return graph.nodes.map(({ name }) => ({ x: byName.get(name)![0]!, y: byName.get(name)![1]! }));
}

/** Each node's distance from the hosts, if the network is built in tiers, as a fat tree is. */
function levelsOf({ count, pairs, withHosts }: Backbone): number[] | undefined {
  const levels = Array.from({ length: count }, (_, node) => (withHosts.has(node) ? 0 : Infinity));
  for (let tier = 1; tier < 3; tier++) {
    for (const [a, b] of pairs) {
      levels[a] = Math.min(levels[a]!, levels[b]! + 1);
      levels[b] = Math.min(levels[b]!, levels[a] + 1);
    }
  }
  const tiered = pairs.every(([a, b]) => Math.abs(levels[a]! - levels[b]!) === 1);
  return tiered && withHosts.size > 2 && pairs.length >= count && Math.max(...levels) < 3
    ? levels
    : undefined;
}

/** Each tier is spread over the same width, in the order of listing, which keeps a pod together. */
function layered(levels: readonly number[]): Point[] {
  const sizes = levels.map((level) => countOf(levels, (other) => other === level));
  const width = Math.max(...sizes) * SPACING;
  return levels.map((level, node) => ({
    x: ((countOf(levels.slice(0, node), (other) => other === level) + 0.5) * width) / sizes[node]!,
    y: level === 0 ? 0 : -1.2 * SPACING - (level - 1) * Math.max(SPACING, width / 4),
  }));
}

function circle({ count, top }: Backbone): Point[] {
  const radius = SPACING / 2 / Math.sin(Math.PI / count);
  return Array.from({ length: count }, (_, node) =>
    stretch(travel(ORIGIN, ((node - top) * 2 * Math.PI) / count - Math.PI / 2, radius)),
  );
}

function stretch({ x, y }: Point): Point {
  return { x: x * STRETCH, y };
}

/** Turns an arrangement so that it is low and wide, which also squares a grid, with `top` up and left. */
function upright(points: readonly Point[], { top }: Backbone): Point[] {
  const turns = Array.from({ length: 180 }, (_, degrees) =>
    points.map((point) =>
      travel(ORIGIN, angleOf(ORIGIN, point) + (degrees * Math.PI) / 180, distance(ORIGIN, point)),
    ),
  );
  const [turned] = cheapest(turns, (turn) => boundsOf(turn).height);
  const centre = boundsOf(turned);
  const flipX = turned[top]!.x > centre.x ? -1 : 1;
  const flipY = turned[top]!.y > centre.y ? -1 : 1;
  return turned.map(({ x, y }) => stretch({ x: (x - centre.x) * flipX, y: (y - centre.y) * flipY }));
}

/** Springs bend a grid's rows. This gives the exact grid, if that is what the arrangement is close to. */
function squared({ count, pairs }: Backbone, points: readonly Point[]): Point[] | undefined {
  const steps = pairs.flatMap(([a, b]) => {
    const [dx, dy] = [(points[b]!.x - points[a]!.x) / STRETCH, points[b]!.y - points[a]!.y];
    const [x, y] = Math.abs(dx) > Math.abs(dy) ? [Math.sign(dx), 0] : [0, Math.sign(dy)];
    return [
      { from: a, to: b, x, y },
      { from: b, to: a, x: -x, y: -y },
    ];
  });
  const cells = new Map([[0, ORIGIN]]);
  for (const [node, cell] of cells) {
    for (const { to, x, y } of steps.filter(({ from }) => from === node)) {
      const next = { x: cell.x + x, y: cell.y + y };
      if (distance(cells.get(to) ?? next, next) > 0) return undefined;
      cells.set(to, next);
    }
  }
  const { width, height } = boundsOf([...cells.values()]);
  const distinct = new Set(Array.from(cells.values(), ({ x, y }) => `${x} ${y}`)).size;
  if (distinct < count || (width + 1) * (height + 1) !== count) return undefined;
  if (height === 0) return folded(points.map((_, node) => cells.get(node)!.x));
  // A square reads in rows, as its switches were listed.
  const transposed = width === height && cells.get(1)!.x === 0;
  return points.map((_, node) => {
    const { x, y } = cells.get(node)!;
    return stretch({ x: (transposed ? y : x) * SPACING, y: (transposed ? x : y) * SPACING });
  });
}

/** A long line of switches winds to and fro, so that it fits a screen. */
function folded(places: readonly number[]): Point[] {
  const columns = Math.max(MAX_UNFOLDED, Math.ceil(Math.sqrt(places.length)));
  const first = Math.min(...places);
  return places.map((place) => {
    const [row, column] = [Math.floor((place - first) / columns), (place - first) % columns];
    return stretch({ x: (row % 2 === 0 ? column : columns - 1 - column) * SPACING, y: row * SPACING });
  });
}

/** The room that other nodes and passing wires should leave to a node. */
function roomAround({ x, y }: Point): Box {
  return { x, y, width: 150, height: 110 };
}

/** How much harder the picture is to read for having `node` at `at`. */
function clutter({ pairs }: Backbone, points: readonly Point[], node: number, at: Point): number {
  const room = roomAround(at);
  const neighbours = pairs.flatMap(([a, b]) => (a === node ? [b] : b === node ? [a] : []));
  const others = pairs
    .filter(([a, b]) => a !== node && b !== node)
    .map(([a, b]): Segment => [points[a]!, points[b]!]);
  let penalty = 6 * countOf(others, (segment) => passesThrough(segment, room));
  points.forEach((point, other) => {
    if (other === node) return;
    const least = SPACING * (neighbours.includes(other) ? 0.95 : 0.8);
    const apart = distance({ x: at.x / STRETCH, y: at.y }, { x: point.x / STRETCH, y: point.y });
    penalty += 30 * Math.max(0, 1 - apart / least);
    const box = roomAround(point);
    penalty += 6 * countOf(neighbours, (end) => end !== other && passesThrough([at, points[end]!], box));
  });
  for (const end of neighbours) penalty += countOf(others, (segment) => cross([at, points[end]!], segment));
  return penalty;
}

/** Springs know nothing of wires that run through nodes. This moves nodes out of their way. */
function untangle(backbone: Backbone, start: readonly Point[]): Point[] {
  const points = [...start];
  for (const step of [0.6, 0.4, 0.6, 0.25, 0.4, 0.15, 0.25, 0.1]) {
    points.forEach((point, node) => {
      const moves = Array.from({ length: 12 }, (_, hour) =>
        travel(point, (hour * Math.PI) / 6, step * SPACING),
      );
      [points[node]] = cheapest(
        [point, ...moves],
        (at) => clutter(backbone, points, node, at) + distance(at, point) / SPACING,
      );
    });
  }
  return points;
}
