// Learned addresses: a chained hash table in one typed array, so that a lookup allocates nothing.
// Each port's entries also form a list from the longest silent to the latest heard, which makes
// ageing, flushing and eviction cost only as much as they remove.
import { Heap } from '../../base/heap.js';

export const MAC_TABLE_SIZE = 65536;
const FIRST_CAPACITY = 8;

// An entry's words. Entry 0 is unused, so that 0 can mean "none".
const HIGH = 0; // the VLAN, then the address's first two bytes
const LOW = 1; // its last four
const PORT = 2; // 0 in a free entry
const SEEN = 3; // in ms, wrapping
const CHAIN = 4; // the next in its bucket, or in the free list
const OLDER = 5;
const NEWER = 6;
const WORDS = 8;

interface PortList {
  oldest: number;
  newest: number;
  count: number;
}

export interface Learned {
  readonly high: number;
  readonly low: number;
  readonly port: number;
  readonly ageMs: number;
}

export class MacTable {
  size = 0;
  /** Called for each address that is removed, or moves to another port. */
  onForget: ((high: number, low: number) => void) | undefined;
  private words = new Int32Array((FIRST_CAPACITY + 1) * WORDS);
  private buckets = new Int32Array(FIRST_CAPACITY * 2);
  private readonly lists: (PortList | undefined)[] = [];
  private used = 0;
  private free = 0;
  // A sender who cannot know the seed cannot pick addresses that share a bucket. No result depends on it.
  private readonly seed = (Math.random() * 2 ** 30) | 0;

  constructor(private readonly limit: number = MAC_TABLE_SIZE) {}

  /** The port's number, or 0 if the address is unknown. */
  lookup(high: number, low: number): number {
    return this.words[this.find(high, low) + PORT]!;
  }

  learn(high: number, low: number, port: number, nowMs: number): void {
    let entry = this.find(high, low);
    if (entry === 0) entry = this.insert(high, low);
    else if (this.words[entry + PORT] === port && this.words[entry + SEEN] === (nowMs | 0)) return;
    else {
      if (this.words[entry + PORT] !== port) this.onForget?.(high, low);
      this.unlink(entry);
    }
    this.append(entry, port, nowMs);
  }

  /** Forgets a port's addresses: all of them, or those that have been silent for `idleMs`. */
  flush(port: number, nowMs: number, idleMs = 0): void {
    const list = this.lists[port];
    while (list?.oldest && (idleMs === 0 || ageOf(this.words, list.oldest, nowMs) >= idleMs))
      this.remove(list.oldest);
  }

  /** The entries as they are now, in order of VLAN and address. Undefined stands for a step of the sorting. */
  entries(nowMs: number): Generator<Learned | undefined> {
    return sorted(this.words.slice(0, (this.used + 1) * WORDS), nowMs);
  }

  private bucketOf(high: number, low: number): number {
    const mixed = Math.imul(low ^ this.seed, 0x9e3779b1);
    const hash = Math.imul(mixed ^ (mixed >>> 15) ^ high, 0x85ebca6b);
    return (hash ^ (hash >>> 16)) & (this.buckets.length - 1);
  }

  private find(high: number, low: number): number {
    const { words } = this;
    let entry = this.buckets[this.bucketOf(high, low)]!;
    while (entry !== 0 && (words[entry + LOW] !== low || words[entry + HIGH] !== high)) {
      entry = words[entry + CHAIN]!;
    }
    return entry;
  }

  private insert(high: number, low: number): number {
    if (this.size >= this.limit) this.evict();
    if (this.free === 0 && (this.used + 1) * WORDS === this.words.length) this.grow();
    const entry = this.free || ++this.used * WORDS;
    this.free = this.words[entry + CHAIN]!;
    this.words[entry + HIGH] = high;
    this.words[entry + LOW] = low;
    this.chain(entry);
    this.size++;
    return entry;
  }

  /** The port that holds the most pays, so a flood of addresses pushes out only its own. */
  private evict(): void {
    let fullest: PortList | undefined;
    for (const list of this.lists) if (list && list.count > (fullest?.count ?? 0)) fullest = list;
    this.remove(fullest!.oldest);
  }

  private grow(): void {
    const words = new Int32Array((this.used * 2 + 1) * WORDS);
    words.set(this.words);
    this.words = words;
    this.buckets = new Int32Array(this.used * 4);
    for (let entry = WORDS; entry <= this.used * WORDS; entry += WORDS) this.chain(entry);
  }

  private chain(entry: number): void {
    const bucket = this.bucketOf(this.words[entry + HIGH]!, this.words[entry + LOW]!);
    this.words[entry + CHAIN] = this.buckets[bucket]!;
    this.buckets[bucket] = entry;
  }

  private remove(entry: number): void {
    const { words } = this;
    const bucket = this.bucketOf(words[entry + HIGH]!, words[entry + LOW]!);
    let before = this.buckets[bucket]!;
    if (before === entry) {
      this.buckets[bucket] = words[entry + CHAIN]!;
    } else {
      while (words[before + CHAIN] !== entry) before = words[before + CHAIN]!;
      words[before + CHAIN] = words[entry + CHAIN]!;
    }
    this.unlink(entry);
    words[entry + PORT] = 0;
    words[entry + CHAIN] = this.free;
    this.free = entry;
    this.size--;
    this.onForget?.(words[entry + HIGH]!, words[entry + LOW]!);
  }

  private append(entry: number, port: number, nowMs: number): void {
    const { words } = this;
    const list = (this.lists[port] ??= { oldest: 0, newest: 0, count: 0 });
    words[entry + PORT] = port;
    words[entry + SEEN] = nowMs;
    words[entry + OLDER] = list.newest;
    words[entry + NEWER] = 0;
    if (list.newest === 0) list.oldest = entry;
    else words[list.newest + NEWER] = entry;
    list.newest = entry;
    list.count++;
  }

  private unlink(entry: number): void {
    const { words } = this;
    const list = this.lists[words[entry + PORT]!]!;
    const older = words[entry + OLDER]!;
    const newer = words[entry + NEWER]!;
    if (older === 0) list.oldest = newer;
    else words[older + NEWER] = newer;
    if (newer === 0) list.newest = older;
    else words[newer + OLDER] = older;
    list.count--;
  }
}

function ageOf(words: Int32Array, entry: number, nowMs: number): number {
  return ((nowMs | 0) - words[entry + SEEN]!) >>> 0;
}

// A heap sort can pause anywhere. An address fits into a heap's key, but not with its VLAN.
function* sorted(words: Int32Array, nowMs: number): Generator<Learned | undefined> {
  const byVlan: Record<number, Heap<number>> = {};
  for (let entry = WORDS; entry < words.length; entry += WORDS) {
    if (entry % (64 * WORDS) === 0) yield;
    if (words[entry + PORT] === 0) continue;
    const address = (words[entry + HIGH]! & 0xffff) * 2 ** 32 + (words[entry + LOW]! >>> 0);
    (byVlan[words[entry + HIGH]! >> 16] ??= new Heap()).push(address, entry);
  }
  for (const heap of Object.values(byVlan)) {
    for (let entry = heap.pop(); entry !== undefined; entry = heap.pop()) {
      const ageMs = ageOf(words, entry, nowMs);
      yield { high: words[entry + HIGH]!, low: words[entry + LOW]!, port: words[entry + PORT]!, ageMs };
    }
  }
}
