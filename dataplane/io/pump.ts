// The frame loop: a batch in from the sockets, a verdict on each frame, a batch out.
import type { SwitchCore } from '../core/switch-core.js';
import type { Addon } from './addon.js';
import { FrameBuffers, LOST, RECEIVE_BYTES, RECEIVED_WORDS } from './frame-buffers.js';
import { Egress } from './egress.js';

/** How long frames may hold the event loop, before gRPC, link events and control frames have a turn. */
const TURN_MS = 1;
/** With this many frames in a turn, more are about to come: waiting for them costs less than being woken. */
const BUSY_FRAMES = 64;
/** A super-frame counts for the segments in it, taken to be of this size. */
const SEGMENT_BYTES = 1024;
const BUSY_WAIT_US = 30;

export class Pump {
  private readonly buffers: FrameBuffers;
  private readonly egress: Egress;
  /** The ports that do not wake us. While there are any, the next turn is already booked. */
  private readonly muted = new Set<number>();

  constructor(
    private readonly addon: Addon,
    private readonly core: SwitchCore,
  ) {
    this.buffers = new FrameBuffers(addon);
    this.egress = new Egress(this.buffers, core.forwarder);
  }

  start(): void {
    const { addon, buffers } = this;
    addon.shareBuffers(buffers.bytes, RECEIVE_BYTES, buffers.received, buffers.outgoing, () => {
      if (this.muted.size === 0) this.turn(false);
    });
  }

  /** Sends the frames that have been decided on so far. */
  flush(): void {
    this.egress.flush();
  }

  private turn(wasBusy: boolean): void {
    const { addon, core } = this;
    let endMs = 0;
    let frames = 0;
    for (;;) {
      const count = addon.receive(wasBusy || frames >= BUSY_FRAMES ? BUSY_WAIT_US : 0);
      if (count === 0) return this.rest();
      core.advance(performance.now());
      endMs ||= core.nowMs + TURN_MS;
      frames += count + Math.floor(this.forward(count) / SEGMENT_BYTES);
      if (core.nowMs >= endMs) return this.bookTurn(frames >= BUSY_FRAMES);
    }
  }

  /** Returns how many bytes the frames had. */
  private forward(count: number): number {
    const { buffers, core, egress } = this;
    const { bytes, received } = buffers;
    let total = 0;
    for (let entry = 0; entry < count * RECEIVED_WORDS; entry += RECEIVED_WORDS) {
      const ingress = core.port(received[entry]!)!;
      const at = received[entry + 1]!;
      const length = received[entry + 2]!;
      if (length < 0) ingress.countDrop(length === LOST ? 'rx-overflow' : 'rx-too-big');
      else egress.send(core.receive(ingress, bytes, at, length), at, length);
      total += Math.max(length, 0);
    }
    egress.flush();
    return total;
  }

  /** Under load, come back without being woken, and spare a busy port's sender the cost of trying. */
  private bookTurn(busy: boolean): void {
    const port = this.buffers.received[0]!;
    if (!this.muted.has(port)) this.addon.setMuted(port, true);
    this.muted.add(port);
    setImmediate(() => this.turn(busy));
  }

  private rest(): void {
    if (this.muted.size === 0) return;
    for (const port of this.muted) if (this.core.port(port)) this.addon.setMuted(port, false);
    this.muted.clear();
  }
}
