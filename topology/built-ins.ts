// Networks by name. Their switches are s1, s2 and so on, s1 is the root, and all hosts are in VLAN 1.
import { quote } from '../base/text-file.js';
import { TreeswitchError } from '../base/error.js';
import { TopologyBuilder } from './builder.js';
import { courseTopology } from './course.js';
import { checkLimit } from './limits.js';
import type { Topology } from './model.js';
import { Random } from '../base/random.js';

export const BUILT_IN_FORMS =
  'course, line:N, ring:N, mesh:N, grid:RxC, leaf-spine:LxS, fat-tree:K or random:N';

/** Switches are counted from 0 here. */
interface Shape {
  readonly switches: number;
  readonly trunks: Iterable<readonly [number, number]>;
  /** Left out, every switch has one host. */
  readonly hostsOn?: (index: number) => number;
}

const SIZE = /^([1-9]\d*)$/;
const EVEN_SIZE = /^((?!0)\d*[02468])$/;
const TWO_SIZES = /^([1-9]\d*)[x×]([1-9]\d*)$/i;

const SHAPES: Readonly<Record<string, readonly [RegExp, string, (...sizes: number[]) => Shape]>> = {
  line: [SIZE, 'line:4', (count) => ({ switches: count, trunks: gridTrunks(1, count) })],
  ring: [SIZE, 'ring:5', (count) => ({ switches: count, trunks: ringTrunks(count) })],
  mesh: [SIZE, 'mesh:4', (count) => ({ switches: count, trunks: meshTrunks(count) })],
  grid: [
    TWO_SIZES,
    'grid:3x4',
    (rows, columns) => ({ switches: rows * columns, trunks: gridTrunks(rows, columns) }),
  ],
  'leaf-spine': [TWO_SIZES, 'leaf-spine:4x2, for 4 leaves and 2 spines', leafSpine],
  'fat-tree': [EVEN_SIZE, 'fat-tree:4, with an even number', fatTree],
  fattree: [EVEN_SIZE, 'fattree:4, with an even number', fatTree],
  random: [
    /^([1-9]\d*)(?::(\d{1,9}))?$/,
    'random:20, or random:20:7 for another network of that size',
    (count, seed = 1) => ({ switches: count, trunks: randomTrunks(count, new Random(seed)) }),
  ],
};

/** Undefined if `source` does not start with a built-in's name. */
export function builtInTopology(source: string): Topology | undefined {
  if (source === 'course') return courseTopology();
  const [kind = ''] = source.split(':', 1);
  if (!Object.hasOwn(SHAPES, kind)) return undefined;
  const [pattern, example, shapeOf] = SHAPES[kind]!;
  const sizes = pattern.exec(source.slice(kind.length + 1))?.slice(1);
  if (!sizes) throw new TreeswitchError(`${quote(source)} has no valid size. Write it like ${example}`);
  try {
    return build(source, shapeOf(...sizes.filter(Boolean).map(Number)));
  } catch (error) {
    throw error instanceof TreeswitchError ? new TreeswitchError(`${source}: ${error.message}`) : error;
  }
}

function build(name: string, { switches, trunks, hostsOn = () => 1 }: Shape): Topology {
  checkLimit('switches', switches);
  const builder = new TopologyBuilder();
  for (let index = 0; index < switches; index++) {
    builder.addSwitch(`s${index + 1}`);
    for (let host = 0; host < hostsOn(index); host++) builder.addHostOn(`s${index + 1}`);
  }
  for (const [a, b] of trunks) builder.addTrunk(`s${a + 1}`, `s${b + 1}`);
  return builder.build(name);
}

function* gridTrunks(rows: number, columns: number): Generator<[number, number]> {
  for (let index = 0; index < rows * columns; index++) {
    if ((index + 1) % columns !== 0) yield [index, index + 1];
    if (index + columns < rows * columns) yield [index, index + columns];
  }
}

/** A ring of two is a pair of parallel links, and a ring of one is a switch cabled to itself. */
function* ringTrunks(count: number): Generator<[number, number]> {
  yield* gridTrunks(1, count);
  yield [0, count - 1];
}

function* meshTrunks(count: number): Generator<[number, number]> {
  for (let a = 0; a < count; a++) for (let b = a + 1; b < count; b++) yield [a, b];
}

/** A random tree, so that all is connected, and half as many links again to make loops. */
function* randomTrunks(count: number, random: Random): Generator<[number, number]> {
  const linked = new Set<number>();
  const wanted = Math.min(count - 1 + (count >> 1), (count * (count - 1)) / 2);
  while (linked.size < wanted) {
    const b = linked.size < count - 1 ? linked.size + 1 : random.between(1, count - 1);
    const a = random.between(0, b - 1);
    if (linked.has(a * count + b)) continue;
    linked.add(a * count + b);
    yield [a, b];
  }
}

/** The leaves come first, each with one host and a link to every spine. */
function leafSpine(leaves: number, spines: number): Shape {
  function* trunks(): Generator<[number, number]> {
    for (let leaf = 0; leaf < leaves; leaf++)
      for (let spine = 0; spine < spines; spine++) yield [leaf, leaves + spine];
  }
  return { switches: leaves + spines, trunks: trunks(), hostsOn: (index) => (index < leaves ? 1 : 0) };
}

/** The core switches come first, then each pod's aggregation switches and its edge switches. */
function fatTree(k: number): Shape {
  const half = k / 2;
  const cores = half * half;
  function* trunks(): Generator<[number, number]> {
    for (let pod = cores; pod < cores + k * k; pod += k) {
      for (let upper = 0; upper < half; upper++) {
        for (let index = 0; index < half; index++) yield [upper * half + index, pod + upper];
        for (let index = 0; index < half; index++) yield [pod + upper, pod + half + index];
      }
    }
  }
  const hostsOn = (index: number): number => (index >= cores && (index - cores) % k >= half ? half : 0);
  return { switches: cores + k * k, trunks: trunks(), hostsOn };
}
