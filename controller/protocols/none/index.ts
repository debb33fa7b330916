// No spanning tree: every port forwards. A loop through this switch is for its neighbours to break.
import type { Port, Snapshot } from '../../../proto/model.js';
import type { Controller, ControllerEvent, Protocol, Step } from '../../controller.js';
import { Outbox } from '../common/outbox.js';
import { startOnSnapshot } from '../common/start.js';
import { Relay } from './relay.js';

class Unmanaged implements Controller {
  private readonly outbox: Outbox;
  private readonly relay: Relay;

  constructor(snapshot: Snapshot) {
    this.outbox = new Outbox(snapshot);
    this.relay = new Relay(snapshot, this.outbox);
    this.beRoot(snapshot.bridge.id);
    for (const port of snapshot.ports) this.open(port);
  }

  handle(event: ControllerEvent, nowMs: number): Step {
    if (event.type === 'frame') this.relay.hear(event.port, event.frame, nowMs);
    if (event.type === 'bridge') this.beRoot(event.bridge.id);
    if (event.type === 'port') {
      this.outbox.portChanged(event.port);
      this.relay.portChanged(event.port);
      this.open(event.port);
    }
    return { commands: this.outbox.take() };
  }

  private beRoot(rootId: string): void {
    this.outbox.setRoot({ rootId, rootPathCost: 0, rootPort: 0 });
  }

  private open({ number, up }: Port): void {
    if (!up) return;
    this.outbox.setState(number, 'forwarding');
    this.outbox.setRole(number, 'designated', 'there is no spanning tree, so every port forwards');
  }
}

const none: Protocol = {
  name: 'none',
  create: () => startOnSnapshot((snapshot) => new Unmanaged(snapshot)),
};
export default none;
