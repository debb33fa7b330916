// 17.18 and 17.20: the bridge's variables and conditions.
// 17.22, Port Timers, has no file: see ieee/timer.ts.
import type { Port } from '../../../proto/model.js';
import type { Bpdu, BpduTimes } from '../../../wire/bpdu.js';
import type { Vector } from '../../../wire/vector.js';
import { bridgeTimes } from '../ieee/times.js';
import { Tree } from '../ieee/tree.js';
import { RstpPort } from './port.js';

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
    return new RstpPort(this, this.designatedTimes, config, heardBridge);
  }
}
