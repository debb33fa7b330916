// What an interface's qdiscs do to the frames that it sends, read from their settings: see pkt_sched.h.
// The length of their queue cannot be watched instead, for netem takes a frame off its socket's account at once.
import { field, parseAttributes } from './netlink.js';
import { hasFilters, listClasses, ROOT, type TcObject } from './qdiscs.js';

export interface Shaping {
  /** Infinity if nothing that is known here limits it. */
  readonly bytesPerS: number;
  /** How far a link that was idle may run ahead of its rate. */
  readonly burstMs: number;
  /** A frame counts as its length and this, but as no less than `minFrameBytes`. */
  readonly overheadBytes: number;
  readonly minFrameBytes: number;
  /** For which netem keeps each frame. */
  readonly delayMs: number;
  /** The length of the queue. */
  readonly limitFrames: number;
  readonly limitBytes: number;
  /** A shaper that has no class yet, and may get a slow one at any moment. */
  readonly unfinished?: boolean;
}

type Rate = Pick<Shaping, 'bytesPerS' | 'burstMs' | 'overheadBytes' | 'minFrameBytes'>;

export const UNSHAPED: Shaping = {
  bytesPerS: Infinity,
  burstMs: 0,
  overheadBytes: 0,
  minFrameBytes: 0,
  delayMs: 0,
  limitFrames: 1000, // the usual txqueuelen, which a class's own queue has
  limitBytes: Infinity,
};

const TICK_MS = 64e-6;
const RATESPEC = { overhead: 2, mpu: 6, rate: 8 };
const TBF = { parameters: 1, rate64: 4, limit: 24, buffer: 28 };
const HTB = {
  parameters: 1,
  init: 2,
  rate64: 6,
  ceil64: 7,
  defaultClass: 8,
  ceil: 12,
  buffer: 24,
  cbuffer: 28,
};
const HFSC = { upperLimit: 3, slope: 8 };
const NETEM = { latency: 0, limit: 4, duplicate: 16, jitter: 20, bytes: 24, rate: 6, rate64: 8, overhead: 4 };

/** Follows a BPDU's way down from the root, through the qdiscs of one interface. */
export function shapingOf(qdiscs: readonly TcObject[], classes = { listClasses, hasFilters }): Shaping {
  let shaping = UNSHAPED;
  for (let parent = ROOT, qdisc; (qdisc = qdiscs.find((candidate) => candidate.parent === parent));) {
    const { kind, handle, options } = qdisc;
    parent = handle + 1; // the one class of tbf and netem
    if (kind === 'pfifo' || kind === 'pfifo_head_drop') return limited(shaping, field(options), Infinity);
    if (kind === 'bfifo') return limited(shaping, Infinity, field(options));
    if (kind === 'tbf') shaping = throughTbf(shaping, options);
    else if (kind === 'netem') shaping = throughNetem(shaping, options);
    else if (kind === 'htb' || kind === 'hfsc') {
      const all = classes.listClasses(qdisc).filter((found) => found.handle !== handle);
      if (all.length === 0) return { ...shaping, unfinished: true };
      const leaf = soleClass(qdisc, all, classes.hasFilters(qdisc));
      if (!leaf) break;
      shaping = slowed(shaping, (kind === 'htb' ? htbRate : hfscRate)(leaf, all));
      parent = leaf.handle;
    } else break;
  }
  return shaping;
}

/** The class that all frames go to, if there is one. Holding all back for one class would undo the others. */
function soleClass(
  { kind, handle, options }: TcObject,
  all: TcObject[],
  filtered: boolean,
): TcObject | undefined {
  const leaves = all.filter((found) => !all.some(({ parent }) => parent === found.handle));
  if (filtered) return leaves.length === 1 ? leaves[0] : undefined;
  const minor =
    kind === 'htb'
      ? field(new Map(parseAttributes(options)).get(HTB.init), HTB.defaultClass)
      : field(options, 0, 2);
  return leaves.find((leaf) => leaf.handle === handle + minor);
}

/** A class has its rate, and what its parent can lend it up to its ceiling. */
function htbRate(own: TcObject, all: TcObject[]): Rate {
  const attributes = new Map(parseAttributes(own.options));
  const parameters = attributes.get(HTB.parameters);
  const burstMs = Math.min(field(parameters, HTB.buffer), field(parameters, HTB.cbuffer)) * TICK_MS;
  const rate = rateOf(parameters, attributes.get(HTB.rate64), burstMs);
  const ceil = rateOf(parameters?.subarray(HTB.ceil), attributes.get(HTB.ceil64), burstMs).bytesPerS;
  const parent = all.find(({ handle }) => handle === own.parent);
  const lent = parent ? htbRate(parent, all).bytesPerS : 0;
  return { ...rate, bytesPerS: Math.min(Math.max(rate.bytesPerS, lent), ceil) };
}

function hfscRate(own: TcObject, all: TcObject[]): Rate {
  const limit = field(new Map(parseAttributes(own.options)).get(HFSC.upperLimit), HFSC.slope) || Infinity;
  const parent = all.find(({ handle }) => handle === own.parent);
  return { ...UNSHAPED, bytesPerS: Math.min(limit, parent ? hfscRate(parent, all).bytesPerS : Infinity) };
}

function throughTbf(shaping: Shaping, options: Buffer | undefined): Shaping {
  const attributes = new Map(parseAttributes(options));
  const parameters = attributes.get(TBF.parameters);
  const rate = rateOf(parameters, attributes.get(TBF.rate64), field(parameters, TBF.buffer) * TICK_MS);
  return limited(slowed(shaping, rate), Infinity, field(parameters, TBF.limit));
}

function throughNetem(shaping: Shaping, options: Buffer | undefined): Shaping {
  const attributes = new Map(parseAttributes(options, NETEM.bytes));
  const rate = attributes.get(NETEM.rate);
  const bytesPerS = wide(attributes.get(NETEM.rate64)) || field(rate) || Infinity;
  const slower = slowed(shaping, { ...UNSHAPED, bytesPerS, overheadBytes: field(rate, NETEM.overhead) | 0 });
  return {
    ...limited(slower, field(options, NETEM.limit), Infinity),
    bytesPerS: slower.bytesPerS / (1 + field(options, NETEM.duplicate) / 2 ** 32),
    delayMs: shaping.delayMs + (field(options, NETEM.latency) + field(options, NETEM.jitter)) * TICK_MS,
  };
}

/** From a struct tc_ratespec, and the attribute that holds a rate too large for it. */
function rateOf(spec: Buffer | undefined, rate64: Buffer | undefined, burstMs: number): Rate {
  return {
    bytesPerS: wide(rate64) || field(spec, RATESPEC.rate) || Infinity,
    burstMs,
    overheadBytes: field(spec, RATESPEC.overhead, 2),
    minFrameBytes: field(spec, RATESPEC.mpu, 2),
  };
}

function wide(bytes: Buffer | undefined): number {
  return bytes?.length === 8 ? Number(new BigUint64Array(Uint8Array.from(bytes).buffer)[0]) : 0;
}

function slowed(shaping: Shaping, { bytesPerS, burstMs, overheadBytes, minFrameBytes }: Rate): Shaping {
  return bytesPerS < shaping.bytesPerS
    ? { ...shaping, bytesPerS, burstMs, overheadBytes, minFrameBytes }
    : shaping;
}

function limited(shaping: Shaping, limitFrames: number, limitBytes: number): Shaping {
  return { ...shaping, limitFrames, limitBytes };
}
