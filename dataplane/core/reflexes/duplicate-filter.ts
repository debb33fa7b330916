// A flooded frame takes every way at once, and a blocked port discards the copy that it gets. A reflex can
// open that port between the two copies' arrivals. This knows the second when it comes.
import { read16 } from '../../../wire/bytes.js';
import { ETHER_TYPE } from '../../../wire/ethernet.js';
import type { Verdict } from '../forwarding.js';

const KEPT = 64;
/** How much later than the first a second copy is expected. */
const WINDOW_MS = 100;
/** Past the headers, whose IDs and checksums tell frames apart. */
const HASHED_BYTES = 128;

export class DuplicateFilter {
  /** The latest floods: for each its hash and its port, and when it came. */
  private readonly floods = new Int32Array(KEPT * 2);
  private readonly floodMs = new Float64Array(KEPT);
  private next = 0;
  private expected: number[] = [];
  private expectedUntilMs = -Infinity;
  private watched: readonly number[] = [];

  /** Only floods from these ports are noted, so with no reflex armed a flood costs nothing. */
  watch(ports: readonly number[]): void {
    this.watched = ports;
  }

  /** The port's link is lost, and other copies of what it brought last may now get in. */
  expect(port: number, nowMs: number): void {
    this.expected = [];
    this.expectedUntilMs = nowMs + WINDOW_MS;
    for (let index = 0; index < KEPT; index++) {
      const recent = this.floods[index * 2 + 1] === port && nowMs - this.floodMs[index]! < WINDOW_MS;
      if (recent) this.expected.push(this.floods[index * 2]!);
    }
  }

  /** Notes a frame that is about to be flooded, unless it is an expected second copy. */
  rejects(
    port: number,
    verdict: Verdict,
    bytes: Uint8Array,
    at: number,
    length: number,
    nowMs: number,
  ): boolean {
    const expecting = nowMs < this.expectedUntilMs;
    if (!expecting && !this.watched.includes(port)) return false;
    const hash = hashOf(verdict, bytes, at, length);
    const index = expecting ? this.expected.indexOf(hash) : -1;
    if (index >= 0) {
      this.expected.splice(index, 1);
      return true;
    }
    this.floods[this.next * 2] = hash;
    this.floods[this.next * 2 + 1] = port;
    this.floodMs[this.next] = nowMs;
    this.next = (this.next + 1) % KEPT;
    return false;
  }
}

/** A hash of a frame and its VLAN that is the same with a tag or without. */
function hashOf({ vlan, tagBytes }: Verdict, bytes: Uint8Array, at: number, length: number): number {
  let hash = (vlan << 20) ^ (length - tagBytes);
  const end = Math.min(length - tagBytes, HASHED_BYTES);
  for (let offset = 0; offset + 2 <= end; offset += 2) {
    hash = Math.imul(hash ^ read16(bytes, at + offset + (offset < ETHER_TYPE ? 0 : tagBytes)), 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  return hash;
}
