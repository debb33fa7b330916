// The frame loop: a batch in from the sockets, a verdict on each frame, a batch out.
import type { SwitchCore } from '../core/switch-core.js';
import type { Addon } from './addon.js';
import { Batch, LOST, RECEIVE_BYTES, RECEIVED_WORDS } from './batch.js';
import { Egress } from './egress.js';

/** How long frames may hold the event loop, before gRPC, link events and control frames have a turn. */
const TURN_MS = 1;
/** With this many frames in a turn, more are about to come: waiting for them costs less than being woken. */
const BUSY_FRAMES = Number(process.env.TS_BUSY ?? 16);
const BUSY_WAIT_US = Number(process.env.TS_WAIT ?? 30);
const MUTE = process.env.TS_MUTE !== '0';

export class Pump {
  private readonly batch: Batch;
  private readonly egress: Egress;
  private readonly muted = new Set<number>();
  private polling = false;

  constructor(
    private readonly addon: Addon,
    private readonly core: SwitchCore,
  ) {
    this.batch = new Batch((count) => addon.transmit(count));
    this.egress = new Egress(this.batch, core.forwarder);
  }

  start(): void {
    const { addon, batch } = this;
    addon.shareBuffers(batch.bytes, RECEIVE_BYTES, batch.received, batch.outgoing, () => {
      if (!this.polling) this.turn();
    });
  }

  private readonly turn = (): void => {
    const { addon, core } = this;
    const endMs = performance.now() + TURN_MS;
    let frames = this.polling ? BUSY_FRAMES : 0;
    for (;;) {
      const count = addon.receive(frames >= BUSY_FRAMES ? BUSY_WAIT_US : 0);
      if (count === 0) return this.rest();
      core.advance(performance.now());
      this.forward(count);
      frames += count;
      if (core.nowMs >= endMs) return this.poll(count);
    }
  };

  private forward(count: number): void {
    const { batch, core, egress } = this;
    const { bytes, received } = batch;
    for (let entry = 0; entry < count * RECEIVED_WORDS; entry += RECEIVED_WORDS) {
      const ingress = core.port(received[entry]!)!;
      const at = received[entry + 1]!;
      const length = received[entry + 2]!;
      if (length < 0) ingress.countDrop(length === LOST ? 'rx-overflow' : 'rx-too-big');
      else egress.send(core.receive(ingress, bytes, at, length), at, length);
    }
    batch.flush();
  }

  /** Under load, come back without being woken, and spare the busy port's sender the cost of trying. */
  private poll(count: number): void {
    const port = this.batch.received[(count - 1) * RECEIVED_WORDS]!;
    if (MUTE && !this.muted.has(port)) {
      this.muted.add(port);
      this.addon.setMuted(port, true);
    }
    this.polling = true;
    setImmediate(this.turn);
  }

  private rest(): void {
    if (!this.polling) return;
    this.polling = false;
    for (const port of this.muted) if (this.core.port(port)) this.addon.setMuted(port, false);
    this.muted.clear();
  }
}
