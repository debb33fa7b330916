import type { Box, Point } from './scene.js';

export type Segment = readonly [Point, Point];

export function distance(a: Point, b: Point): number {
  return Math.sqrt((a.x - b.x) ** 2 + (a.y - b.y) ** 2);
}

export function midpoint(a: Point, b: Point): Point {
  return { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2 };
}

export function angleOf(from: Point, to: Point): number {
  return Math.atan2(to.y - from.y, to.x - from.x);
}

/** The point that is `ahead` of `from` in a direction, and `aside` to the right of that line. */
export function travel(from: Point, angle: number, ahead: number, aside = 0): Point {
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return { x: from.x + ahead * cos - aside * sin, y: from.y + ahead * sin + aside * cos };
}

export function overlap(a: Box, b: Box, gap = 0): boolean {
  return (
    Math.abs(a.x - b.x) < (a.width + b.width) / 2 + gap &&
    Math.abs(a.y - b.y) < (a.height + b.height) / 2 + gap
  );
}

/** Whether a segment passes within `gap` of a box: no axis of the box, nor the segment's normal, parts them. */
export function passesThrough([a, b]: Segment, box: Box, gap = 0): boolean {
  const [halfWidth, halfHeight] = [box.width / 2 + gap, box.height / 2 + gap];
  const [dx, dy] = [(b.x - a.x) / 2, (b.y - a.y) / 2];
  const [x, y] = [a.x + dx - box.x, a.y + dy - box.y];
  return (
    Math.abs(x) < halfWidth + Math.abs(dx) &&
    Math.abs(y) < halfHeight + Math.abs(dy) &&
    Math.abs(x * dy - y * dx) < halfWidth * Math.abs(dy) + halfHeight * Math.abs(dx)
  );
}

/** Segments that only share an end do not cross. */
export function cross([a, b]: Segment, [c, d]: Segment): boolean {
  const side = (p: Point, q: Point, r: Point): number =>
    (q.x - p.x) * (r.y - p.y) - (q.y - p.y) * (r.x - p.x);
  return side(a, b, c) * side(a, b, d) < 0 && side(c, d, a) * side(c, d, b) < 0;
}

export function boundsOf(boxes: readonly (Point & Partial<Box>)[]): Box {
  const left = Math.min(...boxes.map(({ x, width = 0 }) => x - width / 2));
  const right = Math.max(...boxes.map(({ x, width = 0 }) => x + width / 2));
  const top = Math.min(...boxes.map(({ y, height = 0 }) => y - height / 2));
  const bottom = Math.max(...boxes.map(({ y, height = 0 }) => y + height / 2));
  return { x: (left + right) / 2, y: (top + bottom) / 2, width: right - left, height: bottom - top };
}

export function countOf<T>(items: readonly T[], test: (item: T) => boolean): number {
  let count = 0;
  for (const item of items) if (test(item)) count++;
  return count;
}

/** The first of the candidates with the lowest penalty, and that penalty. None is below 0. */
export function cheapest<T>(candidates: Iterable<T>, penaltyOf: (candidate: T) => number): [T, number] {
  let best: [T, number] | undefined;
  for (const candidate of candidates) {
    const penalty = penaltyOf(candidate);
    if (!best || penalty < best[1]) best = [candidate, penalty];
    if (penalty === 0) break;
  }
  return best!;
}
