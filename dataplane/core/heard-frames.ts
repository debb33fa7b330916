// One port's control frames: the last from each sender.
import type { HeardFrame } from '../../proto/model.js';
import { read32, sameBytes } from '../../wire/bytes.js';

const MAX_KEPT = 32;

export class HeardFrames {
  private kept: { frame: Uint8Array; atMs: number }[] = [];

  /** Returns whether its sender's last frame was the same. */
  keep(frame: Uint8Array, atMs: number): boolean {
    const { kept } = this;
    let index = kept.findIndex((other) => sameAddresses(other.frame, frame));
    if (index < 0) index = kept.length === MAX_KEPT ? 0 : kept.push({ frame: new Uint8Array(0), atMs }) - 1;
    const entry = kept[index]!;
    for (; index < kept.length - 1; index++) kept[index] = kept[index + 1]!;
    kept[index] = entry;
    entry.atMs = atMs;
    if (sameBytes(entry.frame, frame)) return true;
    // The entry is written over. Keeping each new frame would fill the old heap with garbage.
    if (entry.frame.length !== frame.length) entry.frame = new Uint8Array(frame.length);
    entry.frame.set(frame);
    return false;
  }

  clear(): void {
    this.kept = [];
  }

  /** Oldest first. */
  list(port: number, nowMs: number): HeardFrame[] {
    return this.kept.map(({ frame, atMs }) => ({
      port,
      frame: frame.slice(),
      ageMs: Math.round(nowMs - atMs),
    }));
  }
}

function sameAddresses(a: Uint8Array, b: Uint8Array): boolean {
  return read32(a, 8) === read32(b, 8) && read32(a, 4) === read32(b, 4) && read32(a, 0) === read32(b, 0);
}
