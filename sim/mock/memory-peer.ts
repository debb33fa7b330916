// A controller attached in memory, through the same session as in a real controller process.
import type { TreeswitchError } from '../../base/error.js';
import type { Batch, Event } from '../../proto/model.js';
import type { Protocol } from '../../controller/controller.js';
import { ControllerSession } from '../../controller/runtime/session.js';
import type { MockSwitch, Peer } from './mock-switch.js';

export class MemoryPeer implements Peer {
  private readonly session: ControllerSession;
  private readonly events: Event[] = [];
  private ended: TreeswitchError | undefined;

  constructor(
    private readonly dataplane: MockSwitch,
    protocol: Protocol,
  ) {
    // It answers at once, so reflexes would gain nothing.
    this.session = new ControllerSession(protocol, { reflexes: false });
  }

  get deadlineMs(): number {
    return this.session.deadlineMs;
  }

  send(event: Event): void {
    this.events.push(event);
  }

  close(reason: TreeswitchError): void {
    this.ended = reason;
  }

  /** Hands the controller all that is due. One that fails is detached, as its process would be. */
  run(): void {
    const { dataplane, session } = this;
    try {
      this.submit(session.wake(dataplane.nowMs));
      for (let event; (event = this.events.shift());) this.submit(session.receive(event, dataplane.nowMs));
    } catch (error) {
      dataplane.detach(this);
      throw error;
    }
  }

  private submit(batch: Batch | undefined): void {
    const { dataplane } = this;
    if (batch) dataplane.apply(this, batch);
    if (this.ended) throw this.ended;
  }
}
