// The cached verdicts of all this process's switches, in memory that the programs read as we write it.
// Nothing here is a system call, so a change is in force in the kernel as soon as it is made.
import { createSharedMemory } from './bpf.js';
import {
  FIRST_FLOW,
  FLOW,
  FLOW_WORDS,
  FRAME_BITS,
  HASH_BITS,
  KEY_WORDS,
  MIXER,
  MULTIPLIERS,
  PROBES,
  TABLE_WORDS,
  VERSIONS,
} from './layout.js';

/** What a flow does. The fields are as in `FLOW`. */
export interface Replay {
  readonly egress: number;
  readonly action: number;
  readonly maxLength: number;
  readonly queued: number;
  readonly sourceVersion: number;
  readonly destinationVersion: number;
}

/** A flow goes by its place: the index of its first word. */
export class FlowTable {
  readonly fd: number;
  private readonly words: Int32Array;
  private readonly longWords: BigUint64Array;
  private lastEpoch = 0;

  constructor() {
    const { fd, memory } = createSharedMemory(TABLE_WORDS * 4);
    this.fd = fd;
    this.words = new Int32Array(memory);
    this.longWords = new BigUint64Array(memory);
  }

  newEpoch(): number {
    return (this.lastEpoch = (this.lastEpoch + 1) | 0 || 1);
  }

  /** The index of an address's version. */
  versionOf(high: number, low: number): number {
    return mix(Math.imul(high, MULTIPLIERS[0]!) + Math.imul(low, MULTIPLIERS[1]!)) & (VERSIONS - 1);
  }

  /** Stops every flow from or to the addresses of this version. */
  outdate(version: number): void {
    Atomics.add(this.words, version, 1);
  }

  /** A free place for the key, or 0 if it is cached already or there is no room. */
  placeFor(key: Int32Array): number {
    const { words } = this;
    let sum = 0;
    for (let word = 0; word < KEY_WORDS; word++) sum = (sum + Math.imul(key[word]!, MULTIPLIERS[word]!)) | 0;
    let free = 0;
    for (let probe = 0, at = FIRST_FLOW + mix(sum) * FLOW_WORDS; probe < PROBES; probe++, at += FLOW_WORDS) {
      if (words[at + FLOW.egress] === 0) free ||= at;
      let same = 0;
      while (same < KEY_WORDS && words[at + same] === key[same]) same++;
      if (same < KEY_WORDS) continue;
      if (this.isCurrent(at, key[FLOW.epoch]!)) return 0;
      this.retire(at);
    }
    return free;
  }

  insert(at: number, key: Int32Array, replay: Replay): void {
    const { words } = this;
    for (let word = FLOW.epoch + 1; word < KEY_WORDS; word++) words[at + word] = key[word]!;
    words[at + FLOW.versions] = (replay.sourceVersion << 16) | replay.destinationVersion;
    words[at + FLOW.versionSum] = this.versionSum(at);
    words[at + FLOW.egress] = replay.egress;
    words[at + FLOW.action] = replay.action;
    words[at + FLOW.maxLength] = replay.maxLength;
    words[at + FLOW.queued] = replay.queued;
    words[at + FLOW.waiting] = 1;
    // Last, since it is what makes the key match.
    Atomics.store(words, at + FLOW.epoch, key[FLOW.epoch]!);
  }

  /** Whether the programs of a port with this epoch can still use the flow. */
  isCurrent(at: number, epoch: number): boolean {
    const { words } = this;
    return (
      epoch !== 0 && words[at + FLOW.epoch] === epoch && words[at + FLOW.versionSum] === this.versionSum(at)
    );
  }

  /** What it has carried since the last call, if anything. */
  takeCounts(at: number): { frames: number; bytes: number } | undefined {
    if ((this.words[at + FLOW.counts]! | this.words[at + FLOW.counts + 1]!) === 0) return undefined;
    const counts = Atomics.exchange(this.longWords, (at + FLOW.counts) / 2, 0n);
    return {
      frames: Number(BigInt.asUintN(FRAME_BITS, counts)),
      bytes: Number(counts >> BigInt(FRAME_BITS)),
    };
  }

  /** No frame will find it, but a program may be reading it still. So its place is freed only later. */
  retire(at: number): void {
    Atomics.store(this.words, at + FLOW.epoch, 0);
  }

  free(at: number): void {
    this.words.fill(0, at, at + FLOW_WORDS);
  }

  private versionSum(at: number): number {
    const { words } = this;
    const versions = words[at + FLOW.versions]!;
    return (words[versions >>> 16]! + words[versions & 0xffff]!) | 0;
  }
}

function mix(sum: number): number {
  return Math.imul(sum ^ (sum >>> 15), MIXER) >>> (32 - HASH_BITS);
}
