// Around a backbone that stands: ports' badges go along their wires, and hosts and loops into free room.
import {
  angleOf,
  boundsOf,
  cheapest,
  countOf,
  cross,
  distance,
  overlap,
  passesThrough,
  type Segment,
  travel,
} from './geometry.js';
import { type Graph, type GraphEnd, type GraphNode, type GraphWire, type Size, textWidth } from './graph.js';
import type { Box, Point } from './scene.js';

const GAP = 5;
/** The wire that shows between the two badges of a switch that is cabled to itself. */
const LOOP_OPENING = 44;
const DIRECTIONS = 32;
/** How far from its switch a badge may be, and a host. */
const BADGE_REACH = 420;
const HOST_DISTANCES = [92, 106, 122, 142, 165, 195, 230, 280, 340];
/** Between the hosts of one switch, in radians. */
const FAN_ANGLE = (3 * Math.PI) / 8;
const HOST_SLOT_WIDTH = 90;
/** A covered label is lost, while a wire behind a label only makes it harder to tell whose it is. */
const PENALTY = { covered: 4, passedThrough: 1, crossed: 0.3 };

export interface Placement {
  readonly boxes: ReadonlyMap<GraphNode, Box>;
  readonly badges: ReadonlyMap<GraphEnd, Box>;
  readonly labels: ReadonlyMap<GraphWire, Point>;
  /** 0 if no label touches another, or a wire that is not its own. */
  readonly collisions: number;
}

interface Obstacles {
  readonly boxes: Box[];
  readonly segments: Segment[];
}

export function place(
  { wires }: Graph,
  standing: ReadonlyMap<GraphNode, Box>,
  anchors: ReadonlyMap<GraphNode, GraphNode>,
): Placement {
  const boxes = new Map(standing);
  const badges = new Map<GraphEnd, Box>();
  const hanging = wires.filter(({ ends }) => ends.some(({ node }) => anchors.has(node)));
  const loops = wires.filter(({ ends: [a, b] }) => a.node === b.node);
  const wireLines = wireLinesOf(
    wires.filter((wire) => !hanging.includes(wire) && !loops.includes(wire)),
    standing,
  );
  const taken: Obstacles = { boxes: [...standing.values()], segments: [...wireLines.values()] };
  const centre = boundsOf(taken.boxes);
  let collisions = 0;
  const putBadge = (end: GraphEnd, box: Box): void => {
    badges.set(end, box);
    taken.boxes.push(box);
  };

  for (const [{ ends }, wireLine] of wireLines) {
    for (const side of [0, 1] as const) {
      const { badge } = ends[side];
      if (!badge) continue;
      const [from, to] = side === 0 ? wireLine : [wireLine[1], wireLine[0]];
      const reach = Math.min(BADGE_REACH, distance(from, to) * (ends[1 - side]!.badge ? 0.44 : 0.7));
      const near = within(taken, from, reach + badge.width, wireLine);
      const spots = along(from, angleOf(from, to), reach, badge);
      const [box, penalty] = cheapest(spots, (spot) => crowding(near, spot));
      putBadge(ends[side], box);
      collisions += penalty;
    }
  }

  const labels = new Map<GraphWire, Point>();
  for (const [wire, wireLine] of wireLines) {
    if (!wire.label) continue;
    const [from, to] = wire.ends.map((end) => badges.get(end) ?? boxes.get(end.node)!) as [Box, Box];
    const size = { width: textWidth(wire.label, 10), height: 14 };
    const spots = [0.5, 0.42, 0.58, 0.34, 0.66].map((share) => ({
      ...travel(from, angleOf(from, to), share * distance(from, to)),
      ...size,
    }));
    const near = within(taken, spots[0]!, distance(from, to), wireLine);
    const [box, penalty] = cheapest(spots, (spot) => crowding(near, spot));
    labels.set(wire, { x: box.x, y: box.y });
    taken.boxes.push(box);
    collisions += penalty;
  }

  for (const wire of [...loops, ...hanging]) {
    const host = wire.ends.find(({ node }) => anchors.has(node))?.node;
    const anchor = boxes.get(host ? anchors.get(host)! : wire.ends[0].node)!;
    const ends = wire.ends.filter(({ badge }) => badge);
    const siblings = host
      ? [...anchors.keys()].filter((other) => anchors.get(other) === anchors.get(host))
      : [];
    const outward = outwardFrom(anchor, centre, wireLines.values());
    const { direction, extra } = hostSlotOf(outward, host ? siblings.indexOf(host) : 0, siblings.length || 1);
    const near = within(taken, anchor, HOST_DISTANCES.at(-1)! + extra + anchor.width);
    const [spot, penalty] = bestSpot(direction, near, anchor, (angle, away) =>
      host
        ? hostSpot(anchor, angle, away + extra, host, ends[0]?.badge)
        : loopSpot(anchor, angle, away, ends),
    );
    collisions += penalty;
    ends.forEach((end, index) => putBadge(end, spot.parts[index]!));
    if (host) {
      boxes.set(host, spot.parts.at(-1)!);
      taken.boxes.push(spot.parts.at(-1)!);
    }
    taken.segments.push(...spot.lines);
  }
  return { boxes, badges, labels, collisions };
}

