// A controller attached in memory, through the same session as in a real controller process.
import type { TreeswitchError } from '../../base/error.js';
import type { Protocol } from '../../controller/controller.js';
import { ControllerSession } from '../../controller/runtime/session.js';
import type { SwitchCore } from '../../dataplane/core/switch-core.js';
import type { Batch, ControllerLink, Event } from '../../proto/model.js';

export class MemoryLink implements ControllerLink {
  readonly session: ControllerSession;
  /** Why the attachment has ended. */
  ended: TreeswitchError | undefined;
  private readonly events: Event[] = [];

  constructor(
    private readonly core: SwitchCore,
    protocol: Protocol,
  ) {
    // It answers at once, so reflexes would gain nothing.
    this.session = new ControllerSession(protocol, { reflexes: false });
  }

  send(event: Event): void {
    this.events.push(event);
  }

  backlog(): number {
    return 0;
  }

  close(reason: TreeswitchError): void {
    this.ended = reason;
    this.session.end();
  }

  /** Hands the controller all that is due. One that fails is detached, as its process would be. */
  run(): void {
    const { core, session } = this;
    try {
      this.submit(session.wake(core.nowMs));
      for (let event; (event = this.events.shift());) this.submit(session.receive(event, core.nowMs));
    } catch (error) {
      core.control.detach(this);
      session.end();
      this.ended ??= error as TreeswitchError;
      throw error;
    }
  }

  private submit(batch: Batch | undefined): void {
    if (batch) this.core.control.apply(this, batch);
    if (this.ended) throw this.ended;
  }
}
