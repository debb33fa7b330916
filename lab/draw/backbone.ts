// Where the switches and hubs stand. Graphviz proposes arrangements, and the clearest one is taken.
import type { Graph as VizGraph, Viz } from '@viz-js/viz';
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
import type { Point } from './scene.js';

/** The usual length of a wire between two switches. */
const SPACING = 220;
/** Labels are wider than they are high, and so are screens. */
const STRETCH = 1.3;
/** The room around a node that other nodes and passing wires should leave. */
const ROOM = { width: 150, height: 110 };
/** Comparing arrangements takes time by the square of the wires, so large networks take the first. */
const MAX_PAIRS_COMPARED = 150;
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
  if (levels) return layered(viz, backbone, levels);
  if (count > 2 && pairs.length === (count * (count - 1)) / 2) return circle(backbone);
  const seeds = pairs.length > MAX_PAIRS_COMPARED ? [1] : [1, 2, 3, 4, 5, 6];
  const proposals = seeds.map((seed) => upright(sprung(viz, backbone, seed), backbone));
  const [best] = cheapest(proposals, (points) =>
    points.reduce((sum, point, node) => sum + clutter(backbone, points, node, point), 0),
  );
  return seeds.length > 1 ? untangle(backbone, best) : best;
}

function positions(viz: Viz, engine: string, graph: VizGraph, count: number): Point[] {
  const nodes = Array.from({ length: count }, (_, node) => ({ name: String(node) }));
  const { objects } = viz.renderJSON({ ...graph, nodes }, { engine, format: 'json0' }) as {
    objects: { name: string; pos: string }[];
  };
  const byName = new Map(objects.map(({ name, pos }) => [name, pos.split(',').map(Number)]));
  return nodes.map(({ name }) => ({ x: byName.get(name)![0]!, y: -byName.get(name)![1]! }));
}

function sprung(viz: Viz, { count, pairs }: Backbone, seed: number): Point[] {
  const graph = {
    directed: false,
    graphAttributes: { start: seed, epsilon: 1e-7, maxiter: 600, pack: SPACING / 2 },
    edgeAttributes: { len: SPACING / 72 },
    edges: pairs.map(([tail, head]) => ({ tail: String(tail), head: String(head) })),
  };
  return positions(viz, 'neato', graph, count);
}

/** Each node's distance from the hosts, if the network is built in tiers, as a fat tree is. */
function levelsOf({ count, pairs, withHosts }: Backbone): number[] | undefined {
  const levels = Array.from({ length: count }, (_, node) => (withHosts.has(node) ? 0 : Infinity));
  for (let tier = 1; tier < 3; tier++) {
    for (const [a, b] of pairs) {
      levels[a] = Math.min(levels[a]!, levels[b]! + 1);
      levels[b] = Math.min(levels[b]!, levels[a]! + 1);
    }
  }
  const tiered = pairs.every(([a, b]) => Math.abs(levels[a]! - levels[b]!) === 1);
  return tiered && withHosts.size > 2 && pairs.length > 0 && Math.max(...levels) < 3 ? levels : undefined;
}

function layered(viz: Viz, { count, pairs }: Backbone, levels: readonly number[]): Point[] {
  const edges = pairs.map(([a, b]) => (levels[a]! > levels[b]! ? [a, b] : [b, a]).map(String));
  const graph = { edges: edges.map(([tail, head]) => ({ tail: tail!, head: head! })) };
  const points = positions(viz, 'dot', { ...graph, graphAttributes: { splines: false } }, count);
  // Only the order within a tier is kept: each tier is spread evenly over the same width.
  const tiers = levels.map((level) => points.filter((_, node) => levels[node] === level));
  const width = Math.max(...tiers.map((tier) => tier.length)) * SPACING * 0.85;
  return points.map((point, node) => ({
    x: ((countOf(tiers[node]!, ({ x }) => x < point.x) + 0.5) * width) / tiers[node]!.length,
    y: -levels[node]! * Math.max(SPACING, width / 5),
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

/** How much harder the picture is to read for having `node` at `at`. */
function clutter({ pairs }: Backbone, points: readonly Point[], node: number, at: Point): number {
  const room = { ...at, ...ROOM };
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
    const box = { ...point, ...ROOM };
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