/** The line of each wire. Parallel wires run side by side, a badge apart. */
function wireLinesOf(
  wires: readonly GraphWire[],
  boxes: ReadonlyMap<GraphNode, Box>,
): Map<GraphWire, Segment> {
  const keys = wires.map(({ ends }) => String(ends.map(({ node }) => node.id).sort()));
  return new Map(
    wires.map((wire, index) => {
      const bundle = wires.filter((_, other) => keys[other] === keys[index]);
      const [from, to] = wire.ends.map(({ node }) => boxes.get(node)!) as [Box, Box];
      const angle = angleOf(from, to);
      const sizes = bundle.flatMap(({ ends }) => ends.flatMap(({ badge }) => badge ?? []));
      const pitch = Math.max(0, ...sizes.map((size) => breadth(size, angle))) + 2 * GAP;
      const sign = wire.ends[0].node.id < wire.ends[1].node.id ? 1 : -1;
      const aside = (bundle.indexOf(wire) - (bundle.length - 1) / 2) * pitch * sign;
      return [wire, [travel(from, angle, 0, aside), travel(to, angle, 0, aside)]];
    }),
  );
}

/** Away from a node's wires or, where they pull about evenly, from the centre of the picture. */
function outwardFrom(anchor: Point, centre: Point, wireLines: Iterable<Segment>): number {
  let pull = anchor;
  for (const wireLine of wireLines) {
    const own = wireLine.findIndex((end) => distance(end, anchor) < 1);
    if (own >= 0) pull = travel(pull, angleOf(anchor, wireLine[1 - own]!), 1);
  }
  if (distance(pull, anchor) > 0.5) return angleOf(pull, anchor);
  return distance(centre, anchor) < 1 ? Math.PI / 2 : angleOf(centre, anchor);
}

/** Where one of a node's hosts would best be. Many share a wider circle, with a gap for the node's wires. */
function hostSlotOf(outward: number, index: number, count: number): { direction: number; extra: number } {
  const step = Math.min(FAN_ANGLE, (1.7 * Math.PI) / count);
  // Left to right, whether the hosts are above their switch or below it.
  const sense = Math.sin(outward) > 0 ? -1 : 1;
  return {
    direction: outward + sense * step * (index - (count - 1) / 2),
    extra: Math.max(0, HOST_SLOT_WIDTH / step - HOST_DISTANCES[0]!),
  };
}

/** The size of a box across a direction. */
function breadth({ width, height }: Size, angle: number): number {
  return Math.abs(width * Math.sin(angle)) + Math.abs(height * Math.cos(angle));
}

