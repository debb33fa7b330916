// One port's control frames: how many may come in, and the last from each sender.
import type { HeardFrame } from '../../proto/model.js';
import { read32 } from '../../wire/bytes.js';

const MAX_KEPT = 32;
/** Room for a few hundred bridges on one segment, each sending twice a second. */
export const CONTROL_FRAMES_PER_S = 1000;

export class HeardFrames {
  private kept: { readonly frame: Uint8Array; readonly atMs: number }[] = [];
  private tokens = CONTROL_FRAMES_PER_S;
  private filledMs = 0;

  /** Whether one more control frame is within the rate. A second's worth may come at once. */
  admit(nowMs: number): boolean {
    const earned = ((nowMs - this.filledMs) * CONTROL_FRAMES_PER_S) / 1000;
    this.tokens = Math.min(this.tokens + earned, CONTROL_FRAMES_PER_S);
    this.filledMs = nowMs;
    if (this.tokens < 1) return false;
    this.tokens--;
    return true;
  }

  keep(frame: Uint8Array, atMs: number): void {
    const earlier = this.kept.findIndex((other) => sameAddresses(other.frame, frame));
    if (earlier >= 0 || this.kept.length === MAX_KEPT) this.kept.splice(Math.max(earlier, 0), 1);
    this.kept.push({ frame, atMs });
  }

  clear(): void {
    this.kept = [];
  }

  /** Oldest first. */
  list(port: number, nowMs: number): HeardFrame[] {
    return this.kept.map(({ frame, atMs }) => ({ port, frame, ageMs: Math.round(nowMs - atMs) }));
  }
}

function sameAddresses(a: Uint8Array, b: Uint8Array): boolean {
  return read32(a, 8) === read32(b, 8) && read32(a, 4) === read32(b, 4) && read32(a, 0) === read32(b, 0);
}
