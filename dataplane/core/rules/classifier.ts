// Tuple space search. Rules with the same mask are one kind, and a kind is a hash table, so a lookup
// costs at most one probe for each kind, however many rules there are.
import type { Rule } from '../../../proto/rules.js';
import { ETHERNET_WORDS, type FlowKey, mix, patternOf } from './flow-key.js';
import type { RuleEntry } from './rule-entry.js';

/** A lookup in progress. */
export interface Search {
  readonly key: FlowKey;
  best: RuleEntry | undefined;
  /** The rank of `best`, or 0. */
  rank: number;
  /** No rule that reads the payload, and fits this Ethernet header, ranks above this. */
  payloadRank: number;
}

interface Filed {
  readonly entry: RuleEntry;
  readonly words: readonly number[];
}

/** The rules of one kind whose Ethernet words hash alike. */
interface Group {
  count: number;
  /** It is not lowered when rules go. Too high a value costs only speed. */
  topRank: number;
}

// A sender who cannot know the seed cannot pick flows whose rules share a bucket. No result depends on it.
const SEED = (Math.random() * 2 ** 30) | 0;

class Kind {
  /** As a group's. */
  topRank = 0;
  /** By hash, and each from the highest rank down. */
  private readonly buckets = new Map<number, Filed[]>();
  /** Only for a kind that reads the payload. They tell which frames it can never match. */
  private readonly groups = new Map<number, Group>();
  private readonly ethernet: number[] = [];
  private readonly payload: number[] = [];

  constructor(private readonly mask: readonly number[]) {
    mask.forEach(
      (bits, index) => bits && (index < ETHERNET_WORDS ? this.ethernet : this.payload).push(index),
    );
  }

  get empty(): boolean {
    return this.buckets.size === 0;
  }

  add(entry: RuleEntry, words: readonly number[]): void {
    const groupHash = this.hash(SEED, this.ethernet, words);
    const hash = this.hash(groupHash, this.payload, words);
    const bucket = this.buckets.get(hash);
    if (bucket) bucket.splice(placeIn(bucket, entry.rank), 0, { entry, words });
    else this.buckets.set(hash, [{ entry, words }]);
    this.topRank = Math.max(this.topRank, entry.rank);
    if (this.payload.length === 0) return;
    const { count = 0, topRank = 0 } = this.groups.get(groupHash) ?? {};
    this.groups.set(groupHash, { count: count + 1, topRank: Math.max(topRank, entry.rank) });
  }

  remove(entry: RuleEntry, words: readonly number[]): void {
    const groupHash = this.hash(SEED, this.ethernet, words);
    const hash = this.hash(groupHash, this.payload, words);
    const bucket = this.buckets.get(hash)!;
    if (bucket.length === 1) this.buckets.delete(hash);
    else bucket.splice(placeIn(bucket, entry.rank), 1);
    const group = this.groups.get(groupHash);
    if (group && --group.count === 0) this.groups.delete(groupHash);
  }

  search(search: Search): void {
    const { words } = search.key;
    let hash = this.hash(SEED, this.ethernet, words);
    if (this.payload.length > 0) {
      const group = this.groups.get(hash);
      if (group === undefined || group.topRank < search.rank) return;
      if (group.topRank > search.payloadRank) search.payloadRank = group.topRank;
      search.key.readIp();
      hash = this.hash(hash, this.payload, words);
    }
    const bucket = this.buckets.get(hash);
    if (bucket === undefined) return;
    for (const filed of bucket) {
      if (filed.entry.rank < search.rank) return;
      if (filed.entry.retired) continue;
      if (!this.equal(this.ethernet, words, filed.words) || !this.equal(this.payload, words, filed.words))
        continue;
      search.best = filed.entry;
      search.rank = filed.entry.rank;
      return;
    }
  }

  private hash(hash: number, indexes: readonly number[], words: ArrayLike<number>): number {
    for (let at = 0; at < indexes.length; at++)
      hash = mix(hash, words[indexes[at]!]! & this.mask[indexes[at]!]!);
    return hash;
  }

  private equal(indexes: readonly number[], key: Int32Array, words: readonly number[]): boolean {
    for (let at = 0; at < indexes.length; at++) {
      const index = indexes[at]!;
      if ((key[index]! & this.mask[index]!) !== words[index]) return false;
    }
    return true;
  }
}

/** Where a rule of this rank is, or belongs. */
function placeIn(bucket: readonly Filed[], rank: number): number {
  let [low, high] = [0, bucket.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (bucket[middle]!.entry.rank > rank) low = middle + 1;
    else high = middle;
  }
  return low;
}

export class Classifier {
  /** By name, oldest first. */
  entries = new Map<string, RuleEntry>();
  private readonly byMask = new Map<string, Kind>();
  /** From the highest rank down, so that a lookup can stop early. Undefined after a change. */
  private kinds: Kind[] | undefined;
  /** Still filed under their kinds, where a lookup passes over them. */
  private retired: RuleEntry[] = [];

  /** No entry may have its name. */
  add(entry: RuleEntry): void {
    const { words, mask } = patternOf(entry.rule.match);
    const kind = this.byMask.get(mask.join()) ?? new Kind(mask);
    if (kind.empty) this.byMask.set(mask.join(), kind);
    if (entry.rank > kind.topRank) this.kinds = undefined;
    kind.add(entry, words);
    this.entries.set(entry.rule.name, entry);
  }

  remove(entry: RuleEntry): void {
    this.entries.delete(entry.rule.name);
    this.unfile(entry);
  }

  /** As `remove`, for many, in a small part of the time. Returns whether it picked any. */
  retire(picks: (rule: Rule) => boolean): boolean {
    const all = [...this.entries.values()];
    for (const entry of all) entry.retired = picks(entry.rule);
    const gone = all.filter(({ retired }) => retired);
    this.retired = this.retired.concat(gone);
    // The map is what takes the time, so it is given the shorter job.
    if (2 * gone.length < all.length) for (const { rule } of gone) this.entries.delete(rule.name);
    else
      this.entries = new Map(all.filter(({ retired }) => !retired).map((entry) => [entry.rule.name, entry]));
    return gone.length > 0;
  }

  /** Finishes the removal of some retired rules. Returns whether there were any. */
  tidy(count: number): boolean {
    const some = this.retired.splice(-count);
    for (const entry of some) this.unfile(entry);
    return some.length > 0;
  }

  private unfile(entry: RuleEntry): void {
    const { words, mask } = patternOf(entry.rule.match);
    const kind = this.byMask.get(mask.join())!;
    kind.remove(entry, words);
    if (!kind.empty) return;
    this.byMask.delete(mask.join());
    this.kinds = undefined;
  }

  /** Improves on what the search has found so far, if it can. */
  search(search: Search): void {
    const kinds = (this.kinds ??= [...this.byMask.values()].sort((a, b) => b.topRank - a.topRank));
    for (let index = 0; index < kinds.length && kinds[index]!.topRank > search.rank; index++)
      kinds[index]!.search(search);
  }
}