function* along(from: Point, angle: number, reach: number, size: Size): Generator<Box> {
  for (let ahead = 44; ahead <= Math.max(44, reach); ahead += 4)
    yield boxAt(travel(from, angle, ahead), size);
}

/** A place for a host or a loop: its badges' boxes and then the host's, and the lines that join them. */
interface Spot {
  readonly parts: readonly Box[];
  readonly lines: readonly Segment[];
}

/** Tries the nearest places in the best direction first, and stops when no other can be better. */
function bestSpot(
  direction: number,
  near: Obstacles,
  anchor: Box,
  spotAt: (angle: number, away: number) => Spot | undefined,
): [Spot, penalty: number] {
  const bearings = HOST_DISTANCES.flatMap((away) =>
    Array.from({ length: DIRECTIONS }, (_, turn) => {
      const angle = direction + (turn * 2 * Math.PI) / DIRECTIONS;
      return { angle, away, dislike: away / 500 + (1 - Math.cos(angle - direction)) / 5 };
    }),
  ).sort((a, b) => a.dislike - b.dislike);
  let best: [Spot, number] | undefined;
  let least = Infinity;
  for (const { angle, away, dislike } of bearings) {
    if (dislike >= least) break;
    const spot = spotAt(angle, away);
    if (!spot) continue;
    const penalty =
      spot.parts.reduce((sum, part) => sum + crowding(near, part), 0) +
      spot.lines.reduce((sum, line) => sum + blocking(near, line, anchor), 0);
    if (penalty + dislike < least) [best, least] = [[spot, penalty], penalty + dislike];
  }
  return best!;
}

function hostSpot(anchor: Box, angle: number, away: number, size: Size, badge?: Size): Spot | undefined {
  // A wide name needs more room to the sides.
  const ahead = away + (Math.abs(Math.cos(angle)) * Math.max(0, anchor.width + size.width - 180)) / 2;
  const host = boxAt(travel(anchor, angle, ahead), size);
  if (!badge) return { parts: [host], lines: [[anchor, host]] };
  const fitting = [...along(anchor, angle, ahead, badge)].filter(
    (box) => !overlap(box, anchor, GAP) && !overlap(box, host, GAP),
  );
  // Midway, or on a long wire near the host, where the wires of a fan are furthest apart.
  const box = fitting[Math.max(fitting.length >> 1, fitting.length - 4)];
  return box && { parts: [box, host], lines: [[anchor, host]] };
}

function loopSpot(anchor: Box, angle: number, away: number, ends: readonly GraphEnd[]): Spot {
  const [a, b] = ends.map(({ badge }, index) =>
    boxAt(travel(anchor, angle, away, (index - 0.5) * (breadth(badge!, angle) + LOOP_OPENING)), badge!),
  ) as [Box, Box];
  return {
    parts: [a, b],
    lines: [
      [anchor, a],
      [a, b],
      [anchor, b],
    ],
  };
}

function boxAt({ x, y }: Point, { width, height }: Size): Box {
  return { x, y, width, height };
}

function within({ boxes, segments }: Obstacles, at: Point, reach: number, own?: Segment): Obstacles {
  const area = { x: at.x, y: at.y, width: 2 * reach, height: 2 * reach };
  return {
    boxes: boxes.filter((box) => overlap(box, area)),
    segments: segments.filter((segment) => segment !== own && passesThrough(segment, area)),
  };
}

function crowding({ boxes, segments }: Obstacles, box: Box): number {
  return (
    PENALTY.covered * countOf(boxes, (other) => overlap(box, other, GAP)) +
    PENALTY.passedThrough * countOf(segments, (segment) => passesThrough(segment, box, 3))
  );
}

function blocking({ boxes, segments }: Obstacles, line: Segment, anchor: Box): number {
  return (
    PENALTY.passedThrough * countOf(boxes, (box) => box !== anchor && passesThrough(line, box, 3)) +
    PENALTY.crossed * countOf(segments, (segment) => cross(line, segment))
  );
}
