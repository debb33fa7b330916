// Follows a host's frame through a controller, so that it is still that host's frame when it comes back down.
import { toHex } from '../wire/bytes.js';
import { ETHER_TYPE } from '../wire/ethernet.js';
import type { Clock } from './clock.js';
import type { HostFrame } from './medium.js';

/** Well above the way to a controller and back. */
const HOLD_MS = 2;

export class HeldFrames {
  /** By their two addresses, which is all that tells hosts' frames apart. */
  private readonly held = new Map<string, HostFrame>();

  constructor(
    private readonly clock: Clock,
    private readonly jitterMs: number,
  ) {}

  /** The frame has gone to a controller. It counts as in flight for as long as an answer may take. */
  hold(frame: Uint8Array, hostFrame: HostFrame): void {
    const key = toHex(frame, 0, ETHER_TYPE);
    this.held.set(key, hostFrame);
    hostFrame.inFlight++;
    const release = (): void => {
      if (--hostFrame.inFlight === 0 && this.held.get(key) === hostFrame) this.held.delete(key);
    };
    this.clock.at(this.clock.nowMs + HOLD_MS + 2 * this.jitterMs, release, undefined);
  }

  /** For a packet-out at this switch: the frame that it came from, or a new one if it is the controller's own. */
  originOf(frame: Uint8Array, switchName: string): HostFrame {
    const held = this.held.get(toHex(frame, 0, ETHER_TYPE));
    if (held && held.inFlight > 0) return held;
    return { sender: switchName, sentMs: this.clock.nowMs, hops: 0, inFlight: 0, receivers: [] };
  }
}
