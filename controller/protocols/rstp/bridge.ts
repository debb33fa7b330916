// 17.18 and 17.20: the bridge's variables and conditions, and the order in which the machines run.
// 17.22, Port Timers, has no file: see ieee/timer.ts.
import type { Port } from '../../../proto/model.js';
import type { Bpdu, BpduTimes } from '../../../wire/bpdu.js';
import type { Vector } from '../../../wire/vector.js';
import type { Past } from '../ieee/past.js';
import { bridgeTimes } from '../ieee/times.js';
import { Tree } from '../ieee/tree.js';
import { portReceive } from './17.23-port-receive.js';
import { portProtocolMigration } from './17.24-port-protocol-migration.js';
import { bridgeDetection } from './17.25-bridge-detection.js';
import { portTransmit } from './17.26-port-transmit.js';
import { portInformation } from './17.27-port-information.js';
import { portRoleSelection } from './17.28-port-role-selection.js';
import { portRoleTransitions } from './17.29-port-role-transitions.js';
import { portStateTransition } from './17.30-port-state-transition.js';
import { topologyChange } from './17.31-topology-change.js';
import { RstpPort } from './port.js';
import { restart } from './restart.js';

const NO_FLAGS = {
  topologyChange: false,
  proposal: false,
  agreement: false,
  learning: false,
  forwarding: false,
};

export class RstpBridge extends Tree<RstpPort> {
  /** The same on every port: the root's times, with this bridge's own hello time. */
  designatedTimes: BpduTimes = bridgeTimes(this.config);
  protected readonly timers = [];

  recall(past: Past): void {
    restart(this, past);
  }

  receive(port: RstpPort, bpdu: Bpdu): void {
    portReceive(port, bpdu);
  }

  plainBpdu(vector: Vector): Bpdu {
    return { kind: 'rst', role: 'designated', vector, times: this.designatedTimes, ...NO_FLAGS };
  }

  /** 17.20.3, as 802.1Q has it: the root port is not waited for. */
  allSynced(): boolean {
    return this.ports.every(
      (port) => port.role === port.selectedRole && (port.synced || port.role === 'root'),
    );
  }

  /** 17.20.5. */
  forwardDelay(port: RstpPort): number {
    return port.sendRSTP ? this.designatedTimes.helloS : this.designatedTimes.forwardDelayS;
  }

  /** 17.20.10. */
  reRooted(port: RstpPort): boolean {
    return this.ports.every((other) => other === port || !other.rrWhile.running);
  }

  /** 17.21.14. */
  setSyncTree(): void {
    for (const port of this.ports) port.sync = true;
  }

  protected newPort(config: Port, heardBridge: boolean): RstpPort {
    return new RstpPort(this, config, heardBridge);
  }

  // Roles are selected and information is updated before any port acts on them. So the condition
  // `selected && !updtInfo`, which qualifies every transition of 17.26 and 17.29, always holds there.
  protected run(): void {
    const { ports } = this;
    for (const port of ports) {
      portProtocolMigration(port, this);
      portInformation(port, this);
    }
    if (this.reselect) {
      portRoleSelection(this);
      for (const port of ports) portInformation(port, this);
    }
    for (let moved = true; moved;) {
      moved = false;
      for (const port of ports) {
        if (bridgeDetection(port, this)) moved = true;
        if (portRoleTransitions(port, this)) moved = true;
        if (portStateTransition(port, this)) moved = true;
        if (topologyChange(port, this)) moved = true;
      }
    }
    for (const port of ports) portTransmit(port, this);
  }
}
