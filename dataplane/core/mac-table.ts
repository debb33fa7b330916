// Learned addresses: a chained hash table in one typed array, so that a lookup allocates nothing.
// Each port's entries also form a list from the longest silent to the latest heard, which makes
// ageing, flushing and eviction cost only as much as they remove. A forgotten entry moves to the list of
// port 0, and stays in its bucket until it is used again, so that even a full table is flushed in a moment.
import { Heap } from '../../base/heap.js';

export const MAC_TABLE_SIZE = 65536;
const FIRST_CAPACITY = 8;
const NO_PORT = 0;
/** A flush of more addresses is reported as a whole. */
const MAX_REPORTED = 256;

// An entry's words. Entry 0 is unused, so that 0 can mean "none".
const HIGH = 0; // the VLAN, then the address's first two bytes
const LOW = 1; // its last four
const PORT = 2;
const SEEN = 3; // in ms, wrapping
const CHAIN = 4; // the next in its bucket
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
  /** Called in place of that, when a flush removes many. */
  onForgetMany: (() => void) | undefined;
  private words = new Int32Array((FIRST_CAPACITY + 1) * WORDS);
  private buckets = new Int32Array(FIRST_CAPACITY * 2);
  private readonly forgotten: PortList = { oldest: 0, newest: 0, count: 0 };
  private readonly lists: (PortList | undefined)[] = [this.forgotten];
  private used = 0;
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
      if (this.words[entry + PORT] === NO_PORT) this.size++;
      else if (this.words[entry + PORT] !== port) this.onForget?.(high, low);
      this.unlink(entry);
    }
    this.append(entry, port, nowMs);
  }

  /** Forgets a port's addresses: all of them, or those that have been silent for `idleMs`. */
  flush(port: number, nowMs: number, idleMs = 0): void {
    const list = this.lists[port];
    if (!list) return;
    const { words, forgotten } = this;
    const first = list.oldest;
    let kept = first;
    let count = 0;
    while (kept !== 0 && (idleMs === 0 || ageOf(words, kept, nowMs) >= idleMs)) {
      words[kept + PORT] = NO_PORT;
      kept = words[kept + NEWER]!;
      count++;
    }
    if (count === 0) return;
    const last = kept === 0 ? list.newest : words[kept + OLDER]!;
    this.link(list, 0, kept);
    this.link(forgotten, forgotten.newest, first);
    this.link(forgotten, last, 0);
    list.count -= count;
    forgotten.count += count;
    this.size -= count;
    if (count > MAX_REPORTED) return this.onForgetMany?.();
    for (let entry = first; entry !== 0; entry = words[entry + NEWER]!)
      this.onForget?.(words[entry + HIGH]!, words[entry + LOW]!);
  }

  /** Forgets a port's addresses in some VLANs. It walks all of the port's. */
  flushVlans(port: number, includes: (vlan: number) => boolean): void {
    const { words } = this;
    let count = 0;
    for (let entry = this.lists[port]?.oldest ?? 0, next; entry !== 0; entry = next) {
      next = words[entry + NEWER]!;
      if (!includes(words[entry + HIGH]! >> 16)) continue;
      this.forget(entry);
      if (++count <= MAX_REPORTED) this.onForget?.(words[entry + HIGH]!, words[entry + LOW]!);
    }
    if (count > MAX_REPORTED) this.onForgetMany?.();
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
    let entry = this.forgotten.oldest;
    if (entry !== 0) {
      this.unchain(entry);
      this.unlink(entry);
    } else {
      if ((this.used + 1) * WORDS === this.words.length) this.grow();
      entry = ++this.used * WORDS;
    }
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
    const entry = fullest!.oldest;
    this.forget(entry);
    this.onForget?.(this.words[entry + HIGH]!, this.words[entry + LOW]!);
  }

  private forget(entry: number): void {
    this.unlink(entry);
    this.append(entry, NO_PORT, 0);
    this.size--;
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

  private unchain(entry: number): void {
    const { words } = this;
    const bucket = this.bucketOf(words[entry + HIGH]!, words[entry + LOW]!);
    let before = this.buckets[bucket]!;
    if (before === entry) {
      this.buckets[bucket] = words[entry + CHAIN]!;
    } else {
      while (words[before + CHAIN] !== entry) before = words[before + CHAIN]!;
      words[before + CHAIN] = words[entry + CHAIN]!;
    }
  }

  private append(entry: number, port: number, nowMs: number): void {
    const { words } = this;
    const list = (this.lists[port] ??= { oldest: 0, newest: 0, count: 0 });
    words[entry + PORT] = port;
    words[entry + SEEN] = nowMs;
    this.link(list, list.newest, entry);
    this.link(list, entry, 0);
    list.count++;
  }

  private unlink(entry: number): void {
    const { words } = this;
    const list = this.lists[words[entry + PORT]!]!;
    this.link(list, words[entry + OLDER]!, words[entry + NEWER]!);
    list.count--;
  }

  /** Makes two entries neighbours. 0 stands for the list's end on that side. */
  private link(list: PortList, older: number, newer: number): void {
    if (older === 0) list.oldest = newer;
    else this.words[older + NEWER] = newer;
    if (newer === 0) list.newest = older;
    else this.words[newer + OLDER] = older;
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
    if (words[entry + PORT] === NO_PORT) continue;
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
